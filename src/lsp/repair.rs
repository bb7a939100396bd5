//! A text is seldom TLA+ while it is being typed. Blanking its broken units leaves the rest to
//! answer questions from.

use std::ops::Range;

use crate::base::source::FileId;
use crate::syntax::tokens::{Kind, Token, tokens};
use crate::syntax::{module_start, parse_module};

/// Each round blanks one unit.
const MAX_ROUNDS: usize = 8;

/// Added to every text, in case its module has no last line yet.
const END: &str = "\n====";

/// The words that may open a line in the middle of a unit.
const CONTINUATIONS: [&str; 6] = ["IN", "THEN", "ELSE", "BY", "PROOF", "OBVIOUS"];

/// A text that parses, in which whatever is left has its old offset.
pub fn repaired(text: &str) -> Option<String> {
    let starts = unit_starts(text);
    let text_end = text.len();

    let mut text = format!("{text}{END}");
    for _ in 0..MAX_ROUNDS {
        let Some(error) = syntax_error(&text) else { return Some(text) };
        let mut unit = starts.partition_point(|&start| start <= error).checked_sub(1)?;

        // An unfinished unit runs into the next, where the error then is.
        if unit > 0 && syntax_error(&format!("{}{END}", &text[..starts[unit]])).is_some() {
            unit -= 1;
        }

        let end = starts.get(unit + 1).copied().unwrap_or(text_end);
        blank(&mut text, starts[unit]..end);
    }
    None
}

/// The offset of the first syntax error in a module.
fn syntax_error(text: &str) -> Option<usize> {
    let error = parse_module(text, FileId::default()).err()?;
    Some(error.span().unwrap_or_default().start as usize)
}

/// Puts a space for each byte of `part`, other than a line break.
fn blank(text: &mut String, part: Range<usize>) {
    let bytes = text[part.clone()].bytes();
    let spaces: String = bytes.map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
    text.replace_range(part, &spaces);
}

/// The tokens and comments from the header of the module on; all of them, if there is no header.
pub fn module_tokens(text: &str) -> Vec<Token> {
    let header = module_start(text);
    let start = if header < text.len() { header } else { 0 };
    tokens(text, start..text.len())
}

/// Where the units seem to start: at each rule that opens a line, and at each word that does so no
/// further right than any before it.
pub fn unit_starts(text: &str) -> Vec<usize> {
    let mut starts = Vec::new();
    let mut margin = usize::MAX;
    for pair in module_tokens(text).windows(2) {
        let [previous, token] = pair else { continue };
        let space = &text[previous.range.end..token.range.start];
        let Some((_, indent)) = space.rsplit_once('\n') else { continue };

        let opens_unit = match token.kind {
            Kind::Rule => true,
            Kind::Name | Kind::Keyword if !CONTINUATIONS.contains(&&text[token.range.clone()]) => {
                margin = margin.min(indent.len());
                indent.len() == margin
            }
            _ => false,
        };
        if opens_unit {
            starts.push(token.range.start);
        }
    }
    starts
}
