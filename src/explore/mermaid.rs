//! A behaviour as a Mermaid sequence diagram: the page's message diagram, with a note of what each
//! step changes.

use super::diagram::Diagram;
use crate::check::{Reader, Report};
use crate::resolve::core::Program;

/// Mermaid does not wrap a note, and gives it the width of its longest line.
const WIDTH: usize = 60;

pub fn mermaid(report: &Report, reader: &mut Reader, program: &Program) -> String {
    let steps = reader.retrace(report);
    let orders = &report.field_orders;
    let steps: Vec<_> = steps.iter().take(report.states.len()).collect();
    let diagram = Diagram::of(&steps, program, orders, |at| {
        reader.relied_on(&steps[at - 1].state, steps[at], at)
    });
    let lanes = if diagram.lanes.is_empty() {
        vec![super::diagram::SHARED_LANE.to_owned()]
    } else {
        diagram.lanes
    };
    let mut lines = vec!["sequenceDiagram".to_owned()];
    lines.extend(
        lanes
            .iter()
            .enumerate()
            .map(|(at, lane)| format!("  participant p{at} as {}", escaped(lane))),
    );
    let all = if lanes.len() > 1 {
        format!("p0,p{}", lanes.len() - 1)
    } else {
        "p0".to_owned()
    };
    let note = |over: &str, at: usize| {
        let mut text = vec![format!("{}. {}", at + 1, steps[at].action)];
        for (variable, (name, new)) in report.states[at].iter().enumerate() {
            match at.checked_sub(1) {
                Some(before) => {
                    orders.difference(name, report.states[before][variable].1, *new, &mut text)
                }
                None => text.push(format!("{name} = {}", orders.print(*new))),
            }
        }
        format!("  Note over {over}: {}", wrapped(&text))
    };
    let looping = report.lasso.as_ref().filter(|lasso| lasso.0 + 1 < steps.len());
    for at in 0..steps.len() {
        let event = at.checked_sub(1).map(|before| &diagram.events[before]);
        for (event, &(state, place)) in
            event.iter().flat_map(|&event| event.read.iter().map(move |it| (event, it)))
        {
            let sender = &diagram.events[state - 2];
            let text = wrapped(std::slice::from_ref(&sender.sent[place].text));
            lines.push(format!("  p{}->>p{}: {text}", sender.lane, event.lane));
        }
        lines.push(note(&event.map_or(all.clone(), |event| format!("p{}", event.lane)), at));
        lines.extend(looping.filter(|lasso| lasso.0 == at).map(|_| "  loop for ever".to_owned()));
    }

    match looping {
        Some((back, action)) => {
            let text = wrapped(&[format!("{action} leads back to state {}", back + 1)]);
            lines.extend([format!("  Note over {all}: {text}"), "  end".to_owned()]);
        }
        None => lines.extend(
            report
                .lasso
                .iter()
                .map(|_| format!("  Note over {all}: and then it stutters for ever")),
        ),
    }
    lines.join("\n") + "\n"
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
