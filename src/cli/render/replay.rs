//! `eval --replay`: what came of following a trace.

use serde::Serialize;

use super::{summary, trace};
use crate::base::source::Sources;
use crate::check::replay::{Misstep, Replay};
use crate::load::Loader;
use crate::report::{Report, Verdict, json};
use crate::terminal::output::counted;

/// Says whether the trace in `file` is a behaviour of the spec. There is no text if an error kept
/// the replay from an answer.
pub fn render(replay: &Replay, file: &str, loader: &Loader) -> Option<String> {
    let spec = loader.name();
    match (&replay.misstep, replay.report.verdict) {
        (None, Verdict::Ok) => {
            Some(format!("{file} is a behaviour of {spec}: {}", behaviour_details(replay)))
        }
        (Some(misstep), Verdict::Property) => {
            let headline = format!("{file} is not a behaviour of {spec}: {}.", misstep.summary());
            let details = misstep_details(misstep, &replay.report, loader.sources());
            Some(format!("{headline}\n\n{details}"))
        }
        _ => None,
    }
}

/// The size of a trace that the spec can follow, and the first invariant that it breaks.
fn behaviour_details(replay: &Replay) -> String {
    let trace = &replay.report.trace;
    let mut text = counted(trace.len() as u64, "state");
    if trace.lasso.is_some() {
        text += ", and a loop. Fairness was not checked";
    }
    text += ".";

    if let Some((name, state)) = &replay.broken {
        text += &format!("\nThe invariant {name} is false in state {state}.");
    }
    text
}

/// The part of the trace that the spec can follow, the step that it cannot take, and why not.
fn misstep_details(misstep: &Misstep, report: &Report, sources: &Sources) -> String {
    let mut paragraphs = Vec::new();
    if !report.trace.is_empty() {
        paragraphs.push(trace::render(report));
    }
    paragraphs.push(comparison(misstep, report));

    if let Some(reason) = &report.reason {
        let reason = summary::reason(reason, report, sources);
        paragraphs.push(match &misstep.action {
            Some(action) => format!("{action} cannot take the trace's step. {reason}"),
            None => reason,
        });
    }
    paragraphs.join("\n\n")
}

/// The step that the trace takes, above the closest one that the spec has.
fn comparison(misstep: &Misstep, report: &Report) -> String {
    let before = report.trace.steps.last().map(|step| &step.state[..]);
    let orders = &report.field_orders;

    let verb = if before.is_some() {
        "goes on with"
    } else {
        "starts with"
    };
    let mut lines = vec![format!("The trace {verb}:")];
    lines.extend(trace::changes(before, &misstep.wanted, orders));

    if let Some(closest) = &misstep.closest {
        lines.push(match before {
            Some(_) => format!("The spec's closest step is {}:", closest.action),
            None => "The closest initial state is:".to_owned(),
        });
        lines.extend(trace::changes(before, &closest.state, orders));
    }
    lines.join("\n")
}

/// The field that `--replay` adds to the JSON report.
#[derive(Serialize)]
pub struct ReplayFields<'a> {
    replay: ReplayJson<'a>,
}

#[derive(Serialize)]
struct ReplayJson<'a> {
    misstep: Option<MisstepJson<'a>>,
    broken: Option<BrokenJson<'a>>,
}

/// The first step of the trace that the spec cannot take.
#[derive(Serialize)]
struct MisstepJson<'a> {
    from: usize,
    to: usize,
    state: json::Values,
    closest: Option<json::Step>,
    action: Option<&'a str>,
}

/// The first invariant that is false along the trace, and the number of that state.
#[derive(Serialize)]
struct BrokenJson<'a> {
    invariant: &'a str,
    state: usize,
}

impl<'a> ReplayFields<'a> {
    pub fn new(replay: &'a Replay) -> ReplayFields<'a> {
        let orders = &replay.report.field_orders;
        let misstep = replay.misstep.as_ref().map(|misstep| {
            let closest = misstep.closest.as_ref();
            MisstepJson {
                from: misstep.from,
                to: misstep.to,
                state: json::Values::new(&misstep.wanted, orders),
                closest: closest.map(|step| json::Step::new(&step.action, &step.state, orders)),
                action: misstep.action.as_deref(),
            }
        });

        let broken = replay.broken.as_ref();
        let broken = broken.map(|(invariant, state)| BrokenJson { invariant, state: *state });
        ReplayFields { replay: ReplayJson { misstep, broken } }
    }
}
