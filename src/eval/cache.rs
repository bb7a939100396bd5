//! Remembering outcomes by what was read.
//!
//! A site's key is the words of the slots and plain variables that it reads. For indexed variables it adds the
//! state's bits under the site's *footprint*: every bit that an evaluation with these slots has depended on so far.
//! A footprint only grows, and that leaves older entries valid: a state that agrees with one on the larger footprint
//! agrees with it on the smaller. Bits that did not exist when an entry was made are beyond its *horizon*, and a state
//! that has one does not use the entry.

use smallvec::SmallVec;

use super::bits::Bits;
use super::fault::Outcome;
use super::machine::{Machine, UNSET};
use super::node::{Slot, Variable};
use crate::value::{Value, mix};

pub const MAX_KEY: usize = 12;
/// The words that one thread's tables may take, and those that it may add to the store for their sake.
const TABLE_BUDGET: usize = 6 << 20;
const STORE_BUDGET: usize = 4 << 20;
const MAX_ROWS: usize = 1 << 18;
/// After this many misses a site checks that it still pays.
const WINDOW: u32 = 512;

pub struct Site {
    pub number: usize,
    /// The slots come first.
    pub reads: Vec<Read>,
    pub slots: usize,
    pub indexed: bool,
    /// Lazy slots to empty before an evaluation, so that what they read counts in the footprint.
    pub lazies: Vec<Slot>,
    /// Roughly how many misses one hit makes up for, times four.
    pub gain: u32,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Read {
    Slot(Slot),
    Var(Variable),
    Next(Variable),
    /// `x[a][b]`, or `x'[a][b]`
    Path {
        variable: Variable,
        next: bool,
        keys: SmallVec<[PathKey; 2]>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PathKey {
    Const(Value),
    Slot(Slot),
}

#[derive(Default)]
pub struct Caches {
    pub sites: Vec<Cache>,
    table_words: usize,
    stored_words: usize,
}

#[derive(Default)]
pub struct Cache {
    asleep: u32,
    hits: u32,
    misses: u32,
    naps: u32,
    outcomes: Table,
    /// From the words of the slots to a place in `bits`.
    bindings: Table,
    pub bits: Vec<[Bits; 2]>,
    /// Outcomes longer than a word.
    pub pool: Vec<u64>,
}

#[derive(Default)]
pub struct Key {
    words: [u64; MAX_KEY + Bits::WORDS],
    length: usize,
}

pub enum Recall {
    Hit(u64),
    Miss,
    Skip,
}

impl Machine {
    #[inline(always)]
    pub(super) fn is_asleep(&mut self, site: &Site) -> bool {
        let asleep = &mut self.caches.sites[site.number].asleep;
        *asleep > 0 && {
            *asleep -= 1;
            true
        }
    }

    #[inline(always)]
    pub(super) fn read_key(&mut self, site: &Site, key: &mut Key) -> Option<()> {
        for (word, read) in key.words.iter_mut().zip(&site.reads) {
            let value = match *read {
                Read::Slot(slot) => self.slots[slot],
                Read::Var(variable) => self.current[variable],
                Read::Next(variable) => self.read_next(variable),
                Read::Path { variable, next, ref keys } => {
                    let mut value = if next { self.read_next(variable) } else { self.current[variable] };
                    for key in keys {
                        let key = match *key {
                            PathKey::Const(key) => key,
                            PathKey::Slot(slot) => self.slots[slot],
                        };
                        value = value.items()[value.position(key)?];
                    }
                    value
                }
            };
            *word = self.cacheable(value)?.word();
        }
        key.length = site.reads.len();
        Some(())
    }

    /// The one word for a value, if it has one or the store can spare the room.
    #[inline(always)]
    pub(super) fn cacheable(&mut self, value: Value) -> Option<Value> {
        if value.is_unique() { value.as_marker().is_none().then_some(value) } else { self.store_for_cache(value) }
    }

    fn store_for_cache(&mut self, value: Value) -> Option<Value> {
        if self.caches.stored_words > STORE_BUDGET || value.items().len() > 1024 {
            return None;
        }
        let before = Value::words_stored();
        let kept = value.keep();
        self.caches.stored_words += Value::words_stored() - before + if kept.is_unique() { 0 } else { 64 };
        kept.is_unique().then_some(kept)
    }

    #[inline(always)]
    pub(super) fn recall(&mut self, site: &Site, key: &mut Key) -> Recall {
        if self.read_key(site, key).is_none() {
            self.count_miss(site);
            return Recall::Skip;
        }
        let cache = &mut self.caches.sites[site.number];
        if !site.indexed {
            let Some(row) = cache.outcomes.find(&key.words[..key.length]) else { return Recall::Miss };
            cache.hits = cache.hits.saturating_add(1);
            return Recall::Hit(row[1]);
        }
        let Some((place, _)) = cache.binding(&key.words[..site.slots]) else { return Recall::Miss };
        let footprint = cache.bits[place][0];
        match cache.outcomes.find(key.with(self.bits & footprint, self.dictionary.words())) {
            Some(row) if self.bits_end <= Table::horizon(row) => {
                self.touched |= footprint;
                self.horizon = self.horizon.min(Table::horizon(row));
                let outcome = row[1];
                cache.hits = cache.hits.saturating_add(1);
                Recall::Hit(outcome)
            }
            _ => Recall::Miss,
        }
    }

    /// After a miss: evaluates, and remembers the word that `outcome` makes of the result, if it makes one.
    #[inline]
    pub(super) fn record<T: Copy>(
        &mut self,
        site: &Site,
        key: &mut Key,
        evaluate: impl FnOnce(&mut Machine) -> Outcome<T>,
        outcome: impl FnOnce(&mut Machine, &mut T) -> Option<u64>,
    ) -> Outcome<T> {
        let outer = (self.touched, self.horizon);
        if site.indexed {
            (self.touched, self.horizon) = (Bits::default(), self.dictionary.entries.len());
            site.lazies.iter().for_each(|&slot| self.slots[slot] = UNSET);
        }
        let mut result = evaluate(self);
        self.count_miss(site);
        if let Some(word) = result.as_mut().ok().and_then(|value| outcome(self, value)) {
            self.remember(site, key, word);
        }
        if site.indexed {
            self.touched |= outer.0;
            self.horizon = self.horizon.min(outer.1);
        }
        result
    }

    fn remember(&mut self, site: &Site, key: &mut Key, outcome: u64) {
        let (cache, budget) = (&mut self.caches.sites[site.number], &mut self.caches.table_words);
        let stored = if site.indexed {
            cache.bind(&key.words[..site.slots], 0, budget).is_some_and(|place| {
                cache.bits[place][0] |= self.touched;
                let key = key.with(self.bits & cache.bits[place][0], self.dictionary.words());
                cache.outcomes.insert(key, self.horizon, outcome, budget)
            })
        } else {
            cache.outcomes.insert(&key.words[..key.length], 0, outcome, budget)
        };
        if !stored || cache.pool.len() > TABLE_BUDGET / 4 {
            cache.empty();
        }
    }

    pub(super) fn count_miss(&mut self, site: &Site) {
        let cache = &mut self.caches.sites[site.number];
        cache.misses += 1;
        if cache.misses < WINDOW {
            return;
        }
        if u64::from(cache.hits) * u64::from(site.gain) < 4 * u64::from(WINDOW) {
            cache.asleep = (2 * WINDOW) << cache.naps.min(12);
            cache.naps += 1;
        } else {
            cache.naps = cache.naps.saturating_sub(1);
        }
        (cache.hits, cache.misses) = (0, 0);
    }

    /// The place for the two masks of a site under this key, with how many bits they cover.
    #[inline(always)]
    pub(super) fn masks(&mut self, site: &Site, key: &Key) -> Option<(usize, usize)> {
        let cache = &mut self.caches.sites[site.number];
        cache.hits = cache.hits.saturating_add(1);
        cache.binding(&key.words[..key.length])
    }

    pub(super) fn store_masks(&mut self, site: &Site, key: &Key, covered: usize, masks: [Bits; 2]) {
        let cache = &mut self.caches.sites[site.number];
        match cache.bind(&key.words[..key.length], covered, &mut self.caches.table_words) {
            Some(place) => cache.bits[place] = masks,
            None => cache.empty(),
        }
    }
}

impl Key {
    #[inline(always)]
    fn with(&mut self, bits: Bits, words: usize) -> &[u64] {
        self.words[self.length..self.length + Bits::WORDS].copy_from_slice(&bits.0);
        &self.words[..self.length + words]
    }
}

impl Cache {
    #[inline(always)]
    fn binding(&self, slots: &[u64]) -> Option<(usize, usize)> {
        self.bindings.find(slots).map(|row| (row[1] as usize, Table::horizon(row)))
    }

    fn bind(&mut self, slots: &[u64], horizon: usize, budget: &mut usize) -> Option<usize> {
        let place = self.binding(slots).map_or(self.bits.len(), |found| found.0);
        if place == self.bits.len() {
            self.bits.push([Bits::default(); 2]);
        }
        self.bindings.insert(slots, horizon, place as u64, budget).then_some(place)
    }

    fn empty(&mut self) {
        for table in [&mut self.outcomes, &mut self.bindings] {
            table.rows.fill(0);
            table.length = 0;
        }
        self.bits.clear();
        self.pool.clear();
    }
}

/// Open addressing over keys of one width, stored in line. A row is its horizon plus one, its outcome and its key.
#[derive(Default)]
struct Table {
    rows: Vec<u64>,
    stride: usize,
    mask: usize,
    length: usize,
}

impl Table {
    #[inline(always)]
    fn horizon(row: &[u64]) -> usize {
        row[0] as usize - 1
    }

    /// Where the key's row starts, or where it would.
    #[inline(always)]
    fn probe(&self, key: &[u64]) -> usize {
        let sum = key.iter().fold(0u64, |sum, word| (sum.rotate_left(23) ^ word).wrapping_mul(0xf135_7aea_2e62_a9c5));
        let mut at = mix(sum, 0) as usize;
        loop {
            let start = (at & self.mask) * self.stride;
            let row = &self.rows[start..start + self.stride];
            if row[0] == 0 || row[2..].iter().zip(key).all(|(a, b)| a == b) {
                return start;
            }
            at = at.wrapping_add(1);
        }
    }

    #[inline(always)]
    fn find(&self, key: &[u64]) -> Option<&[u64]> {
        if self.stride != key.len() + 2 {
            return None;
        }
        let start = self.probe(key);
        Some(&self.rows[start..start + 2]).filter(|row| row[0] != 0)
    }

    /// False if the table is full and may not grow.
    fn insert(&mut self, key: &[u64], horizon: usize, outcome: u64, budget: &mut usize) -> bool {
        if self.stride != key.len() + 2 {
            *budget -= self.rows.len();
            *self = Table { rows: vec![0; 8 * (key.len() + 2)], stride: key.len() + 2, mask: 7, length: 0 };
            *budget += self.rows.len();
        }
        if 2 * self.length > self.mask {
            if self.mask >= 63 && (self.mask + 1 >= MAX_ROWS || *budget + self.rows.len() > TABLE_BUDGET) {
                return false;
            }
            *budget += self.rows.len();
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
}
