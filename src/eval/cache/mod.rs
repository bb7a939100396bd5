//! Caches of outcomes, keyed by what the evaluation read.
//!
//! # Terms
//!
//! - A *slot* holds the value of a bound name (`eval/slot.rs`). A *binding* is a value for each
//!   slot that a node reads.
//! - An *indexed* variable is a set that is stored as *bits*, one for each element that the
//!   *dictionary* has numbered so far (`eval/index.rs`). Any other variable is *plain*: one word.
//!
//! # What is cached
//!
//! A *site* is a node that the compiler has given a cache: `eval/compile/memoize.rs` chooses them
//! for values and formulas, and `eval/compile/action.rs` for actions. Each thread has a [`Cache`]
//! of its own for each site, and `eval/cache_site.rs` has the lookups. The *outcome* that a cache
//! stores is one word: the value of an expression, the truth of a formula, or where in
//! [`Cache::pool`] the changes of an action are. A fault is never stored.
//!
//! Loops over indexed variables keep their masks and a [`ForallMemo`] here too; see
//! `eval/compile/masks.rs`.
//!
//! # The key
//!
//! A key has a word for each slot and each plain variable that the node reads. If the node reads a
//! variable only at a few places such as `x[k]`, the words of those parts stand in for it.
//!
//! If the node reads indexed variables, the key ends with `state's bits & footprint`. Each binding
//! has one *footprint*: a mask of every bit that an evaluation with that binding has depended on so
//! far.
//!
//! # Why a hit is exact
//!
//! - A node that prints, draws at random or reads something outside the state gets no cache. So an
//!   outcome depends on nothing but what was read. A CHOOSE under `--choose-any` rules out a
//!   cache too, except for an action, whose outcome has the steps for every witness.
//! - A key holds whole words, not a hash, and each must be the only word for its value
//!   ([`Value::is_unique`]). If something that is read has no such word, the node is evaluated
//!   without the cache.
//! - A footprint only grows, and that leaves older entries valid: a state that matches an entry
//!   under the larger footprint matches it under the smaller one that it was stored with.
//! - An evaluation says nothing about bits that were not yet in the dictionary. So an entry has a
//!   *horizon*, the number of bits that it knew of, and a state with a later bit does not use it.
//!
//! # When a cache is off
//!
//! Without optimisation there are no sites. Otherwise a cache is disabled for a while when it costs
//! more time than it saves ([`admission`]), and is cleared when it has outgrown its share of the
//! memory. Neither changes a result.

mod admission;
mod key;
mod table;

use super::bits::Bits;
use crate::value::Value;
use admission::Admission;
pub use key::{Bank, Key, Location, MAX_KEY, Path, PathKey};
use table::{Budget, Table};

/// The bytes that one thread's caches may take for tables and stored values, unless memory is
/// short. Each cache's pool comes on top, up to [`Caches::pool_limit`].
const MAX_BYTES: usize = 80 << 20;

/// The caches of one thread, and the memory that they may take.
pub struct Caches {
    /// The cache of each site, by the site's number.
    pub sites: Vec<Cache>,
    /// A cache of membership tests that came out true, as `[set, element]`. It belongs to no site;
    /// `value/symbolic/membership.rs` uses it.
    pub members: Vec<[Value; 2]>,
    /// The words that the hash tables of all sites share.
    pub table_budget: Budget,
    /// How many more words may be added to the store of values for the sake of a cache. The store
    /// is never freed.
    pub store_room: usize,
    /// How many words the pool of one cache may have.
    pub pool_limit: usize,
}

impl Default for Caches {
    fn default() -> Caches {
        Caches::within(MAX_BYTES)
    }
}

impl Caches {
    fn within(bytes: usize) -> Caches {
        let words = bytes.min(MAX_BYTES) / 8;
        Caches {
            sites: Vec::new(),
            members: Vec::new(),
            table_budget: Budget::of(words / 5 * 3),
            store_room: words / 5 * 2,
            pool_limit: words / 20,
        }
    }

    /// Forgets every outcome, and takes about this many bytes from here on.
    pub fn shrink(&mut self, bytes: usize) {
        let sites = self.sites.iter().map(|_| Cache::default()).collect();
        let members = std::mem::take(&mut self.members);
        *self = Caches { sites, members, ..Caches::within(bytes) };
    }
}

/// What one thread has stored for one site.
#[derive(Default)]
pub struct Cache {
    /// Whether the cache is worth using.
    pub admission: Admission,
    /// From a key to an outcome and its horizon.
    pub outcomes: Table,
    /// From the words of the slots to a position in `bindings`.
    binding_numbers: Table,
    /// For a site that reads indexed variables: what is known for each binding of its slots.
    pub bindings: Vec<Binding>,
    /// For an action: the changes of its steps. Each outcome is a start and a length in here.
    pub pool: Vec<u64>,
    /// For a `\A` over an indexed variable: what was found in the last state.
    pub forall: Option<Box<ForallMemo>>,
}

impl Cache {
    /// The outcome under a key that has no bits. Finding one counts as a hit.
    #[inline(always)]
    pub fn find(&mut self, key: &[u64]) -> Option<u64> {
        let entry = self.outcomes.find(key)?;
        self.admission.hit();
        Some(entry.word)
    }

    /// The position in `bindings` for these words of the slots.
    #[inline(always)]
    pub fn find_binding(&self, slots: &[u64]) -> Option<usize> {
        Some(self.binding_numbers.find(slots)?.word as usize)
    }

    /// The position in `bindings` for these words of the slots, new if need be. Nothing if there is
    /// no room for a new one, and then the cache must be cleared.
    pub fn find_or_add_binding(&mut self, slots: &[u64], budget: &mut Budget) -> Option<usize> {
        if let Some(number) = self.find_binding(slots) {
            return Some(number);
        }

        let number = self.bindings.len();
        self.bindings.push(Binding::default());
        self.binding_numbers.insert(slots, 0, number as u64, budget).then_some(number)
    }

    /// Forgets the outcomes and the bindings, but keeps their memory.
    pub fn clear(&mut self) {
        self.outcomes.clear();
        self.binding_numbers.clear();
        self.bindings.clear();
        self.pool.clear();
    }
}

/// What a site knows for one binding of its slots.
#[derive(Clone, Copy, Default)]
pub struct Binding {
    /// For a site with outcomes: the footprint, and `state's bits & footprint` at the last hit.
    /// For a loop: the elements for which its body is sure to be false, and sure to be true.
    pub bits: [Bits; 2],
    /// The horizon of that hit, or the number of bits that the masks cover.
    pub horizon: usize,
    /// The outcome of that hit.
    pub last_outcome: Option<u64>,
}

/// The bits that an evaluation depended on, among the first `horizon` of the dictionary.
#[derive(Clone, Copy, Default)]
pub struct Dependencies {
    pub touched: Bits,
    pub horizon: usize,
}

/// The elements for which the body of a `\A` held in the last state in which it was evaluated.
#[derive(Default)]
pub struct ForallMemo {
    /// What the body read of that state's plain variables.
    pub key: Option<Key>,
    /// The bits of that state.
    pub bits: Bits,
    /// The elements for which the body held.
    pub verified: Bits,
    /// What the body depended on for each of them, by the element's number.
    pub dependencies: Vec<Dependencies>,
}
