//! How one value differs from another, as text.

use super::{FieldOrders, Kind, Value, set};

impl FieldOrders {
    /// Adds a line for each part of the value at `path` that changed.
    pub fn difference(&self, path: &str, old: Value, new: Value, lines: &mut Vec<String>) {
        if old.same(new) {
            return;
        }
        let is_listed =
            |value: Value| value.kind() == Kind::Set && value.large_power_set_base().is_none();
        if is_listed(old) && is_listed(new) {
            for (sign, these, those) in [('-', old, new), ('+', new, old)] {
                let extra = these
                    .items()
                    .iter()
                    .filter(|&&element| set::position(those.items(), element).is_none());
                lines
                    .extend(extra.map(|&element| format!("{path} {sign} {}", self.print(element))));
            }
        } else if let (Ok(pairs), true) = (
            new.pairs(),
            old.domain().ok().zip(new.domain().ok()).is_some_and(|(old, new)| old.same(new)),
        ) {
            for ((key, new), &old) in pairs.zip(old.values()) {
                let path = key.field_name().map_or_else(
                    || format!("{path}[{}]", self.print(key)),
                    |field| format!("{path}.{field}"),
                );
                self.difference(&path, old, new, lines);
            }
        } else {
            lines.push(format!("{path} = {}", self.print(new)));
        }
    }
}
