//! The rules on what an INSTANCE may put for the constants and variables of a module.

use super::check::Checker;
use super::constraints::{Constraints, Limit};
use super::errors::{cannot_replace, excess_error, not_leibniz};
use super::summary::Parameter;
use crate::resolve::Resolver;
use crate::resolve::core::{DefinitionId, Level, ModuleId};
use crate::resolve::recursion::Instantiation;
use crate::resolve::scope::{Meaning, Visibility};

impl Resolver {
    /// Whether a module says nothing about states, so that expressions with variables may replace
    /// its constants.
    pub fn is_constant(&self, module: ModuleId) -> bool {
        let program = &self.program;
        let statements = self.levels.modules.get(&module);
        statements.is_none_or(|statements| statements.level == Level::Constant)
            && program[module].declarations.iter().all(|&id| !program[id].variable)
            && self.operators(module).all(|id| program[id].level == Level::Constant)
    }

    /// A module's definitions, without the names of theorems and assumptions.
    fn operators(&self, module: ModuleId) -> impl Iterator<Item = DefinitionId> {
        let entries = self.scope(module).names.values();
        let own = entries.filter(|entry| entry.visibility != Visibility::Inherited);
        own.filter_map(|entry| match entry.meaning {
            Meaning::Definition(id) if !self.program[id].is_fact => Some(id),
            _ => None,
        })
    }

    /// All that a module asks of its constants and variables.
    fn module_constraints(&self, module: ModuleId) -> Constraints {
        let mut constraints = match self.levels.modules.get(&module) {
            Some(statements) => statements.constraints.clone(),
            None => Constraints::default(),
        };

        // In the order of the text, so that an error points at the first use.
        let mut operators: Vec<_> = self.operators(module).collect();
        operators.sort_unstable();
        for id in operators {
            constraints.include_declared(&self.levels.definitions[id.0 as usize].constraints);
        }
        constraints
    }

    /// Checks the levels of the substitutes of an INSTANCE against what its module asks of them.
    pub fn check_substitutions(&mut self, instantiation: Instantiation) {
        let Instantiation { instance, module, host } = instantiation;
        let program = &self.program;
        if program[instance].substitutions.is_empty() {
            return;
        }

        let is_about_states = !self.levels.is_constant_instance[instance.0 as usize];
        let mut required = self.module_constraints(module);

        // First each substitute is checked by itself, against the declaration that it replaces.
        let mut checker = Checker::new(program, &self.levels, &mut self.errors);
        let mut arguments = Vec::new();
        let mut errors = Vec::new();
        for &(id, ref value) in &program[instance].substitutions {
            let argument = checker.argument(Parameter::Declared(id), value);
            let limit = Limit::of_declaration(program, id);
            if argument.positions.iter().any(|position| !position.is_leibniz) {
                errors.push(not_leibniz(program, id, &argument));
            } else if is_about_states && argument.summary.level > limit.level {
                errors.push(cannot_replace(program, id, argument.summary.level, value.span));
            }

            if is_about_states && !program[id].variable {
                required.limit(argument.parameter, limit);
            }
            arguments.push(argument);
        }
        if is_about_states {
            required.keep_declared_levels(program, &arguments);
        }

        // Then they are checked together, against the module's uses of those declarations.
        let mut remaining = checker.constraints;
        if let Err(excess) = remaining.apply(&required, &arguments)
            && errors.is_empty()
        {
            errors.push(excess_error(program, &excess));
        }

        self.errors.extend(errors);
        if let Some(host) = host {
            self.levels.statements(host).constraints.include_declared(&remaining);
        }
    }
}
