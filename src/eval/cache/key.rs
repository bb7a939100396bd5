//! The key of a cache, and the places in a machine that its words are read from.

use crate::eval::bits::Bits;
use crate::eval::slot::{Slot, Variable};
use crate::value::Value;

/// The most words that a key may have, not counting the bits.
pub const MAX_KEY: usize = 12;

/// The words that a site has read, with room for the bits of a state after them.
#[derive(Clone, Copy, Default)]
pub struct Key {
    words: [u64; MAX_KEY + Bits::WORDS],
    length: usize,
}

impl Key {
    /// A key of `length` words, which are yet to be filled in.
    #[inline(always)]
    pub fn blank(length: usize) -> Key {
        Key { length, ..Key::default() }
    }

    /// The words, without the bits.
    #[inline(always)]
    pub fn words(&self) -> &[u64] {
        &self.words[..self.length]
    }

    #[inline(always)]
    pub fn words_mut(&mut self) -> &mut [u64] {
        &mut self.words[..self.length]
    }

    /// The words, followed by the first `bit_words` words of `bits`.
    #[inline(always)]
    pub fn with_bits(&mut self, bits: Bits, bit_words: usize) -> &[u64] {
        self.words[self.length..self.length + Bits::WORDS].copy_from_slice(&bits.0);
        &self.words[..self.length + bit_words]
    }
}

impl PartialEq for Key {
    #[inline]
    fn eq(&self, other: &Key) -> bool {
        self.words().iter().eq(other.words())
    }
}

/// A slot, a variable, or a primed variable.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    /// The number of the slot or of the variable.
    pub index: usize,
    pub bank: Bank,
}

/// One of a machine's arrays of values.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Bank {
    Slots,
    Current,
    Next,
}

impl Location {
    pub fn slot(slot: Slot) -> Location {
        Location { index: slot, bank: Bank::Slots }
    }

    /// `x`
    pub fn current(variable: Variable) -> Location {
        Location { index: variable, bank: Bank::Current }
    }

    /// `x'`
    pub fn next(variable: Variable) -> Location {
        Location { index: variable, bank: Bank::Next }
    }
}

/// A part of a value, such as `x[a][b]`.
#[derive(Clone, PartialEq, Eq)]
pub struct Path {
    /// Where x is.
    pub start: Location,
    /// What it is applied to, in order.
    pub keys: Vec<PathKey>,
}

/// An argument of a function that takes no evaluation: a constant, or a bound name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PathKey {
    Const(Value),
    Slot(Slot),
}
