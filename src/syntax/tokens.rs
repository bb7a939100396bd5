//! A text as a flat list of tokens and comments, for those who write it out again. The grammar
//! keeps no punctuation.

use std::ops::Range;

use pest::Parser;

use super::grammar::{Grammar, Rule};
pub use super::lexical::is_word_character;
use super::lexical::{
    block_comment_length, is_space, line_comment_length, run_length, string_length,
};
use super::operators;

/// What sort of token it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Keyword,
    Number,
    String,
    /// The name of a proof step: `<1>a.`
    Step,
    /// An operator or a punctuation mark.
    Symbol,
    /// A horizontal line: `----` or `====`.
    Rule,
    Comment,
    /// Text that is no part of a module, and is copied as it stands.
    Verbatim,
}

/// A token or a comment.
#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    /// Its bytes in the text.
    pub range: Range<usize>,
}

/// Symbols that are neither infix nor postfix operators, each before those that are a prefix of it.
const PUNCTUATION: [&str; 22] = [
    "|->",
    ">>_",
    "]_",
    "⟩_",
    "\u{3009}_",
    "<<",
    ">>",
    "<-",
    "->",
    "<>",
    "[]",
    "==",
    "∀∀",
    "∃∃",
    "\\forall",
    "\\exists",
    "\\lnot",
    "\\neg",
    "\\AA",
    "\\EE",
    "\\A",
    "\\E",
];

/// The tokens and comments in a part of `text`.
pub fn tokens(text: &str, part: Range<usize>) -> Vec<Token> {
    let mut found = Vec::new();
    let mut at = part.start;
    let mut after_operand = false;
    loop {
        at += run_length(&text[at..part.end], is_space);
        if at == part.end {
            return found;
        }

        let rest = &text[at..part.end];
        let (kind, length) = if after_operand && is_minus_before_name(rest) {
            (Kind::Symbol, 1)
        } else {
            first_token(rest)
        };
        if kind != Kind::Comment {
            after_operand = ends_operand(kind, &rest[..length]);
        }

        found.push(Token { kind, range: at..at + length });
        at += length;
    }
}

/// Does `text` start as `\Acceptors` does? After an operand, that is a set difference and no
/// quantifier.
fn is_minus_before_name(text: &str) -> bool {
    let after_quantifier = text.strip_prefix("\\A").or(text.strip_prefix("\\E"));
    after_quantifier.is_some_and(|name| name.starts_with(is_word_character))
}

/// The kind and length of the token that `text` starts with.
pub fn first_token(text: &str) -> (Kind, usize) {
    let word = &text[..run_length(text, is_word_character)];
    match text.as_bytes() {
        [b'(', b'*', ..] => (Kind::Comment, block_comment_length(text).unwrap_or(text.len())),
        [b'\\', b'*', ..] => (Kind::Comment, line_comment_length(text)),
        [b'"', ..] => (Kind::String, string_length(text)),
        [b'-', b'-', b'-', b'-', ..] => (Kind::Rule, run_length(text, |next| next == '-')),
        [b'=', b'=', b'=', b'=', ..] => (Kind::Rule, run_length(text, |next| next == '=')),
        [b'W' | b'S', b'F', b'_', ..] => (Kind::Keyword, 3),
        [b'A'..=b'Z', b'A'..=b'Z', ..] if match_length(Rule::reserved, word).is_some() => {
            (Kind::Keyword, word.len())
        }
        _ if word.contains(char::is_alphabetic) => (Kind::Name, word.len()),
        [b'0'..=b'9' | b'\\', ..] if let Some(length) = match_length(Rule::number, text) => {
            (Kind::Number, length)
        }
        [b'<', ..] if let Some(length) = match_length(Rule::step_name, text) => {
            (Kind::Step, length)
        }
        [b')' | b',' | b'{' | b'}', ..] => (Kind::Symbol, 1),
        _ if text.starts_with(['ℕ', 'ℤ', 'ℝ']) => (Kind::Name, 'ℕ'.len_utf8()),
        _ => (Kind::Symbol, symbol_length(text)),
    }
}

/// The length of the symbol that `text` starts with, or else of its first character.
fn symbol_length(text: &str) -> usize {
    if let Some(symbol) = PUNCTUATION.iter().find(|symbol| text.starts_with(**symbol)) {
        return symbol.len();
    }
    for rule in [Rule::infix, Rule::postfix] {
        if let Some(length) = match_length(rule, text) {
            return length;
        }
    }
    // The mark of a label comes after the operators, since `::=` is one.
    if text.starts_with("::") {
        return 2;
    }
    text.chars().next().map_or(0, char::len_utf8)
}

/// The length of the match of a token's `rule` at the start of `text`.
fn match_length(rule: Rule, text: &str) -> Option<usize> {
    // pest indexes the lines of all that it is given, so give it little. Only digits and labels
    // make a token long.
    let mut marks = text.match_indices(|next| !is_word_character(next));
    let start = marks.nth(24).map_or(text, |(end, _)| &text[..end]);

    let token = Grammar::parse(rule, start).ok()?.next()?;
    Some(token.as_span().end())
}

/// Is what follows this token an infix operator, rather than a bullet or a sign?
pub fn ends_operand(kind: Kind, text: &str) -> bool {
    matches!(kind, Kind::Name | Kind::Number | Kind::String)
        || matches!(canonical(text), ")" | "]" | "}" | ">>" | "'" | "@" | "^+" | "^*" | "^#")
}

/// The one ASCII spelling of a symbol.
pub fn canonical(spelling: &str) -> &str {
    match spelling {
        "≜" => "==",
        "∷" => "::",
        "→" | "⟶" => "->",
        "←" | "⟵" => "<-",
        "↦" | "⟼" => "|->",
        "⟨" | "\u{3008}" => "<<",
        "⟩" | "\u{3009}" => ">>",
        "⟩_" | "\u{3009}_" => ">>_",
        "∀" | "\\forall" => "\\A",
        "∃" | "\\exists" => "\\E",
        "∀∀" => "\\AA",
        "∃∃" => "\\EE",
        "ℕ" => "Nat",
        "ℤ" => "Int",
        "ℝ" => "Real",
        // As a prefix operator it would be `-.`.
        "-" => "-",
        // Each table leaves alone a spelling that it does not have.
        _ => {
            let name = operators::prefix(spelling).name;
            let name = operators::postfix(name).name;
            operators::infix(name).name
        }
    }
}
