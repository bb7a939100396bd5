//! Finds the first place that the grammar marked as a mistake, and says what was expected there.

mod advice;
mod context;

use context::Mistake;

use super::grammar::{Pair, Rule};
use super::layout::Layout;
use super::lexical::token_at;
use super::limits::too_deep;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{FileId, Span};

/// The first syntax error in a text that the grammar has matched as `root`, if it has one.
pub fn first<'t>(
    root: &Pair<'t>,
    text: &'t str,
    file: FileId,
    layout: &Layout,
) -> Option<Diagnostic> {
    let mut within = Vec::new();
    let Some((marker, expected)) = find_marker(root.clone(), text.len(), &mut within) else {
        return layout.broken_comment.clone();
    };
    let offset = marker.as_span().start();

    // A broken comment takes the rest of the text, so it is the cause of any mistake after it.
    if let Some(comment) = &layout.broken_comment
        && comment.span().is_some_and(|span| span.start as usize <= offset)
    {
        return Some(comment.clone());
    }

    let mistake = Mistake {
        rule: marker.as_rule(),
        within,
        found: token_at(text, offset),
        before: &text[..layout.end_of_token_before(offset)],
        rest: &text[offset..],
        text,
        file,
    };
    Some(explain(&mistake, expected))
}

/// The first marker of a mistake in `pair`, and what was expected there. The pairs around it are
/// added to `within`, innermost first.
fn find_marker<'t>(
    pair: Pair<'t>,
    end: usize,
    within: &mut Vec<Pair<'t>>,
) -> Option<(Pair<'t>, &'static str)> {
    // A marker takes the rest of the text, so only pairs that reach the end can hold one.
    if pair.as_span().end() < end {
        return None;
    }
    if let Some(expected) = expectation(pair.as_rule()) {
        return Some((pair, expected));
    }

    let marker = pair.clone().into_inner().find_map(|part| find_marker(part, end, within))?;
    within.push(pair);
    Some(marker)
}

/// What the text lacks at a marker; nothing if the rule is no marker.
fn expectation(marker: Rule) -> Option<&'static str> {
    Some(match marker {
        Rule::no_angle => "`,` or `>>`",
        Rule::no_arrow => "`->`",
        Rule::no_bang => "`!`",
        Rule::no_brace => "`}`",
        Rule::no_bracket => "`]`",
        Rule::no_colon => "`:`",
        Rule::no_dashes => "`----` after the module's name",
        Rule::no_defines => "`==`",
        Rule::no_definition => "a definition",
        Rule::no_else => "ELSE",
        Rule::no_end_of_text => "an operator or the end of the text",
        Rule::no_equals => "`=`",
        Rule::no_expression => "an expression",
        Rule::no_field => "a field name",
        Rule::no_form => "`|->`, `->`, EXCEPT or `]_`",
        Rule::no_gets => "`<-`",
        Rule::no_in => "IN",
        Rule::no_key => "`[` or `.` after `!`",
        Rule::no_maps_to => "`|->`",
        Rule::no_module => "a module",
        Rule::no_name => "a name",
        Rule::no_parenthesis => "`)`",
        Rule::no_prove => "`,` or PROVE",
        Rule::no_quote => "a closing quote",
        Rule::no_replacement => "`=` or `<-`",
        Rule::no_section => "a keyword such as CONSTANTS, SPECIFICATION or INVARIANT",
        Rule::no_selector => "a name after `!`",
        Rule::no_subscript => "a subscript, such as `vars` or `<<x, y>>`",
        Rule::no_then => "THEN",
        Rule::no_unit => "a definition, a declaration or `====`",
        Rule::too_deep => "less nesting",
        _ => return None,
    })
}

fn explain(mistake: &Mistake, expected: &str) -> Diagnostic {
    match mistake.rule {
        Rule::too_deep => too_deep(mistake.place()),
        Rule::no_module => Diagnostic::new("this file holds no module")
            .at(Span { file: mistake.file, start: 0, end: 0 })
            .help("a module starts with a line like `---- MODULE Name ----` and ends with `====`"),
        Rule::no_quote => Diagnostic::new("this string is never closed")
            .label(mistake.opener().unwrap_or(mistake.place()), "it starts here")
            .help("end it with `\"` on the same line; inside a string, write a quote as `\\\"`"),
        Rule::no_unit if mistake.found.is_empty() => {
            Diagnostic::new("the module has no closing `====` line")
                .label(mistake.place(), "the file ends here")
                .help("add a last line of four or more equals signs: `====`")
        }
        // A name that ends its line is seldom meant as a definition, and the next line is not at
        // fault.
        Rule::no_defines if mistake.is_on_new_line() => stray_name(mistake),
        _ => unexpected(mistake, expected),
    }
}

/// The error for a name that belongs to nothing.
fn stray_name(mistake: &Mistake) -> Diagnostic {
    let span = mistake.opener().unwrap_or(mistake.place());
    let name = token_at(mistake.text, span.start as usize);
    let message =
        format!("`{name}` neither continues what is before it nor starts a definition with `==`");

    let mut diagnostic = Diagnostic::new(message).at(span);
    diagnostic.help = advice::guess(mistake);
    diagnostic
}

/// The usual error: "expected this, but found that".
fn unexpected(mistake: &Mistake, expected: &str) -> Diagnostic {
    let found = describe_token(mistake.found);
    let message = format!("expected {expected}, but found {found}");

    let mut diagnostic = Diagnostic::new(message).at(mistake.place());
    if let Some((opener, label)) = opener_label(mistake) {
        diagnostic = diagnostic.label(opener, label);
    }
    diagnostic.help = advice::guess(mistake);
    diagnostic
}

fn describe_token(token: &str) -> String {
    let Some(first) = token.chars().next() else { return "the end of the text".to_owned() };

    // An escape longer than `\"` is the `\u{...}` of a character that does not print.
    let is_invisible = first.escape_debug().len() > 2 || first.is_control();
    if token.starts_with("====") {
        "the end of the module".to_owned()
    } else if is_invisible {
        format!("the invisible character U+{:04X}", u32::from(first))
    } else {
        format!("`{token}`")
    }
}

/// A label on the start of the construct that is left unfinished.
fn opener_label(mistake: &Mistake) -> Option<(Span, String)> {
    let span = mistake.opener()?;
    let opener = &mistake.text[span.start as usize..span.end as usize];
    let label = match mistake.rule {
        Rule::no_angle
        | Rule::no_brace
        | Rule::no_bracket
        | Rule::no_parenthesis
        | Rule::no_form => format!("this `{opener}` is not closed"),
        Rule::no_then
        | Rule::no_else
        | Rule::no_in
        | Rule::no_prove
        | Rule::no_colon
        | Rule::no_arrow => format!("to go with `{opener}` here"),
        Rule::no_defines => "this was taken for the start of a definition".to_owned(),
        _ => return None,
    };
    Some((span, label))
}
