//! The seen set: a table that finds a state's number from its key. It compares whole keys, so it is
//! exact.
//!
//! It is split into shards by hash, so that threads share it with no lock. A batch goes through
//! [`Chunk::sort_into_shards`], [`Seen::look_up`], [`Chunk::collect_lookups`] and
//! [`Seen::assign_numbers`], in that order.

use rayon::prelude::*;

use super::chunk::{Chunk, Hashed};
use super::rows::Rows;
use crate::value::{hash_words, mix, prefetch};

/// The most states that the table can number.
pub const CAPACITY: u64 = u32::MAX as u64 / 8 * 7;
/// Fewer candidates than this are not worth waking a thread for.
const MIN_PARALLEL: usize = 256;
/// How many candidates ahead of its lookup an entry is prefetched.
const PREFETCH_DISTANCE: usize = 16;

/// The numbers of the keys seen so far. The keys themselves are in a [`Rows`] outside it.
pub struct Seen {
    shards: Vec<Shard>,
    /// The numbers from here on are *provisional* until [`Seen::assign_numbers`]: less this one,
    /// they are places in a shard's `new_keys`.
    first_provisional: u32,
}

#[repr(align(128))]
struct Shard {
    /// Open addressing. An entry is 32 bits of hash, which also place it, and a key's number plus
    /// one. A free slot is 0.
    table: Vec<u64>,
    len: usize,
    /// The keys that the present batch has added.
    new_keys: Vec<NewKey>,
    /// For each chunk, the result for each candidate in its bucket.
    lookups: Vec<Vec<Lookup>>,
}

/// A key that is in the table, but is still stored only as a candidate.
#[derive(Clone, Copy)]
struct NewKey {
    /// Where its entry is in the table.
    slot: u32,
    chunk: u32,
    /// Its index in that chunk.
    index: u32,
}

#[derive(Clone, Copy)]
struct Lookup {
    /// The number of the key, which may be provisional.
    number: u32,
    is_new: bool,
}

/// The hash of a key. Its high half picks a shard, and its low half a slot there.
#[inline(always)]
pub fn hash(key: &[u64]) -> u64 {
    mix(hash_words(0, key.iter().copied()), 0)
}

/// The shard for a hash. `shards` is a power of two.
#[inline(always)]
fn shard_of(hash: u64, shards: usize) -> usize {
    (hash >> 32) as usize & (shards - 1)
}

impl Seen {
    /// An empty set. `shards` is a power of two.
    pub fn new(shards: usize) -> Seen {
        let shard = |_| Shard {
            table: vec![0; 64],
            len: 0,
            new_keys: Vec::new(),
            lookups: Vec::new(),
        };
        Seen {
            shards: (0..shards).map(shard).collect(),
            first_provisional: 0,
        }
    }

    /// Empties the set, and frees its memory.
    pub fn reset(&mut self) {
        *self = Seen::new(self.shards.len());
    }

    /// The memory that the tables take.
    pub fn bytes(&self) -> u64 {
        self.shards.iter().map(|shard| 8 * shard.table.len() as u64).sum()
    }

    /// Has each shard look up its candidates, in their order, and add those that are new. `keys`
    /// has those seen before.
    pub fn look_up<F: Sync>(&mut self, chunks: &[Chunk<F>], keys: &Rows) {
        self.first_provisional = keys.len() as u32;
        self.shards
            .par_iter_mut()
            .enumerate()
            .with_min_len(shards_per_task(chunks))
            .for_each(|(number, shard)| shard.look_up(number, chunks, keys));
    }

    /// Replaces the provisional numbers of the new keys by those that their chunks have for them.
    pub fn assign_numbers<F: Sync>(&mut self, chunks: &[Chunk<F>]) {
        let shards = self.shards.par_iter_mut().with_min_len(shards_per_task(chunks));
        shards.for_each(|shard| {
            for &NewKey { slot, chunk, index } in &shard.new_keys {
                let number = chunks[chunk as usize].number(index);
                let entry = &mut shard.table[slot as usize];
                *entry = *entry >> 32 << 32 | (u64::from(number) + 1);
            }
        });
    }

    /// The lasting number for one that a shard gave in this batch, which may be provisional.
    #[inline]
    pub fn resolve<F>(&self, shard: usize, number: u32, chunks: &[Chunk<F>]) -> u32 {
        let Some(place) = number.checked_sub(self.first_provisional) else { return number };
        let NewKey { chunk, index, .. } = self.shards[shard].new_keys[place as usize];
        chunks[chunk as usize].number(index)
    }

    /// Adds a key that is known to be new.
    pub fn insert(&mut self, hash: u64, number: u64) {
        let at = shard_of(hash, self.shards.len());
        let shard = &mut self.shards[at];
        shard.reserve(1);
        shard.place(hash << 32 | (number + 1));
        shard.len += 1;
    }

    /// The first number that passes the test, of those whose hashes agree with this one in the bits
    /// that the table keeps.
    #[inline]
    pub fn find(&self, hash: u64, test: impl FnMut(u32) -> bool) -> Option<u32> {
        self.shards[shard_of(hash, self.shards.len())].probe(hash as u32, test).ok()
    }
}

/// The fewest shards to give a thread at once: all of them, if there is little to do.
fn shards_per_task<F>(chunks: &[Chunk<F>]) -> usize {
    let candidates: usize = chunks.iter().map(|chunk| chunk.candidates.len()).sum();
    if candidates < MIN_PARALLEL { usize::MAX } else { 1 }
}

impl<F> Chunk<F> {
    /// Puts each candidate in the bucket of its shard.
    pub fn sort_into_shards(&mut self) {
        self.shard_of.clear();
        self.buckets.iter_mut().for_each(Vec::clear);

        for at in 0..self.candidates.len() {
            let hash = hash(self.candidates.key(at));
            let shard = shard_of(hash, self.buckets.len());
            self.shard_of.push(shard as u16);
            self.buckets[shard].push(Hashed { index: at as u32, hash: hash as u32 });
        }
    }

    /// Fills `lookups` and `new_states` from what the shards found for this chunk, which has this
    /// number in its batch.
    pub fn collect_lookups(&mut self, seen: &Seen, number: usize) {
        self.lookups.resize(self.candidates.len(), 0);
        let mut is_new = vec![0u64; self.candidates.len().div_ceil(64)];
        for (bucket, shard) in self.buckets.iter().zip(&seen.shards) {
            for (&Hashed { index, .. }, lookup) in bucket.iter().zip(&shard.lookups[number]) {
                self.lookups[index as usize] = lookup.number;
                is_new[index as usize / 64] |= u64::from(lookup.is_new) << (index % 64);
            }
        }

        // The bits give the new candidates in their order, with no sorting.
        for (base, mut word) in (0..).step_by(64).zip(is_new) {
            while word != 0 {
                let index: u32 = base + word.trailing_zeros();
                self.lookups[index as usize] = self.new_states.len() as u32;
                self.new_states.push(index);
                word &= word - 1;
            }
        }
    }
}

impl Shard {
    /// [`Seen::look_up`] for the shard with this number.
    #[inline]
    fn look_up<F>(&mut self, number: usize, chunks: &[Chunk<F>], keys: &Rows) {
        // The table must not grow meanwhile, since `new_keys` has slots in it.
        self.reserve(chunks.iter().map(|chunk| chunk.buckets[number].len()).sum());
        self.new_keys.clear();

        let mut all_lookups = std::mem::take(&mut self.lookups);
        all_lookups.resize(all_lookups.len().max(chunks.len()), Vec::new());
        for (chunk_number, (chunk, lookups)) in chunks.iter().zip(&mut all_lookups).enumerate() {
            let bucket = &chunk.buckets[number];
            for candidate in bucket.iter().take(PREFETCH_DISTANCE) {
                self.prefetch_entry(candidate.hash);
            }

            lookups.clear();
            lookups.extend(bucket.iter().enumerate().map(|(place, &candidate)| {
                self.prefetch_ahead(bucket, place, chunk, keys);
                self.find_or_add(chunk_number as u32, candidate, chunks, keys)
            }));
        }
        self.lookups = all_lookups;
    }

    /// Starts loading what the lookups after `place` will read: for a far one its entry and its own
    /// key, and for a nearer one, whose entry has come by now, the stored key.
    #[inline(always)]
    fn prefetch_ahead<F>(&self, bucket: &[Hashed], place: usize, chunk: &Chunk<F>, keys: &Rows) {
        if let Some(far) = bucket.get(place + PREFETCH_DISTANCE) {
            self.prefetch_entry(far.hash);
            if let Some(word) = chunk.candidates.key(far.index as usize).first() {
                prefetch(word);
            }
        }

        if let Some(near) = bucket.get(place + PREFETCH_DISTANCE / 2) {
            self.prefetch_key(near.hash, keys);
        }
    }

    #[inline(always)]
    fn prefetch_entry(&self, hash: u32) {
        prefetch(&self.table[self.first_slot(hash)]);
    }

    /// Starts loading the stored key that a candidate will be compared with.
    #[inline(always)]
    fn prefetch_key(&self, hash: u32, keys: &Rows) {
        if let Ok(number) = self.probe(hash, |number| u64::from(number) < keys.len()) {
            let key = keys.trimmed(number.into());
            key.first().into_iter().chain(key.last()).for_each(prefetch);
        }
    }

    /// The slot at which the search for a hash starts.
    #[inline(always)]
    fn first_slot(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.table.len() as u64) >> 32) as usize
    }

    /// A number that passes the test, or the free slot where the search for one ended.
    #[inline(always)]
    fn probe(&self, hash: u32, mut test: impl FnMut(u32) -> bool) -> Result<u32, usize> {
        let mut slot = self.first_slot(hash);
        loop {
            match self.table.get(slot) {
                None => slot = 0,
                Some(0) => return Err(slot),
                Some(&entry) if (entry >> 32) as u32 == hash && test(entry as u32 - 1) => {
                    return Ok(entry as u32 - 1);
                }
                Some(_) => slot += 1,
            }
        }
    }

    /// Finds a candidate's key, or adds it with a provisional number.
    #[inline(always)]
    fn find_or_add<F>(
        &mut self,
        chunk: u32,
        Hashed { index, hash }: Hashed,
        chunks: &[Chunk<F>],
        keys: &Rows,
    ) -> Lookup {
        let key_at = |chunk: u32, index: u32| chunks[chunk as usize].candidates.key(index as usize);
        let key = key_at(chunk, index);
        let first_provisional = keys.len() as u32;

        let found = self.probe(hash, |number| match number.checked_sub(first_provisional) {
            None => keys.row_equals(number.into(), key),
            Some(place) => {
                let other = self.new_keys[place as usize];
                key_at(other.chunk, other.index).iter().zip(key).all(|(a, b)| a == b)
            }
        });

        match found {
            Ok(number) => Lookup { number, is_new: false },
            Err(free) => {
                let number = first_provisional + self.new_keys.len() as u32;
                self.table[free] = u64::from(hash) << 32 | u64::from(number + 1);
                self.new_keys.push(NewKey { slot: free as u32, chunk, index });
                self.len += 1;
                Lookup { number, is_new: true }
            }
        }
    }

    /// Puts an entry in the first free slot for its hash.
    #[inline]
    fn place(&mut self, entry: u64) {
        if let Err(free) = self.probe((entry >> 32) as u32, |_| false) {
            self.table[free] = entry;
        }
    }

    /// Makes room for more entries, so that the table stays at most three quarters full.
    #[inline]
    fn reserve(&mut self, more: usize) {
        if 4 * (self.len + more) > 3 * self.table.len() {
            let old = std::mem::replace(&mut self.table, vec![0; 2 * (self.len + more)]);
            for entry in old {
                if entry != 0 {
                    self.place(entry);
                }
            }
        }
    }
}
