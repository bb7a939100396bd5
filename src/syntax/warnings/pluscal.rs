//! A PlusCal algorithm in a comment: is its translation there, and is it of this algorithm?
//!
//! `chksum(tla)` is the CRC-32 of the translation's lines. `chksum(pcal)` is of the translator's
//! own tree, which only the translator can build, so the algorithm is compared with the translation
//! instead, word by word.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::syntax::ast::Module;
use crate::syntax::tokens::{Kind, Token, canonical, tokens};

/// The code of the warning on an algorithm with no translation.
pub const UNTRANSLATED: &str = "pluscal-untranslated";

const TRANSLATE: &str =
    "translate it with `java -cp tla2tools.jar pcal.trans FILE`, or in your editor";

/// The words of PlusCal that a translation need not have.
const PLUSCAL_WORDS: &str = "algorithm assert await begin call define do either else elsif end \
    fair goto if macro or print procedure process return self skip then variable variables when \
    while with Done Error";

/// Symbols that are also PlusCal's punctuation, or that the translator rewrites.
const PUNCTUATION: &str = r"; , ( ) [ ] { } : := = \in || . @ >> ' --";

/// A warning if the module has an algorithm whose translation is missing, edited or out of date.
pub fn warning(text: &str, module: &Module) -> Option<Diagnostic> {
    if !text.contains("--algorithm") && !text.contains("--fair") {
        return None;
    }
    let span = |range: Range<usize>| Span {
        start: range.start as u32,
        end: range.end as u32,
        ..module.span
    };

    let mut comments = tokens(text, module.span.start as usize..module.span.end as usize);
    comments.retain(|token| token.kind == Kind::Comment);
    let algorithm = comments.iter().find_map(|comment| algorithm(text, comment))?;

    // Every translation declares variables.
    if !module.declares_variables() {
        let opening = algorithm[0].range.start..algorithm[1].range.end;
        return Some(untranslated(module, span(opening)));
    }

    let begin = marker(text, &comments, "BEGIN")?;
    let end = marker(text, &comments, "END")?;
    if begin.end > end.start {
        return None;
    }
    let translation = begin.end..end.start;
    let header: String = text[begin.clone()].to_lowercase().split_whitespace().collect();

    if let Some(recorded) = recorded_checksum(&header)
        && !checksums(&text[translation.clone()]).contains(&recorded)
    {
        return Some(edited(span(begin)));
    }

    // With `chksum(...) \in STRING`, the author asks for no comparison.
    if header.contains("\\instring") {
        return None;
    }

    let missing = first_missing(text, &algorithm, &tokens(text, translation))?;
    Some(out_of_date(&text[missing.clone()], span(missing)))
}

fn untranslated(module: &Module, span: Span) -> Diagnostic {
    let name = &module.name.text;
    let message = format!("the PlusCal algorithm in {name} has not been translated to TLA+");
    Diagnostic::warning(UNTRANSLATED, message).at(span).help(TRANSLATE)
}

fn edited(span: Span) -> Diagnostic {
    let message =
        "the PlusCal translation does not match its checksum: it was edited after it was made";
    let help = format!(
        "the translation is what is checked; {TRANSLATE}, or write `chksum(tla) \\in STRING`"
    );
    Diagnostic::warning("pluscal-edited", message).at(span).help(help)
}

fn out_of_date(missing: &str, span: Span) -> Diagnostic {
    let message =
        format!("the PlusCal translation is out of date: it lacks the algorithm's `{missing}`");
    let help = format!("the translation is what is checked; {TRANSLATE}");
    Diagnostic::warning("pluscal-out-of-date", message).at(span).help(help)
}

/// The place of the first comment that starts with `word` and TRANSLATION.
fn marker(text: &str, comments: &[Token], word: &str) -> Option<Range<usize>> {
    for comment in comments {
        let inside = text[comment.range.clone()].trim_start_matches(['\\', '(', '*']);
        let mut words = inside.split_whitespace();
        if words.next() == Some(word)
            && words.next().is_some_and(|next| next.starts_with("TRANSLATION"))
        {
            return Some(comment.range.clone());
        }
    }
    None
}

/// The tokens of the algorithm in a comment, from its `--` to its end.
fn algorithm(text: &str, comment: &Token) -> Option<Vec<Token>> {
    let inside = text[comment.range.clone()].strip_prefix("(*")?.strip_suffix("*)")?;
    let offset = inside.find("--algorithm").or_else(|| inside.find("--fair"))?;
    let start = comment.range.start + "(*".len() + offset;
    let end = comment.range.end - "*)".len();
    let mut found = tokens(text, start..end);
    found.retain(|token| token.kind != Kind::Comment);

    let words = spellings(text, &found);
    let name = match words[..] {
        ["--", "algorithm", ..] => 2,
        ["--", "fair", "algorithm", ..] => 3,
        _ => return None,
    };
    let body = name + 1;
    let length = match *words.get(body)? {
        "{" => closing_bracket(&words, body, ["{", "}"])?,
        _ => closing_end(&words, 0, "algorithm")?,
    };
    found.truncate(length.max(body));

    // The name is no part of the translation.
    found.remove(name);
    Some(found)
}

fn spellings<'t>(text: &'t str, tokens: &[Token]) -> Vec<&'t str> {
    tokens.iter().map(|token| canonical(&text[token.range.clone()])).collect()
}

/// Where the first bracket from `start` on is closed.
fn closing_bracket(words: &[&str], start: usize, [open, close]: [&str; 2]) -> Option<usize> {
    let mut depth = 0;
    for (at, &word) in words.iter().enumerate().skip(start) {
        if word == open {
            depth += 1;
        } else if word == close {
            depth -= 1;
            if depth <= 0 {
                return Some(at);
            }
        }
    }
    None
}

/// Where the first `end` that is followed by `keyword` is, from `start` on.
fn closing_end(words: &[&str], start: usize, keyword: &str) -> Option<usize> {
    let distance = words[start..].windows(2).position(|pair| pair == ["end", keyword])?;
    Some(start + distance)
}

/// The number in `chksum(tla) = "..."`, in a header that is in lower case and has no spaces.
fn recorded_checksum(header: &str) -> Option<u32> {
    let (_, rest) = header.split_once("sum(tla")?;
    let quoted = rest.trim_start_matches('+').strip_prefix(")=\"")?;
    let digits = quoted.split('"').next()?;
    u32::from_str_radix(digits, 16).ok()
}

/// The checksums of a translation's whole lines: as they are, and as they were if a word processor
/// has made their spaces non-breaking.
fn checksums(translation: &str) -> [u32; 2] {
    let lines = translation.rsplit_once('\n').map_or("", |(lines, _)| lines);
    let joined = lines.replace('\n', "");
    let with_plain_spaces = joined.replace('\u{A0}', " ");
    [crc32fast::hash(joined.as_bytes()), crc32fast::hash(with_plain_spaces.as_bytes())]
}

/// The first name or literal of the algorithm, alone or after an operator, that the translation
/// does not have.
fn first_missing(text: &str, algorithm: &[Token], translation: &[Token]) -> Option<Range<usize>> {
    let words = spellings(text, algorithm);
    let macros = Macros::of(&words);
    let translated = Vocabulary::of(&spellings(text, translation));

    for at in 2..words.len() {
        let word = words[at];
        let is_operand = matches!(algorithm[at].kind, Kind::Name | Kind::Number | Kind::String);
        if !is_operand
            || macros.may_be_dropped[at]
            || macros.names_and_parameters.contains(word)
            || is_among(word, PLUSCAL_WORDS)
        {
            continue;
        }

        // An endless loop needs no test, and if each process is one such loop, no `pc` and so no
        // labels.
        let is_label = words.get(at + 1) == Some(&":");
        if is_test_of_endless_loop(&words, at) || (is_label && !translated.has("pc")) {
            continue;
        }

        // The signs of `label:+` and `label:-` are no operators: they set fairness.
        let before = words[at - 1];
        let after_operator = algorithm[at - 1].kind == Kind::Symbol
            && !is_among(before, PUNCTUATION)
            && words[at - 2] != ":";
        if after_operator {
            if !translated.has_pair(before, word) {
                return Some(algorithm[at - 1].range.start..algorithm[at].range.end);
            }
        } else if !translated.has(word) {
            return Some(algorithm[at].range.clone());
        }
    }
    None
}

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// Is the word at `at` the TRUE of `while (TRUE)`?
fn is_test_of_endless_loop(words: &[&str], at: usize) -> bool {
    words[at] == "TRUE" && words[..at].iter().rfind(|&&earlier| earlier != "(") == Some(&"while")
}

/// The words of a translation, alone and with the word before each.
#[derive(Default)]
struct Vocabulary<'t> {
    words: FxHashSet<&'t str>,
    pairs: FxHashSet<(&'t str, &'t str)>,
}

impl<'t> Vocabulary<'t> {
    fn of(words: &[&'t str]) -> Self {
        let mut vocabulary = Vocabulary::default();
        for &[before, word] in words.array_windows() {
            // The translator settles a clash of names by adding `_` and more.
            let stems = word.match_indices('_').map(|(at, _)| &word[..at]).take(16);
            for spelling in stems.chain([word]) {
                vocabulary.words.insert(spelling);
                vocabulary.pairs.insert((before, spelling));
            }
        }
        vocabulary
    }

    fn has(&self, word: &str) -> bool {
        self.words.contains(word)
    }

    fn has_pair(&self, before: &'t str, word: &'t str) -> bool {
        self.pairs.contains(&(before, word))
    }
}

/// What of an algorithm its translation may lack because macros are expanded.
struct Macros<'t> {
    names_and_parameters: FxHashSet<&'t str>,
    /// For each word, whether it is in an argument of a macro, or in a macro that nothing calls for
    /// sure.
    may_be_dropped: Vec<bool>,
}

impl<'t> Macros<'t> {
    fn of(words: &[&'t str]) -> Self {
        let names: FxHashSet<&str> =
            words.windows(2).filter(|pair| pair[0] == "macro").map(|pair| pair[1]).collect();
        let mut names_and_parameters = names.clone();
        let mut may_be_dropped = vec![false; words.len()];

        // Find the definitions of macros, and the calls outside them.
        let mut definitions = Vec::new();
        let mut called = FxHashSet::default();
        let mut at = 1;
        while at < words.len() {
            if !names.contains(words[at]) || words.get(at + 1) != Some(&"(") {
                at += 1;
                continue;
            }

            let last = words.len() - 1;
            let mut end = closing_bracket(words, at, ["(", ")"]).unwrap_or(last);
            may_be_dropped[at..end].fill(true);
            if words[at - 1] == "macro" {
                names_and_parameters.extend(&words[at..end]);
                end = end_of_macro(words, end).unwrap_or(last);
                definitions.push(at..end);
            } else {
                called.insert(words[at]);
            }
            at = end + 1;
        }

        for definition in definitions {
            // The arguments that one macro gives another may be dropped too.
            let mut after_name = words[definition.clone()].iter().skip(1);
            let uses_a_macro = after_name.any(|word| names.contains(word));
            if uses_a_macro || !called.contains(words[definition.start]) {
                may_be_dropped[definition].fill(true);
            }
        }
        Macros { names_and_parameters, may_be_dropped }
    }
}

/// Where the body of a macro ends, given the `)` after its parameters.
fn end_of_macro(words: &[&str], parenthesis: usize) -> Option<usize> {
    if words.get(parenthesis + 1) == Some(&"{") {
        closing_bracket(words, parenthesis, ["{", "}"])
    } else {
        closing_end(words, parenthesis, "macro")
    }
}
