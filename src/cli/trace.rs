//! Behaviours as text: the first state whole, and then only what each step changed.

use crate::check::Report;
use crate::value::{FieldOrders, Kind, Value, set};

pub fn render(report: &Report) -> String {
    let (mut lines, mut before) = (Vec::new(), None);
    for (number, step) in (1..).zip(&report.trace) {
        lines.push(format!("{number:3}. {}", step.action));
        lines.extend(changes(before, &step.state, &report.field_orders));
        before = Some(&step.state[..]);
    }
    lines.extend(report.lasso.iter().map(|(back, action)| match back + 1 == report.trace.len() {
        true => "     and then it stutters for ever".to_owned(),
        false => format!("     and then {action} leads back to state {}, for ever", back + 1),
    }));
    lines.join("\n")
}

/// Indented lines for what differs from the state before, or for all of a first state.
pub fn changes(before: Option<&[(String, Value)]>, after: &[(String, Value)], orders: &FieldOrders) -> Vec<String> {
    let mut lines = Vec::new();
    for (name, new) in after {
        match before.and_then(|before| before.iter().find(|pair| pair.0 == *name)) {
            Some((_, old)) => difference(name, *old, *new, orders, &mut lines),
            None => lines.push(format!("{name} = {}", orders.print(*new))),
        }
    }
    lines.extend((lines.is_empty() && before.is_some()).then(|| "(no change)".to_owned()));
    lines.into_iter().map(|line| format!("       {line}")).collect()
}

fn difference(path: &str, old: Value, new: Value, orders: &FieldOrders, lines: &mut Vec<String>) {
    if old.same(new) {
        return;
    }
    if old.kind() == Kind::Set && new.kind() == Kind::Set {
        for (sign, these, those) in [('-', old, new), ('+', new, old)] {
            let extra = these.items().iter().filter(|&&element| set::position(those.items(), element).is_none());
            lines.extend(extra.map(|&element| format!("{path} {sign} {}", orders.print(element))));
        }
    } else if let (Ok(pairs), true) =
        (new.pairs(), old.domain().ok().zip(new.domain().ok()).is_some_and(|(old, new)| old.same(new)))
    {
        for ((key, new), &old) in pairs.zip(old.values()) {
            let path = key
                .field_name()
                .map_or_else(|| format!("{path}[{}]", orders.print(key)), |field| format!("{path}.{field}"));
            difference(&path, old, new, orders, lines);
        }
    } else {
        lines.push(format!("{path} = {}", orders.print(new)));
    }
}
