//! The checks on the constants, once all settings are applied: each has a value, and that value is
//! the same in every state.

use std::sync::Arc;

use super::{ErrorKind, Loaded, Loader};
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Lowering, Override};
use crate::model::Plan;
use crate::resolve::core::{DeclarationId, Expr, ExprKind, Symbol};

impl Loader {
    /// Refuses the spec, with an error for each constant that has no value.
    pub(super) fn require_constants(&self) -> Loaded<()> {
        let mut errors = Vec::new();
        for id in self.declarations() {
            let constant = &self.resolver.program[id];
            if constant.variable || self.bindings.overrides.contains_key(&Symbol::Declaration(id)) {
                continue;
            }

            let name = &constant.name;
            let example = example_value(name, constant.arity);
            let help = format!(
                "give it one in the configuration, or for this run, such as: \
                 --const '{name}={example}'"
            );
            let error = Diagnostic::new(format!("the constant {name} has no value"));
            errors.push(error.at(constant.span).help(help));
        }

        if errors.is_empty() {
            Ok(())
        } else {
            Err(ErrorKind::Configuration.of_all(errors))
        }
    }
}

/// A value that a constant of this name might have, for the help of an error.
fn example_value(name: &str, arity: usize) -> String {
    if arity > 0 {
        return "SomeOperator".to_owned();
    }

    let lower = name.to_lowercase();
    if name.len() == 1 || ["max", "min", "num"].iter().any(|prefix| lower.starts_with(prefix)) {
        return "3".to_owned();
    }

    let initial = name.chars().next().unwrap_or('x').to_ascii_lowercase();
    format!("{{{initial}1, {initial}2}}")
}

/// Refuses a constant whose value depends on a variable, through any number of replacements. As in
/// TLC, an operator with arguments may do so.
pub(super) fn refuse_varying_constants(plan: &Plan) -> Loaded<()> {
    let plain = false;
    let mut lowering = Lowering::new(plan.program.clone(), plan.bindings.clone(), plain);

    for (constant, id) in plan.program.declarations.iter().zip((0..).map(DeclarationId)) {
        let span = match plan.bindings.overrides.get(&Symbol::Declaration(id)) {
            Some(Override::Value(value)) => value.span,
            Some(&Override::Symbol(Symbol::Definition(other))) => plan.program[other].span,
            Some(&Override::Symbol(Symbol::Declaration(other))) => plan.program[other].span,
            _ => continue,
        };

        // Lowering a use of the constant follows every replacement, and finds what it reads.
        let usage = Expr {
            kind: Arc::new(ExprKind::Declared(id, Vec::new())),
            span,
        };
        if constant.arity == 0 && !lowering.formula(&usage).info.inputs.is_empty() {
            let name = &constant.name;
            let message = format!("the value of the constant {name} mentions a variable");
            let help = "a constant has one value in all states: give it one with no variables, \
                        or make it a definition";
            return Err(ErrorKind::Configuration.of(Diagnostic::new(message).at(span).help(help)));
        }
    }
    Ok(())
}
