//! A text as a flat list of tokens and comments, for those who write it out again. The grammar
//! keeps no punctuation.

use std::ops::Range;

use pest::Parser;

use super::grammar::{Grammar, Rule};
use super::layout::{comment_length, is_space, string_length};
use super::operators;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Keyword,
    Number,
    String,
    /// `<1>a.`
    Step,
    Symbol,
    /// `----` or `====`
    Rule,
    Comment,
    /// Text that is no part of a module, and is copied as it stands.
    Verbatim,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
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

/// The tokens of a part of `text`.
pub fn tokens(text: &str, part: Range<usize>) -> Vec<Token> {
    let mut found = Vec::new();
    let mut at = part.start;
    let mut after_operand = false;
    loop {
        at = part.end - text[at..part.end].trim_start_matches(is_space).len();
        if at == part.end {
            return found;
        }

        let rest = &text[at..part.end];
        // After an operand, `\Acceptors` takes a set away.
        let quantifier = rest.strip_prefix("\\A").or(rest.strip_prefix("\\E"));
        let minus =
            after_operand && quantifier.is_some_and(|name| name.starts_with(is_word_character));
        let (kind, length) = if minus { (Kind::Symbol, 1) } else { first_token(rest) };
        if kind != Kind::Comment {
            after_operand = ends_operand(kind, &rest[..length]);
        }

        found.push(Token { kind, range: at..at + length });
        at += length;
    }
}

/// The kind and length of the token that `text` starts with.
pub fn first_token(text: &str) -> (Kind, usize) {
    let run = |belongs: fn(char) -> bool| text.len() - text.trim_start_matches(belongs).len();
    let word = &text[..run(is_word_character)];
    let by_grammar = |rule, kind| Some((kind, matched(rule, text)?));
    let found = match text.as_bytes() {
        [b'(', b'*', ..] => Some((Kind::Comment, comment_length(text).unwrap_or(text.len()))),
        [b'\\', b'*', ..] => Some((Kind::Comment, text.find('\n').unwrap_or(text.len()))),
        [b'"', ..] => Some((Kind::String, string_length(text))),
        [b'-', b'-', b'-', b'-', ..] => Some((Kind::Rule, run(|next| next == '-'))),
        [b'=', b'=', b'=', b'=', ..] => Some((Kind::Rule, run(|next| next == '='))),
        [b'W' | b'S', b'F', b'_', ..] => Some((Kind::Keyword, 3)),
        [b'A'..=b'Z', b'A'..=b'Z', ..] if matched(Rule::reserved, word).is_some() => {
            Some((Kind::Keyword, word.len()))
        }
        _ if word.contains(char::is_alphabetic) => Some((Kind::Name, word.len())),
        [b'0'..=b'9' | b'\\', ..] => by_grammar(Rule::number, Kind::Number),
        [b'<', ..] => by_grammar(Rule::step_name, Kind::Step),
        [b')' | b',' | b'{' | b'}', ..] => Some((Kind::Symbol, 1)),
        _ => text.starts_with(['ℕ', 'ℤ', 'ℝ']).then_some((Kind::Name, 'ℕ'.len_utf8())),
    };

    found.unwrap_or_else(|| {
        let punctuation = PUNCTUATION
            .iter()
            .find(|symbol| text.starts_with(**symbol))
            .map(|symbol| symbol.len());
        let length = punctuation
            .or_else(|| matched(Rule::infix, text))
            .or_else(|| matched(Rule::postfix, text));
        let label = text.starts_with("::").then_some(2);
        (
            Kind::Symbol,
            length
                .or(label)
                .unwrap_or_else(|| text.chars().next().map_or(0, char::len_utf8)),
        )
    })
}

fn matched(rule: Rule, text: &str) -> Option<usize> {
    // pest indexes the lines of all that it is given. Only digits and labels make a token long.
    let mut marks = text.match_indices(|next| !is_word_character(next));
    let text = marks.nth(24).map_or(text, |(end, _)| &text[..end]);
    Some(Grammar::parse(rule, text).ok()?.next()?.as_span().end())
}

pub fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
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
        "-" => "-",
        _ => operators::infix(operators::postfix(operators::prefix(spelling).name).name).name,
    }
}
