//! A fixed-size bit set: which entries of the dictionary a state holds.

use std::ops::{BitAnd, BitOr, BitOrAssign, BitXor, Not};

/// A set of numbers below [`Bits::CAPACITY`].
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Bits(pub [u64; Bits::WORDS]);

impl Bits {
    /// The number of words that the set takes.
    pub const WORDS: usize = 4;
    /// The number of bits, and so the most entries that a dictionary can have.
    pub const CAPACITY: usize = 64 * Bits::WORDS;

    /// The set in the first [`Bits::WORDS`] of `words`; the empty one if there are fewer.
    #[inline(always)]
    pub fn read(words: &[u64]) -> Bits {
        Bits(words.first_chunk().copied().unwrap_or_default())
    }

    #[inline(always)]
    pub fn insert(&mut self, bit: usize) {
        self.0[bit / 64 % Bits::WORDS] |= 1 << (bit % 64);
    }

    #[inline(always)]
    pub fn contains(&self, bit: usize) -> bool {
        self.0[bit / 64 % Bits::WORDS] >> (bit % 64) & 1 != 0
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    /// One more than the highest bit, or 0 for the empty set.
    #[inline]
    pub fn end(self) -> usize {
        match self.0.iter().rposition(|&word| word != 0) {
            Some(at) => 64 * at + 64 - self.0[at].leading_zeros() as usize,
            None => 0,
        }
    }

    /// Visits the bits in ascending order.
    #[inline(always)]
    pub fn for_each(self, mut visit: impl FnMut(usize)) {
        for (at, mut word) in self.0.into_iter().enumerate() {
            while word != 0 {
                visit(64 * at + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }
}

impl BitAnd for Bits {
    type Output = Bits;

    #[inline(always)]
    fn bitand(self, other: Bits) -> Bits {
        Bits(std::array::from_fn(|at| self.0[at] & other.0[at]))
    }
}

impl BitOr for Bits {
    type Output = Bits;

    #[inline(always)]
    fn bitor(self, other: Bits) -> Bits {
        Bits(std::array::from_fn(|at| self.0[at] | other.0[at]))
    }
}

impl BitXor for Bits {
    type Output = Bits;

    #[inline(always)]
    fn bitxor(self, other: Bits) -> Bits {
        Bits(std::array::from_fn(|at| self.0[at] ^ other.0[at]))
    }
}

impl BitOrAssign for Bits {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Bits) {
        *self = *self | other;
    }
}

impl Not for Bits {
    type Output = Bits;

    #[inline(always)]
    fn not(self) -> Bits {
        Bits(self.0.map(|word| !word))
    }
}
