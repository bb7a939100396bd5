//! A text is seldom TLA+ while it is being typed. Blanking its broken units leaves the rest to
//! answer questions from.

use std::ops::Range;

use crate::base::source::FileId;
use crate::syntax::tokens::{Kind, Token, tokens};
use crate::syntax::{module_start, parse_module};

const MAX_ROUNDS: usize = 8;
const END: &str = "\n====";

/// A text that parses, in which whatever is left has its old offset.
pub fn repaired(text: &str) -> Option<String> {
    let starts = unit_starts(text);
    let mut text = format!("{text}{END}");
    let failure = |text: &str| {
        parse_module(text, FileId::default())
            .err()
            .map(|error| error.span().unwrap_or_default())
    };
    for _ in 0..MAX_ROUNDS {
        let Some(place) = failure(&text) else { return Some(text) };
        let mut unit =
            starts.partition_point(|&start| start <= place.start as usize).checked_sub(1)?;
        // An unfinished unit runs into the next, where the error then is.
        if unit > 0 && failure(&format!("{}{END}", &text[..starts[unit]])).is_some() {
            unit -= 1;
        }
        let end = starts.get(unit + 1).copied().unwrap_or(text.len() - END.len());
        blank(&mut text, starts[unit]..end);
    }
    None
}

fn blank(text: &mut String, part: Range<usize>) {
    let spaces: String = text[part.clone()]
        .bytes()
        .map(|byte| if byte == b'\n' { '\n' } else { ' ' })
        .collect();
    text.replace_range(part, &spaces);
}

/// The tokens and comments from the header of the module on; all of them, if there is no header.
pub fn module_tokens(text: &str) -> Vec<Token> {
    tokens(
        text,
        Some(module_start(text)).filter(|&start| start < text.len()).unwrap_or(0)..text.len(),
    )
}

/// Where the units seem to start: at the words and rules that open a line, no further right than
/// any before them.
pub fn unit_starts(text: &str) -> Vec<usize> {
    let mut margin = usize::MAX;
    let mut end = None;
    let opens_unit = |token: &Token| {
        let space =
            &text[end.replace(token.range.end).unwrap_or(token.range.start)..token.range.start];
        let continues = matches!(
            &text[token.range.clone()],
            "IN" | "THEN" | "ELSE" | "BY" | "PROOF" | "OBVIOUS"
        );
        match space.rsplit_once('\n').map(|(_, indent)| indent.len()) {
            Some(_) if token.kind == Kind::Rule => true,
            Some(indent) if matches!(token.kind, Kind::Name | Kind::Keyword) && !continues => {
                margin = margin.min(indent);
                indent == margin
            }
            _ => false,
        }
    };
    module_tokens(text)
        .into_iter()
        .filter(opens_unit)
        .map(|token| token.range.start)
        .collect()
}
