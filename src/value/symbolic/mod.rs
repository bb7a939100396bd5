//! Sets by description: `SUBSET S`, `[S -> T]`, `Nat` and the like, asked about without being
//! listed.
//!
//! A described set is not yet a value, since the same set may also be listed. [`settle`] gives it
//! its one form: listed if it has at most [`MAX_LISTED`] elements, described otherwise.

mod construct;
mod listing;
mod membership;
mod size;

pub use construct::{cap, cup, describe, filter, functions, minus, product, range, union};
pub use listing::{list, settle};
pub(super) use membership::has;
pub use membership::{contains, is_subset};
pub use size::{cardinality, size};

pub use super::limits::MAX_LISTED;
use super::{Kind, Result, Value, expected};

/// What operations on sets need of the evaluator: above all, the conditions of [`Kind::Filter`]
/// sets.
pub trait Conditions {
    /// Whether the condition with this number is true of an element.
    fn holds(&mut self, condition: usize, element: Value) -> Result<bool>;

    /// Whether the condition means the same wherever and whenever it is evaluated.
    fn is_constant(&self, condition: usize) -> bool;

    /// The size of the largest described set worth going through, if the evaluation is one that may
    /// give up.
    fn listing_limit(&self) -> Option<usize>;

    /// A cache of pairs of a permanent set and one of its elements. Its length is 0 or a power of
    /// two.
    fn known_members(&mut self) -> &mut [[Value; 2]];
}

impl Value {
    /// Whether it is a set, listed or described.
    #[inline]
    pub fn is_set(self) -> bool {
        (Kind::Set..=Kind::Filter).contains(&self.kind())
    }

    /// The value itself if it is a set, or an error.
    #[inline]
    pub fn as_set(self) -> Result {
        if self.is_set() {
            Ok(self)
        } else {
            Err(expected("a set", self))
        }
    }
}

/// Whether the description of a set has a [`Kind::Filter`] in it.
pub fn has_condition(set: Value) -> bool {
    set.kind() == Kind::Filter
        || (set.kind() > Kind::Set && set.items().iter().any(|&part| has_condition(part)))
}

/// The number of the condition of a [`Kind::Filter`].
pub(super) fn condition_of(filter: Value) -> usize {
    filter.items()[1].as_small().unwrap_or(0) as usize
}
