//! Values: their one form, their store, their order and their printing. Nothing here knows a source
//! position.
//!
//! Start with `word`, which has [`Value`] and says how long one lives. Most other files add methods
//! to it for one sort of value.

mod clash;
mod combinations;
mod difference;
mod elements;
mod extent;
mod function;
pub mod integer;
mod kind;
pub mod limits;
mod order;
pub mod portable;
mod print;
mod rule;
pub mod set;
mod store;
pub mod symbolic;
mod word;

pub use clash::{Clash, model_type};
pub use elements::{Elements, too_large};
pub use kind::Kind;
pub use order::{is_undecided, take_undecided};
pub use print::FieldOrders;
pub use rule::Rule;
pub use store::{hash_words, mix};
pub use word::{Scratch, Value, prefetch, return_freed_memory};

/// A list of values under construction.
pub type Values = smallvec::SmallVec<[Value; 16]>;

/// The outcome of an operation on values. The error is boxed to keep it small.
pub type Result<T = Value> = std::result::Result<T, Box<Error>>;

/// Why an operation has no value. Operands are kept as text, since temporaries do not outlive their
/// state.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// An operand is of the wrong sort.
    #[error("expected {expected}, but the value is {found}")]
    Expected { expected: &'static str, found: String },
    /// A set is needed in listed form, but is infinite or not known to be finite.
    #[error("cannot list the elements of {0}")]
    Infinite(String),
    /// A set is needed in listed form, but has too many elements.
    #[error("{0} has too many elements to list: the limit is {limit}", limit = limits::MAX_LISTED)]
    TooLarge(String),
    /// All of a [`Rule`] is needed. `rule` is its number, and `domain` is permanent.
    #[error("cannot list the elements of {}", domain.brief())]
    Unlisted { rule: usize, domain: Value },
    /// TLA+ does not say whether two values are equal, as with `1 = "a"`.
    #[error("cannot compare {0} with {1}")]
    Incomparable(String, String),
    /// TLA+ does not say whether a value is in a set, as with `"a" \in Nat`.
    #[error("cannot tell whether {0} is in {1}")]
    UnknownMember(String, String),
    /// A function is applied to a key that it lacks.
    #[error("{key} is not in the domain of {function}")]
    OutsideDomain { key: String, function: String },
    /// A record lacks a field. `fields` has those that it does have.
    #[error("the record {record} has no field {field}")]
    NoField { field: String, record: String, fields: Vec<&'static str> },
    /// Any other failure, with its whole message.
    #[error("{0}")]
    Other(String),
    /// An `Assert` failed, with this message.
    #[error("assertion failed: {0}")]
    Assertion(String),
    /// The condition of a [`Kind::Filter`] failed; whoever evaluated it has the cause.
    #[error("the condition of a set has no value")]
    Condition,
}

impl Error {
    /// Whether it says only that a set cannot be listed.
    pub fn is_unlistable(&self) -> bool {
        matches!(self, Error::Infinite(_) | Error::TooLarge(_))
    }
}

/// The error for a value of the wrong sort. `expected` has its article: "a set".
#[cold]
pub fn expected(expected: &'static str, found: Value) -> Box<Error> {
    Box::new(Error::Expected { expected, found: found.brief() })
}

/// An error that is only a message.
#[cold]
pub fn error(message: impl Into<String>) -> Box<Error> {
    Box::new(Error::Other(message.into()))
}

/// Runs `work` with room on the stack for one more level of recursion.
#[inline]
pub fn deep<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1 << 20, 1 << 24, work)
}

/// [`deep`] for the levels of a value, which are cheap and mostly few, so that the stack is looked
/// at only now and then. `level` counts those since the last look, and `work` is given the next
/// count.
#[inline(always)]
fn descend<T>(level: u32, work: impl FnOnce(u32) -> T) -> T {
    const LEVELS_BETWEEN_CHECKS: u32 = 32;

    #[cold]
    #[inline(never)]
    fn with_room<T>(work: impl FnOnce(u32) -> T) -> T {
        deep(|| work(0))
    }

    if level < LEVELS_BETWEEN_CHECKS {
        work(level + 1)
    } else {
        with_room(work)
    }
}
