//! The hash-consing store, shared by all threads: equal values get one word.

use std::cell::Cell;
use std::hash::BuildHasher;
use std::sync::{LazyLock, Mutex, PoisonError};

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::word::Symbol;
use super::{Kind, Value, Values};

const SHARDS: usize = 64;
const RECENT: usize = 1 << 15;

#[repr(align(64))]
struct Shard(Mutex<HashTable<Value>>);

static COMPOUNDS: [Shard; SHARDS] = [const { Shard(Mutex::new(HashTable::new())) }; SHARDS];
static SYMBOLS: LazyLock<Mutex<FxHashMap<&'static str, &'static Symbol>>> = LazyLock::new(Mutex::default);

thread_local! {
    /// The last compound stored under each hash, so that most lookups take no lock.
    static LATEST: Box<[Cell<Value>]> = vec![Cell::new(Value::FALSE); RECENT].into();
    static WORDS_STORED: Cell<usize> = const { Cell::new(0) };
}

/// Folds a word into a hash.
#[inline(always)]
pub fn mix(hash: u64, word: u64) -> u64 {
    let product = u128::from(hash ^ word ^ 0x2d35_8dcc_aa6c_78a5) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

impl Value {
    pub fn string(text: &str) -> Value {
        Value::from_symbol(symbol(text), false)
    }

    pub fn model(name: &str) -> Value {
        Value::from_symbol(symbol(name), true)
    }

    /// The text of a string or the name of a model value.
    pub fn text(self) -> Option<&'static str> {
        self.symbol().map(|symbol| &*symbol.text)
    }

    /// The same value, made permanent. It is unique unless it holds a set whose description is not.
    #[inline(always)]
    pub fn keep(self) -> Value {
        if self.is_unique() { self } else { self.store() }
    }

    fn store(self) -> Value {
        let (kind, items) = (self.kind(), self.items());
        if kind < Kind::Functions && items.iter().all(|item| item.is_unique()) {
            return intern(kind, items);
        }
        let items: Values = items.iter().map(|item| item.keep()).collect();
        if kind < Kind::Functions && items.iter().all(|item| item.is_unique()) {
            intern(kind, &items)
        } else {
            Value::permanent(kind, &items, false)
        }
    }

    /// How many words this thread has added to the store.
    pub fn words_stored() -> usize {
        WORDS_STORED.get()
    }

    /// A hash that is the same in every run.
    pub fn content_hash(self) -> u64 {
        match self.text() {
            Some(text) => mix(self.kind() as u64, FxBuildHasher.hash_one(text)),
            None if !self.is_compound() => mix(0, self.word()),
            None => self.items().iter().fold(self.kind() as u64, |hash, item| mix(hash, item.content_hash())),
        }
    }
}

#[inline]
fn hash(kind: Kind, items: &[Value]) -> u64 {
    let sum = items
        .iter()
        .fold(kind as u64, |sum, item| (sum.rotate_left(23) ^ item.word()).wrapping_mul(0xf135_7aea_2e62_a9c5));
    mix(sum, 0)
}

fn intern(kind: Kind, items: &[Value]) -> Value {
    let wanted = hash(kind, items);
    let matches = |found: &Value| {
        found.kind() == kind
            && found.items().len() == items.len()
            && found.items().iter().zip(items).all(|(a, b)| a == b)
    };
    LATEST.with(|latest| {
        let recent = &latest[(wanted >> 32) as usize % RECENT];
        if !matches(&recent.get()) {
            let shard = &COMPOUNDS[(wanted >> 48) as usize % SHARDS];
            let mut table = shard.0.lock().unwrap_or_else(PoisonError::into_inner);
            let entry = table.entry(wanted, matches, |other| hash(other.kind(), other.items())).or_insert_with(|| {
                WORDS_STORED.set(WORDS_STORED.get() + 3 + items.len());
                Value::permanent(kind, items, true)
            });
            recent.set(*entry.get());
        }
        recent.get()
    })
}

fn symbol(text: &str) -> &'static Symbol {
    let mut symbols = SYMBOLS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(symbol) = symbols.get(text) {
        return symbol;
    }
    let prefix = (0..8).fold(0, |prefix, at| prefix << 8 | u64::from(*text.as_bytes().get(at).unwrap_or(&0)));
    let symbol = Box::leak(Box::new(Symbol { prefix, text: text.into() }));
    symbols.insert(&symbol.text, symbol);
    symbol
}
