//! Formulas, and their connectives. Each constructor simplifies what it is given.

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Not;
use std::sync::Arc;

use num_traits::{Signed, Zero};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::term::{Sort, Substitution, Symbol, Term, TermKind, Variable};
use crate::base::source::Span;

/// A formula or its negation. A clone shares its parts.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Formula {
    node: Arc<Node>,
    negated: bool,
}

#[derive(Eq)]
struct Node {
    kind: Kind,
    hash: u64,
    has_unknown: bool,
    size: usize,
}

/// The forms of a formula, apart from its sign. A disjunction is a negated conjunction, and `\A` a
/// negated `\E`.
#[derive(PartialEq, Eq, Hash)]
pub enum Kind {
    Holds(Symbol, Vec<Term>),
    Equal(Term, Term),
    AtMostZero(Term),
    /// A conjunction. That of nothing is TRUE.
    All(Vec<Formula>),
    /// A quantifier, with the values of its parameters.
    Exists(Arc<Block>, Vec<Term>),
    /// Something that has no encoding. It may be true or false, and differently at each use.
    Unknown(Arc<Obstacle>),
}

/// The inside of a quantifier. It has no free variable, and its own are numbered in the order of
/// their first use, so quantifiers that differ only in their names have equal blocks.
#[derive(PartialEq, Eq, Hash)]
pub struct Block {
    /// What stands for the variables that are bound further out. These come first.
    pub parameters: Vec<Variable>,
    pub bound: Vec<Variable>,
    pub body: Formula,
}

/// Why an expression has no encoding.
#[derive(PartialEq, Eq, Hash)]
pub struct Obstacle {
    pub span: Span,
    pub reason: String,
    /// Whether it is only that the expression lacks a value in some states, as a function does
    /// outside its domain. An invariant commonly rules those out.
    pub is_partial: bool,
}

impl Formula {
    pub(super) fn new(kind: Kind) -> Formula {
        let has_unknown = match &kind {
            Kind::All(parts) => parts.iter().any(Formula::has_unknown),
            Kind::Exists(block, _) => block.body.has_unknown(),
            Kind::Unknown(_) => true,
            _ => false,
        };
        let size = match &kind {
            Kind::All(parts) => parts.iter().map(Formula::size).fold(1, usize::saturating_add),
            Kind::Exists(block, _) => block.body.size().saturating_add(1),
            _ => 1,
        };
        let hash = FxBuildHasher.hash_one(&kind);
        let node = Arc::new(Node { kind, hash, has_unknown, size });
        Formula { node, negated: false }
    }

    pub fn kind(&self) -> &Kind {
        &self.node.kind
    }

    pub fn is_negated(&self) -> bool {
        self.negated
    }

    pub fn has_unknown(&self) -> bool {
        self.node.has_unknown
    }

    /// How many parts it has at any depth, with a shared one counted at each use.
    pub fn size(&self) -> usize {
        self.node.size
    }

    pub fn truth(truth: bool) -> Formula {
        Formula::new(Kind::All(Vec::new())).negated_if(!truth)
    }

    /// Whether this is the literal TRUE, or FALSE.
    pub fn is(&self, truth: bool) -> bool {
        self.negated != truth && matches!(self.kind(), Kind::All(parts) if parts.is_empty())
    }

    pub fn unknown(obstacle: Arc<Obstacle>) -> Formula {
        Formula::new(Kind::Unknown(obstacle))
    }

    pub fn holds(relation: &Symbol, arguments: Vec<Term>) -> Formula {
        debug_assert!(relation.result.is_none() && relation.takes(&arguments));
        Formula::new(Kind::Holds(relation.clone(), arguments))
    }

    pub fn equal(left: &Term, right: &Term) -> Formula {
        debug_assert_eq!(left.sort(), right.sort());
        if left == right {
            return Formula::truth(true);
        }
        if left.sort() == Sort::Integer
            && let Some(difference) = left.minus(right).as_numeral()
        {
            return Formula::truth(difference.is_zero());
        }
        Formula::new(Kind::Equal(left.clone(), right.clone()))
    }

    pub fn at_most(small: &Term, large: &Term) -> Formula {
        Formula::at_most_zero(small.minus(large))
    }

    pub fn less(small: &Term, large: &Term) -> Formula {
        !Formula::at_most(large, small)
    }

    fn at_most_zero(term: Term) -> Formula {
        match term.as_numeral() {
            Some(number) => Formula::truth(!number.is_positive()),
            None => Formula::new(Kind::AtMostZero(term)),
        }
    }

    /// The conjunction. It takes no more parts once one is FALSE.
    pub fn all(parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut kept = Vec::new();
        let mut seen = FxHashSet::default();
        for part in parts.into_iter().flat_map(|part| part.conjuncts()) {
            // Two unknown parts that look alike need not be alike.
            let is_contradicted = !part.has_unknown() && seen.contains(&!part.clone());
            if part.is(false) || is_contradicted {
                return Formula::truth(false);
            }
            if seen.insert(part.clone()) {
                kept.push(part);
            }
        }

        // `a /\ b /\ ~(a /\ b)` is FALSE too.
        let denies_others = |part: &Formula| match part.kind() {
            Kind::All(denied) => !part.has_unknown() && denied.iter().all(|it| seen.contains(it)),
            _ => false,
        };
        if kept.iter().any(denies_others) {
            Formula::truth(false)
        } else if kept.len() == 1 {
            kept.remove(0)
        } else {
            Formula::new(Kind::All(kept))
        }
    }

    /// The disjunction. It takes no more parts once one is TRUE.
    pub fn any(parts: impl IntoIterator<Item = Formula>) -> Formula {
        !Formula::all(parts.into_iter().map(Not::not))
    }

    pub fn and(self, other: Formula) -> Formula {
        Formula::all([self, other])
    }

    pub fn or(self, other: Formula) -> Formula {
        Formula::any([self, other])
    }

    pub fn implies(self, conclusion: Formula) -> Formula {
        (!self).or(conclusion)
    }

    pub fn iff(self, other: Formula) -> Formula {
        self.choose(other.clone(), !other)
    }

    /// `IF self THEN then ELSE otherwise`
    pub fn choose(self, then: Formula, otherwise: Formula) -> Formula {
        if then == otherwise {
            return then;
        }
        self.clone().and(then).or((!self).and(otherwise))
    }

    pub fn negated_if(self, condition: bool) -> Formula {
        Formula { negated: self.negated != condition, ..self }
    }

    /// The parts of a conjunction, or else the formula alone.
    pub fn conjuncts(&self) -> Vec<Formula> {
        match self.kind() {
            Kind::All(parts) if !self.negated => parts.clone(),
            _ => vec![self.clone()],
        }
    }

    /// The parts of a disjunction, or else the formula alone.
    pub fn disjuncts(&self) -> Vec<Formula> {
        (!self.clone()).conjuncts().into_iter().map(Not::not).collect()
    }

    /// Calls `visit` on each term, at any depth, that is outside the blocks of quantifiers.
    pub fn walk_terms(&self, visit: &mut impl FnMut(&Term)) {
        match self.kind() {
            Kind::Holds(_, terms) | Kind::Exists(_, terms) => {
                terms.iter().for_each(|term| term.walk(visit));
            }
            Kind::Equal(left, right) => {
                left.walk(visit);
                right.walk(visit);
            }
            Kind::AtMostZero(term) => term.walk(visit),
            Kind::All(parts) => parts.iter().for_each(|part| part.walk_terms(visit)),
            Kind::Unknown(_) => {}
        }
    }

    /// Calls `visit` on this formula and on each one inside it, those in blocks included.
    pub fn walk(&self, visit: &mut impl FnMut(&Formula)) {
        visit(self);
        match self.kind() {
            Kind::All(parts) => parts.iter().for_each(|part| part.walk(visit)),
            Kind::Exists(block, _) => block.body.walk(visit),
            _ => {}
        }
    }

    /// The free variables, in the order of their first use.
    pub fn variables(&self) -> Vec<Variable> {
        let mut found = Vec::new();
        self.walk_terms(&mut |term| {
            if let TermKind::Variable(variable) = term.kind()
                && !found.contains(variable)
            {
                found.push(*variable);
            }
        });
        found
    }

    pub fn mentions_any(&self, variables: &[Variable]) -> bool {
        self.variables().iter().any(|variable| variables.contains(variable))
    }

    pub fn substituted(&self, substitution: &Substitution) -> Formula {
        let term = |term: &Term| term.substituted(substitution);
        let terms = |terms: &[Term]| terms.iter().map(term).collect();
        let unsigned = match self.kind() {
            Kind::Holds(relation, arguments) => Formula::holds(relation, terms(arguments)),
            Kind::Equal(left, right) => Formula::equal(&term(left), &term(right)),
            Kind::AtMostZero(sum) => Formula::at_most_zero(term(sum)),
            Kind::All(parts) => Formula::all(parts.iter().map(|it| it.substituted(substitution))),
            Kind::Exists(block, arguments) => {
                Formula::new(Kind::Exists(block.clone(), terms(arguments)))
            }
            Kind::Unknown(_) => return self.clone(),
        };
        unsigned.negated_if(self.negated)
    }

    /// This formula with `change` applied to each direct part. The negation goes inwards first, so
    /// a weaker part makes a weaker whole.
    pub(super) fn map_parts(&self, mut change: impl FnMut(&Formula) -> Formula) -> Formula {
        let sign = self.negated;
        let mut signed = |part: &Formula| change(&part.clone().negated_if(sign)).negated_if(sign);
        match self.kind() {
            Kind::All(parts) => Formula::all(parts.iter().map(signed)).negated_if(sign),
            Kind::Exists(block, arguments) => {
                let (bound, body) = block.open(arguments);
                let changed = signed(&body);
                if changed == body {
                    return self.clone();
                }
                Formula::exists(&bound, changed).negated_if(sign)
            }
            _ => self.clone(),
        }
    }
}

impl Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        self.negated_if(true)
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Node) -> bool {
        self.hash == other.hash && self.kind == other.kind
    }
}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.hash.hash(state);
    }
}
