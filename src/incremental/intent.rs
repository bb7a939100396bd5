//! Whether the edited text reads as it was meant to. Text that is put in can fall under another
//! operator or bullet. This checks the printer's work, and so uses no part of it.

use std::collections::BTreeMap;

use crate::base::source::{FileId, Span};
use crate::syntax::ast::{Definition, Expr, ExprKind, Junction, Module, Unit};
use crate::syntax::parse_expression;
use crate::syntax::tokens::{Kind, tokens};

/// What is to become of one expression of the source.
pub enum Change {
    /// This text takes its place.
    Replaced(String),
    /// This text is conjoined to it.
    Conjoined(String),
    /// These variables are listed after it, in the tuple that it is in or else in a new one.
    Extended { names: Vec<String>, in_tuple: bool },
}

/// The changes to the expression at each span, in the order in which they are made.
pub type Changes = BTreeMap<Span, Vec<Change>>;

/// A module and the text that it was parsed from.
#[derive(Clone, Copy)]
pub struct Parsed<'m> {
    pub text: &'m str,
    pub module: &'m Module,
}

/// The first definition of the source that is not, with its changes, the definition of that name in
/// the result.
pub fn first_misread<'m>(
    source: Parsed<'m>,
    changes: &Changes,
    result: Parsed,
) -> Option<&'m Definition> {
    let meant = Shapes { text: source.text, changes };
    let read = Shapes { text: result.text, changes: &Changes::new() };
    definitions(source.module).find(|old| {
        let new = definitions(result.module).find(|new| new.name.text == old.name.text);
        new.is_none_or(|new| meant.of_definition(old) != read.of_definition(new))
    })
}

fn definitions(module: &Module) -> impl Iterator<Item = &Definition> {
    module.units.iter().filter_map(Unit::definition)
}

/// Turns trees, with their changes, into strings that are equal if the trees have the same shape,
/// whatever their layout and parentheses.
struct Shapes<'a> {
    text: &'a str,
    changes: &'a Changes,
}

impl Shapes<'_> {
    fn of_definition(&self, definition: &Definition) -> Vec<String> {
        definition.children().into_iter().map(|child| self.of(child)).collect()
    }

    fn of(&self, expr: &Expr) -> String {
        let mut shape = format!("({})", self.conjuncts(expr).join(" /\\ "));
        for change in self.changes_to(expr) {
            if let Change::Extended { names, in_tuple } = change {
                shape.extend(names.iter().map(|name| format!(" , ({name})")));
                if !in_tuple {
                    shape = format!("(<< {shape} >>)");
                }
            }
        }
        shape
    }

    /// The shapes of the conjuncts. Nested conjunctions are one list, since a conjunct that is
    /// added may join the list around it.
    fn conjuncts(&self, expr: &Expr) -> Vec<String> {
        let all = |parts: &[Expr]| parts.iter().flat_map(|part| self.conjuncts(part)).collect();
        let mut conjuncts = match &expr.kind {
            ExprKind::Parenthesised(inner) if self.is_extended(inner) => {
                vec![unwrapped(&self.of(inner))]
            }
            ExprKind::Parenthesised(inner) => self.conjuncts(inner),
            ExprKind::Junction(Junction::And, parts) => all(parts),
            ExprKind::Operator(symbol, parts) if symbol.text == "/\\" => all(parts),
            _ => vec![self.spelt_out(expr)],
        };

        for change in self.changes_to(expr) {
            match change {
                Change::Replaced(text) => conjuncts = conjuncts_of_text(text),
                Change::Conjoined(text) => conjuncts.extend(conjuncts_of_text(text)),
                Change::Extended { .. } => {}
            }
        }
        conjuncts
    }

    fn changes_to(&self, expr: &Expr) -> &[Change] {
        self.changes.get(&expr.span).map_or(&[], Vec::as_slice)
    }

    fn is_extended(&self, expr: &Expr) -> bool {
        self.changes_to(expr)
            .iter()
            .any(|change| matches!(change, Change::Extended { .. }))
    }

    /// An expression's own tokens, with the shapes of its parts between them.
    fn spelt_out(&self, expr: &Expr) -> String {
        let mut words = Vec::new();
        let mut done = expr.span.start;
        for child in expr.children() {
            words.extend(self.code_between(done, child.span.start));
            words.push(self.of(child));
            done = child.span.end;
        }
        words.extend(self.code_between(done, expr.span.end));
        words.join(" ")
    }

    fn code_between(&self, start: u32, end: u32) -> impl Iterator<Item = String> {
        tokens(self.text, start as usize..end as usize)
            .into_iter()
            .filter(|token| token.kind != Kind::Comment)
            .map(|token| self.text[token.range].to_owned())
    }
}

/// A shape without its outermost parentheses.
fn unwrapped(shape: &str) -> String {
    shape[1..shape.len() - 1].to_owned()
}

/// The shapes of the conjuncts of a text. One that does not parse has a shape that no tree has.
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

        let source = Parsed { text: &source, module: &old };
        let result = Parsed { text: &result, module: &new };
        first_misread(source, &changes, result).is_none()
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
