//! Whether the edited text reads as it was meant to. Text that is put in can fall under another
//! operator or bullet.

use std::collections::BTreeMap;

use crate::base::source::{FileId, Span};
use crate::syntax::ast::{Definition, Expr, ExprKind, Junction, Module, Unit};
use crate::syntax::parse_expression;
use crate::syntax::tokens::{Kind, tokens};

/// What is to become of one expression of the source.
pub enum Change {
    Replaced(String),
    Conjoined(String),
    /// With these variables after it, in the tuple that it is listed in or else in a new one.
    Extended {
        names: Vec<String>,
        listed: bool,
    },
}

pub type Changes = BTreeMap<Span, Vec<Change>>;

/// Writes trees so that the writing shows their shape, and nothing of their layout and parentheses.
struct Shapes<'a> {
    text: &'a str,
    changes: &'a Changes,
}

/// The first definition of the source that is not, with its changes, the definition of that name in
/// the result.
pub fn first_misread<'m>(
    source: (&str, &'m Module),
    changes: &Changes,
    result: (&str, &Module),
) -> Option<&'m Definition> {
    let meant = Shapes { text: source.0, changes };
    let read = Shapes { text: result.0, changes: &Changes::new() };
    source.1.units.iter().filter_map(Unit::definition).find(|old| {
        let new = result
            .1
            .units
            .iter()
            .filter_map(Unit::definition)
            .find(|new| new.name.text == old.name.text);
        new.is_none_or(|new| meant.of_definition(old) != read.of_definition(new))
    })
}

impl Shapes<'_> {
    fn of_definition(&self, definition: &Definition) -> Vec<String> {
        definition.children().into_iter().map(|child| self.of(child)).collect()
    }

    fn of(&self, expr: &Expr) -> String {
        let mut shape = format!("({})", self.conjuncts(expr).join(" /\\ "));
        for change in self.changes.get(&expr.span).into_iter().flatten() {
            if let Change::Extended { names, listed } = change {
                shape.extend(names.iter().map(|name| format!(" , ({name})")));
                if !listed {
                    shape = format!("(<< {shape} >>)");
                }
            }
        }
        shape
    }

    /// Nested conjunctions are one list, since a conjunct that is added may join the list around
    /// it.
    fn conjuncts(&self, expr: &Expr) -> Vec<String> {
        let all = |parts: &[Expr]| parts.iter().flat_map(|part| self.conjuncts(part)).collect();
        let mut conjuncts = match &expr.kind {
            ExprKind::Parenthesised(inner) if self.is_extended(inner) => {
                vec![unwrapped(self.of(inner))]
            }
            ExprKind::Parenthesised(inner) => self.conjuncts(inner),
            ExprKind::Junction(Junction::And, parts) => all(parts),
            ExprKind::Operator(symbol, parts) if symbol.text == "/\\" => all(parts),
            _ => vec![self.spelt_out(expr)],
        };

        for change in self.changes.get(&expr.span).into_iter().flatten() {
            match change {
                Change::Replaced(text) => conjuncts = conjuncts_of_text(text),
                Change::Conjoined(text) => conjuncts.extend(conjuncts_of_text(text)),
                Change::Extended { .. } => {}
            }
        }
        conjuncts
    }

    fn is_extended(&self, expr: &Expr) -> bool {
        self.changes
            .get(&expr.span)
            .into_iter()
            .flatten()
            .any(|change| matches!(change, Change::Extended { .. }))
    }

    /// An expression's own tokens, with the shapes of its parts between them.
    fn spelt_out(&self, expr: &Expr) -> String {
        let mut words = Vec::new();
        let mut done = expr.span.start;
        for child in expr.children() {
            words.extend(self.words(done, child.span.start));
            words.push(self.of(child));
            done = child.span.end;
        }
        words.extend(self.words(done, expr.span.end));
        words.join(" ")
    }

    fn words(&self, start: u32, end: u32) -> impl Iterator<Item = String> {
        let code = tokens(self.text, start as usize..end as usize)
            .into_iter()
            .filter(|token| token.kind != Kind::Comment);
        code.map(|token| self.text[token.range].to_owned())
    }
}

/// A shape without its outermost parentheses.
fn unwrapped(shape: String) -> String {
    shape[1..shape.len() - 1].to_owned()
}

/// Text that does not parse has a shape that no tree has.
fn conjuncts_of_text(text: &str) -> Vec<String> {
    match parse_expression(text, FileId::default()) {
        Ok(expr) => Shapes { text, changes: &Changes::new() }.conjuncts(&expr),
        Err(_) => vec![String::new()],
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::parse_module;

    /// Whether `result` is `source` with `B` conjoined to its first equation.
    fn reads_as_meant(source: &str, result: &str) -> bool {
        let [source, result] =
            [source, result].map(|body| format!("---- MODULE M ----\nA == {body}\n===="));
        let [old, new] =
            [&source, &result].map(|text| parse_module(text, FileId::default()).expect(text));
        let mut all = old.units[0].definition().expect("a definition").children()[0].descendants();
        let equation = all
            .find(|expr| expr.as_operator().is_some_and(|(symbol, _)| symbol == "="))
            .expect("an equation");
        let changes = Changes::from([(equation.span, vec![Change::Conjoined("B".to_owned())])]);
        first_misread((&source, &old), &changes, (&result, &new)).is_none()
    }

    #[test]
    fn a_conjunct_that_falls_under_another_operator_is_noticed() {
        assert!(reads_as_meant(r"p /\ x = 1", r"p /\ x = 1 /\ B"));
        assert!(reads_as_meant("x = IF p THEN 1 ELSE 2", r"(x = IF p THEN 1 ELSE 2) /\ B"));
        assert!(!reads_as_meant("x = IF p THEN 1 ELSE 2", r"x = IF p THEN 1 ELSE 2 /\ B"));
        assert!(reads_as_meant("~x = 1", r"~(x = 1 /\ B)"));
        assert!(!reads_as_meant("~x = 1", r"~x = 1 /\ B"));
    }
}
