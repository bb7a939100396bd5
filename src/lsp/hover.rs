//! Hovering over a name: its definition as the author wrote it, with its comments.

use std::ops::Range;

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};

use super::analysis::Analysis;
use super::repair::module_tokens;
use crate::resolve::Role;
use crate::syntax::tokens::{Kind, Token};

const MAX_LINES: usize = 60;

/// What to show for the name at an offset: its definition or declaration, and where that is.
pub fn at(analysis: &Analysis, offset: usize) -> Option<Hover> {
    let (span, target) = analysis.target(offset)?;
    let extent = analysis.extent(target.span);
    let text = &analysis.sources.get(target.span.file).text;
    let shown = with_comments(text, extent.start as usize..extent.end as usize, target.role);

    let role = describe(target.role);
    let place = analysis.sources.location(target.span);
    let markdown = MarkupContent {
        kind: MarkupKind::Markdown,
        value: format!("{}\n{role} at `{place}`", code_block(shown)),
    };
    Some(Hover {
        contents: HoverContents::Markup(markdown),
        range: Some(analysis.lines.range(span)),
    })
}

/// TLA+ as a block of Markdown, without its common indentation, and cut short if it is long.
fn code_block(code: &str) -> String {
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let filled = code.lines().filter(|line| !line.trim().is_empty());
    let margin = filled.map(indent).min().unwrap_or(0);

    let mut lines: Vec<&str> =
        code.lines().map(|line| line.get(margin..).unwrap_or("").trim_end()).collect();
    if lines.len() > MAX_LINES {
        lines.truncate(MAX_LINES);
        lines.push("...");
    }

    // No run of backquotes in a comment can close a longer fence.
    let longest_run = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}tla\n{}\n{fence}", lines.join("\n").trim_end())
}

/// The kind of thing that a name is, in words.
pub fn describe(role: Role) -> &'static str {
    match role {
        Role::Module => "Module",
        Role::Constant => "Constant",
        Role::Variable => "Variable",
        Role::Definition => "Definition",
        Role::Instance => "Instance",
        Role::Bound => "Bound name",
    }
}

/// The whole lines of `part`, with the comments directly above it and those that trail it.
fn with_comments(text: &str, part: Range<usize>, role: Role) -> &str {
    let line_start = |at: usize| text[..at].rfind('\n').map_or(0, |newline| newline + 1);
    let line_end = |at: usize| text[at..].find('\n').map_or(text.len(), |length| at + length);
    let column = |token: &Token| token.range.start - line_start(token.range.start);
    let has_blank_line = |between: Range<usize>| text[between].matches('\n').count() > 1;

    let mut start = line_start(part.start);
    let mut end = line_end(text[..part.end].trim_end().len().max(part.start));
    if role == Role::Bound {
        return &text[start..end];
    }

    let tokens = module_tokens(text);
    let (above, rest) = tokens.split_at(tokens.partition_point(|token| token.range.end <= start));
    let margin = rest.first().map_or(0, column);

    // Take in the comments above. One further right than the line below it goes on with the line
    // above it.
    for token in above.iter().rev() {
        let opens_line = text[line_start(token.range.start)..token.range.start].trim().is_empty();
        if token.kind != Kind::Comment
            || !opens_line
            || column(token) > margin
            || has_blank_line(token.range.end..start)
        {
            break;
        }
        start = line_start(token.range.start);
    }

    // Take in the whole of a comment that starts inside, and those that hang directly below.
    for token in rest {
        let is_comment = token.kind == Kind::Comment;
        if token.range.start >= end {
            let hangs = role == Role::Module || column(token) > margin;
            if !is_comment || !hangs || has_blank_line(end..token.range.start) {
                break;
            }
        }
        if is_comment {
            end = end.max(line_end(token.range.end));
        }
    }
    &text[start..end]
}
