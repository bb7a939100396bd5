//! The library's public surface. Every type is opaque, and holds only values that are permanent.

mod error;
mod formula;
mod options;
mod outcome;
mod spec;
mod state;
mod value;

pub use error::Error;
pub use options::Options;
pub use outcome::{Outcome, Verdict};
pub use spec::Spec;
pub use state::{State, Step};
pub use value::Value;

use crate::check;

/// Runs `work` with room for deep recursion, since a caller's thread may have a small stack.
fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(check::STACK / 2, check::STACK, work)
}
