//! The hash table of a cache: open addressing over keys of one width, which are stored in line.

use crate::value::hash_words;

/// The rows of a new table.
const FIRST_ROWS: usize = 8;
/// A table may grow to this many rows even when the budget is spent.
const FREE_ROWS: usize = 64;
/// A larger table misses the processor's cache so often that evaluating again is as quick.
const MAX_ROWS: usize = 1 << 15;
/// The words of a row that come before its key.
const HEADER: usize = 2;

/// A map from keys of some words to entries. It is kept at most half full.
#[derive(Default)]
pub struct Table {
    /// Each row has the horizon plus one, the entry's word, and the key. A free row starts with 0.
    rows: Vec<u64>,
    /// The words in a row.
    stride: usize,
    /// The number of rows, which is a power of two, less one.
    mask: usize,
    /// The number of rows in use.
    length: usize,
}

/// What a table holds under a key.
#[derive(Clone, Copy)]
pub struct Entry {
    /// The number of bits that were in the dictionary, if the key has bits.
    pub horizon: usize,
    pub word: u64,
}

/// The words that one thread's tables take together, and may take.
pub struct Budget {
    spent: usize,
    limit: usize,
}

impl Budget {
    /// A budget of this many words.
    pub fn of(limit: usize) -> Budget {
        Budget { spent: 0, limit }
    }
}

impl Table {
    /// The entry under a key.
    #[inline(always)]
    pub fn find(&self, key: &[u64]) -> Option<Entry> {
        if self.stride != HEADER + key.len() {
            return None;
        }
        let row = &self.rows[self.probe(key)..][..HEADER];
        let horizon = (row[0] as usize).checked_sub(1)?;
        Some(Entry { horizon, word: row[1] })
    }

    /// Adds or replaces the entry under a key. False if the table is full and may not grow.
    pub fn insert(&mut self, key: &[u64], horizon: usize, word: u64, budget: &mut Budget) -> bool {
        // Keys get wider as the dictionary grows, and the narrower ones are then of no use.
        if self.stride != HEADER + key.len() {
            self.reset(HEADER + key.len(), budget);
        }

        if 2 * self.length > self.mask {
            if !self.may_grow(budget) {
                return false;
            }
            self.grow(budget);
        }

        let start = self.probe(key);
        let row = &mut self.rows[start..start + self.stride];
        self.length += usize::from(row[0] == 0);
        row[0] = horizon as u64 + 1;
        row[1] = word;
        row[HEADER..].copy_from_slice(key);
        true
    }

    /// Frees every row, but keeps the memory.
    pub fn clear(&mut self) {
        self.rows.fill(0);
        self.length = 0;
    }

    /// Where the key's row starts, or else the free row that it would take.
    #[inline(always)]
    fn probe(&self, key: &[u64]) -> usize {
        let mut at = hash_words(0, key.iter().copied()) as usize;
        let stride = HEADER + key.len();
        loop {
            let start = (at & self.mask) * stride;
            let row = &self.rows[start..][..stride];

            // The words are compared without a branch for each.
            let difference = row[HEADER..].iter().zip(key).fold(0, |sum, (a, b)| sum | a ^ b);
            if difference == 0 || row[0] == 0 {
                return start;
            }
            at = at.wrapping_add(1);
        }
    }

    /// Starts again, small and empty, with rows of another width.
    fn reset(&mut self, stride: usize, budget: &mut Budget) {
        budget.spent -= self.rows.len();
        *self = Table {
            rows: vec![0; FIRST_ROWS * stride],
            stride,
            mask: FIRST_ROWS - 1,
            length: 0,
        };
        budget.spent += self.rows.len();
    }

    fn may_grow(&self, budget: &Budget) -> bool {
        let rows = self.mask + 1;
        let is_affordable = budget.spent + self.rows.len() <= budget.limit;
        rows < FREE_ROWS || (rows < MAX_ROWS && is_affordable)
    }

    /// Doubles the number of rows.
    fn grow(&mut self, budget: &mut Budget) {
        budget.spent += self.rows.len();
        let doubled = vec![0; 2 * self.rows.len()];
        let old = std::mem::replace(&mut self.rows, doubled);
        self.mask = 2 * self.mask + 1;

        for row in old.chunks_exact(self.stride).filter(|row| row[0] != 0) {
            let start = self.probe(&row[HEADER..]);
            self.rows[start..start + self.stride].copy_from_slice(row);
        }
    }
}
