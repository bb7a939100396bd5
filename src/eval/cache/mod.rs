//! Remembering outcomes by what was read.
//!
//! A site's key is the words of the slots and plain variables that it reads. For indexed variables
//! it adds the state's bits under the site's *footprint*: every bit that an evaluation with these
//! slots has depended on so far. A footprint only grows, and that leaves older entries valid: a
//! state that agrees with one on the larger footprint agrees with it on the smaller. Bits that did
//! not exist when an entry was made are beyond its *horizon*, and a state that has one does not use
//! the entry.

mod admission;
mod key;
mod table;

use super::bits::Bits;
use crate::value::Value;
use admission::Admission;
pub use key::{Key, MAX_KEY, Path, PathKey, Place, Read};
use table::{Allowance, Table};

/// The bytes that one thread's caches may take, unless memory is short.
const BUDGET: usize = 80 << 20;

pub struct Caches {
    pub sites: Vec<Cache>,
    /// For `symbolic::Conditions::known_members`.
    pub members: Vec<[Value; 2]>,
    pub table_words: Allowance,
    /// How many more words may be added to the store for the sake of a cache, and how many one pool
    /// may have.
    pub store_room: usize,
    pub pool_limit: usize,
}

impl Default for Caches {
    fn default() -> Caches {
        Caches::within(BUDGET)
    }
}

impl Caches {
    fn within(bytes: usize) -> Caches {
        let words = bytes.min(BUDGET) / 8;
        let table_words = Allowance::of(words / 5 * 3);
        let store_room = words / 5 * 2;
        let pool_limit = words / 20;
        Caches {
            sites: Vec::new(),
            members: Vec::new(),
            table_words,
            store_room,
            pool_limit,
        }
    }

    /// Forgets every outcome, and takes about this many bytes from now on.
    pub fn shrink(&mut self, bytes: usize) {
        let sites = self.sites.iter().map(|_| Cache::default()).collect();
        *self = Caches {
            sites,
            members: std::mem::take(&mut self.members),
            ..Caches::within(bytes)
        };
    }
}

#[derive(Default)]
pub struct Cache {
    pub admission: Admission,
    pub outcomes: Table,
    /// From the words of the slots to a place in `bindings`.
    pub places: Table,
    pub bindings: Vec<Binding>,
    /// Outcomes longer than a word.
    pub pool: Vec<u64>,
    pub verified: Option<Box<Verified>>,
}

/// What a site knows for one binding of its slots.
#[derive(Clone, Copy, Default)]
pub struct Binding {
    /// The footprint and the bits of the last hit under it; or a loop's two masks.
    pub bits: [Bits; 2],
    pub horizon: usize,
    pub outcome: Option<u64>,
}

/// The elements for which the body of a `\A` held in the last state, each with what it read.
#[derive(Default)]
pub struct Verified {
    pub key: Option<Key>,
    pub bits: Bits,
    pub elements: Bits,
    pub reads: Vec<(Bits, usize)>,
}

impl Cache {
    #[inline(always)]
    pub fn find(&mut self, key: &[u64]) -> Option<u64> {
        let (_, outcome) = self.outcomes.find(key)?;
        self.admission.hit();
        Some(outcome)
    }

    pub fn bind(&mut self, slots: &[u64], budget: &mut Allowance) -> Option<usize> {
        if let Some((_, place)) = self.places.find(slots) {
            return Some(place as usize);
        }
        self.bindings.push(Binding::default());
        self.places
            .insert(slots, 0, self.bindings.len() as u64 - 1, budget)
            .then_some(self.bindings.len() - 1)
    }

    pub fn empty(&mut self) {
        self.outcomes.clear();
        self.places.clear();
        self.bindings.clear();
        self.pool.clear();
    }
}
