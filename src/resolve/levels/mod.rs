//! The level of each expression, and the rules on levels: nothing is primed twice, and temporal
//! formulas ignore stuttering. A definition is summed up once, so a call never walks its body.

mod check;
mod constraints;
mod rules;
mod substitutions;
mod summary;

use rustc_hash::{FxHashMap, FxHashSet};

use self::check::Check;
use self::constraints::Constraints;
pub use self::rules::{describe, too_high};
pub use self::substitutions::Instantiation;
use self::summary::Summary;
use super::Resolver;
use super::core::{DefinitionId, Expr, Form, Level, ModuleId};
use super::scope::Context;
use crate::base::source::Span;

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
    modules: FxHashMap<ModuleId, Statements>,
}

#[derive(Clone, Default, PartialEq)]
pub struct DefinitionLevels {
    pub summary: Summary,
    constraints: Constraints,
}

/// What is known of a module apart from its definitions.
#[derive(Clone, Default)]
struct Statements {
    /// The highest level in its theorems and their proofs.
    level: Level,
    /// Those of its assumptions, theorems, proofs and instances.
    constraints: Constraints,
}

impl Levels {
    /// A module takes over the statements of one that it extends.
    pub fn extend(&mut self, module: ModuleId, extended: ModuleId) {
        let Some(inherited) = self.modules.get(&extended).cloned() else { return };
        self.note_theorem(module, inherited.level);
        self.modules
            .entry(module)
            .or_default()
            .constraints
            .include(&inherited.constraints);
    }

    pub fn note_theorem(&mut self, module: ModuleId, level: Level) {
        let statements = self.modules.entry(module).or_default();
        statements.level = statements.level.max(level);
    }
}

impl Context<'_> {
    /// Checks the levels inside an expression that is no part of a module, and gives its own.
    pub fn level(&mut self, expr: &Expr) -> Level {
        let Resolver { program, levels, errors, .. } = &mut *self.resolver;
        Check::new(program, levels, errors).expr(expr).level
    }

    /// The same for a formula of an assumption, a theorem or a proof, whose constraints become the
    /// module's.
    pub fn stated_level(&mut self, formula: &Expr) -> Level {
        let Resolver { program, levels, errors, .. } = &mut *self.resolver;
        let mut check = Check::new(program, levels, errors);
        let summary = if self.sequents.is_empty() {
            check.expr(formula)
        } else {
            check.clause(formula)
        };

        let constraints = check.constraints;
        levels
            .modules
            .entry(self.module)
            .or_default()
            .constraints
            .include_declared(&constraints);
        self.reached = self.reached.max(summary.level);
        summary.level
    }

    /// The same for a definition that a proof step makes.
    pub fn state_definition(&mut self, id: DefinitionId) {
        let levels = &mut self.resolver.levels;
        let known = &levels.definitions[id.0 as usize];
        levels
            .modules
            .entry(self.module)
            .or_default()
            .constraints
            .include_declared(&known.constraints);
        self.reached = self.reached.max(known.summary.level);
    }

    /// Gives the highest level of what `inside` states.
    pub fn highest_level<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> (T, Level) {
        let outer = std::mem::take(&mut self.reached);
        let result = inside(self);
        let level = self.reached;
        self.reached = level.max(outer);
        (result, level)
    }
}

impl Resolver {
    /// Sums up definitions that may use each other, by repeating until nothing changes.
    pub(super) fn settle_levels(&mut self, group: &[DefinitionId]) {
        let recursive = group
            .iter()
            .any(|&id| matches!(self.program[id].form, Form::Recursive | Form::Function));
        let reported = self.errors.len();
        loop {
            self.errors.truncate(reported);
            let mut changed = false;
            for &id in group {
                changed |= self.sum_up(id);
            }
            if !changed || !recursive {
                break;
            }
        }
    }

    /// Whether it found anything new.
    fn sum_up(&mut self, id: DefinitionId) -> bool {
        let parts = self.outlines.get(&id).and_then(|outline| outline.parts.as_deref());
        let mut check = Check::new(&self.program, &self.levels, &mut self.errors);
        let summary = check.definition(id, parts.unwrap_or_default());
        let constraints = check.constraints;

        let known = &mut self.levels.definitions[id.0 as usize];
        let before = known.clone();
        known.summary.include(&summary);
        known.constraints.include(&constraints);
        self.program.definitions[id.0 as usize].level = known.summary.level;
        *known != before
    }
}
