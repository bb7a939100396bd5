//! A behaviour as a Mermaid sequence diagram: the page's message diagram, with a note of what each
//! step changes.

use super::diagram::{Diagram, SHARED_LANE};
use crate::report::Trace;
use crate::value::FieldOrders;

/// Mermaid does not wrap a note, and gives it the width of its longest line.
const WIDTH: usize = 60;

/// The text of the file, for a trace and its diagram.
pub fn write(trace: &Trace, diagram: &Diagram, orders: &FieldOrders) -> String {
    let mut lines = vec!["sequenceDiagram".to_owned()];

    let shared = [SHARED_LANE.to_owned()];
    let lanes = if diagram.lanes.is_empty() {
        &shared[..]
    } else {
        &diagram.lanes
    };
    for (index, lane) in lanes.iter().enumerate() {
        lines.push(format!("  participant p{index} as {}", escaped(lane)));
    }
    let all_lanes = match lanes.len() {
        1 => "p0".to_owned(),
        count => format!("p0,p{}", count - 1),
    };

    // A lasso that only stutters in the last state is drawn with no loop.
    let looping = trace.lasso.as_ref().filter(|lasso| lasso.to < trace.len());
    for index in 0..trace.len() {
        let mut over = all_lanes.clone();

        // Each state but the first has an event, with an arrow for each message that it read.
        if index > 0 {
            let event = &diagram.events[index - 1];
            for &(state, place) in &event.read {
                let sender = &diagram.events[state - 2];
                let text = wrapped(std::slice::from_ref(&sender.sent[place].text));
                lines.push(format!("  p{}->>p{}: {text}", sender.lane, event.lane));
            }
            over = format!("p{}", event.lane);
        }

        lines.push(format!("  Note over {over}: {}", wrapped(&note(trace, index, orders))));
        if looping.is_some_and(|lasso| lasso.index() == index) {
            lines.push("  loop for ever".to_owned());
        }
    }

    if let Some(lasso) = looping {
        let text = wrapped(&[format!("{} leads back to state {}", lasso.action, lasso.to)]);
        lines.push(format!("  Note over {all_lanes}: {text}"));
        lines.push("  end".to_owned());
    } else if trace.lasso.is_some() {
        lines.push(format!("  Note over {all_lanes}: and then it stutters for ever"));
    }
    lines.join("\n") + "\n"
}

/// The lines about one step: its action and what it changes, or all of the first state.
fn note(trace: &Trace, index: usize, orders: &FieldOrders) -> Vec<String> {
    let step = &trace.steps[index];
    let before = index.checked_sub(1).map(|before| trace.steps[before].values());

    let mut lines = vec![format!("{}. {}", index + 1, step.action)];
    for (variable, (name, value)) in step.state.iter().enumerate() {
        match &before {
            Some(before) => orders.difference(name, before[variable], *value, &mut lines),
            None => lines.push(format!("{name} = {}", orders.print(*value))),
        }
    }
    lines
}

fn wrapped(text: &[String]) -> String {
    let lines = text.iter().flat_map(|line| textwrap::wrap(line, WIDTH));
    lines.map(|line| escaped(&line)).collect::<Vec<_>>().join("<br/>")
}

/// Whatever could end a statement, or start a comment, a tag, a formula or an entity, becomes an
/// entity.
fn escaped(text: &str) -> String {
    let character = |c: char| match c.is_alphanumeric() || " ()[]{},.=_+-|/'\"!?@>".contains(c) {
        true => c.to_string(),
        false => format!("#{};", u32::from(c)),
    };
    if text.trim().is_empty() {
        "#160;".to_owned()
    } else {
        text.chars().map(character).collect()
    }
}
