//! Values: their one form, their store, their order and their printing. Nothing here knows a source
//! position.

mod clash;
mod difference;
mod elements;
mod function;
pub mod integer;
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
pub use order::{is_undecided, take_undecided};
pub use print::FieldOrders;
pub use rule::Rule;
pub use store::{hash_words, mix};
pub use word::{Kind, Scratch, Value, prefetch, return_freed_memory};

/// A list of values under construction.
pub type Values = smallvec::SmallVec<[Value; 16]>;

pub type Result<T = Value> = std::result::Result<T, Box<Error>>;

/// Why an operation has no value. Operands are kept as text, since temporaries do not outlive their
/// state.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("expected {expected}, but the value is {found}")]
    Expected { expected: &'static str, found: String },
    #[error("cannot list the elements of {0}")]
    Infinite(String),
    #[error("{0} has too many elements to list: the limit is {limit}", limit = symbolic::MAX_LISTED)]
    TooLarge(String),
    /// All of a [`Rule`] is needed. Its domain is permanent.
    #[error("cannot list the elements of {}", domain.brief())]
    Unlisted { rule: usize, domain: Value },
    #[error("cannot compare {0} with {1}")]
    Incomparable(String, String),
    #[error("cannot tell whether {0} is in {1}")]
    UnknownMember(String, String),
    #[error("{key} is not in the domain of {function}")]
    OutsideDomain { key: String, function: String },
    #[error("the record {record} has no field {field}")]
    NoField { field: String, record: String, fields: Vec<&'static str> },
    #[error("{0}")]
    Other(String),
    #[error("assertion failed: {0}")]
    Assertion(String),
    /// The condition of a [`Kind::Filter`] failed; whoever evaluated it has the cause.
    #[error("the condition of a set has no value")]
    Condition,
}

impl Error {
    /// Whether it says only that a set cannot be listed.
    pub fn is_of_listing(&self) -> bool {
        matches!(self, Error::Infinite(_) | Error::TooLarge(_))
    }
}

#[cold]
pub fn expected(expected: &'static str, found: Value) -> Box<Error> {
    Box::new(Error::Expected { expected, found: found.brief() })
}

#[cold]
pub fn error(message: impl Into<String>) -> Box<Error> {
    Box::new(Error::Other(message.into()))
}

/// Runs `work` with room on the stack for one more level of recursion.
#[inline]
pub fn deep<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1 << 20, 1 << 24, work)
}

/// The same for the levels of a value, which are cheap and mostly few. `work` is given its level.
#[inline(always)]
fn below<T>(level: u32, work: impl FnOnce(u32) -> T) -> T {
    #[cold]
    #[inline(never)]
    fn with_room<T>(work: impl FnOnce(u32) -> T) -> T {
        deep(|| work(0))
    }
    if level < 32 { work(level + 1) } else { with_room(work) }
}
