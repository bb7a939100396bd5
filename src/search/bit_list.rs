//! A list of bits with rank and select: how many ones come before a place, and where the nth is.

/// A list of bits that only grows.
#[derive(Default)]
pub struct BitList {
    /// The bits, 64 to a word, from the lowest.
    pub(super) words: Vec<u64>,
    /// How many ones come before each word.
    ones_before_word: Vec<u64>,
    pub(super) len: u64,
    /// How many of the bits are set.
    pub(super) ones: u64,
}

impl BitList {
    #[inline]
    pub fn push(&mut self, bit: bool) {
        if self.len.is_multiple_of(64) {
            self.words.push(0);
            self.ones_before_word.push(self.ones);
        }

        self.words[(self.len / 64) as usize] |= u64::from(bit) << (self.len % 64);
        self.len += 1;
        self.ones += u64::from(bit);
    }

    /// Appends the first `count` bits of some words.
    pub(super) fn extend_from_words(&mut self, words: &[u64], count: u64) {
        let bits = words.iter().flat_map(|word| (0..64).map(move |bit| word >> bit & 1 == 1));
        for bit in bits.take(count as usize) {
            self.push(bit);
        }
    }

    /// The bit at a place, or false beyond the end.
    #[inline]
    pub fn get(&self, place: u64) -> bool {
        place < self.len && self.words[(place / 64) as usize] >> (place % 64) & 1 == 1
    }

    /// How many ones come before a place.
    pub fn ones_before(&self, place: u64) -> u64 {
        if place >= self.len {
            return self.ones;
        }

        let at = (place / 64) as usize;
        let lower_bits = self.words[at] & ((1 << (place % 64)) - 1);
        self.ones_before_word[at] + u64::from(lower_bits.count_ones())
    }

    /// The place of the one that has `rank` ones before it.
    pub(super) fn place_of_one(&self, rank: u64) -> u64 {
        let at = self.ones_before_word.partition_point(|&before| before <= rank) - 1;

        // Clear the ones that come before it in its word.
        let mut word = self.words[at];
        for _ in self.ones_before_word[at]..rank {
            word &= word - 1;
        }
        64 * at as u64 + u64::from(word.trailing_zeros())
    }
}
