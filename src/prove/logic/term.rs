//! Sorts, symbols and terms.

use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use num_bigint::BigInt;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use super::formula::Block;

/// A variable, a function applied to terms, or a sum. A clone shares its parts.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Term(Arc<TermKind>);

#[derive(PartialEq, Eq, Hash)]
pub enum TermKind {
    Variable(Variable),
    Apply(Symbol, Vec<Term>),
    /// Multiples of distinct terms that are not sums, and a constant. A numeral has only that.
    Sum(Vec<(BigInt, Term)>, BigInt),
}

/// A domain of values. None is empty.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub enum Sort {
    Integer,
    /// All the values of TLA+.
    Any,
    /// Some kind of compound value, by its number.
    Compound(usize),
}

/// A variable. One that no quantifier binds is a constant of its problem.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Variable {
    pub number: u64,
    pub sort: Sort,
}

/// A function or a relation. Two are the same only if one is a clone of the other.
#[derive(Clone)]
pub struct Symbol(Arc<Declaration>);

/// What is known of a symbol.
pub struct Declaration {
    number: u64,
    /// A name for people, which need not be unique.
    pub name: String,
    pub parameters: Vec<Sort>,
    /// The sort of a function's value. A relation has none.
    pub result: Option<Sort>,
    pub role: Role,
}

/// What a symbol means, beyond its sorts.
pub enum Role {
    /// Nothing more.
    Free,
    /// A function whose value, for any arguments, satisfies the block's body.
    Defined(Arc<Block>),
    /// A relation that has finitely many rows for each value of its first `owners` columns.
    Finite { owners: usize },
    /// A function on integers that SMT-LIB has, under the symbol's name.
    Arithmetic,
}

/// What to put in place of some variables.
pub type Substitution = FxHashMap<Variable, Term>;

/// The variables of a [`Block`] are numbered from 0, and all others from here.
const FIRST_FRESH: u64 = 1 << 32;

fn fresh_number() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(FIRST_FRESH);
    NEXT.fetch_add(1, Relaxed)
}

impl Variable {
    /// A variable that differs from every other.
    pub fn fresh(sort: Sort) -> Variable {
        Variable { number: fresh_number(), sort }
    }

    /// Its position among the variables of its block, if it is inside one.
    pub fn slot(self) -> Option<usize> {
        (self.number < FIRST_FRESH).then_some(self.number as usize)
    }

    pub fn term(self) -> Term {
        Term(Arc::new(TermKind::Variable(self)))
    }
}

impl Symbol {
    /// A symbol that differs from every other.
    pub fn new(name: &str, parameters: Vec<Sort>, result: Option<Sort>, role: Role) -> Symbol {
        let number = fresh_number();
        let name = name.to_owned();
        Symbol(Arc::new(Declaration { number, name, parameters, result, role }))
    }

    /// This function at some arguments.
    pub fn apply(&self, arguments: Vec<Term>) -> Term {
        debug_assert!(self.result.is_some() && self.takes(&arguments));
        Term(Arc::new(TermKind::Apply(self.clone(), arguments)))
    }

    /// Whether the arguments have the sorts of the parameters.
    pub(super) fn takes(&self, arguments: &[Term]) -> bool {
        arguments.iter().map(Term::sort).eq(self.parameters.iter().copied())
    }
}

impl std::ops::Deref for Symbol {
    type Target = Declaration;

    fn deref(&self) -> &Declaration {
        &self.0
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Symbol) -> bool {
        self.number == other.number
    }
}

impl Eq for Symbol {}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.number.hash(state);
    }
}

impl Term {
    pub fn kind(&self) -> &TermKind {
        &self.0
    }

    pub fn sort(&self) -> Sort {
        match self.kind() {
            TermKind::Variable(variable) => variable.sort,
            TermKind::Apply(function, _) => function.result.unwrap_or(Sort::Any),
            TermKind::Sum(..) => Sort::Integer,
        }
    }

    pub fn numeral(value: impl Into<BigInt>) -> Term {
        Term(Arc::new(TermKind::Sum(Vec::new(), value.into())))
    }

    /// The number that this is, if it is a numeral.
    pub fn as_numeral(&self) -> Option<&BigInt> {
        match self.kind() {
            TermKind::Sum(parts, constant) if parts.is_empty() => Some(constant),
            _ => None,
        }
    }

    pub fn as_variable(&self) -> Option<Variable> {
        match self.kind() {
            TermKind::Variable(variable) => Some(*variable),
            _ => None,
        }
    }

    /// An integer term as multiples of terms that are not sums, and a constant.
    pub fn summands(&self) -> (Vec<(BigInt, Term)>, BigInt) {
        match self.kind() {
            TermKind::Sum(parts, constant) => (parts.clone(), constant.clone()),
            _ => (vec![(BigInt::one(), self.clone())], BigInt::zero()),
        }
    }

    /// The sum of some multiples of terms, and of a constant.
    pub fn sum(multiples: impl IntoIterator<Item = (BigInt, Term)>, mut constant: BigInt) -> Term {
        let mut parts: Vec<(BigInt, Term)> = Vec::new();
        for (factor, term) in multiples {
            let (inner, offset) = term.summands();
            constant += &factor * offset;
            for (coefficient, term) in inner {
                match parts.iter_mut().find(|(_, known)| *known == term) {
                    Some((total, _)) => *total += &factor * coefficient,
                    None => parts.push((&factor * coefficient, term)),
                }
            }
        }

        parts.retain(|(coefficient, _)| !coefficient.is_zero());
        match &parts[..] {
            [(coefficient, term)] if coefficient.is_one() && constant.is_zero() => term.clone(),
            _ => Term(Arc::new(TermKind::Sum(parts, constant))),
        }
    }

    pub fn plus(&self, other: &Term) -> Term {
        Term::sum([(1.into(), self.clone()), (1.into(), other.clone())], BigInt::zero())
    }

    pub fn minus(&self, other: &Term) -> Term {
        self.plus(&other.times(-1))
    }

    pub fn times(&self, factor: impl Into<BigInt>) -> Term {
        Term::sum([(factor.into(), self.clone())], BigInt::zero())
    }

    /// This term with a number added.
    pub fn shifted(&self, offset: i64) -> Term {
        self.plus(&Term::numeral(offset))
    }

    /// Calls `visit` on this term and on each one inside it.
    pub fn walk(&self, visit: &mut impl FnMut(&Term)) {
        visit(self);
        match self.kind() {
            TermKind::Variable(_) => {}
            TermKind::Apply(_, arguments) => arguments.iter().for_each(|term| term.walk(visit)),
            TermKind::Sum(parts, _) => parts.iter().for_each(|(_, term)| term.walk(visit)),
        }
    }

    pub fn mentions(&self, variable: Variable) -> bool {
        let mut is_found = false;
        self.walk(&mut |term| is_found |= term.as_variable() == Some(variable));
        is_found
    }

    pub fn substituted(&self, substitution: &Substitution) -> Term {
        match self.kind() {
            TermKind::Variable(variable) => substitution.get(variable).unwrap_or(self).clone(),
            TermKind::Apply(function, arguments) => {
                function.apply(arguments.iter().map(|it| it.substituted(substitution)).collect())
            }
            TermKind::Sum(parts, constant) => {
                let parts = parts.iter();
                let parts =
                    parts.map(|(factor, it)| (factor.clone(), it.substituted(substitution)));
                Term::sum(parts, constant.clone())
            }
        }
    }
}
