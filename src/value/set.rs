//! Listed sets: their elements in ascending order, each once.

use std::convert::Infallible;
use std::sync::LazyLock;

use super::{Kind, Value, Values};

/// The set of some values that are in ascending order, with no repeats.
#[inline]
pub fn from_sorted(elements: &[Value]) -> Value {
    Value::compound(Kind::Set, elements)
}

/// The set of some values in any order, with any repeats.
#[inline]
pub fn from_items(mut items: Values) -> Value {
    from_unsorted(&mut items)
}

/// [`from_items`] for a borrowed list, which is left sorted and without repeats.
pub fn from_unsorted(items: &mut Values) -> Value {
    if !items.is_sorted_by(|a, b| a.compare(*b).is_lt()) {
        items.sort_unstable_by(|a, b| a.compare(*b));
        items.dedup_by(|a, b| a.same(*b));
    }
    from_sorted(items)
}

/// The listed set `1..last`.
pub fn up_to(last: usize) -> Value {
    fn list(last: usize) -> Value {
        from_sorted(&(1..=last).map(Value::count).collect::<Values>())
    }

    // The domains of short tuples are asked for all the time, so they are made once.
    static SHORT: LazyLock<Vec<Value>> =
        LazyLock::new(|| (0..32).map(|last| list(last).keep()).collect());
    SHORT.get(last).copied().unwrap_or_else(|| list(last))
}

/// The index of `wanted` among the elements of a listed set.
#[inline(always)]
pub fn position(elements: &[Value], wanted: Value) -> Option<usize> {
    let known_to_be_stored = false;
    place_among(elements, known_to_be_stored, wanted)
}

/// [`position`], given the set itself, which is quicker if that is in the store.
#[inline(always)]
pub fn place(set: Value, wanted: Value) -> Option<usize> {
    place_among(set.items(), set.is_unique(), wanted)
}

/// `stored` says that the elements are those of a set in the store, and so are all unique.
#[inline(always)]
fn place_among(elements: &[Value], stored: bool, wanted: Value) -> Option<usize> {
    // In a run of integers, the distance from the first is the place. For other words it is most
    // unlikely to be.
    let first = elements.first()?;
    let guess = (wanted.word().wrapping_sub(first.word()) >> 3) as usize;
    if elements.get(guess) == Some(&wanted) {
        Some(guess)
    } else if !wanted.is_compound() && elements.len() <= 16 {
        elements.iter().position(|&element| element == wanted)
    } else {
        search(elements, stored, wanted)
    }
}

/// Up to this many words are quicker to go through than a few values are to compare.
const MAX_SCANNED: usize = 128;

/// The part of [`place_among`] that is not inlined.
fn search(elements: &[Value], stored: bool, mut wanted: Value) -> Option<usize> {
    if stored && (5..=MAX_SCANNED).contains(&elements.len()) && !wanted.is_unique() {
        // What is not in the store is not in a set that is.
        wanted = wanted.stored_equal()?;
    }

    let words_decide = wanted.is_unique() && (stored || !wanted.is_compound());
    if words_decide && elements.len() <= MAX_SCANNED {
        return elements.iter().position(|&element| element == wanted);
    }

    // Equality is cheaper than order, above all where one side is unique.
    if elements.len() <= 4 || (elements.len() <= 32 && wanted.is_unique()) {
        return elements.iter().position(|element| element.same(wanted));
    }
    elements.binary_search_by(|element| element.compare(wanted)).ok()
}

/// The union of two listed sets. If it is one of them, no new set is made.
pub fn union(a: Value, b: Value) -> Value {
    let (large, small) = if a.items().len() >= b.items().len() {
        (a, b)
    } else {
        (b, a)
    };
    if small.items().is_empty() || a == b {
        return large;
    }
    if let &[only] = small.items() {
        return with_element(large, only);
    }

    let mut rest = large.items();
    let mut merged = Values::new();
    merged.reserve(rest.len() + small.items().len());

    // A binary search pays only if the runs between the new elements are long.
    let is_sparse = small.items().len() * 4 <= rest.len();
    for &element in small.items() {
        let is_less = |other: &Value| other.compare(element).is_lt();
        let run = if is_sparse {
            rest.partition_point(is_less)
        } else {
            rest.iter().take_while(|other| is_less(other)).count()
        };
        merged.extend_from_slice(&rest[..run]);
        rest = &rest[run..];

        if !rest.first().is_some_and(|next| next.same(element)) {
            merged.push(element);
        }
    }

    if merged.len() + rest.len() == large.items().len() {
        large
    } else {
        Value::joined(Kind::Set, &merged, rest)
    }
}

/// `set \cup {element}`
#[inline(always)]
fn with_element(set: Value, element: Value) -> Value {
    let old = set.items();
    let Err(gap) = old.binary_search_by(|other| other.compare(element)) else { return set };

    let item = |at: usize| -> Result<Value, Infallible> {
        if at == gap {
            Ok(element)
        } else {
            Ok(old[at - usize::from(at > gap)])
        }
    };
    let Ok(larger) = Value::build(Kind::Set, None, old.len() + 1, item);
    larger
}

/// The elements of a listed set that pass a test. If all do, no new set is made.
#[inline]
pub fn filter<E>(set: Value, mut test: impl FnMut(Value) -> Result<bool, E>) -> Result<Value, E> {
    let mut kept = Values::new();
    for &element in set.items() {
        if test(element)? {
            kept.push(element);
        }
    }

    if kept.len() == set.items().len() {
        Ok(set)
    } else {
        Ok(from_sorted(&kept))
    }
}
