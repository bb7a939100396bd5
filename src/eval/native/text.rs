//! Values as text, for the native operators that take or make strings.

use crate::value::{Kind, Result, Value, error};

/// The text of an argument that must be a string.
pub(super) fn string(value: Value) -> Result<&'static str> {
    value
        .text()
        .filter(|_| value.kind() == Kind::String)
        .ok_or_else(|| crate::value::expected("a string", value))
}

/// A value as it is printed, but a string without its quotes.
pub(super) fn bare(value: Value) -> String {
    value.text().map_or_else(|| value.to_string(), str::to_owned)
}

/// Fills in `%s`, `%2$s`, `%n` and `%%` as Java's `format` does.
pub(super) fn fill(template: &str, values: &[String]) -> Result<String> {
    let mut text = String::new();
    let mut rest = template;
    let mut in_turn = 1..;
    while let Some((before, after)) = rest.split_once('%') {
        let (position, conversion) = split_position(after);
        let filling = match conversion.chars().next() {
            Some('%') => Some("%"),
            Some('n') => Some("\n"),
            Some('s') => {
                let position = position.or_else(|| in_turn.next());
                position.and_then(|at| values.get(at.checked_sub(1)?)).map(String::as_str)
            }
            _ => None,
        };
        let Some(filling) = filling else {
            let count = values.len();
            return Err(error(format!(
                "cannot fill in the template \"{template}\" from {count} values"
            )));
        };

        text += before;
        text += filling;
        rest = &conversion[1..];
    }
    Ok(text + rest)
}

/// Takes a position such as the `2$` of `%2$s` off the front, if there is one.
fn split_position(text: &str) -> (Option<usize>, &str) {
    if let Some((digits, rest)) = text.split_once('$')
        && let Ok(position) = digits.parse()
    {
        return (Some(position), rest);
    }
    (None, text)
}
