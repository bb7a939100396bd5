//! What a run that found nothing wrong must still say, because its pass means less than it seems
//! to.

use super::coverage;
use crate::base::diagnostic::Diagnostic;
use crate::eval::Host;
use crate::model::{Model, Plan, Tally};
use crate::search::Counts;

/// How many CHOOSE expressions one warning points at.
const MAX_CHOICES: usize = 3;

pub(super) fn vacuity(
    model: &Model,
    tallies: &[Tally],
    counts: Counts,
    host: &Host,
) -> Vec<Diagnostic> {
    let program = &host.program;
    if counts.distinct == 0 {
        return vec![no_states()];
    }

    let mut warnings = Vec::new();
    for action in coverage::actions(model, tallies)
        .iter()
        .filter(|action| action.assigns && action.tally.moved == 0)
    {
        let definition = &program[action.definition];
        let fate = if action.tally.enabled == 0 {
            "it was never enabled"
        } else {
            "its steps all stutter"
        };
        warnings.push(
            Diagnostic::warning(
                "idle-action",
                format!("the action {} never changed the state: {fate}", definition.name),
            )
            .at(definition.span),
        );
    }

    for invariant in &model.invariants {
        for [whole, premise] in invariant.vacuous() {
            let part = program.definition_at(whole).map(|id| &program[id].name);
            let subject = match part.filter(|&part| *part != invariant.name) {
                Some(part) => format!("{part}, in the invariant {},", invariant.name),
                None => format!("the invariant {}", invariant.name),
            };
            let message = format!("{subject} holds only because its premise was never true");
            warnings.push(
                Diagnostic::warning("vacuous-invariant", message)
                    .label(premise, "false in every state"),
            );
        }
    }

    let mut choices = host.notes().ambiguous.clone();
    choices.sort();
    choices.dedup_by_key(|choice| choice.1);
    choices.truncate(MAX_CHOICES);
    let names: Vec<&str> = choices.iter().map(|choice| program[choice.1].name.as_str()).collect();
    for warning in warnings.iter_mut().filter(|_| !choices.is_empty()) {
        warning.labels.extend(
            choices
                .iter()
                .map(|choice| (choice.0, "only its first witness was tried".to_owned())),
        );
        warning.help = Some(format!(
            "the CHOOSE in {} had other witnesses; try them all with --choose-any {}",
            names.join(" and "),
            names.join(" --choose-any ")
        ));
    }
    warnings
}

pub(super) fn no_states() -> Diagnostic {
    Diagnostic::warning(
        "no-states",
        "no state satisfies the initial predicate and the constraints, so nothing was checked",
    )
}

pub(super) fn symmetry_dropped(plan: &Plan, states: u64) -> Diagnostic {
    let message = format!(
        "symmetry is unsound with liveness, so liveness was checked without the symmetry, on \
         {states} states"
    );
    plan.symmetry
        .iter()
        .fold(Diagnostic::warning("symmetry-with-liveness", message), |warning, symmetry| {
            warning.at(symmetry.expr.span)
        })
}

pub(super) fn constraint_with_liveness(plan: &Plan) -> Option<Diagnostic> {
    let constraint = plan.constraints.iter().chain(&plan.action_constraints).next()?;
    let message = format!(
        "the constraint {} may hide a liveness violation: behaviours that go beyond it are not \
         checked",
        constraint.name
    );
    Some(Diagnostic::warning("constraint-with-liveness", message).at(constraint.expr.span))
}

pub(super) fn lasso_under_view(plan: &Plan) -> Option<Diagnostic> {
    let view = plan.view.as_ref()?;
    let message = format!(
        "a step of this behaviour may lead to a state that only has the same view, {}",
        view.name
    );
    let help = "to get a behaviour that is exact in each step, check without the VIEW";
    Some(Diagnostic::warning("view-with-liveness", message).at(view.expr.span).help(help))
}
