//! Behaviours as text: the first state whole, and then only what each step changed.

use crate::report::{Lasso, Report};
use crate::value::{FieldOrders, Value};

/// The report's trace, with its states numbered from 1.
pub fn render(report: &Report) -> String {
    let mut lines = Vec::new();
    let mut before = None;
    for (number, step) in (1..).zip(&report.trace.steps) {
        lines.push(format!("{number:3}. {}", step.action));
        lines.extend(changes(before, step.shown(), &report.field_orders));
        before = Some(step.shown());
    }

    if let Some(Lasso { to, action }) = &report.trace.lasso {
        lines.push(if *to == report.trace.len() {
            "     and then it stutters for ever".to_owned()
        } else {
            format!("     and then {action} leads back to state {to}, for ever")
        });
    }
    lines.join("\n")
}

/// Indented lines for what differs from the state before, or for all of a first state.
pub fn changes(
    before: Option<&[(String, Value)]>,
    after: &[(String, Value)],
    orders: &FieldOrders,
) -> Vec<String> {
    let mut lines = Vec::new();
    for (name, new) in after {
        let old = before.unwrap_or_default().iter().find(|(other, _)| other == name);
        match old {
            Some((_, old)) => orders.difference(name, *old, *new, &mut lines),
            None => lines.push(format!("{name} = {}", orders.print(*new))),
        }
    }
    if lines.is_empty() && before.is_some() {
        lines.push("(no change)".to_owned());
    }

    lines.into_iter().map(|line| format!("       {line}")).collect()
}
