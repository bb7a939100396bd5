//! An expression of the source on one line, so that it can be used in another place. It keeps the
//! author's spelling and parentheses, loses its comments, and may have names replaced.

use super::doc::Doc;
use super::precedence::{can_be_split, is_conjunct};
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::tokens::{Kind, tokens};

/// What to write in the place of names.
pub trait Substitution<'m>: Sized {
    /// The operand that replaces `used`, which is a use of `name` with or without arguments.
    fn replacement(&self, name: &str, used: &Expr) -> Option<String>;

    /// The substitution for the parts of `expr`, which may bind names.
    fn inside(&self, expr: &'m Expr) -> Self;
}

/// The text of `expr`, in parentheses unless no operator beside it could take a part of it.
pub fn operand<'m>(source: &str, expr: &'m Expr, names: &impl Substitution<'m>) -> String {
    let text = line(source, expr, names);
    if can_be_split(expr) {
        parenthesised(text).line()
    } else {
        text
    }
}

/// The text of `expr`, in parentheses only if it cannot stand beside `/\` without them.
pub fn conjunct<'m>(source: &str, expr: &'m Expr, names: &impl Substitution<'m>) -> String {
    let expr = expr.bare();
    if is_conjunct(expr) {
        line(source, expr, names)
    } else {
        operand(source, expr, names)
    }
}

fn line<'m>(source: &str, expr: &'m Expr, names: &impl Substitution<'m>) -> String {
    if let ExprKind::Apply(name, _) | ExprKind::Operator(name, _) = &expr.kind
        && let Some(replacement) = names.replacement(&name.text, expr)
    {
        return replacement;
    }

    // Parentheses take over from the columns that held a bulleted list and its items together.
    if let ExprKind::Junction(junction, items) = &expr.kind {
        let items = items.iter().map(|item| parenthesised(conjunct(source, item, names)));
        return Doc::Junction(*junction, items.collect()).parenthesised().line();
    }

    let names = names.inside(expr);
    let mut text = String::new();
    let mut done = expr.span.start;
    for child in expr.children() {
        text += &code_between(source, done, child.span.start);
        text += &line(source, child, &names);
        done = child.span.end;
    }
    text + &code_between(source, done, expr.span.end)
}

/// A stretch of the source, with one space for each run of spaces, line ends and comments.
fn code_between(source: &str, start: u32, end: u32) -> String {
    let end = end as usize;
    let mut done = start as usize;
    let mut text = String::new();
    for token in tokens(source, done..end) {
        if token.kind == Kind::Comment {
            continue;
        }
        if token.range.start > done {
            text.push(' ');
        }
        done = token.range.end;
        text += &source[token.range];
    }

    if end > done {
        text.push(' ');
    }
    text
}

fn parenthesised(text: String) -> Doc {
    Doc::Text(text).parenthesised()
}
