//! How one value differs from another, as text.

use super::{FieldOrders, Kind, Value, set};

impl FieldOrders {
    /// Adds a line for each part of the value at `path` that changed: `path - e` and `path + e` for
    /// the elements of a set, and `path = v` for anything else.
    pub fn difference(&self, path: &str, old: Value, new: Value, lines: &mut Vec<String>) {
        if old.same(new) {
            return;
        }

        if prints_its_elements(old) && prints_its_elements(new) {
            for (sign, these, those) in [('-', old, new), ('+', new, old)] {
                for &element in these.items() {
                    if set::position(those.items(), element).is_none() {
                        lines.push(format!("{path} {sign} {}", self.print(element)));
                    }
                }
            }
        } else if let Ok(pairs) = new.pairs()
            && old.is_function()
            && old.listed_domain().same(new.listed_domain())
        {
            for ((key, new), &old) in pairs.zip(old.values()) {
                let path = match key.field_name() {
                    Some(field) => format!("{path}.{field}"),
                    None => format!("{path}[{}]", self.print(key)),
                };
                self.difference(&path, old, new, lines);
            }
        } else {
            lines.push(format!("{path} = {}", self.print(new)));
        }
    }
}

fn prints_its_elements(value: Value) -> bool {
    value.kind() == Kind::Set && value.large_power_set_base().is_none()
}
