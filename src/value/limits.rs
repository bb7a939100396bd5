//! How large values may be, so that a spec that grows one without end gets an error and does not
//! exhaust memory.

use super::symbolic::MAX_LISTED;
use super::{Error, Result, Scratch, Value, error};

/// The bytes of a string.
const MAX_TEXT: usize = 1 << 24;
/// The bytes of the temporaries and new strings that one evaluation has at once.
const MAX_SPENT: usize = 2 << 30;
/// The levels of a variable's value, and the binary logarithm of the number of compounds in it.
const MAX_NESTING: u16 = 1000;
const MAX_BULK: u8 = 20;
/// The parts of one compound count for at most this many times the largest. The limit is for values
/// that multiply from level to level; one wide level is only as large as it looks.
const MAX_WIDTH: u64 = 1 << 10;

/// Called between the turns of whatever can go on making values.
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
    if Scratch::spent().saturating_add(words) > MAX_SPENT / 8 {
        Err(exhausted())
    } else {
        Ok(())
    }
}

/// The string that these make together.
pub fn text(parts: &[&str]) -> Result {
    if parts.iter().map(|part| part.len()).sum::<usize>() > MAX_TEXT {
        return Err(error(format!("the string is too long: the limit is {MAX_TEXT} bytes")));
    }
    Ok(Value::string(&parts.concat()))
}

/// `first \o second`
#[inline]
pub fn sequence(first: &[Value], second: &[Value]) -> Result {
    if first.len() + second.len() > MAX_LISTED {
        return Err(error(format!("the sequence is too long: the limit is {MAX_LISTED} items")));
    }
    Ok(Value::concatenation(first, second))
}

/// What is known of the parts of a compound in the store.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    /// It is made of at least two to this power of compounds, repeats included.
    pub bulk: u8,
    pub nesting: u16,
}

impl Extent {
    pub fn of(items: &[Value]) -> Extent {
        let mut compounds = 1u64;
        let mut largest = 0;
        let mut nesting = 0;
        for extent in items.iter().filter_map(|item| item.extent()) {
            let bulk = extent.bulk.min(MAX_BULK);
            compounds += 1 << bulk;
            largest = largest.max(bulk);
            nesting = nesting.max(extent.nesting);
        }

        Extent {
            bulk: compounds.min(MAX_WIDTH << largest).ilog2() as u8,
            nesting: nesting.saturating_add(1),
        }
    }
}

impl Value {
    /// Whether a value that has been kept may be that of a variable.
    #[inline(always)]
    pub fn fits_a_state(self) -> bool {
        self.is_unique()
            && self
                .extent()
                .is_none_or(|extent| extent.nesting <= MAX_NESTING && extent.bulk < MAX_BULK)
    }

    /// What it is, if it may not.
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
