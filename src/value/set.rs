//! Listed sets: their elements in ascending order, each once.

use std::cmp::Ordering;
use std::convert::Infallible;
use std::sync::LazyLock;

use super::{Kind, Value, Values};

#[inline]
pub fn from_sorted(elements: &[Value]) -> Value {
    Value::compound(Kind::Set, elements)
}

#[inline]
pub fn from_items(mut items: Values) -> Value {
    from_unsorted(&mut items)
}

pub fn from_unsorted(items: &mut Values) -> Value {
    if !items.is_sorted_by(|a, b| a.compare(*b).is_lt()) {
        items.sort_unstable_by(|a, b| a.compare(*b));
        items.dedup_by(|a, b| a.same(*b));
    }
    from_sorted(items)
}

/// `1..last`
pub fn up_to(last: usize) -> Value {
    fn list(last: usize) -> Value {
        from_sorted(&(1..=last).map(Value::count).collect::<Values>())
    }
    static SHORT: LazyLock<Vec<Value>> =
        LazyLock::new(|| (0..32).map(|last| list(last).keep()).collect());
    SHORT.get(last).copied().unwrap_or_else(|| list(last))
}

#[inline(always)]
pub fn position(elements: &[Value], wanted: Value) -> Option<usize> {
    place_among(elements, false, wanted)
}

/// The same in a listed set, which is quicker if that is in the store.
#[inline(always)]
pub fn place(set: Value, wanted: Value) -> Option<usize> {
    place_among(set.items(), set.is_unique(), wanted)
}

#[inline(always)]
fn place_among(elements: &[Value], stored: bool, wanted: Value) -> Option<usize> {
    // In a run of integers, the distance from the first is the place. For other words it is most
    // unlikely to be.
    let guess = (wanted.word().wrapping_sub(elements.first()?.word()) >> 3) as usize;
    if elements.get(guess) == Some(&wanted) {
        Some(guess)
    } else if !wanted.is_compound() && elements.len() <= 16 {
        elements.iter().position(|&element| element == wanted)
    } else {
        search(elements, stored, wanted)
    }
}

/// Up to this many words are quicker to go through than a few values are to compare.
const SCANNED: usize = 128;

fn search(elements: &[Value], stored: bool, mut wanted: Value) -> Option<usize> {
    if stored && (5..=SCANNED).contains(&elements.len()) && !wanted.is_unique() {
        // What is not in the store is not in a set that is.
        wanted = wanted.twin()?;
    }
    if wanted.is_unique() && (stored || !wanted.is_compound()) && elements.len() <= SCANNED {
        return elements.iter().position(|&element| element == wanted);
    }
    if elements.len() <= 4 || elements.len() <= 32 && wanted.is_unique() {
        return elements.iter().position(|element| element.same(wanted));
    }
    elements.binary_search_by(|element| element.compare(wanted)).ok()
}

pub fn union(a: Value, b: Value) -> Value {
    let (large, small) = if a.items().len() >= b.items().len() {
        (a, b)
    } else {
        (b, a)
    };
    let mut rest = large.items();
    let mut merged = Values::new();
    if small.items().is_empty() || a == b {
        return large;
    }

    if let &[only] = small.items() {
        let Err(at) = rest.binary_search_by(|other| other.compare(only)) else { return large };
        let item = |place: usize| {
            Ok::<_, Infallible>(if place == at {
                only
            } else {
                rest[place - usize::from(place > at)]
            })
        };
        let Ok(set) = Value::build(Kind::Set, None, rest.len() + 1, item);
        return set;
    }

    merged.reserve(rest.len() + small.items().len());
    let few = small.items().len() * 4 <= rest.len();
    for &element in small.items() {
        let below = |other: &Value| other.compare(element) == Ordering::Less;
        let at = if few {
            rest.partition_point(below)
        } else {
            rest.iter().take_while(|other| below(other)).count()
        };
        merged.extend_from_slice(&rest[..at]);
        rest = &rest[at..];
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

/// The elements of a listed set that pass a test.
#[inline]
pub fn filter<E>(set: Value, mut test: impl FnMut(Value) -> Result<bool, E>) -> Result<Value, E> {
    let mut kept = Values::new();
    for &element in set.items() {
        if test(element)? {
            kept.push(element);
        }
    }
    Ok(if kept.len() == set.items().len() {
        set
    } else {
        from_sorted(&kept)
    })
}
