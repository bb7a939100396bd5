//! The level of each expression, and the rules on levels: nothing is primed twice, and temporal
//! formulas ignore stuttering. A definition is summarised once, so a call never walks its body.

mod check;
mod constraints;
mod errors;
mod rules;
mod substitutions;
mod summary;

use rustc_hash::{FxHashMap, FxHashSet};

use self::check::Checker;
use self::constraints::Constraints;
pub use self::errors::{describe, too_high};
use self::summary::Summary;
use super::Resolver;
use super::context::Context;
use super::core::{DefinitionId, Expr, Form, Level, ModuleId};
use crate::base::source::Span;

/// What the level checker knows of a program.
#[derive(Clone, Default)]
pub struct Levels {
    /// One for each definition of the program.
    pub definitions: Vec<DefinitionLevels>,
    /// One for each local: the level that it is declared with, if it is a NEW name.
    pub locals: Vec<Option<Level>>,
    /// One for each instance: whether its module says nothing about states.
    pub is_constant_instance: Vec<bool>,
    /// The expressions that have a label.
    pub labelled: FxHashSet<Span>,
    /// What is known of each module that has stated anything.
    modules: FxHashMap<ModuleId, Statements>,
}

/// All that a call needs to know of the levels in a definition.
#[derive(Clone, Default, PartialEq)]
pub struct DefinitionLevels {
    /// The level of its body, and how arguments change that.
    pub summary: Summary,
    /// What it asks of its parameters, and of the constants and variables that it uses.
    constraints: Constraints,
}

/// What is known of a module apart from its definitions.
#[derive(Clone, Default)]
struct Statements {
    /// The highest level in its theorems and their proofs.
    level: Level,
    /// What its assumptions, theorems, proofs and instances ask of its constants and variables.
    constraints: Constraints,
}

impl Levels {
    /// Makes a module take over the statements of one that it extends.
    pub fn extend(&mut self, module: ModuleId, extended: ModuleId) {
        let Some(inherited) = self.modules.get(&extended).cloned() else { return };
        self.note_theorem(module, inherited.level);
        self.statements(module).constraints.include(&inherited.constraints);
    }

    /// Records that a module has a theorem which, with its proof, reaches this level.
    pub fn note_theorem(&mut self, module: ModuleId, level: Level) {
        let statements = self.statements(module);
        statements.level = statements.level.max(level);
    }

    fn statements(&mut self, module: ModuleId) -> &mut Statements {
        self.modules.entry(module).or_default()
    }
}

impl Context<'_> {
    /// Checks the levels inside an expression that is no part of a module, and gives its own.
    pub fn level(&mut self, expr: &Expr) -> Level {
        let Resolver { program, levels, errors, .. } = &mut *self.resolver;
        Checker::new(program, levels, errors).expr(expr).level
    }

    /// Checks the levels inside a formula of an assumption, a theorem or a proof, and gives its
    /// own. Its constraints become the module's.
    pub fn stated_level(&mut self, formula: &Expr) -> Level {
        let Resolver { program, levels, errors, .. } = &mut *self.resolver;
        let mut checker = Checker::new(program, levels, errors);
        let summary = if self.sequents.is_empty() {
            checker.expr(formula)
        } else {
            checker.clause(formula)
        };

        let constraints = checker.constraints;
        levels.statements(self.module).constraints.include_declared(&constraints);
        self.level_so_far = self.level_so_far.max(summary.level);
        summary.level
    }

    /// Counts a definition that a proof step makes among what the module states.
    pub fn state_definition(&mut self, id: DefinitionId) {
        let levels = &mut self.resolver.levels;
        let known = &levels.definitions[id.0 as usize];
        let statements = levels.modules.entry(self.module).or_default();
        statements.constraints.include_declared(&known.constraints);
        self.level_so_far = self.level_so_far.max(known.summary.level);
    }

    /// Runs `inside`, and gives the highest level of what it states.
    pub fn highest_level<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> (T, Level) {
        let outer = std::mem::take(&mut self.level_so_far);
        let result = inside(self);
        let level = self.level_so_far;
        self.level_so_far = level.max(outer);
        (result, level)
    }
}

impl Resolver {
    /// Finds the levels of definitions that may use each other, by repeating until nothing changes.
    pub(super) fn settle_levels(&mut self, group: &[DefinitionId]) {
        let may_recur =
            |id: DefinitionId| matches!(self.program[id].form, Form::Recursive | Form::Function);
        let is_recursive = group.iter().copied().any(may_recur);
        let errors_before = self.errors.len();

        loop {
            // Only the errors of the last round count, so that none is reported twice.
            self.errors.truncate(errors_before);

            let mut changed = false;
            for &id in group {
                changed |= self.summarise(id);
            }
            if !changed || !is_recursive {
                break;
            }
        }
    }

    /// Checks a definition, adds what it finds to what is known, and says whether any of that is
    /// new.
    fn summarise(&mut self, id: DefinitionId) -> bool {
        let parts = self.outlines.get(&id).and_then(|outline| outline.parts.as_deref());
        let mut checker = Checker::new(&self.program, &self.levels, &mut self.errors);
        let summary = checker.definition(id, parts.unwrap_or_default());
        let constraints = checker.constraints;

        let known = &mut self.levels.definitions[id.0 as usize];
        let before = known.clone();
        known.summary.include(&summary);
        known.constraints.include(&constraints);
        self.program.definitions[id.0 as usize].level = known.summary.level;
        *known != before
    }
}
