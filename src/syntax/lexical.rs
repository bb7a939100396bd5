//! Where spaces, comments, strings and words end, for the passes that scan a text without the
//! grammar.

use super::limits::MAX_NESTING;

/// The most characters of a token that a message quotes.
const MAX_QUOTED: usize = 60;

/// Whether the grammar's WHITESPACE has this character, leaving comments aside.
pub fn is_space(character: char) -> bool {
    character.is_ascii_whitespace()
        || matches!(
            character,
            '\u{A0}' | '\u{2000}'..='\u{200A}' | '\u{202F}' | '\u{205F}' | '\u{3000}' | '\u{FEFF}'
        )
}

/// Whether this character may be part of an identifier.
pub fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// The length in bytes of the longest start of `text` whose characters all pass a test.
pub fn run_length(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.len() - text.trim_start_matches(belongs).len()
}

/// Why a block comment has no end.
#[derive(Clone, Copy)]
pub enum BrokenComment {
    Unclosed,
    /// The comments inside it nest as deeply as [`MAX_NESTING`].
    TooDeep,
}

/// The length of the `(* ... *)` comment that `text` starts with.
pub fn block_comment_length(text: &str) -> Result<usize, BrokenComment> {
    let mut at = 0;
    let mut depth = 0;
    while at < text.len() {
        match text.as_bytes()[at..] {
            [b'(', b'*', ..] => {
                at += 2;
                depth += 1;
                if depth == MAX_NESTING {
                    return Err(BrokenComment::TooDeep);
                }
            }
            [b'*', b')', ..] if depth == 1 => return Ok(at + 2),
            [b'*', b')', ..] => {
                at += 2;
                depth -= 1;
            }
            _ => at += 1,
        }
    }
    Err(BrokenComment::Unclosed)
}

/// The length of the `\*` comment that `text` starts with, without its line feed.
pub fn line_comment_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

/// The length of the string literal that `text` starts with, up to the end of the line if it is not
/// closed.
pub fn string_length(text: &str) -> usize {
    let mut escaped = false;
    for (at, byte) in text.bytes().enumerate().skip(1) {
        match byte {
            b'\n' => return at,
            b'"' if !escaped => return at + 1,
            _ => escaped = byte == b'\\' && !escaped,
        }
    }
    text.len()
}

/// Roughly the token that starts at `offset`: enough to point at it and to quote it. It knows some
/// symbols of other languages, such as `!=` and `/*`, since an error may be about one of those.
pub fn token_at(text: &str, offset: usize) -> &str {
    const SYMBOLS: &str =
        r"|-> <=> /\ \/ << >> <- -> <= >= => =< != /= [] <> :: := .. && || // /* *) ]_";

    let rest = &text[offset..];
    if let Some(symbol) = SYMBOLS.split(' ').find(|symbol| rest.starts_with(symbol)) {
        return &rest[..symbol.len()];
    }

    let length = match rest.chars().next() {
        None => 0,
        Some('"') => string_length(rest),
        Some(first @ ('=' | '-')) => run_length(rest, |next| next == first),
        Some(first) if first == '\\' || is_word_character(first) => {
            1 + run_length(&rest[1..], is_word_character)
        }
        Some(first) => first.len_utf8(),
    };

    let token = &rest[..length];
    match token.char_indices().nth(MAX_QUOTED) {
        Some((cut, _)) => &token[..cut],
        None => token,
    }
}
