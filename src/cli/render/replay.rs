//! `eval --replay`: what came of following a trace.

use serde_json::{Value as Json, json};

use super::{diagnostics, json, summary, trace};
use crate::check::replay::{Misstep, Replay};
use crate::load::Loader;
use crate::report::Verdict;
use crate::terminal::output;
use crate::terminal::output::counted;

pub fn as_json(replay: &Replay) -> Json {
    let orders = &replay.report.field_orders;
    let misstep = replay.misstep.as_ref().map(|Misstep { from, to, wanted, closest, action }| {
        let closest = closest.as_ref().map(|step| json::transition(&step.action, &step.state, orders));
        json!({ "from": from, "to": to, "state": json::values(wanted, orders), "closest": closest, "action": action })
    });
    let broken = replay
        .broken
        .as_ref()
        .map(|(name, state)| json!({ "invariant": name, "state": state }));
    json!({ "misstep": misstep, "broken": broken })
}

/// False, with nothing printed, if there is no answer.
pub fn print(replay: &Replay, file: &str, loader: &Loader) -> bool {
    let report = &replay.report;
    let spec = loader.name();
    let parts = match (&replay.misstep, report.verdict) {
        (None, Verdict::Ok) => {
            let looping = if report.trace.lasso.is_some() {
                ", and a loop. Fairness was not checked"
            } else {
                ""
            };
            let states = counted(report.trace.len() as u64, "state");
            let broken = replay
                .broken
                .iter()
                .map(|(name, at)| format!("\nThe invariant {name} is false in state {at}."));
            vec![format!(
                "{file} is a behaviour of {spec}: {states}{looping}.{}",
                broken.collect::<String>()
            )]
        }
        (Some(misstep), Verdict::Property) => {
            let mut parts =
                vec![format!("{file} is not a behaviour of {spec}: {}.", misstep.summary())];
            parts.extend((!report.trace.is_empty()).then(|| trace::render(report)));
            parts.push(comparison(misstep, replay));
            parts.extend(report.reason.iter().map(|reason| {
                let action = misstep
                    .action
                    .iter()
                    .map(|action| format!("{action} cannot take the trace's step. "));
                action.collect::<String>() + &summary::reason(reason, report, loader.sources())
            }));
            parts
        }
        _ => return false,
    };

    diagnostics::print(&report.warnings, loader.sources());
    output::line(&parts.join("\n\n"));
    true
}

fn comparison(misstep: &Misstep, replay: &Replay) -> String {
    let before = replay.report.trace.steps.last().map(|step| &step.state[..]);
    let orders = &replay.report.field_orders;
    let mut lines = vec![format!(
        "The trace {}:",
        if before.is_some() {
            "goes on with"
        } else {
            "starts with"
        }
    )];

    lines.extend(trace::changes(before, &misstep.wanted, orders));
    lines.push(match (&misstep.closest, before) {
        (Some(step), Some(_)) => format!("The spec's closest step is {}:", step.action),
        (Some(_), None) => "The closest initial state is:".to_owned(),
        (None, _) => return lines.join("\n"),
    });
    lines.extend(
        misstep
            .closest
            .iter()
            .flat_map(|step| trace::changes(before, &step.state, orders)),
    );
    lines.join("\n")
}
