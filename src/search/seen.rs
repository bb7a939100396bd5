//! One shard of the set of seen states. It holds whole keys, so it is exact.

use crate::value::{hash_words, mix, prefetch};

/// A stored state: its place in its shard, then the shard's number.
pub type Id = u32;
pub const NO_PARENT: Id = Id::MAX;

#[inline(always)]
pub fn hash(key: &[u64]) -> u64 {
    mix(hash_words(0, key.iter().copied()), 0)
}

#[repr(align(128))]
pub struct Shard {
    /// Open addressing. An entry is 32 bits of hash, which also place it, and a key's number plus one.
    table: Vec<u64>,
    /// The keys, each without the trailing words that are zero in all of them.
    keys: Vec<u64>,
    stride: usize,
    pub parents: Vec<Id>,
}

impl Shard {
    pub fn new() -> Shard {
        Shard { table: vec![0; 64], keys: Vec::new(), stride: 0, parents: Vec::new() }
    }

    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.table.len() as u64) >> 32) as usize
    }

    #[inline(always)]
    pub fn prefetch(&self, hash: u32) {
        prefetch(&self.table[self.home(hash)]);
    }

    pub fn key(&self, number: usize) -> &[u64] {
        &self.keys[number * self.stride..][..self.stride]
    }

    /// The key's number, and whether it is new.
    #[inline]
    pub fn insert(&mut self, key: &[u64], hash: u32, parent: Id) -> (usize, bool) {
        if key[self.stride..].iter().any(|&word| word != 0) {
            self.widen(key.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1));
        }
        let (key, mask, mut at) = (&key[..self.stride], self.table.len() - 1, self.home(hash));
        while self.table[at] != 0 {
            let number = self.table[at] as u32 as usize - 1;
            if (self.table[at] >> 32) as u32 == hash && self.key(number).iter().zip(key).all(|(a, b)| a == b) {
                return (number, false);
            }
            at = (at + 1) & mask;
        }
        self.keys.extend(key.iter().copied());
        self.parents.push(parent);
        self.table[at] = u64::from(hash) << 32 | self.parents.len() as u64;
        if 4 * self.parents.len() > 3 * self.table.len() {
            self.grow();
        }
        (self.parents.len() - 1, true)
    }

    #[cold]
    fn grow(&mut self) {
        let mask = 2 * self.table.len() - 1;
        for entry in std::mem::replace(&mut self.table, vec![0; mask + 1]).into_iter().filter(|&entry| entry != 0) {
            let mut at = self.home((entry >> 32) as u32);
            while self.table[at] != 0 {
                at = (at + 1) & mask;
            }
            self.table[at] = entry;
        }
    }

    #[cold]
    fn widen(&mut self, stride: usize) {
        let mut keys = vec![0; stride * self.parents.len()];
        for (number, key) in keys.chunks_exact_mut(stride).enumerate() {
            key[..self.stride].copy_from_slice(self.key(number));
        }
        (self.keys, self.stride) = (keys, stride);
    }
}
