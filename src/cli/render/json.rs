//! Reports as JSON. These fields are a contract: they may be added to, and never changed.

use serde_json::{Value as Json, json};

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Sources;
use crate::eval::Reason;
use crate::report::{Coverage, Report};
use crate::value::{FieldOrders, Value};

pub fn report(report: &Report, sources: &Sources) -> Json {
    let orders = &report.field_orders;
    json!({
        "result": report.verdict.name(),
        "violated": report.violated.as_ref().map(|violated| &violated.1),
        "distinct": report.counts.distinct,
        "generated": report.counts.generated,
        "depth": report.counts.depth,
        "covered_depth": report.counts.covered,
        "trace": report.trace.steps.iter().map(|step| transition(&step.action, step.shown(), orders)).collect::<Json>(),
        "loop": report.trace.lasso,
        "reason": report.reason.as_ref().map(|why| reason(why, sources, orders)),
        "warnings": report.warnings.iter().map(|warning| diagnostic(warning, sources)).collect::<Json>(),
        "error": report.errors.first().map(|error| diagnostic(error, sources)),
        "errors": report.errors.iter().map(|error| diagnostic(error, sources)).collect::<Json>(),
        "coverage": report.coverage.as_ref().map(|covered| coverage(covered, sources)),
    })
}

/// Adds what a run that keeps going found after its first failure.
pub fn add_further(whole: &mut Json, first: &Report, sources: &Sources) {
    let failure = |further: &Report| {
        let mut all = report(further, sources);
        ["result", "violated", "trace", "loop", "reason", "error"]
            .map(|it| (it, all[it].take()))
            .into_iter()
            .collect::<Json>()
    };
    (whole["failures"], whole["further"]) =
        (first.failures.into(), first.further.iter().map(failure).collect());
}

/// Adds the errors and warnings of another report.
pub fn merge(whole: &mut Json, mut part: Json) {
    if whole["error"].is_null() {
        (whole["result"], whole["error"]) = (part["result"].take(), part["error"].take());
    }
    for list in ["errors", "warnings"] {
        whole[list]
            .as_array_mut()
            .into_iter()
            .zip(part[list].as_array_mut())
            .for_each(|(all, more)| all.append(more));
    }
}

pub fn transition(action: &str, state: &[(String, Value)], orders: &FieldOrders) -> Json {
    json!({ "action": action, "state": values(state, orders) })
}

pub fn values(named: &[(String, Value)], orders: &FieldOrders) -> Json {
    named.iter().map(|(name, value)| (name.clone(), orders.print(*value))).collect()
}

/// The help is part of the message too, for programs that show nothing else.
fn diagnostic(diagnostic: &Diagnostic, sources: &Sources) -> Json {
    let message = diagnostic
        .help
        .iter()
        .fold(diagnostic.message.clone(), |message, help| format!("{message} ({help})"));
    let mut object = json!({ "message": message, "location": diagnostic.span().map(|span| sources.location(span)) });
    if let Some(code) = diagnostic.code() {
        object["code"] = code.into();
    }

    if !diagnostic.calls.is_empty() {
        object["calls"] = diagnostic
            .calls
            .iter()
            .map(|(name, span)| json!({ "name": name, "location": sources.location(*span) }))
            .collect();
    }
    object
}

fn reason(reason: &Reason, sources: &Sources, orders: &FieldOrders) -> Json {
    json!({
        "formula": sources.text(reason.span),
        "location": sources.location(reason.span),
        "within": reason.within,
        "bindings": values(&reason.bindings, orders),
    })
}

fn coverage(coverage: &Coverage, sources: &Sources) -> Json {
    let actions = coverage.actions.iter().map(|(name, span, tally)| {
        json!({ "name": name, "location": sources.location(*span), "enabled": tally.enabled, "new_states": tally.found })
    });
    let unevaluated = coverage
        .unevaluated
        .iter()
        .map(|&span| json!({ "location": sources.location(span), "text": sources.text(span) }));
    json!({ "actions": actions.collect::<Json>(), "unevaluated": unevaluated.collect::<Json>() })
}
