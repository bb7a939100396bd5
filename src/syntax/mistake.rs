//! Finds the first place that the grammar marked as a mistake, and says what was expected there.

mod advice;

use super::grammar::{Pair, Rule};
use super::layout::{Layout, string_length};
use super::reader::too_deep;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{FileId, Span};

/// A place where the text stops being TLA+.
struct Mistake<'t> {
    /// The `no_...` rule that marks it.
    rule: Rule,
    /// The pairs that it is inside, innermost first.
    within: Vec<Pair<'t>>,
    /// The token that stands there. It is empty at the end of the text.
    found: &'t str,
    /// The text up to the end of the token before.
    before: &'t str,
    /// The text from `found` on.
    rest: &'t str,
    text: &'t str,
    file: FileId,
}

pub fn first<'t>(
    root: &Pair<'t>,
    text: &'t str,
    file: FileId,
    layout: &Layout,
) -> Option<Diagnostic> {
    let mut within = Vec::new();
    let broken_comment = layout.broken_comment.clone();
    let Some((marker, expected)) = find_marker(root.clone(), text.len(), &mut within) else {
        return broken_comment;
    };
    let offset = marker.as_span().start();
    if broken_comment
        .as_ref()
        .and_then(Diagnostic::span)
        .is_some_and(|span| span.start as usize <= offset)
    {
        return broken_comment;
    }

    let before = &text[..layout.end_of_token_before(offset)];
    let found = token_at(text, offset);
    let rest = &text[offset..];
    Some(
        Mistake {
            rule: marker.as_rule(),
            within,
            found,
            before,
            rest,
            text,
            file,
        }
        .explain(expected),
    )
}

/// A marker takes the rest of the text, so only pairs that reach the end can hold one.
fn find_marker<'t>(
    pair: Pair<'t>,
    end: usize,
    within: &mut Vec<Pair<'t>>,
) -> Option<(Pair<'t>, &'static str)> {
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

impl<'t> Mistake<'t> {
    fn explain(&self, expected: &str) -> Diagnostic {
        match self.rule {
            Rule::too_deep => too_deep(self.place()),
            Rule::no_module => {
                Diagnostic::new("this file holds no module").at(self.span(0, 0)).help(
                    "a module starts with a line like `---- MODULE Name ----` and ends with `====`",
                )
            }
            Rule::no_quote => Diagnostic::new("this string is never closed")
                .label(self.opener().unwrap_or(self.place()), "it starts here")
                .help(
                    "end it with `\"` on the same line; inside a string, write a quote as `\\\"`",
                ),
            Rule::no_unit if self.found.is_empty() => {
                Diagnostic::new("the module has no closing `====` line")
                    .label(self.place(), "the file ends here")
                    .help("add a last line of four or more equals signs: `====`")
            }
            Rule::no_defines
                if self.text[self.before.len()..self.text.len() - self.rest.len()]
                    .contains('\n') =>
            {
                self.stray_name()
            }
            _ => self.unexpected(expected),
        }
    }

    /// A name that ends its line is seldom meant as a definition, and the next line is not at
    /// fault.
    fn stray_name(&self) -> Diagnostic {
        let span = self.opener().unwrap_or(self.place());
        let name = token_at(self.text, span.start as usize);
        let message = format!(
            "`{name}` neither continues what is before it nor starts a definition with `==`"
        );
        Diagnostic {
            help: advice::guess(self),
            ..Diagnostic::new(message).at(span)
        }
    }

    fn unexpected(&self, expected: &str) -> Diagnostic {
        let found = match self.found.chars().next() {
            None => "the end of the text".to_owned(),
            Some('=') if self.found.starts_with("====") => "the end of the module".to_owned(),
            Some(first) if first.escape_debug().len() > 2 || first.is_control() => {
                format!("the invisible character U+{:04X}", u32::from(first))
            }
            Some(_) => format!("`{}`", self.found),
        };

        let mut diagnostic =
            Diagnostic::new(format!("expected {expected}, but found {found}")).at(self.place());
        diagnostic.labels.extend(self.context());
        diagnostic.help = advice::guess(self);
        diagnostic
    }

    /// A label on the start of the construct that is left unfinished.
    fn context(&self) -> Option<(Span, String)> {
        let span = self.opener()?;
        let opener = &self.text[span.start as usize..span.end as usize];
        let label = match self.rule {
            Rule::no_angle
            | Rule::no_brace
            | Rule::no_bracket
            | Rule::no_parenthesis
            | Rule::no_form => {
                format!("this `{opener}` is not closed")
            }
            Rule::no_then
            | Rule::no_else
            | Rule::no_in
            | Rule::no_prove
            | Rule::no_colon
            | Rule::no_arrow => {
                format!("to go with `{opener}` here")
            }
            Rule::no_defines => "this was taken for the start of a definition".to_owned(),
            _ => return None,
        };
        Some((span, label))
    }

    fn opener(&self) -> Option<Span> {
        let parent = self.within.first()?;
        let start = parent.as_span().start();
        Some(match parent.as_rule() {
            Rule::function_head => self.span(start + parent.as_str().find('[')?, 1),
            Rule::string => self.span(start, 1),
            _ => self.span(start, token_at(self.text, start).len()),
        })
    }

    /// The token found, or the end of the last one if there is no other.
    fn place(&self) -> Span {
        let start = if self.found.is_empty() {
            self.before.len()
        } else {
            self.text.len() - self.rest.len()
        };
        self.span(start, self.found.len())
    }

    fn span(&self, start: usize, length: usize) -> Span {
        Span {
            file: self.file,
            start: start as u32,
            end: (start + length) as u32,
        }
    }
}

/// Roughly the token that starts at `offset`: enough to point at it and to quote it.
pub fn token_at(text: &str, offset: usize) -> &str {
    const SYMBOLS: &str =
        r"|-> <=> /\ \/ << >> <- -> <= >= => =< != /= [] <> :: := .. && || // /* *) ]_";
    let rest = &text[offset..];
    let run = |from: usize, belongs: &dyn Fn(char) -> bool| {
        rest[from..]
            .find(|next| !belongs(next))
            .map_or(rest.len(), |length| from + length)
    };
    let length =
        match (SYMBOLS.split(' ').find(|symbol| rest.starts_with(symbol)), rest.chars().next()) {
            (Some(symbol), _) => symbol.len(),
            (_, None) => 0,
            (_, Some('"')) => string_length(rest),
            (_, Some(first @ ('=' | '-'))) => run(1, &|next| next == first),
            (_, Some(first)) if first == '\\' || is_word(first) => run(1, &is_word),
            (_, Some(first)) => first.len_utf8(),
        };
    &rest[..rest[..length].char_indices().nth(60).map_or(length, |(cut, _)| cut)]
}

fn is_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}
