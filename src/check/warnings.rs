//! Warnings that the outcome of a search means less than it seems to.

use super::coverage;
use crate::base::diagnostic::Diagnostic;
use crate::eval::Host;
use crate::model::{Model, Plan, Tally};
use crate::resolve::core::Program;
use crate::search::Counts;

/// How many CHOOSE expressions one warning points at.
const MAX_CHOICES: usize = 3;

/// Warns of what a search that passed never exercised: actions, and premises of invariants.
pub(super) fn vacuity(
    model: &Model,
    tallies: &[Tally],
    counts: Counts,
    host: &Host,
) -> Vec<Diagnostic> {
    if counts.distinct == 0 {
        return vec![no_states()];
    }

    let mut warnings = idle_actions(model, tallies, &host.program);
    warnings.extend(vacuous_invariants(model, &host.program));
    point_at_untried_witnesses(&mut warnings, host);
    warnings
}

/// A warning for each action that never changed the state, other than those that only say
/// UNCHANGED.
fn idle_actions(model: &Model, tallies: &[Tally], program: &Program) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for action in coverage::actions(model, tallies) {
        if !action.assigns || action.tally.moved > 0 {
            continue;
        }

        let definition = &program[action.definition];
        let why = if action.tally.enabled == 0 {
            "it was never enabled"
        } else {
            "its steps all stutter"
        };
        let message = format!("the action {} never changed the state: {why}", definition.name);
        warnings.push(Diagnostic::warning("idle-action", message).at(definition.span));
    }
    warnings
}

/// A warning for each implication in an invariant whose premise was never true.
fn vacuous_invariants(model: &Model, program: &Program) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for invariant in &model.invariants {
        for [whole, premise] in invariant.vacuous() {
            let subject = match program.definition_at(whole).map(|id| &program[id].name) {
                Some(part) if *part != invariant.name => {
                    format!("{part}, in the invariant {},", invariant.name)
                }
                _ => format!("the invariant {}", invariant.name),
            };
            let message = format!("{subject} holds only because its premise was never true");
            let warning = Diagnostic::warning("vacuous-invariant", message);
            warnings.push(warning.label(premise, "false in every state"));
        }
    }
    warnings
}

/// Adds a likely cause to each warning: a CHOOSE that had several witnesses, of which one was
/// tried.
fn point_at_untried_witnesses(warnings: &mut [Diagnostic], host: &Host) {
    let mut choices = host.notes().ambiguous.clone();
    choices.sort();
    choices.dedup_by_key(|&mut (_, definition)| definition);
    choices.truncate(MAX_CHOICES);
    if choices.is_empty() {
        return;
    }

    let names: Vec<&str> = choices.iter().map(|&(_, id)| host.program[id].name.as_str()).collect();
    for warning in warnings {
        for &(span, _) in &choices {
            warning.labels.push((span, "only its first witness was tried".to_owned()));
        }
        warning.help = Some(format!(
            "the CHOOSE in {} had other witnesses; try them all with --choose-any {}",
            names.join(" and "),
            names.join(" --choose-any ")
        ));
    }
}

/// Warns that the model has no state at all.
pub(super) fn no_states() -> Diagnostic {
    Diagnostic::warning(
        "no-states",
        "no state satisfies the initial predicate and the constraints, so nothing was checked",
    )
}

/// Says that liveness took a second search, which found this many states.
pub(super) fn symmetry_dropped(plan: &Plan, states: u64) -> Diagnostic {
    let message = format!(
        "symmetry is unsound with liveness, so liveness was checked without the symmetry, on \
         {states} states"
    );
    let mut warning = Diagnostic::warning("symmetry-with-liveness", message);
    if let Some(symmetry) = &plan.symmetry {
        warning = warning.at(symmetry.expr.span);
    }
    warning
}

/// Warns that a constraint may hide a liveness violation, if the plan has one.
pub(super) fn constraint_with_liveness(plan: &Plan) -> Option<Diagnostic> {
    let constraint = plan.constraints.iter().chain(&plan.action_constraints).next()?;
    let message = format!(
        "the constraint {} may hide a liveness violation: behaviours that go beyond it are not \
         checked",
        constraint.name
    );
    Some(Diagnostic::warning("constraint-with-liveness", message).at(constraint.expr.span))
}

/// Warns that a lasso found under a VIEW may be inexact, if the plan has one.
pub(super) fn lasso_under_view(plan: &Plan) -> Option<Diagnostic> {
    let view = plan.view.as_ref()?;
    let message = format!(
        "a step of this behaviour may lead to a state that only has the same view, {}",
        view.name
    );
    let help = "to get a behaviour that is exact in each step, check without the VIEW";
    Some(Diagnostic::warning("view-with-liveness", message).at(view.expr.span).help(help))
}
