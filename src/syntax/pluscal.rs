//! A PlusCal algorithm in a comment: is its translation there, and is it of this algorithm?
//!
//! `chksum(tla)` is the CRC-32 of the translation's lines. `chksum(pcal)` is of the translator's
//! own tree, which only the translator can build, so the algorithm is compared with the translation
//! instead, word by word.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::ast::{Module, UnitKind};
use super::tokens::{Kind, Token, canonical, tokens};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;

/// The code of the warning on an algorithm with no translation.
pub const UNTRANSLATED: &str = "pluscal-untranslated";

const TRANSLATE: &str =
    "translate it with `java -cp tla2tools.jar pcal.trans FILE`, or in your editor";

/// The words of PlusCal that a translation need not have.
const OWN_WORDS: &str = "algorithm assert await begin call define do either else elsif end fair goto if macro or print \
    procedure process return self skip then variable variables when while with Done Error";

/// Symbols that are also PlusCal's punctuation, or that the translator rewrites.
const PUNCTUATION: &str = r"; , ( ) [ ] { } : := = \in || . @";

pub fn doubt(text: &str, module: &Module) -> Option<Diagnostic> {
    if !text.contains("--algorithm") && !text.contains("--fair") {
        return None;
    }

    let span = |range: &Range<usize>| Span {
        start: range.start as u32,
        end: range.end as u32,
        ..module.span
    };
    let mut comments = tokens(text, module.span.start as usize..module.span.end as usize);
    comments.retain(|token| token.kind == Kind::Comment);
    let algorithm = comments.iter().find_map(|comment| algorithm(text, comment))?;
    let marker = |word: &str| {
        let is_marker = |comment: &&Token| {
            let mut words = text[comment.range.clone()]
                .trim_start_matches(['\\', '(', '*'])
                .split_whitespace();
            words.next() == Some(word)
                && words.next().is_some_and(|next| next.starts_with("TRANSLATION"))
        };
        comments.iter().find(is_marker).map(|comment| comment.range.clone())
    };
    if !module.units.iter().any(|unit| matches!(unit.kind, UnitKind::Variables(_))) {
        let message = format!(
            "the PlusCal algorithm in {} has not been translated to TLA+",
            module.name.text
        );
        let place = algorithm[0].range.start..algorithm[1].range.end;
        return Some(Diagnostic::warning(UNTRANSLATED, message).at(span(&place)).help(TRANSLATE));
    }

    let (begin, end) = marker("BEGIN")
        .zip(marker("END"))
        .filter(|(begin, end)| begin.end <= end.start)?;
    let header: String = text[begin.clone()].to_lowercase().split_whitespace().collect();
    let lines = text[begin.end..end.start].rsplit_once('\n').map_or("", |(lines, _)| lines);
    if let Some(recorded) = recorded_checksum(&header)
        && !checksums(lines).contains(&recorded)
    {
        let message =
            "the PlusCal translation does not match its checksum: it was edited after it was made";
        let help = format!(
            "the translation is what is checked; {TRANSLATE}, or write `chksum(tla) \\in STRING`"
        );
        return Some(Diagnostic::warning("pluscal-edited", message).at(span(&begin)).help(help));
    }

    if header.contains("\\instring") {
        return None;
    }

    let missing = missing(text, &algorithm, &tokens(text, begin.end..end.start))?;
    let message = format!(
        "the PlusCal translation is out of date: it lacks the algorithm's `{}`",
        &text[missing.clone()]
    );
    let warning = Diagnostic::warning("pluscal-out-of-date", message).at(span(&missing));
    Some(warning.help(format!("the translation is what is checked; {TRANSLATE}")))
}

/// The tokens of the algorithm in a comment, from its `--` to its end.
fn algorithm(text: &str, comment: &Token) -> Option<Vec<Token>> {
    let inside = text[comment.range.clone()].strip_prefix("(*")?.strip_suffix("*)")?;
    let start = inside.find("--algorithm").or_else(|| inside.find("--fair"))?;
    let mut found = tokens(text, comment.range.start + 2 + start..comment.range.end - 2);
    found.retain(|token| token.kind != Kind::Comment);
    let words = spellings(text, &found);
    let body = match words[..] {
        ["--", "algorithm", ..] => 3,
        ["--", "fair", "algorithm", ..] => 4,
        _ => return None,
    };
    let length = match *words.get(body)? {
        "{" => closing(&words, body, ["{", "}"]),
        _ => words.windows(2).position(|pair| pair == ["end", "algorithm"]),
    }?;

    // The name is no part of the translation.
    found.truncate(length.max(body));
    found.remove(body - 1);
    Some(found)
}

fn spellings<'t>(text: &'t str, tokens: &[Token]) -> Vec<&'t str> {
    tokens.iter().map(|token| canonical(&text[token.range.clone()])).collect()
}

/// Where the first bracket from `start` on is closed.
fn closing(words: &[&str], start: usize, [open, close]: [&str; 2]) -> Option<usize> {
    let mut depth = 0;
    let length = words.get(start..)?.iter().position(|&word| {
        depth += i32::from(word == open) - i32::from(word == close);
        word == close && depth <= 0
    });
    Some(start + length?)
}

fn recorded_checksum(header: &str) -> Option<u32> {
    let (_, rest) = header.split_once("sum(tla")?;
    u32::from_str_radix(rest.trim_start_matches('+').strip_prefix(")=\"")?.split('"').next()?, 16)
        .ok()
}

/// Of the lines as they are, and as they were if a word processor has made their spaces
/// non-breaking.
fn checksums(lines: &str) -> [u32; 2] {
    let joined = lines.replace('\n', "");
    [crc32fast::hash(joined.as_bytes()), crc32fast::hash(joined.replace('\u{A0}', " ").as_bytes())]
}

/// The first name or literal of the algorithm, alone or after an operator, that the translation
/// does not have.
fn missing(text: &str, algorithm: &[Token], translation: &[Token]) -> Option<Range<usize>> {
    let words = spellings(text, algorithm);
    let translated = spellings(text, translation);
    let mut known = FxHashSet::default();
    for pair in translated.windows(2) {
        // The translator settles a clash of names by adding `_` and more.
        let stems = pair[1].match_indices('_').map(|(at, _)| &pair[1][..at]).take(16);
        known.extend(stems.chain([pair[1]]).flat_map(|word| [("", word), (pair[0], word)]));
    }

    let (exempt, skipped) = macros(&words);
    (2..words.len()).find_map(|at| {
        let word = words[at];
        let before = words[at - 1];
        let is_operand = matches!(algorithm[at].kind, Kind::Name | Kind::Number | Kind::String);
        if !is_operand
            || skipped[at]
            || exempt.contains(word)
            || OWN_WORDS.split(' ').any(|own| own == word)
        {
            return None;
        }

        // An endless loop needs no test, and if each process is one such loop, no `pc` and so no
        // labels.
        let is_endless = word == "TRUE"
            && words[..at].iter().rfind(|&&earlier| earlier != "(") == Some(&"while");
        if is_endless || (words.get(at + 1) == Some(&":") && !known.contains(&("", "pc"))) {
            return None;
        }

        // `label:+` and `label:-` set fairness.
        let after_operator = algorithm[at - 1].kind == Kind::Symbol
            && !PUNCTUATION.split(' ').chain([">>", "'", "--"]).any(|mark| mark == before)
            && words[at - 2] != ":";
        let (wanted, first) = if after_operator {
            ((before, word), at - 1)
        } else {
            (("", word), at)
        };
        (!known.contains(&wanted)).then(|| algorithm[first].range.start..algorithm[at].range.end)
    })
}

/// The names and parameters of macros, and for each word whether it is in a part that a translation
/// may leave out: a macro that nothing calls for sure, or an argument of a macro.
fn macros<'t>(words: &[&'t str]) -> (FxHashSet<&'t str>, Vec<bool>) {
    let names: FxHashSet<&str> =
        words.windows(2).filter(|pair| pair[0] == "macro").map(|pair| pair[1]).collect();
    let mut exempt = names.clone();
    let mut skipped = vec![false; words.len()];
    let mut called = FxHashSet::default();
    let mut bodies = Vec::new();
    let mut at = 1;
    while at < words.len() {
        let mut end = at;
        if names.contains(words[at]) && words.get(at + 1) == Some(&"(") {
            end = closing(words, at, ["(", ")"]).unwrap_or(words.len() - 1);
            skipped[at..end].fill(true);
            if words[at - 1] == "macro" {
                exempt.extend(&words[at..end]);
                let last = match words.get(end + 1) {
                    Some(&"{") => closing(words, end, ["{", "}"]),
                    _ => words[end..]
                        .windows(2)
                        .position(|pair| pair == ["end", "macro"])
                        .map(|length| end + length),
                };
                end = last.unwrap_or(words.len() - 1);
                bodies.push(at..end);
            } else {
                called.insert(words[at]);
            }
        }
        at = end + 1;
    }

    for body in bodies {
        // The arguments that one macro gives another may be dropped too.
        if !called.contains(words[body.start])
            || words[body.clone()].iter().skip(1).any(|word| names.contains(word))
        {
            skipped[body].fill(true);
        }
    }
    (exempt, skipped)
}
