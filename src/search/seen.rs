//! The table that finds a state's number from its key. It compares whole keys, so it is exact.

use rayon::prelude::*;

use super::batch::Chunk;
use super::rows::Rows;
use crate::value::{hash_words, mix, prefetch};

/// The table cannot number more states.
pub const CAPACITY: u64 = u32::MAX as u64 / 8 * 7;
/// Less work than this is not worth waking a thread for.
const FEW: usize = 256;
const AHEAD: usize = 16;

#[inline(always)]
pub fn hash(key: &[u64]) -> u64 {
    mix(hash_words(0, key.iter().copied()), 0)
}

/// `shards` is a power of two.
#[inline(always)]
pub fn shard_of(hash: u64, shards: usize) -> usize {
    (hash >> 32) as usize & (shards - 1)
}

pub struct Seen {
    pub(super) shards: Vec<Shard>,
    /// Until [`Seen::confirm`], numbers from here on are places among a shard's `newcomers`.
    base: u32,
}

#[repr(align(128))]
pub struct Shard {
    /// Open addressing. An entry is 32 bits of hash, which also place it, and a key's number plus
    /// one.
    table: Vec<u64>,
    len: usize,
    /// The new keys of a batch: their entries, chunks and places in those.
    newcomers: Vec<(u32, u32, u32)>,
    /// For each chunk, the number of each candidate, and whether it was new.
    pub(super) verdicts: Vec<Vec<(u32, bool)>>,
}

impl Seen {
    pub fn new(shards: usize) -> Seen {
        let shard = |_| Shard {
            table: vec![0; 64],
            len: 0,
            newcomers: Vec::new(),
            verdicts: Vec::new(),
        };
        Seen { shards: (0..shards).map(shard).collect(), base: 0 }
    }

    pub fn bytes(&self) -> u64 {
        self.shards.iter().map(|shard| 8 * shard.table.len() as u64).sum()
    }

    /// Each shard takes its candidates in their order, and gives a verdict on each. `keys` has
    /// those seen before.
    pub fn sift<F: Sync>(&mut self, chunks: &[Chunk<F>], keys: &Rows) {
        self.base = keys.len() as u32;
        self.shards.par_iter_mut().enumerate().with_min_len(grain(chunks)).for_each(
            |(number, shard)| {
                shard.reserve(chunks.iter().map(|chunk| chunk.buckets[number].len()).sum());
                shard.newcomers.clear();
                let mut all = std::mem::take(&mut shard.verdicts);
                all.resize(all.len().max(chunks.len()), Vec::new());
                for (turn, (chunk, verdicts)) in chunks.iter().zip(&mut all).enumerate() {
                    let bucket = &chunk.buckets[number];
                    verdicts.clear();
                    bucket.iter().take(AHEAD).for_each(|candidate| shard.prefetch(candidate.1));
                    verdicts.extend(bucket.iter().enumerate().map(|(place, &(at, hash))| {
                        if let Some(ahead) = bucket.get(place + AHEAD) {
                            shard.prefetch(ahead.1);
                            chunk
                                .candidates
                                .key(ahead.0 as usize)
                                .first()
                                .into_iter()
                                .for_each(prefetch);
                        }
                        if let Some(near) = bucket.get(place + AHEAD / 2) {
                            shard.prefetch_key(near.1, keys);
                        }
                        shard.admit((turn as u32, at), hash, chunks, keys)
                    }));
                }
                shard.verdicts = all;
            },
        );
    }

    /// Gives the new keys the numbers that their chunks have found for them.
    pub fn confirm<F: Sync>(&mut self, chunks: &[Chunk<F>]) {
        self.shards.par_iter_mut().with_min_len(grain(chunks)).for_each(|shard| {
            for &(entry, chunk, at) in &shard.newcomers {
                let entry = &mut shard.table[entry as usize];
                *entry = *entry >> 32 << 32 | (u64::from(chunks[chunk as usize].number(at)) + 1);
            }
        });
    }

    /// The lasting number for a verdict's.
    #[inline]
    pub fn resolve<F>(&self, shard: usize, number: u32, chunks: &[Chunk<F>]) -> u32 {
        number.checked_sub(self.base).map_or(number, |newcomer| {
            let (_, chunk, at) = self.shards[shard].newcomers[newcomer as usize];
            chunks[chunk as usize].number(at)
        })
    }

    /// Adds a key that is known to be new.
    pub fn insert(&mut self, hash: u64, number: u64) {
        let at = shard_of(hash, self.shards.len());
        let shard = &mut self.shards[at];
        shard.reserve(1);
        shard.place(hash << 32 | (number + 1));
        shard.len += 1;
    }

    /// The first number with much the same hash that passes the test.
    #[inline]
    pub fn find(&self, hash: u64, test: impl FnMut(u32) -> bool) -> Option<u32> {
        self.shards[shard_of(hash, self.shards.len())].probe(hash as u32, test).ok()
    }
}

fn grain<F>(chunks: &[Chunk<F>]) -> usize {
    if chunks.iter().map(|chunk| chunk.candidates.len()).sum::<usize>() < FEW {
        usize::MAX
    } else {
        1
    }
}

impl Shard {
    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.table.len() as u64) >> 32) as usize
    }

    #[inline(always)]
    fn prefetch(&self, hash: u32) {
        prefetch(&self.table[self.home(hash)]);
    }

    /// Starts loading the stored key that a candidate will be compared with.
    #[inline(always)]
    fn prefetch_key(&self, hash: u32, keys: &Rows) {
        if let Ok(number) = self.probe(hash, |number| u64::from(number) < keys.len()) {
            let key = keys.trimmed(number.into());
            key.first().into_iter().chain(key.last()).for_each(prefetch);
        }
    }

    /// A number that passes the test, or the free entry where the search for one ended.
    #[inline(always)]
    fn probe(&self, hash: u32, mut test: impl FnMut(u32) -> bool) -> Result<u32, usize> {
        let mut at = self.home(hash);
        loop {
            match self.table.get(at) {
                None => at = 0,
                Some(0) => return Err(at),
                Some(&entry) if (entry >> 32) as u32 == hash && test(entry as u32 - 1) => {
                    return Ok(entry as u32 - 1);
                }
                Some(_) => at += 1,
            }
        }
    }

    #[inline(always)]
    fn admit<F>(
        &mut self,
        (chunk, at): (u32, u32),
        hash: u32,
        chunks: &[Chunk<F>],
        keys: &Rows,
    ) -> (u32, bool) {
        let key = chunks[chunk as usize].candidates.key(at as usize);
        let base = keys.len() as u32;
        let found = self.probe(hash, |number| match number.checked_sub(base) {
            None => keys.has(number.into(), key),
            Some(newcomer) => {
                let (_, chunk, at) = self.newcomers[newcomer as usize];
                chunks[chunk as usize]
                    .candidates
                    .key(at as usize)
                    .iter()
                    .zip(key)
                    .all(|(a, b)| a == b)
            }
        });

        match found {
            Ok(number) => (number, false),
            Err(free) => {
                let number = base + self.newcomers.len() as u32;
                self.table[free] = u64::from(hash) << 32 | u64::from(number + 1);
                self.newcomers.push((free as u32, chunk, at));
                self.len += 1;
                (number, true)
            }
        }
    }

    #[inline]
    fn place(&mut self, entry: u64) {
        if let Err(free) = self.probe((entry >> 32) as u32, |_| false) {
            self.table[free] = entry;
        }
    }

    #[inline]
    fn reserve(&mut self, more: usize) {
        if 4 * (self.len + more) > 3 * self.table.len() {
            let old = std::mem::replace(&mut self.table, vec![0; 2 * (self.len + more)]);
            old.into_iter().filter(|&entry| entry != 0).for_each(|entry| self.place(entry));
        }
    }
}
