//! Expressions of the source that are to be moved into a new definition, with their local names
//! replaced. A name that is yet to be chosen is a placeholder, written between marks that no TLA+
//! text can hold, so that nothing is captured on the way.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use super::forms::body;
use super::outline::Outline;
use super::scope::{Local, Scope, scoped_children};
use crate::syntax::ast::Expr;
use crate::syntax::tokens::{Kind, canonical, is_word_character, tokens};
use crate::typeset::quote::{self, Substitution};

/// What stands on both sides of a placeholder. A term has no line ends, even in its strings.
const MARK: char = '\n';

/// The placeholder for the element that a query is looking at.
pub const ELEMENT: &str = "\n \n";

/// An expression as text on one line, with placeholders for its free local names.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Term {
    pub text: String,
    /// A variable that it reads, or a phrase for what else may make its value change.
    pub reads: Option<String>,
}

impl Term {
    /// A term that reads nothing.
    pub fn constant(text: impl Into<String>) -> Term {
        Term { text: text.into(), reads: None }
    }

    /// The `f` of a term that is `ELEMENT.f`.
    pub fn field_of_element(&self) -> Option<&str> {
        let field = self.text.strip_prefix(ELEMENT)?.strip_prefix('.')?;
        field.chars().all(is_word_character).then_some(field)
    }
}

/// What the names of an expression stand for.
#[derive(Clone)]
pub struct Meanings<'m> {
    /// The scope of the place where the query is asked. It is empty inside a definition that has
    /// been looked into.
    pub scope: Scope<'m>,
    /// The names that are replaced, whatever the scope says.
    pub terms: imbl::HashMap<&'m str, Term>,
}

impl<'m> Meanings<'m> {
    /// The meanings that a scope gives.
    pub fn of(scope: &Scope<'m>) -> Self {
        Meanings { scope: scope.clone(), terms: imbl::HashMap::new() }
    }

    /// These meanings, with `text` in the place of `name`.
    pub fn with(&self, name: &'m str, text: &str) -> Self {
        Meanings {
            scope: self.scope.clone(),
            terms: self.terms.update(name, Term::constant(text)),
        }
    }
}

impl<'m> Outline<'m> {
    /// The term for an expression, such that it can be the operand of any operator.
    pub fn operand(&self, expr: &'m Expr, meanings: &Meanings<'m>) -> Term {
        self.term(expr, meanings, |names| quote::operand(self.text, expr, names))
    }

    /// The term for an expression, such that it can stand beside `/\`.
    pub fn conjunct(&self, expr: &'m Expr, meanings: &Meanings<'m>) -> Term {
        self.term(expr, meanings, |names| quote::conjunct(self.text, expr, names))
    }

    /// The text of an expression as an operand at its own place, where no name needs replacing.
    pub fn in_place(&self, expr: &'m Expr) -> String {
        self.operand(expr, &Meanings::of(&Scope::new())).text
    }

    fn term(
        &self,
        expr: &'m Expr,
        meanings: &Meanings<'m>,
        write: impl FnOnce(&Unfolding<'_, 'm>) -> String,
    ) -> Term {
        let reads_through_names = OnceCell::new();
        let text = write(&Unfolding {
            outline: self,
            meanings: meanings.clone(),
            reads: &reads_through_names,
        });

        let reads = self.reads(expr).map(str::to_owned);
        Term {
            text,
            reads: reads.or(reads_through_names.into_inner()),
        }
    }
}

/// Replaces local names by what they stand for.
struct Unfolding<'a, 'm> {
    outline: &'a Outline<'m>,
    meanings: Meanings<'m>,
    /// The first thing that may change among those that the names stand for.
    reads: &'a OnceCell<String>,
}

impl<'m> Substitution<'m> for Unfolding<'_, 'm> {
    fn replacement(&self, name: &str, used: &Expr) -> Option<String> {
        let term = self.meaning(name)?;
        if let Some(variable) = term.reads {
            self.reads.get_or_init(|| variable);
        }

        // Arguments cannot be put into a term.
        if !used.children().is_empty() {
            self.reads.get_or_init(|| local_operator(name));
            return None;
        }
        Some(term.text)
    }

    /// Forgets the names that `expr` binds. The place that uses a LET may have the same names, for
    /// other things.
    fn inside(&self, expr: &'m Expr) -> Self {
        let mut meanings = self.meanings.clone();
        for (_, bound) in scoped_children(expr, &Scope::new()) {
            for name in bound.keys() {
                meanings.scope.remove(name);
                meanings.terms.remove(name);
            }
        }
        Unfolding { meanings, ..*self }
    }
}

impl Unfolding<'_, '_> {
    /// What a name stands for, if it is a local one.
    fn meaning(&self, name: &str) -> Option<Term> {
        let Meanings { scope, terms } = &self.meanings;
        if let Some(term) = terms.get(name) {
            return Some(term.clone());
        }

        let Local::Let(definition) = *scope.get(name)? else {
            return Some(Term::constant(placeholder(name)));
        };
        Some(match body(definition) {
            Some(body) if definition.parameters.is_empty() => {
                self.outline.operand(body, &Meanings::of(scope))
            }
            _ => Term {
                text: name.to_owned(),
                reads: Some(local_operator(name)),
            },
        })
    }
}

fn local_operator(name: &str) -> String {
    format!("the local operator {name}")
}

/// The placeholder for a local name.
pub fn placeholder(name: &str) -> String {
    format!("{MARK}{name}{MARK}")
}

/// The local names for which a text has placeholders, in order of first use.
pub fn free_locals(text: &str) -> Vec<&str> {
    let between_marks = text.split(MARK).skip(1).step_by(2);
    let element = ELEMENT.trim_matches(MARK);
    let mut seen = BTreeSet::new();
    between_marks.filter(|name| *name != element && seen.insert(*name)).collect()
}

/// The identifiers of a text, but not those after a dot, which are field names.
pub fn identifiers(text: &str) -> Vec<&str> {
    let mut found = Vec::new();
    let mut previous = "";
    for token in tokens(text, 0..text.len()) {
        let spelling = &text[token.range];
        if token.kind == Kind::Name && previous != "." {
            found.push(spelling);
        }
        previous = spelling;
    }
    found
}

/// A token of a term that has its meaning only in the definition where it is written.
pub fn immovable_token(text: &str) -> Option<&'static str> {
    // `--choose-any` names a CHOOSE by its definition.
    const IMMOVABLE: [&str; 3] = ["@", "::", "CHOOSE"];

    tokens(text, 0..text.len()).into_iter().find_map(|token| {
        let spelling = canonical(&text[token.range]);
        IMMOVABLE.into_iter().find(|immovable| *immovable == spelling)
    })
}
