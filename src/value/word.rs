//! A value is one word: an immediate, or the address of a header followed by more values.
//!
//! This is the crate's only unsafe code. Addresses make reading a value a single load, on any
//! thread, where indices would need a table and a lock. Compounds live in one of two places.
//! Permanent ones are never freed. Temporaries sit in their thread's [`Scratch`] area, and the rule
//! that the compiler cannot check is this: a temporary is not used after a [`Scratch::release`] to
//! a mark older than it, nor on another thread. `Value::keep` makes one permanent.
#![allow(unsafe_code)]

use std::cell::{Cell, RefCell};

use super::extent::Extent;
use super::kind::Kind;

/// A TLA+ value. `==` and `Hash` are of the word, which stands for the value only if it [is
/// unique](Value::is_unique); [`Value::same`] compares any two.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Value(u64);

/// The three lowest bits of a word, which say what the rest is.
const TAG: u64 = 7;
/// A compound in the store: no other word of this tag is equal to it.
const STORED: u64 = 0;
const INTEGER: u64 = 1;
/// A compound that may have equals elsewhere.
const LOOSE: u64 = 2;
const BOOLEAN: u64 = 3;
const STRING: u64 = 4;
const MODEL: u64 = 5;
const MARKER: u64 = 6;

/// The first word of a compound.
#[repr(C, align(8))]
struct Header {
    /// How many items follow.
    length: u32,
    kind: Kind,
    /// This and `nesting` are those of an [`Extent`]. Only a temporary has a nesting of 0.
    bulk: u8,
    nesting: u16,
}

/// The text of a string or a model value.
#[repr(align(8))]
pub(super) struct Symbol {
    /// The first bytes, so that most comparisons are of one number.
    pub prefix: u64,
    /// The type that a model value of this name has.
    pub model_type: Option<char>,
    pub text: Box<str>,
}

impl Value {
    pub const FALSE: Value = Value(BOOLEAN);
    pub const TRUE: Value = Value(8 | BOOLEAN);
    /// The largest magnitude of an integer that fits in the word.
    pub(super) const MAX_SMALL: i64 = (1 << 60) - 1;

    #[inline(always)]
    pub const fn boolean(truth: bool) -> Value {
        Value((truth as u64) << 3 | BOOLEAN)
    }

    /// A word that is no value, for the evaluator's own use.
    pub const fn marker(number: u32) -> Value {
        Value((number as u64) << 3 | MARKER)
    }

    /// An integer that is known to fit in the word.
    #[inline(always)]
    pub(super) const fn small(number: i64) -> Value {
        Value((number << 3) as u64 | INTEGER)
    }

    /// The string, or the model value, that has the symbol's text.
    pub(super) fn from_symbol(symbol: &'static Symbol, is_model: bool) -> Value {
        let address = std::ptr::from_ref(symbol).expose_provenance() as u64;
        let tag = if is_model { MODEL } else { STRING };
        Value(address | tag)
    }

    /// The bits of the word. Those of a string or a compound differ from run to run.
    #[inline(always)]
    pub const fn word(self) -> u64 {
        self.0
    }

    /// The inverse of [`Value::word`], for words that came from it.
    #[inline(always)]
    pub const fn from_word(word: u64) -> Value {
        Value(word)
    }

    /// The number, if this is an integer that fits in the word.
    #[inline(always)]
    pub fn as_small(self) -> Option<i64> {
        (self.0 & TAG == INTEGER).then_some(self.0 as i64 >> 3)
    }

    /// The number, if this is a [marker](Value::marker).
    #[inline(always)]
    pub fn as_marker(self) -> Option<u32> {
        (self.0 & TAG == MARKER).then_some((self.0 >> 3) as u32)
    }

    /// Whether this word is the only one for its value.
    #[inline(always)]
    pub fn is_unique(self) -> bool {
        self.0 & TAG != LOOSE
    }

    /// Whether it is unique and no marker.
    #[inline(always)]
    pub fn is_final(self) -> bool {
        // The two tags differ in one bit, so one test finds both.
        self.0 & (TAG & !(MARKER ^ LOOSE)) != LOOSE
    }

    /// Whether it is the address of a header and items, and no immediate.
    #[inline(always)]
    pub fn is_compound(self) -> bool {
        self.0 & (TAG & !LOOSE) == STORED
    }

    /// Whether both are immediates of one kind.
    #[inline(always)]
    pub fn is_atom_like(self, other: Value) -> bool {
        (self.0 ^ other.0) & TAG == 0 && !self.is_compound()
    }

    #[inline(always)]
    fn address<T>(self) -> *const T {
        std::ptr::with_exposed_provenance((self.0 & !TAG) as usize)
    }

    /// The symbol of a string or a model value.
    #[inline(always)]
    pub(super) fn symbol(self) -> Option<&'static Symbol> {
        let is_string_or_model = self.0 & (TAG & !1) == STRING;
        // SAFETY: these tags are only put on a `&'static Symbol`.
        is_string_or_model.then(|| unsafe { &*self.address() })
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        if self.is_compound() {
            // SAFETY: a compound's address is that of a live header.
            return unsafe { (*self.address::<Header>()).kind };
        }
        match self.0 & TAG {
            INTEGER => Kind::Integer,
            BOOLEAN => Kind::Boolean,
            STRING => Kind::String,
            MODEL => Kind::Model,
            _ => Kind::Marker,
        }
    }

    /// Whether this word will never stand for another value.
    #[inline(always)]
    pub(super) fn is_permanent(self) -> bool {
        // SAFETY: as in `kind`.
        self.is_unique() || unsafe { (*self.address::<Header>()).nesting > 0 }
    }

    /// The extent of a compound in the store; nothing for any other value.
    #[inline(always)]
    pub(super) fn extent(self) -> Option<Extent> {
        if self.0 & TAG != STORED {
            return None;
        }
        // SAFETY: as in `kind`.
        let header = unsafe { &*self.address::<Header>() };
        Some(Extent { bulk: header.bulk, nesting: header.nesting })
    }

    /// The words of a compound, which last as long as it does; none for an immediate. [`Kind`] says
    /// what they mean.
    #[inline(always)]
    pub fn items(self) -> &'static [Value] {
        if !self.is_compound() {
            return &[];
        }
        let header = self.address::<Header>();
        // SAFETY: `write` put `length` values after the header.
        unsafe { std::slice::from_raw_parts(header.add(1).cast(), (*header).length as usize) }
    }

    /// Asks the processor to start loading a compound.
    #[inline(always)]
    pub fn prefetch(self) {
        if self.is_compound() {
            // SAFETY: as in `kind`.
            prefetch(unsafe { &*self.address::<Header>() });
        }
    }

    /// A temporary compound.
    #[inline]
    pub(super) fn compound(kind: Kind, items: &[Value]) -> Value {
        Value::joined(kind, items, &[])
    }

    /// A temporary compound whose items are `first` and then `second`.
    #[inline]
    pub(super) fn joined(kind: Kind, first: &[Value], second: &[Value]) -> Value {
        let place = SCRATCH.with(|area| area.take(1 + first.len() + second.len(), grow_scratch));
        // SAFETY: the place is fresh and has room for the header and both lists.
        unsafe { write(place, kind, Extent::default(), first, second, LOOSE) }
    }

    /// A temporary compound of `first`, if given, and then `item(0)` to `item(count - 1)`, each
    /// written straight into its place.
    #[inline(always)]
    pub fn build<E>(
        kind: Kind,
        first: Option<Value>,
        count: usize,
        mut item: impl FnMut(usize) -> Result<Value, E>,
    ) -> Result<Value, E> {
        let skipped = usize::from(first.is_some());
        let place = SCRATCH.with(|area| area.take(1 + skipped + count, grow_scratch));
        let header = Header {
            length: (skipped + count) as u32,
            kind,
            bulk: 0,
            nesting: 0,
        };

        // SAFETY: the place is fresh and has room for all this. Nothing refers to it until every
        // item is written.
        unsafe {
            place.cast::<Header>().write(header);
            if let Some(first) = first {
                place.add(1).write(first);
            }
            for at in 0..count {
                place.add(1 + skipped + at).write(item(at)?);
            }
        }
        Ok(Value(place.expose_provenance() as u64 | LOOSE))
    }

    /// A temporary copy of a compound with one item changed.
    #[inline]
    pub(super) fn with_item(self, position: usize, item: Value) -> Value {
        assert!(position < self.items().len());
        let copy = Value::compound(self.kind(), self.items());
        // SAFETY: nothing else refers to the copy yet, and the position is inside it.
        unsafe { copy.address::<Value>().cast_mut().add(1 + position).write(item) };
        copy
    }

    /// A compound that is never freed. Only the store makes one `unique`, and only once for each
    /// value.
    pub(super) fn permanent(kind: Kind, items: &[Value], unique: bool) -> Value {
        let place = PERMANENT.with(|area| area.take(1 + items.len(), grow_permanent));
        let extent = Extent::of(items.iter().filter_map(|item| item.extent()));
        let tag = if unique { STORED } else { LOOSE };
        // SAFETY: as in `joined`.
        unsafe { write(place, kind, extent, items, &[], tag) }
    }
}

/// Writes at `place` the compound whose items are `first` and then `second`.
///
/// # Safety
/// `place` must have room for a header and both lists, and nothing may refer to that room.
#[inline(always)]
unsafe fn write(
    place: *mut Value,
    kind: Kind,
    extent: Extent,
    first: &[Value],
    second: &[Value],
    tag: u64,
) -> Value {
    let length = (first.len() + second.len()) as u32;
    let Extent { bulk, nesting } = extent;

    // SAFETY: every write is inside the room that the caller promises.
    unsafe {
        place.cast::<Header>().write(Header { length, kind, bulk, nesting });

        // Most compounds are a few words, which a call of `memcpy` costs more than. They are copied
        // as two chunks of a fixed size, one from each end, which may overlap.
        let mut next = place.add(1);
        for items in [first, second] {
            match *items {
                [] => {}
                [only] => next.write(only),
                _ if let (2..=4, Some(head), Some(tail)) =
                    (items.len(), items.first_chunk::<2>(), items.last_chunk::<2>()) =>
                {
                    next.cast::<[Value; 2]>().write(*head);
                    next.add(items.len() - 2).cast::<[Value; 2]>().write(*tail);
                }
                _ if let (5..=8, Some(head), Some(tail)) =
                    (items.len(), items.first_chunk::<4>(), items.last_chunk::<4>()) =>
                {
                    next.cast::<[Value; 4]>().write(*head);
                    next.add(items.len() - 4).cast::<[Value; 4]>().write(*tail);
                }
                _ => next.copy_from_nonoverlapping(items.as_ptr(), items.len()),
            }
            next = next.add(items.len());
        }
    }
    Value(place.expose_provenance() as u64 | tag)
}

/// The unused end of a block of words.
struct Area {
    free: Cell<*mut Value>,
    end: Cell<*mut Value>,
}

/// A block of temporaries.
struct Block {
    /// What `SPENT` was before the block was made, which tells whether it is older than a mark.
    spent_before: usize,
    /// Its capacity is the block. Its length stays 0.
    memory: Vec<Value>,
}

/// The fewest words that a block has.
const BLOCK_WORDS: usize = 1 << 16;

thread_local! {
    static SCRATCH: Area = const { Area::empty() };
    static PERMANENT: Area = const { Area::empty() };
    /// The blocks that hold this thread's temporaries, oldest first.
    static BLOCKS: RefCell<Vec<Block>> = const { RefCell::new(Vec::new()) };
    /// The words of the blocks, and of the strings made since the oldest mark.
    static SPENT: Cell<usize> = const { Cell::new(0) };
}

impl Block {
    fn contains(&self, address: *const Value) -> bool {
        let start = self.memory.as_ptr();
        (start..start.wrapping_add(self.memory.capacity())).contains(&address)
    }
}

impl Area {
    const fn empty() -> Area {
        Area {
            free: Cell::new(std::ptr::null_mut()),
            end: Cell::new(std::ptr::null_mut()),
        }
    }

    /// The address of this many fresh words. If they do not fit, `grow` gives a new block.
    #[inline(always)]
    fn take(&self, words: usize, grow: fn(usize) -> *mut Value) -> *mut Value {
        let free_bytes = self.end.get().addr() - self.free.get().addr();
        if free_bytes < words * size_of::<Value>() {
            let size = words.max(BLOCK_WORDS);
            self.free.set(grow(size));
            self.end.set(self.free.get().wrapping_add(size));
        }
        self.free.replace(self.free.get().wrapping_add(words))
    }
}

#[cold]
fn grow_scratch(words: usize) -> *mut Value {
    let mut memory = Vec::with_capacity(words);
    let start = memory.as_mut_ptr();
    BLOCKS.with_borrow_mut(|blocks| blocks.push(Block { spent_before: SPENT.get(), memory }));
    Scratch::spend(words);
    start
}

#[cold]
fn grow_permanent(words: usize) -> *mut Value {
    std::mem::ManuallyDrop::new(Vec::with_capacity(words)).as_mut_ptr()
}

/// A mark in this thread's area for temporaries.
#[derive(Clone, Copy)]
pub struct Scratch {
    spent: usize,
    free: *mut Value,
    end: *mut Value,
}

impl Scratch {
    /// Marks the present end of the temporaries, for a later [`Scratch::release`].
    #[inline]
    pub fn mark() -> Scratch {
        SCRATCH.with(|area| {
            // Without a block to return to, each release would free the only one.
            area.take(1, grow_scratch);
            area.free.set(area.free.get().wrapping_sub(1));
            Scratch {
                spent: SPENT.get(),
                free: area.free.get(),
                end: area.end.get(),
            }
        })
    }

    /// Whether at least a block of temporaries was made since the mark.
    #[inline]
    pub fn is_far_behind(self) -> bool {
        SPENT.get() > self.spent + BLOCK_WORDS
    }

    /// The words that this thread's evaluation has taken.
    #[inline(always)]
    pub(super) fn spent() -> usize {
        SPENT.get()
    }

    /// Counts words against the limit on one evaluation's memory.
    pub(super) fn spend(words: usize) {
        SPENT.set(SPENT.get() + words);
    }

    /// Whether this value is a temporary made since the mark, which a release would end.
    pub fn precedes(self, value: Value) -> bool {
        if value.is_unique() {
            return false;
        }

        // It is newer if it is in the rest of the mark's own block, or in a later block.
        let address = value.address::<Value>();
        if (self.free..self.end).contains(&address.cast_mut()) {
            return true;
        }
        BLOCKS.with_borrow(|blocks| {
            let newer = &blocks[self.older_blocks(blocks)..];
            newer.iter().any(|block| block.contains(address))
        })
    }

    /// How many of the blocks were there at the mark.
    fn older_blocks(self, blocks: &[Block]) -> usize {
        blocks.partition_point(|block| block.spent_before < self.spent)
    }

    /// Ends every temporary made since the mark.
    #[inline]
    pub fn release(self) {
        if SPENT.replace(self.spent) > self.spent {
            BLOCKS.with_borrow_mut(|blocks| blocks.truncate(self.older_blocks(blocks)));
        }
        SCRATCH.with(|area| {
            area.free.set(self.free);
            area.end.set(self.end);
        });
    }
}

/// Asks the processor to start loading `item`.
#[inline(always)]
pub fn prefetch<T>(item: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch has no effect that a program can see.
    unsafe {
        std::arch::x86_64::_mm_prefetch(
            std::ptr::from_ref(item).cast(),
            std::arch::x86_64::_MM_HINT_T0,
        );
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = item;
}

/// Hands freed memory back to the system now. The command's allocator would hold it for a second.
pub fn return_freed_memory() {
    // SAFETY: it takes no address, leaves live memory alone, and may be called on any thread at any
    // time.
    unsafe { libmimalloc_sys::mi_collect(true) }
}
