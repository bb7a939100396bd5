//! Temporal formulas over numbered atoms.

use fixedbitset::FixedBitSet;

/// A formula of linear temporal logic, with its negations on the atoms.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Formula {
    /// The atom with this number has this truth value. An atom is true or false of a step; one
    /// about a state means the step's first.
    Atom(usize, bool),
    /// A conjunction. With no parts it is TRUE.
    And(Vec<Formula>),
    /// A disjunction. With no parts it is FALSE.
    Or(Vec<Formula>),
    /// `[]F`
    Always(Box<Formula>),
    /// `<>F`
    Eventually(Box<Formula>),
}

impl Formula {
    /// `[]self`, where `[][]F` is `[]F`.
    pub fn always(self) -> Formula {
        match self {
            Formula::Always(_) => self,
            _ => Formula::Always(Box::new(self)),
        }
    }

    /// `<>self`, where `<><>F` is `<>F`.
    pub fn eventually(self) -> Formula {
        match self {
            Formula::Eventually(_) => self,
            _ => Formula::Eventually(Box::new(self)),
        }
    }

    /// `~self`, with the negation pushed down to the atoms.
    pub fn negated(&self) -> Formula {
        match self {
            Formula::Atom(atom, truth) => Formula::Atom(*atom, !truth),
            Formula::And(parts) => Formula::Or(parts.iter().map(Formula::negated).collect()),
            Formula::Or(parts) => Formula::And(parts.iter().map(Formula::negated).collect()),
            Formula::Always(inner) => inner.negated().eventually(),
            Formula::Eventually(inner) => inner.negated().always(),
        }
    }

    /// Whether it has a `[]` or a `<>`.
    pub(super) fn is_temporal(&self) -> bool {
        match self {
            Formula::Atom(..) => false,
            Formula::And(parts) | Formula::Or(parts) => parts.iter().any(Formula::is_temporal),
            Formula::Always(_) | Formula::Eventually(_) => true,
        }
    }

    /// The truth of a formula that is not temporal, on a step with these true atoms.
    pub(super) fn holds(&self, atoms: &FixedBitSet) -> bool {
        match self {
            Formula::Atom(atom, truth) => atoms.contains(*atom) == *truth,
            Formula::And(parts) => parts.iter().all(|part| part.holds(atoms)),
            Formula::Or(parts) => parts.iter().any(|part| part.holds(atoms)),
            Formula::Always(inner) | Formula::Eventually(inner) => inner.holds(atoms),
        }
    }

    /// Whether, by its shape, a finite behaviour can make it true whatever follows.
    pub(super) fn can_be_settled(&self) -> bool {
        match self {
            Formula::Atom(..) => true,
            Formula::And(parts) => parts.iter().all(Formula::can_be_settled),
            Formula::Or(parts) => parts.iter().any(Formula::can_be_settled),
            Formula::Eventually(inner) => inner.can_be_settled(),
            Formula::Always(_) => false,
        }
    }
}
