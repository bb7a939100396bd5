//! A query over a growing set: which elements it selects, and what it needs to know of them.

use super::term::{ELEMENT, Term};
use crate::syntax::ast::Expr;

/// What a new variable can keep the answer to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    pub selection: Selection,
    pub summary: Summary,
}

/// `{image : ELEMENT \in {ELEMENT \in variable : conditions}}`
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Selection {
    pub variable: String,
    /// Conjuncts, all of which a selected element satisfies.
    pub conditions: Vec<Term>,
    /// What is taken of each, unless that is the element itself.
    pub image: Option<Term>,
}

/// What is kept of a selection.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Summary {
    /// All its members.
    Subset,
    /// Whether it has a member.
    Exists,
    /// How many members it has.
    Count,
    /// The members whose key, a term in ELEMENT, no other member's beats.
    Extremes { key: Term, greatest: bool },
    /// The greatest of some natural numbers, or -1.
    Maximum,
}

/// One way to see an expression as a query.
pub struct Question<'m> {
    pub query: Query,
    pub reading: Reading<'m>,
}

/// How an expression follows from the answer to its query.
pub enum Reading<'m> {
    /// It is the answer.
    Itself,
    /// It is the negation of the answer.
    Negated,
    /// `CHOOSE name \in answer : TRUE`
    Chosen(&'m str),
    /// For all or some `name` in the answer, `other relation name`.
    Compared { all: bool, name: &'m str, other: &'m Expr, relation: &'static str },
}

/// A query that gets a variable. Its placeholders are numbered from 0, so that two uses of it are
/// equal.
#[derive(Clone, Debug)]
pub struct Kept {
    pub query: Query,
    /// What each placeholder stands for. The variable is a function of these.
    pub parameters: Vec<Parameter>,
}

/// A local name on which the answer to a query depends.
#[derive(Clone, Debug)]
pub struct Parameter {
    /// The name that the spec first gave it.
    pub name: String,
    /// The text of a constant set that holds all its values.
    pub domain: String,
}

impl Query {
    /// The conditions, the image and the key.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let key = match &self.summary {
            Summary::Extremes { key, .. } => Some(key),
            _ => None,
        };
        self.selection.conditions.iter().chain(&self.selection.image).chain(key)
    }

    /// Puts `text` in the place of a placeholder, in all the terms.
    pub fn fill(&mut self, placeholder: &str, text: &str) {
        let key = match &mut self.summary {
            Summary::Extremes { key, .. } => Some(key),
            _ => None,
        };
        let Selection { conditions, image, .. } = &mut self.selection;
        for term in conditions.iter_mut().chain(image).chain(key) {
            term.text = term.text.replace(placeholder, text);
        }
    }
}

impl Selection {
    /// The text of a member, in terms of ELEMENT.
    pub fn member(&self) -> &str {
        self.image.as_ref().map_or(ELEMENT, |image| &image.text)
    }

    /// What a member reads that may change.
    pub fn member_reads(&self) -> Option<String> {
        self.image.as_ref()?.reads.clone()
    }

    /// The question that asks for a summary of this selection.
    pub fn asked<'m>(mut self, summary: Summary, reading: Reading<'m>) -> Question<'m> {
        // Whether there is a member does not depend on the image.
        if summary == Summary::Exists {
            self.image = None;
        }
        Question { query: Query { selection: self, summary }, reading }
    }
}

impl Summary {
    /// The greatest or the least of the members themselves.
    pub fn extreme_members(greatest: bool) -> Summary {
        Summary::Extremes { key: Term::constant(ELEMENT), greatest }
    }

    /// Whether what is kept is a set, which is empty just when the selection is.
    pub fn is_set(&self) -> bool {
        matches!(self, Summary::Subset | Summary::Extremes { .. })
    }

    /// The standard operators whose laws its update rests on.
    pub fn operators(&self) -> &'static [&'static str] {
        match self {
            Summary::Subset | Summary::Exists => &[],
            Summary::Count => &["+"],
            Summary::Extremes { .. } | Summary::Maximum => &["<", "=<", ">", ">="],
        }
    }
}

impl Kept {
    /// Whether the parameters of the two range over the same sets.
    pub fn has_domains_of(&self, other: &Kept) -> bool {
        let own = self.parameters.iter().map(|parameter| &parameter.domain);
        own.eq(other.parameters.iter().map(|parameter| &parameter.domain))
    }
}
