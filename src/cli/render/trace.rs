//! Behaviours as text: the first state whole, and then only what each step changed.

use crate::report::{Lasso, Report};
use crate::value::{FieldOrders, Value};

pub fn render(report: &Report) -> String {
    let mut lines = Vec::new();
    let mut before = None;
    for (number, step) in (1..).zip(&report.trace.steps) {
        lines.push(format!("{number:3}. {}", step.action));
        lines.extend(changes(before, step.shown(), &report.field_orders));
        before = Some(step.shown());
    }
    lines.extend(report.trace.lasso.iter().map(|Lasso { to, action }| {
        match *to == report.trace.len() {
            true => "     and then it stutters for ever".to_owned(),
            false => format!("     and then {action} leads back to state {to}, for ever"),
        }
    }));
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
        match before.and_then(|before| before.iter().find(|pair| pair.0 == *name)) {
            Some((_, old)) => orders.difference(name, *old, *new, &mut lines),
            None => lines.push(format!("{name} = {}", orders.print(*new))),
        }
    }
    lines.extend((lines.is_empty() && before.is_some()).then(|| "(no change)".to_owned()));
    lines.into_iter().map(|line| format!("       {line}")).collect()
}
