//! The rules on what an INSTANCE may put for the constants and variables of a module.

use super::check::Check;
use super::constraints::{Argument, Cause, Constraints, Limit};
use super::rules::{cannot_replace, excess_error};
use super::summary::Parameter;
use crate::base::diagnostic::Diagnostic;
use crate::resolve::Resolver;
use crate::resolve::core::{DeclarationId, DefinitionId, InstanceId, Level, ModuleId, Program};
use crate::resolve::scope::{Meaning, Visibility};

/// An INSTANCE whose substitutions have yet to be checked.
pub struct Instantiation {
    pub instance: InstanceId,
    pub module: ModuleId,
    /// The module that has it at its top level, and so takes over its constraints.
    pub host: Option<ModuleId>,
}

impl Resolver {
    /// Whether a module says nothing about states, so that expressions with variables may replace
    /// its constants.
    pub fn is_constant(&self, module: ModuleId) -> bool {
        let program = &self.program;
        let theorems = self
            .levels
            .modules
            .get(&module)
            .map_or(Level::Constant, |statements| statements.level);

        theorems == Level::Constant
            && program[module].declarations.iter().all(|&id| !program[id].variable)
            && self.operators(module).all(|id| program[id].level == Level::Constant)
    }

    /// A module's definitions, without the names of theorems and assumptions.
    fn operators(&self, module: ModuleId) -> impl Iterator<Item = DefinitionId> {
        let own = self
            .scope(module)
            .names
            .values()
            .filter(|entry| entry.visibility != Visibility::Inherited);
        own.filter_map(|entry| match entry.meaning {
            Meaning::Definition(id) if !self.facts.contains(&id) => Some(id),
            _ => None,
        })
    }

    /// All that a module asks of its constants and variables.
    fn module_constraints(&self, module: ModuleId) -> Constraints {
        let statements = self.levels.modules.get(&module);
        let mut constraints =
            statements.map(|statements| statements.constraints.clone()).unwrap_or_default();

        // In the order of the text, so that an error points at the first use.
        let mut operators: Vec<_> = self.operators(module).collect();
        operators.sort_unstable();
        for id in operators {
            constraints.include_declared(&self.levels.definitions[id.0 as usize].constraints);
        }
        constraints
    }

    pub fn check_substitutions(&mut self, Instantiation { instance, module, host }: Instantiation) {
        let program = &self.program;
        if program[instance].substitutions.is_empty() {
            return;
        }

        let is_constant = self.levels.is_constant_instance[instance.0 as usize];
        let mut asked = self.module_constraints(module);

        let mut check = Check::new(program, &self.levels, &mut self.errors);
        let mut arguments = Vec::new();
        let mut errors = Vec::new();
        for (id, value) in &program[instance].substitutions {
            let argument = check.argument(Parameter::Declared(*id), value);
            let limit = declared_limit(program, *id);
            if argument.positions.iter().any(|position| !position.is_leibniz) {
                errors.push(not_leibniz(program, *id, &argument));
            } else if !is_constant && argument.summary.level > limit.level {
                errors.push(cannot_replace(program, *id, argument.summary.level, value.span));
            }
            if !is_constant && !program[*id].variable {
                asked.limit(argument.parameter, limit);
            }
            arguments.push(argument);
        }

        if !is_constant {
            keep_declared_levels(program, &mut asked, &arguments);
        }

        let mut left = check.constraints;
        if let Err(excess) = left.apply(&asked, &arguments)
            && errors.is_empty()
        {
            errors.push(excess_error(program, &excess));
        }

        self.errors.extend(errors);
        if let Some(host) = host {
            self.levels.modules.entry(host).or_default().constraints.include_declared(&left);
        }
    }
}

/// For a module that is about states: whatever replaces a name that it uses has at most the level
/// of that name.
pub fn keep_declared_levels(
    program: &Program,
    constraints: &mut Constraints,
    arguments: &[Argument],
) {
    for argument in arguments {
        if let Parameter::Declared(id) = argument.parameter
            && let Some(limit) = constraints.limits.get_mut(&argument.parameter)
        {
            *limit = declared_limit(program, id);
        }
    }
}

fn declared_limit(program: &Program, id: DeclarationId) -> Limit {
    let level = if program[id].variable {
        Level::State
    } else {
        Level::Constant
    };
    Limit { level, cause: Cause::Replaces(id) }
}

fn not_leibniz(program: &Program, id: DeclarationId, argument: &Argument) -> Diagnostic {
    let name = &program[id].name;
    Diagnostic::new(format!("an operator that is not Leibniz cannot replace the constant `{name}`"))
        .label(
            argument.span,
            "this puts an argument under a prime, ENABLED or a temporal operator",
        )
        .label(program[id].span, "declared here")
        .help(
            "use an operator that depends only on the values of its arguments, and prime \
             the argument in the call",
        )
}
