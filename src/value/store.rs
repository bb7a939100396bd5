//! The hash-consing store, shared by all threads: equal values get one word.

use std::cell::Cell;
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::word::Symbol;
use super::{Kind, Scratch, Value, Values, below, deep, model_type};

const SHARDS: usize = 16;
/// An entry of a table is an address, with this many bits, under some bits of hash.
const ADDRESS_BITS: u32 = 48;

/// Open addressing that is read without a lock. A table that has been outgrown stays, since a
/// reader may be in it.
#[repr(align(128))]
struct Shard {
    current: AtomicUsize,
    tables: [OnceLock<Box<[AtomicU64]>>; 28],
    /// How many entries there are. Writers hold this.
    length: Mutex<usize>,
}

static COMPOUNDS: [Shard; SHARDS] = [const {
    Shard {
        current: AtomicUsize::new(0),
        tables: [const { OnceLock::new() }; 28],
        length: Mutex::new(0),
    }
}; SHARDS];
static SYMBOLS: LazyLock<Mutex<FxHashMap<&'static str, &'static Symbol>>> =
    LazyLock::new(Mutex::default);

thread_local! {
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
        if self.is_unique() { self } else { self.store(0) }
    }

    fn store(self, level: u32) -> Value {
        let kind = self.kind();
        let items = self.items();
        let Some(loose) = items
            .iter()
            .position(|item| !item.is_unique())
            .or((kind >= Kind::Functions).then_some(0))
        else {
            return intern(kind, items);
        };

        if self.is_permanent() {
            return self;
        }

        let mut copy = Values::new();
        let mut unique = kind < Kind::Functions;
        items.iter().for_each(|&item| copy.push(item));
        let items = &mut copy[..];
        for item in &mut items[loose..] {
            if !item.is_unique() {
                *item = below(level, |level| item.store(level));
            }
            unique &= item.is_unique();
        }

        if unique {
            intern(kind, items)
        } else {
            Value::permanent(kind, items, false)
        }
    }

    /// The equal of a temporary in the store, or nothing if it has none. Where that is dear to find
    /// out, itself.
    pub(super) fn twin(self) -> Option<Value> {
        let kind = self.kind();
        let items = self.items();
        let is_flat = kind < Kind::Functions && items.iter().all(|item| item.is_unique());
        if is_flat {
            look_up(hash(kind, items), kind, items)
        } else {
            Some(self)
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
            None => deep(|| {
                self.items()
                    .iter()
                    .fold(self.kind() as u64, |hash, item| mix(hash, item.content_hash()))
            }),
        }
    }
}

/// A hash of some words. The products do not wait for each other.
#[inline(always)]
pub fn hash_words(seed: u64, words: impl Iterator<Item = u64>) -> u64 {
    let (sum, _) = words.fold((seed, 0x9e37_79b9_7f4a_7c15u64), |(sum, salt), word| {
        let product = u128::from(word ^ salt) * 0xf135_7aea_2e62_a9c5;
        (
            sum.wrapping_add(product as u64 ^ (product >> 64) as u64),
            salt.wrapping_add(0x2d35_8dcc_aa6c_78a5),
        )
    });
    sum
}

#[inline(always)]
fn hash(kind: Kind, items: &[Value]) -> u64 {
    hash_words(kind as u64, items.iter().map(|item| item.word()))
}

#[inline]
fn intern(kind: Kind, items: &[Value]) -> Value {
    let wanted = hash(kind, items);
    look_up(wanted, kind, items).unwrap_or_else(|| shard(wanted).insert(wanted, kind, items))
}

#[inline(always)]
fn shard(hash: u64) -> &'static Shard {
    &COMPOUNDS[(hash >> 40) as usize % SHARDS]
}

#[inline(always)]
fn look_up(hash: u64, kind: Kind, items: &[Value]) -> Option<Value> {
    let shard = shard(hash);
    find(shard.tables[shard.current.load(Ordering::Acquire)].get()?, hash, kind, items).ok()
}

fn stored(entry: u64) -> Value {
    Value::from_word(entry & ((1 << ADDRESS_BITS) - 1))
}

/// The compound, or the free place where it would be.
#[inline(always)]
fn find(table: &[AtomicU64], hash: u64, kind: Kind, items: &[Value]) -> Result<Value, usize> {
    let mut at = hash as usize;
    loop {
        at &= table.len() - 1;
        let entry = table[at].load(Ordering::Acquire);
        if entry == 0 {
            return Err(at);
        }

        let found = stored(entry);
        if (entry ^ hash) >> ADDRESS_BITS == 0
            && found.kind() == kind
            && found.items().len() == items.len()
            && found.items().iter().zip(items).all(|(a, b)| a == b)
        {
            return Ok(found);
        }
        at += 1;
    }
}

impl Shard {
    #[inline(never)]
    fn insert(&self, wanted: u64, kind: Kind, items: &[Value]) -> Value {
        let mut length = self.length.lock().unwrap_or_else(PoisonError::into_inner);
        let table_of = |generation: usize| {
            self.tables[generation]
                .get_or_init(|| (0..64usize << generation).map(|_| AtomicU64::new(0)).collect())
        };
        let generation = self.current.load(Ordering::Relaxed);
        let table = table_of(generation);
        let free = match find(table, wanted, kind, items) {
            Ok(found) => return found,
            Err(free) => free,
        };
        let value = Value::permanent(kind, items, true);
        assert!(
            value.word() >> ADDRESS_BITS == 0,
            "an address has more than {ADDRESS_BITS} bits"
        );
        table[free].store(wanted >> ADDRESS_BITS << ADDRESS_BITS | value.word(), Ordering::Release);
        WORDS_STORED.set(WORDS_STORED.get() + 5 + items.len());
        *length += 1;
        if 3 * *length > 2 * table.len() {
            let larger = table_of(generation + 1);
            let entries = table
                .iter()
                .map(|entry| entry.load(Ordering::Relaxed))
                .filter(|&entry| entry != 0);
            let mut ahead = entries.clone().skip(16);
            for entry in entries {
                ahead.next().into_iter().for_each(|later| stored(later).prefetch());
                let old = stored(entry);
                if let Err(free) =
                    find(larger, hash(old.kind(), old.items()), old.kind(), old.items())
                {
                    larger[free].store(entry, Ordering::Relaxed);
                }
            }
            self.current.store(generation + 1, Ordering::Release);
        }
        value
    }
}

fn symbol(text: &str) -> &'static Symbol {
    let mut symbols = SYMBOLS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(symbol) = symbols.get(text) {
        return symbol;
    }

    let prefix = (0..8)
        .fold(0, |prefix, at| prefix << 8 | u64::from(*text.as_bytes().get(at).unwrap_or(&0)));
    Scratch::spend(text.len() / 8);
    let symbol = Box::leak(Box::new(Symbol {
        prefix,
        model_type: model_type(text),
        text: text.into(),
    }));
    symbols.insert(&symbol.text, symbol);
    symbol
}
