//! Values as text.

use crate::value::{Kind, Result, Value, error};

pub(super) fn string(value: Value) -> Result<&'static str> {
    value
        .text()
        .filter(|_| value.kind() == Kind::String)
        .ok_or_else(|| crate::value::expected("a string", value))
}

pub(super) fn bare(value: Value) -> String {
    value.text().map_or_else(|| value.to_string(), str::to_owned)
}

/// Fills in `%s`, `%2$s`, `%n` and `%%` as Java's `format` does.
pub(super) fn fill(template: &str, values: &[String]) -> Result<String> {
    let mut text = String::new();
    let mut rest = template;
    let mut in_turn = 1..;
    while let Some((before, after)) = rest.split_once('%') {
        let (position, after) = after
            .split_once('$')
            .and_then(|(digits, after)| Some((digits.parse().ok()?, after)))
            .map_or((None, after), |(at, after)| (Some(at), after));
        let filling = match after.chars().next() {
            Some('%') => Some("%"),
            Some('n') => Some("\n"),
            Some('s') => position
                .or_else(|| in_turn.next())
                .and_then(|at: usize| values.get(at.checked_sub(1)?))
                .map(String::as_str),
            _ => None,
        };

        text = text
            + before
            + filling.ok_or_else(|| {
                error(format!(
                    "cannot fill in the template \"{template}\" from {} values",
                    values.len()
                ))
            })?;
        rest = &after[1..];
    }
    Ok(text + rest)
}
