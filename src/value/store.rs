//! The hash-consing store, shared by all threads: equal values get one word.

use std::cell::Cell;
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::word::Symbol;
use super::{Kind, Scratch, Value, Values, deep, descend, model_type};

/// The store is split by hash into this many parts, so that writers seldom wait for each other.
const SHARDS: usize = 16;
/// How many tables a shard can go through, each twice the size of the one before.
const GENERATIONS: usize = 28;
/// An entry of a table is an address, with this many bits, under some bits of hash.
const ADDRESS_BITS: u32 = 48;

/// A hash table with open addressing that is read without a lock. A table that has been outgrown
/// stays, since a reader may be in it.
#[repr(align(128))]
struct Shard {
    /// Which of `tables` is in use.
    current: AtomicUsize,
    tables: [OnceLock<Box<[AtomicU64]>>; GENERATIONS],
    /// How many entries there are. Writers hold this.
    length: Mutex<usize>,
}

static COMPOUNDS: [Shard; SHARDS] = [const {
    Shard {
        current: AtomicUsize::new(0),
        tables: [const { OnceLock::new() }; GENERATIONS],
        length: Mutex::new(0),
    }
}; SHARDS];

/// The one symbol for each text.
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
    /// The string with this text.
    pub fn string(text: &str) -> Value {
        let is_model = false;
        Value::from_symbol(symbol(text), is_model)
    }

    /// The model value with this name.
    pub fn model(name: &str) -> Value {
        let is_model = true;
        Value::from_symbol(symbol(name), is_model)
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

    /// [`Value::keep`] for a compound that is not unique. `level` is the count that [`descend`]
    /// keeps.
    fn store(self, level: u32) -> Value {
        let kind = self.kind();
        let items = self.items();
        let has_one_form = kind < Kind::Functions;
        let first_loose = match items.iter().position(|item| !item.is_unique()) {
            Some(at) => at,
            None if has_one_form => return intern(kind, items),
            None => 0,
        };
        if self.is_permanent() {
            return self;
        }

        let mut copy = Values::new();
        for &item in items {
            copy.push(item);
        }
        let items = &mut copy[..];

        // The items are stored first. The whole can be unique only if they all are.
        let mut unique = has_one_form;
        for item in &mut items[first_loose..] {
            if !item.is_unique() {
                *item = descend(level, |level| item.store(level));
            }
            unique &= item.is_unique();
        }

        if unique {
            intern(kind, items)
        } else {
            Value::permanent(kind, items, unique)
        }
    }

    /// The equal of a temporary in the store, or nothing if it has none. Where that is dear to find
    /// out, itself.
    pub(super) fn stored_equal(self) -> Option<Value> {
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
                let mut hash = self.kind() as u64;
                for item in self.items() {
                    hash = mix(hash, item.content_hash());
                }
                hash
            }),
        }
    }
}

/// A hash of some words. The products do not wait for each other.
#[inline(always)]
pub fn hash_words(seed: u64, words: impl Iterator<Item = u64>) -> u64 {
    let (sum, _) = words.fold((seed, 0x9e37_79b9_7f4a_7c15u64), |(sum, salt), word| {
        let product = u128::from(word ^ salt) * 0xf135_7aea_2e62_a9c5;
        let mixed = product as u64 ^ (product >> 64) as u64;
        let next_salt = salt.wrapping_add(0x2d35_8dcc_aa6c_78a5);
        (sum.wrapping_add(mixed), next_salt)
    });
    sum
}

#[inline(always)]
fn hash(kind: Kind, items: &[Value]) -> u64 {
    hash_words(kind as u64, items.iter().map(|item| item.word()))
}

/// The stored compound of this kind with these items, which are all unique. It is added if it is
/// new.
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
    let generation = shard.current.load(Ordering::Acquire);
    let table = shard.tables[generation].get()?;
    find(table, hash, kind, items).ok()
}

/// The compound that an entry of a table points to.
fn value_in(entry: u64) -> Value {
    Value::from_word(entry & ((1 << ADDRESS_BITS) - 1))
}

/// The compound, or else the free place where it would be.
#[inline(always)]
fn find(table: &[AtomicU64], hash: u64, kind: Kind, items: &[Value]) -> Result<Value, usize> {
    let mut at = hash as usize;
    loop {
        at &= table.len() - 1;
        let entry = table[at].load(Ordering::Acquire);
        if entry == 0 {
            return Err(at);
        }

        let found = value_in(entry);
        let hashes_agree = (entry ^ hash) >> ADDRESS_BITS == 0;
        if hashes_agree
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
    /// Adds the compound whose hash is `wanted`, unless another thread has just done so.
    #[inline(never)]
    fn insert(&self, wanted: u64, kind: Kind, items: &[Value]) -> Value {
        let mut length = self.length.lock().unwrap_or_else(PoisonError::into_inner);
        let generation = self.current.load(Ordering::Relaxed);
        let table = self.table(generation);
        let free = match find(table, wanted, kind, items) {
            Ok(found) => return found,
            Err(free) => free,
        };

        let unique = true;
        let value = Value::permanent(kind, items, unique);
        assert!(
            value.word() >> ADDRESS_BITS == 0,
            "an address has more than {ADDRESS_BITS} bits"
        );

        // With `Release`, a reader that sees the entry also sees the compound.
        let hash_bits = wanted >> ADDRESS_BITS << ADDRESS_BITS;
        table[free].store(hash_bits | value.word(), Ordering::Release);
        *length += 1;

        // The five words are about what the header and a share of the tables take.
        WORDS_STORED.set(WORDS_STORED.get() + 5 + items.len());

        let is_crowded = 3 * *length > 2 * table.len();
        if is_crowded {
            rehash(table, self.table(generation + 1));
            self.current.store(generation + 1, Ordering::Release);
        }
        value
    }

    /// The table of a generation, which is made when it is first asked for.
    #[inline]
    fn table(&self, generation: usize) -> &[AtomicU64] {
        let empty_table = || (0..64usize << generation).map(|_| AtomicU64::new(0)).collect();
        self.tables[generation].get_or_init(empty_table)
    }
}

/// Copies the entries of a table into a larger one, which no reader has yet.
fn rehash(table: &[AtomicU64], larger: &[AtomicU64]) {
    let entries = table
        .iter()
        .map(|entry| entry.load(Ordering::Relaxed))
        .filter(|&entry| entry != 0);

    // Each compound is read to hash it again, so start loading it some turns before.
    let mut ahead = entries.clone().skip(16);
    for entry in entries {
        if let Some(later) = ahead.next() {
            value_in(later).prefetch();
        }

        let compound = value_in(entry);
        let kind = compound.kind();
        let items = compound.items();
        if let Err(free) = find(larger, hash(kind, items), kind, items) {
            larger[free].store(entry, Ordering::Relaxed);
        }
    }
}

/// The one symbol with this text, which is never freed.
fn symbol(text: &str) -> &'static Symbol {
    let mut symbols = SYMBOLS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(symbol) = symbols.get(text) {
        return symbol;
    }

    // The first byte is the highest, so that prefixes are in the order of their texts.
    let mut prefix = 0;
    for at in 0..8 {
        let byte = text.as_bytes().get(at).copied().unwrap_or(0);
        prefix = prefix << 8 | u64::from(byte);
    }

    Scratch::spend(text.len() / 8);
    let symbol = Box::leak(Box::new(Symbol {
        prefix,
        model_type: model_type(text),
        text: text.into(),
    }));
    symbols.insert(&symbol.text, symbol);
    symbol
}
