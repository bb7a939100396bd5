//! Reads numerals and string literals.

use num_bigint::BigInt;

use crate::base::source::Span;
use crate::syntax::ast::ExprKind;
use crate::syntax::grammar::{Parsed, grammar_mismatch};
use crate::syntax::limits::{MAX_DIGITS, too_many_digits};

/// A numeral: `12`, `1.5`, `\b101`, `\o17` or `\hFF`.
pub fn number(text: &str, span: Span) -> Parsed<ExprKind> {
    if text.len() > MAX_DIGITS {
        return Err(too_many_digits(span));
    }
    if text.contains('.') {
        return Ok(ExprKind::Decimal(text.to_owned()));
    }

    let (digits, radix) = match text.as_bytes() {
        [b'\\', b'b' | b'B', digits @ ..] => (digits, 2),
        [b'\\', b'o' | b'O', digits @ ..] => (digits, 8),
        [b'\\', _, digits @ ..] => (digits, 16),
        digits => (digits, 10),
    };
    let integer = BigInt::parse_bytes(digits, radix).ok_or_else(grammar_mismatch)?;
    Ok(ExprKind::Integer(integer))
}

/// The string that the text between two quotes stands for. A backslash that starts no escape stands
/// for itself, as in `"\*"`.
pub fn unescape(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        if character != '\\' {
            result.push(character);
            continue;
        }
        match characters.next() {
            Some('n') => result.push('\n'),
            Some('r') => result.push('\r'),
            Some('t') => result.push('\t'),
            Some('f') => result.push('\u{C}'),
            Some(escaped @ ('"' | '\\')) => result.push(escaped),
            Some(other) => result.extend(['\\', other]),
            None => result.push('\\'),
        }
    }
    result
}
