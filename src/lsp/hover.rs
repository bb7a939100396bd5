//! A definition as its author wrote it, with its comments.

use std::ops::Range;

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};

use super::analysis::Analysis;
use super::repair::module_tokens;
use crate::resolve::Role;
use crate::syntax::tokens::{Kind, Token};

const MAX_LINES: usize = 60;

pub fn at(analysis: &Analysis, offset: usize) -> Option<Hover> {
    let (span, target) = analysis.target(offset)?;
    let extent = analysis.extent(target.span);
    let text = &analysis.sources.get(target.span.file).text;
    let shown = with_comments(text, extent.start as usize..extent.end as usize, target.role);
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let margin = shown
        .lines()
        .filter(|line| !line.trim().is_empty())
        .map(indent)
        .min()
        .unwrap_or(0);
    let mut lines: Vec<&str> =
        shown.lines().map(|line| line.get(margin..).unwrap_or("").trim_end()).collect();
    if lines.len() > MAX_LINES {
        lines.splice(MAX_LINES.., ["..."]);
    }

    // No run of backquotes in a comment can close a longer fence.
    let fence =
        "`".repeat(shown.split(|next| next != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    let role = describe(target.role);
    let place = analysis.sources.location(target.span);
    let value =
        format!("{fence}tla\n{}\n{fence}\n{role} at `{place}`", lines.join("\n").trim_end());
    let contents = HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value });
    Some(Hover { contents, range: Some(analysis.lines.range(span)) })
}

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
    let is_close = |between: Range<usize>| text[between].matches('\n').count() <= 1;
    let mut start = line_start(part.start);
    let mut end = line_end(text[..part.end].trim_end().len().max(part.start));
    if role == Role::Bound {
        return &text[start..end];
    }

    let tokens = module_tokens(text);
    let (above, rest) = tokens.split_at(tokens.partition_point(|token| token.range.end <= start));
    let margin = rest.first().map_or(0, column);

    // A comment further right than the line below it goes on with the line above it.
    for token in above.iter().rev() {
        let opens_line = text[line_start(token.range.start)..token.range.start].trim().is_empty();
        if token.kind != Kind::Comment
            || !opens_line
            || column(token) > margin
            || !is_close(token.range.end..start)
        {
            break;
        }
        start = line_start(token.range.start);
    }

    for token in rest {
        let is_comment = token.kind == Kind::Comment;
        let trails =
            || (role == Role::Module || column(token) > margin) && is_close(end..token.range.start);
        if is_comment && (token.range.start < end || trails()) {
            end = end.max(line_end(token.range.end));
        } else if token.range.start >= end {
            break;
        }
    }
    &text[start..end]
}
