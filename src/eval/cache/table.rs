//! The hash table of a cache: open addressing over keys of one width, which are stored in line.

use crate::value::hash_words;

/// A larger table misses the processor's cache so often that evaluating again is as quick.
const MAX_ROWS: usize = 1 << 15;

/// The words that one thread's tables take together, and may take.
pub struct Allowance {
    spent: usize,
    limit: usize,
}

impl Allowance {
    pub fn of(limit: usize) -> Allowance {
        Allowance { spent: 0, limit }
    }
}

/// A row is its horizon plus one, its outcome and its key.
#[derive(Default)]
pub struct Table {
    rows: Vec<u64>,
    stride: usize,
    mask: usize,
    length: usize,
}

impl Table {
    /// Where the key's row starts, or where it would.
    #[inline(always)]
    fn probe(&self, key: &[u64]) -> usize {
        let mut at = hash_words(0, key.iter().copied()) as usize;
        let stride = key.len() + 2;
        loop {
            let start = (at & self.mask) * stride;
            let row = &self.rows[start..][..stride];
            if row[2..].iter().zip(key).fold(0, |differ, (a, b)| differ | a ^ b) == 0 || row[0] == 0
            {
                return start;
            }
            at = at.wrapping_add(1);
        }
    }

    /// The horizon and the outcome.
    #[inline(always)]
    pub fn find(&self, key: &[u64]) -> Option<(usize, u64)> {
        if self.stride != key.len() + 2 {
            return None;
        }
        let row = &self.rows[self.probe(key)..][..2];
        Some(((row[0] as usize).checked_sub(1)?, row[1]))
    }

    /// False if the table is full and may not grow.
    pub fn insert(
        &mut self,
        key: &[u64],
        horizon: usize,
        outcome: u64,
        allowance: &mut Allowance,
    ) -> bool {
        let Allowance { spent, limit } = allowance;
        if self.stride != key.len() + 2 {
            *spent -= self.rows.len();
            *self = Table {
                rows: vec![0; 8 * (key.len() + 2)],
                stride: key.len() + 2,
                mask: 7,
                length: 0,
            };
            *spent += self.rows.len();
        }

        if 2 * self.length > self.mask {
            if self.mask >= 63 && (self.mask + 1 >= MAX_ROWS || *spent + self.rows.len() > *limit) {
                return false;
            }
            *spent += self.rows.len();
            let old = std::mem::replace(&mut self.rows, vec![0; 2 * (self.mask + 1) * self.stride]);
            self.mask = 2 * self.mask + 1;
            for row in old.chunks_exact(self.stride).filter(|row| row[0] != 0) {
                let start = self.probe(&row[2..]);
                self.rows[start..start + self.stride].copy_from_slice(row);
            }
        }

        let start = self.probe(key);
        let row = &mut self.rows[start..start + self.stride];
        self.length += usize::from(row[0] == 0);
        (row[0], row[1]) = (horizon as u64 + 1, outcome);
        row[2..].copy_from_slice(key);
        true
    }

    pub fn clear(&mut self) {
        self.rows.fill(0);
        self.length = 0;
    }
}
