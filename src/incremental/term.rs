//! Expressions as text on one line, with names replaced. A name that is yet to be chosen is written
//! between marks that no TLA+ text can hold, so that nothing is captured on the way.

use std::collections::BTreeSet;

use super::outline::{Outline, body, is_open_ended};
use super::scope::{Local, Scope, scoped_children};
use crate::syntax::ast::{Expr, ExprKind, Junction};
use crate::syntax::tokens::{Kind, canonical, tokens};

/// A term has no line ends, even in its strings.
const MARK: char = '\n';

/// The element that a query is looking at.
pub const ELEMENT: &str = "\n \n";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Term {
    pub text: String,
    /// A variable that it reads.
    pub reads: Option<String>,
}

/// What the names of an expression stand for.
#[derive(Clone)]
pub struct Meanings<'m> {
    /// The scope of the place where the query is asked. It is empty inside a definition that has
    /// been looked into.
    pub scope: Scope<'m>,
    pub terms: imbl::HashMap<&'m str, Term>,
}

impl<'m> Meanings<'m> {
    pub fn of(scope: &Scope<'m>) -> Self {
        Meanings { scope: scope.clone(), terms: imbl::HashMap::new() }
    }

    pub fn with(&self, name: &'m str, text: &str) -> Self {
        Meanings {
            terms: self.terms.update(name, Term { text: text.to_owned(), reads: None }),
            ..self.clone()
        }
    }

    /// Without the names that `expr` binds. The place that uses a LET may have the same names, for
    /// other things.
    fn inside(&self, expr: &'m Expr) -> Self {
        let mut inner = self.clone();
        for (name, _) in
            scoped_children(expr, &Scope::new()).into_iter().flat_map(|(_, bound)| bound)
        {
            inner.scope.remove(name);
            inner.terms.remove(name);
        }
        inner
    }
}

/// The local names that a text leaves open, in order of first use.
pub fn locals(text: &str) -> Vec<&str> {
    let mut seen = BTreeSet::new();
    text.split(MARK)
        .skip(1)
        .step_by(2)
        .filter(|name| *name != " " && seen.insert(*name))
        .collect()
}

pub fn local(name: &str) -> String {
    format!("{MARK}{name}{MARK}")
}

/// With each open local under its own name.
pub fn closed(text: &str) -> String {
    text.replace(MARK, "")
}

/// The identifiers of a text, but not its field names.
pub fn words(text: &str) -> Vec<&str> {
    let all = tokens(text, 0..text.len());
    let spelling = |index: usize| all.get(index).map_or("", |token| &text[token.range.clone()]);
    let is_word =
        |&index: &usize| all[index].kind == Kind::Name && spelling(index.wrapping_sub(1)) != ".";
    (0..all.len()).filter(is_word).map(spelling).collect()
}

/// A token of a term that has its meaning only in the definition where it is written.
pub fn tied_to_its_place(text: &str) -> Option<&'static str> {
    // `--choose-any` names a CHOOSE by its definition.
    let tied = ["@", "::", "CHOOSE"];
    let found = tokens(text, 0..text.len());
    found.into_iter().find_map(|token| {
        tied.into_iter().find(|tied| *tied == canonical(&text[token.range.clone()]))
    })
}

impl<'m> Outline<'m> {
    pub fn term(&self, expr: &'m Expr, meanings: &Meanings<'m>) -> Term {
        let mut reads = self.reads(expr).map(str::to_owned);
        let text = self.flat(expr, meanings, &mut reads);
        Term { text, reads }
    }

    /// In parentheses, unless no operator beside it could take a part of it.
    pub fn operand(&self, expr: &'m Expr, meanings: &Meanings<'m>) -> Term {
        use ExprKind::*;
        let term = self.term(expr, meanings);
        match expr.kind {
            Operator(..) | Quantified(..) | Choose(..) | If(..) | Case(..) | Let(..)
            | Label(..) => Term { text: format!("({})", term.text), ..term },
            _ => term,
        }
    }

    /// In parentheses, unless it can stand beside `/\`.
    pub fn conjunct(&self, expr: &'m Expr, meanings: &Meanings<'m>) -> Term {
        let loose = expr
            .as_operator()
            .is_some_and(|(symbol, _)| matches!(symbol, "\\/" | "=>" | "<=>"));
        if loose || is_open_ended(expr.bare()) {
            self.operand(expr.bare(), meanings)
        } else {
            self.term(expr.bare(), meanings)
        }
    }

    fn flat(&self, expr: &'m Expr, meanings: &Meanings<'m>, reads: &mut Option<String>) -> String {
        if let ExprKind::Apply(name, _) | ExprKind::Operator(name, _) = &expr.kind
            && let Some(term) = self.meaning(&name.text, meanings)
        {
            *reads = reads.take().or(term.reads);
            if expr.children().is_empty() {
                return term.text;
            }
            reads.get_or_insert_with(|| format!("the local operator {}", name.text));
        }

        if let ExprKind::Junction(junction, items) = &expr.kind {
            let items: Vec<Term> = items.iter().map(|item| self.conjunct(item, meanings)).collect();
            *reads = reads.take().or_else(|| items.iter().find_map(|item| item.reads.clone()));
            let items: Vec<String> =
                items.into_iter().map(|item| format!("({})", item.text)).collect();
            return format!(
                "({})",
                items.join(if *junction == Junction::And { " /\\ " } else { " \\/ " })
            );
        }

        let mut text = String::new();
        let mut done = expr.span.start;
        let meanings = &meanings.inside(expr);
        for child in expr.children() {
            text += &self.between(done, child.span.start);
            text += &self.flat(child, meanings, reads);
            done = child.span.end;
        }
        text + &self.between(done, expr.span.end)
    }

    fn meaning(&self, name: &str, meanings: &Meanings<'m>) -> Option<Term> {
        if let Some(term) = meanings.terms.get(name) {
            return Some(term.clone());
        }
        Some(match *meanings.scope.get(name)? {
            Local::Let(definition) => {
                match body(definition).filter(|_| definition.parameters.is_empty()) {
                    Some(body) => self.operand(body, &Meanings::of(&meanings.scope)),
                    None => Term {
                        text: name.to_owned(),
                        reads: Some(format!("the local operator {name}")),
                    },
                }
            }
            _ => Term { text: local(name), reads: None },
        })
    }

    /// A stretch of the source without its comments and line ends.
    fn between(&self, start: u32, end: u32) -> String {
        let mut text = String::new();
        let mut done = start as usize;
        for token in tokens(self.text, done..end as usize)
            .into_iter()
            .filter(|token| token.kind != Kind::Comment)
        {
            text.extend((token.range.start > done).then_some(' '));
            done = token.range.end;
            text += &self.text[token.range];
        }
        text.extend((end as usize > done).then_some(' '));
        text
    }
}
