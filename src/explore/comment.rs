//! The comment that an author wrote for a definition: at the start of its body, or else just above
//! it.

use super::one_line;
use crate::resolve::core::{DefinitionId, Program};

pub fn of(program: &Program, definition: DefinitionId) -> String {
    let name = program[definition].span;
    let body = program[definition].body.span;
    let text = &program.sources.get(name.file).text;
    let header = text
        .get(name.end as usize..body.start as usize)
        .filter(|_| name.file == body.file);
    let inside = header
        .and_then(|header| header.split_once("=="))
        .map(|(_, rest)| prose(rest.trim_end_matches('(')));
    inside
        .filter(|prose| !prose.is_empty())
        .unwrap_or_else(|| prose(above(&text[..name.start as usize])))
}

/// The comments at the end of `text` that have their lines to themselves, with no blank line among
/// them.
fn above(text: &str) -> &str {
    let text = text.trim_end();
    let mut start = text.len();
    loop {
        let before = text[..start].trim_end_matches([' ', '\t', '\r']);
        let before =
            before.strip_suffix('\n').unwrap_or(before).trim_end_matches([' ', '\t', '\r']);
        let line_start = |at: usize| before[..at].rfind('\n').map_or(0, |newline| newline + 1);
        let opening = match before.ends_with("*)") {
            true => before.rfind("(*"),
            false => before[line_start(before.len())..]
                .find("\\*")
                .map(|at| at + line_start(before.len())),
        };
        match opening.filter(|&at| before[line_start(at)..at].trim().is_empty()) {
            Some(at) => start = at,
            None => return &text[start..],
        }
    }
}

/// The words of comments, without their brackets and boxes.
fn prose(comments: &str) -> String {
    let bare = comments.lines().map(|line| {
        let line = line
            .trim()
            .trim_start_matches("\\*")
            .trim_start_matches("(*")
            .trim_end_matches("*)");
        line.trim_matches('*')
    });
    let text = one_line(&bare.collect::<Vec<_>>().join(" "));
    // Paired dollars are marks for a typesetter.
    if text.matches('$').count().is_multiple_of(2) {
        text.replace('$', "")
    } else {
        text
    }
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
