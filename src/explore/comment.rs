//! The comment that an author wrote for a definition.

use super::one_line;
use crate::resolve::core::{DefinitionId, Program};

/// The comment at the start of a definition's body, or else just above it, as prose on one line.
pub fn of(program: &Program, definition: DefinitionId) -> String {
    let name = program[definition].span;
    let body = program[definition].body.span;
    let text = &program.sources.get(name.file).text;

    if name.file == body.file
        && let Some(header) = text.get(name.end as usize..body.start as usize)
        && let Some((_, before_body)) = header.split_once("==")
    {
        let inside = prose(before_body.trim_end_matches('('));
        if !inside.is_empty() {
            return inside;
        }
    }
    prose(above(&text[..name.start as usize]))
}

/// The comments at the end of `text` that have their lines to themselves, with no blank line among
/// them.
fn above(text: &str) -> &str {
    let text = text.trim_end();
    let mut start = text.len();
    while let Some(earlier) = last_comment(&text[..start]) {
        start = earlier;
    }
    &text[start..]
}

/// Where the comment that `text` ends with starts, if it opens its line. One line break may follow
/// it.
fn last_comment(text: &str) -> Option<usize> {
    const SPACES: [char; 3] = [' ', '\t', '\r'];
    let text = text.trim_end_matches(SPACES);
    let text = text.strip_suffix('\n').unwrap_or(text).trim_end_matches(SPACES);
    let line_start = |at: usize| text[..at].rfind('\n').map_or(0, |newline| newline + 1);

    let start = if text.ends_with("*)") {
        text.rfind("(*")?
    } else {
        let last_line = line_start(text.len());
        last_line + text[last_line..].find("\\*")?
    };
    let opens_line = text[line_start(start)..start].trim().is_empty();
    opens_line.then_some(start)
}

/// The words of comments, without their brackets and boxes.
fn prose(comments: &str) -> String {
    let lines: Vec<&str> = comments.lines().map(without_delimiters).collect();
    let text = one_line(&lines.join(" "));

    // Paired dollars are marks for a typesetter.
    if text.matches('$').count().is_multiple_of(2) {
        text.replace('$', "")
    } else {
        text
    }
}

fn without_delimiters(line: &str) -> &str {
    let opened = line.trim().trim_start_matches("\\*").trim_start_matches("(*");
    opened.trim_end_matches("*)").trim_matches('*')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn takes_only_the_comments_directly_above() {
        let cases = [
            ("A == 1\n\\* One.\n\\* Two.\n", "One. Two."),
            ("(* Far. *)\n\n(*****)\n(* Boxed *)\n(* text. *)\n(*****)\n", "Boxed text."),
            ("(* Over\n   two lines. *)\n", "Over two lines."),
            ("A == 1 \\* About A.\n", ""),
            ("", ""),
        ];
        for (text, expected) in cases {
            assert_eq!(prose(above(text)), expected, "{text}");
        }
    }
}
