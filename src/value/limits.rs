//! How large values may be, so that a spec that grows one without end gets an error and does not
//! exhaust memory.

use super::extent::{Extent, MAX_BULK, MAX_NESTING};
use super::{Error, Result, Scratch, Value, error};

/// The most elements of a listed set, and the most items of a sequence.
pub const MAX_LISTED: usize = 1 << 25;
/// The most bytes of a string.
const MAX_TEXT: usize = 1 << 24;
/// The most bytes of temporaries and new strings that one evaluation has at once.
const MAX_SPENT: usize = 2 << 30;

/// Fails if this evaluation has taken too much memory. Whatever can go on making values calls it
/// between its turns.
#[inline(always)]
pub fn check_memory() -> Result<()> {
    check_room(0)
}

/// Fails if an evaluation cannot have this many more words.
#[inline(always)]
pub fn check_room(words: usize) -> Result<()> {
    #[cold]
    fn exhausted() -> Box<Error> {
        error(format!(
            "the values made in this evaluation take more than the limit of {} GiB",
            MAX_SPENT >> 30
        ))
    }

    if Scratch::spent().saturating_add(words) > MAX_SPENT / size_of::<Value>() {
        Err(exhausted())
    } else {
        Ok(())
    }
}

/// The concatenation of some strings, unless it is too long.
pub fn text(parts: &[&str]) -> Result {
    let length: usize = parts.iter().map(|part| part.len()).sum();
    if length > MAX_TEXT {
        return Err(error(format!("the string is too long: the limit is {MAX_TEXT} bytes")));
    }
    Ok(Value::string(&parts.concat()))
}

/// The sequence `first \o second`, unless it is too long.
#[inline]
pub fn sequence(first: &[Value], second: &[Value]) -> Result {
    if first.len() + second.len() > MAX_LISTED {
        return Err(error(format!("the sequence is too long: the limit is {MAX_LISTED} items")));
    }
    Ok(Value::concatenation(first, second))
}

impl Value {
    /// Whether a value that has been kept may be that of a variable.
    #[inline(always)]
    pub fn fits_a_state(self) -> bool {
        let is_within_limits =
            |extent: Extent| extent.nesting <= MAX_NESTING && extent.bulk < MAX_BULK;
        self.is_unique() && self.extent().is_none_or(is_within_limits)
    }

    /// Words for a message on a kept value that does not [fit a state](Value::fits_a_state).
    pub fn excess(self) -> String {
        match self.extent() {
            Some(extent) if extent.nesting > MAX_NESTING => {
                format!("a value nested deeper than the limit of {MAX_NESTING} levels")
            }
            Some(_) => format!(
                "a value made of more than the limit of {} sets and functions",
                (1 << MAX_BULK) - 1
            ),
            None => format!("the infinite set in {}", self.brief()),
        }
    }
}
