//! Mistakes that let a spec pass for the wrong reason. Some show in its text, and some only when it
//! is evaluated.

mod primes;
mod sample;
mod strict;

pub(super) use sample::Sample;
pub(super) use strict::StrictCheck;

use crate::base::diagnostic::Diagnostic;
use crate::eval::{Input, Op, Tree, Variable};
use crate::model::{Model, Plan};
use crate::resolve::core::{ExprKind, Level};

/// Warns of the mistakes that show in the text of a spec.
pub(super) fn in_text(plan: &Plan, model: &Model) -> Vec<Diagnostic> {
    let mut warnings = predicates_as_properties(plan);
    warnings.extend(short_subscript(plan, model));
    for property in &model.step_properties {
        warnings.extend(short_property_subscript(plan, &property.tree));
    }
    warnings.extend(primes::forgotten(plan, model));
    warnings
}

/// A state predicate that is named as a property, where an invariant was probably meant.
fn predicates_as_properties(plan: &Plan) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for property in &plan.properties {
        let ExprKind::Defined(id, _) = *property.expr.kind else { continue };
        if plan.program[id].level != Level::State {
            continue;
        }

        let name = &property.name;
        let message = format!(
            "the property {name} is a state predicate, so it is checked in the initial states \
             alone"
        );
        let help = "to check it in every state, name it under INVARIANT, or with --inv";
        let warning = Diagnostic::warning("predicate-as-property", message);
        warnings.push(warning.at(property.expr.span).help(help));
    }
    warnings
}

/// A specification whose `[][Next]_v` leaves a variable out of v.
fn short_subscript(plan: &Plan, model: &Model) -> Option<Diagnostic> {
    let subscript = model.subscript.as_ref()?;
    let variables = 0..plan.bindings.variables.len();
    let missing: Vec<Variable> =
        variables.filter(|variable| !subscript.fixed.contains(variable)).collect();
    if missing.is_empty() {
        return None;
    }

    let names = names(plan, &missing);
    let message = format!(
        "the specification's subscript lacks {names}, so it also allows steps that give {names} \
         any value, and those were not checked"
    );
    let help = "put every variable in the subscript of [][Next]_vars";
    Some(Diagnostic::warning("short-subscript", message).at(subscript.span).help(help))
}

/// A property `[][A]_v` where v lacks a variable that A says how to change. To say that one is
/// unchanged does not count.
fn short_property_subscript(plan: &Plan, step: &Tree) -> Option<Diagnostic> {
    // `[A]_v` is lowered to `UNCHANGED v \/ A`.
    let (Op::Or, [unchanged, action]) = (&step.core().op, &step.core().args[..]) else {
        return None;
    };

    let is_in_subscript = |variable| {
        let inputs = [Input::Var(variable), Input::Next(variable), Input::Kept(variable)];
        inputs.iter().any(|&input| unchanged.info.reads(input))
    };
    let is_missing = |&variable: &Variable| {
        action.info.reads(Input::Next(variable)) && !is_in_subscript(variable)
    };
    let missing: Vec<Variable> = (0..plan.bindings.variables.len()).filter(is_missing).collect();
    if missing.is_empty() {
        return None;
    }

    let names = names(plan, &missing);
    let message = format!(
        "the subscript of this property lacks {names}, so a step that changes only {names} \
         passes it"
    );
    let help = "put the variables that the action speaks of in the subscript";
    Some(Diagnostic::warning("short-subscript", message).at(step.core().span).help(help))
}

/// The names of some variables, with commas between them.
fn names(plan: &Plan, variables: &[Variable]) -> String {
    let all = plan.variable_names();
    let names: Vec<&str> = variables.iter().map(|&variable| all[variable].as_str()).collect();
    names.join(", ")
}
