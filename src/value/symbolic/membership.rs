//! `\in` and `\subseteq`, answered from the description of a set where that is possible.

use super::{Conditions, condition_of};
use crate::value::order::Sort;
use crate::value::{Elements, Error, Kind, Result, Value, expected, limits, mix, set, too_large};

/// TLA+'s `\in`, which does not say whether `"a" \in Nat`.
#[inline(always)]
pub fn contains(set: Value, element: Value, conditions: &mut dyn Conditions) -> Result<bool> {
    if set.kind() != Kind::Set {
        return match (set.kind(), element.as_small()) {
            (Kind::Nat, Some(number)) => Ok(number >= 0),
            (Kind::Range, Some(number))
                if let [low, high] = set.items()
                    && let (Some(low), Some(high)) = (low.as_small(), high.as_small()) =>
            {
                Ok(low <= number && number <= high)
            }
            // Only words that keep their meaning can be cached.
            _ if element.is_compound() && element.is_unique() && set.is_permanent() => {
                cached_contains(set, element, conditions)
            }
            _ => described_contains(set, element, conditions),
        };
    }

    match (set::place(set, element), set.items().last()) {
        (Some(_), _) => Ok(true),
        // If the last element is of the same kind, the two can be compared and the answer is no.
        (None, Some(&last)) if !last.is_atom_like(element) && last.kind() != element.kind() => {
            absent_or_unknown(set, element)
        }
        _ => Ok(false),
    }
}

/// [`contains`], except that a listed set simply lacks an element of another sort.
#[inline]
pub fn has(set: Value, element: Value, conditions: &mut dyn Conditions) -> Result<bool> {
    if set.kind() == Kind::Set {
        Ok(set::place(set, element).is_some())
    } else {
        contains(set, element, conditions)
    }
}

/// [`described_contains`] behind a cache of its yeses. A type invariant asks the same of the same
/// values, and of the same parts of new values, in state after state.
fn cached_contains(set: Value, element: Value, conditions: &mut dyn Conditions) -> Result<bool> {
    let known = conditions.known_members();
    let hash = mix(set.word() << 16, element.word());
    let slot = hash as usize & known.len().wrapping_sub(1);
    if known.get(slot) == Some(&[set, element]) {
        return Ok(true);
    }

    let is_member = described_contains(set, element, conditions)?;
    if is_member && let Some(pair) = conditions.known_members().get_mut(slot) {
        *pair = [set, element];
    }
    Ok(is_member)
}

/// The answer for an element that was not found in a listed set. It is unknown if the set has more
/// than model values, and the element can be compared with none of the rest.
fn absent_or_unknown(set: Value, element: Value) -> Result<bool> {
    let mut others =
        set.items().iter().rev().filter(|other| other.sort() != Sort::Model).peekable();
    if others.peek().is_none() || others.any(|other| other.is_comparable(element)) {
        Ok(false)
    } else {
        Err(unknown(element, set))
    }
}

#[cold]
fn unknown(element: Value, set: Value) -> Box<Error> {
    Box::new(Error::UnknownMember(element.described(), set.brief()))
}

/// [`contains`] for a set that is not listed.
fn described_contains(set: Value, element: Value, conditions: &mut dyn Conditions) -> Result<bool> {
    let parts = set.items();
    match (set.kind(), element.sort()) {
        (Kind::Range, Sort::Integer) => {
            Ok(parts[0].compare(element).is_le() && element.compare(parts[1]).is_le())
        }
        (Kind::Nat, Sort::Integer) => Ok(element.compare(Value::count(0)).is_ge()),
        (Kind::Int | Kind::Real, Sort::Integer)
        | (Kind::Strings, Sort::String)
        | (Kind::Any, _) => Ok(true),
        (Kind::Seq | Kind::Product | Kind::Functions, _) if let Some(rule) = element.as_rule() => {
            Err(rule.unlisted())
        }
        (Kind::Subset, Sort::Set) => is_subset(element, parts[0], conditions),
        (Kind::Seq, Sort::Function) => {
            Ok(element.kind() == Kind::Tuple && all_in(element.items(), parts[0], conditions)?)
        }
        (Kind::Product, Sort::Function) => product_contains(parts, element, conditions),
        (Kind::Functions, Sort::Function) => Ok(element.listed_domain().same(parts[0])),
        (Kind::Cup, _) => union_contains(parts, element, conditions),
        (Kind::Cap, _) => {
            let in_first = contains(parts[0], element, conditions)?;
            Ok(in_first && contains(parts[1], element, conditions)?)
        }
        (Kind::Minus, _) => {
            let in_first = contains(parts[0], element, conditions)?;
            Ok(in_first && !has(parts[1], element, conditions)?)
        }
        (Kind::Filter, _) => {
            let in_base = contains(parts[0], element, conditions)?;
            Ok(in_base && conditions.holds(condition_of(set), element)?)
        }
        _ if !set.is_set() => Err(expected("a set", set)),
        (_, Sort::Model) => Ok(false),
        _ => Err(unknown(element, set)),
    }
}

/// Is a listed function in the [`Kind::Product`] that has these parts?
#[inline(always)]
fn product_contains(
    parts: &[Value],
    function: Value,
    conditions: &mut dyn Conditions,
) -> Result<bool> {
    if !function.listed_domain().same(parts[0]) {
        return Ok(false);
    }

    // One field that is not in its set settles it, whatever the sorts of the others.
    let mut outcome = Ok(true);
    for (&value, &factor) in function.values().iter().zip(&parts[1..]) {
        match contains(factor, value, conditions) {
            Ok(true) => {}
            Err(why) if matches!(*why, Error::UnknownMember(..)) => outcome = Err(why),
            settled => return settled,
        }
    }
    outcome
}

/// Is an element in any of these sets?
#[inline(always)]
fn union_contains(
    parts: &[Value],
    element: Value,
    conditions: &mut dyn Conditions,
) -> Result<bool> {
    // A part of another sort has no say, unless all are.
    let mut answered = false;
    let mut failure = None;
    for &part in parts {
        match contains(part, element, conditions) {
            Ok(true) => return Ok(true),
            Ok(false) => answered = true,
            Err(why) if matches!(*why, Error::UnknownMember(..)) => failure = Some(why),
            Err(why) => return Err(why),
        }
    }

    match failure {
        Some(why) if !answered => Err(why),
        _ => Ok(false),
    }
}

fn all_in(elements: &[Value], set: Value, conditions: &mut dyn Conditions) -> Result<bool> {
    for &element in elements {
        if !contains(set, element, conditions)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// `a \subseteq b`
pub fn is_subset(a: Value, b: Value, conditions: &mut dyn Conditions) -> Result<bool> {
    match (a.as_set()?.kind(), b.as_set()?.kind()) {
        (Kind::Set, _) => all_in(a.items(), b, conditions),
        // The items of a range are its ends, and these sets leave out no integer between two.
        (Kind::Range, Kind::Range | Kind::Nat | Kind::Int | Kind::Real) => {
            all_in(a.items(), b, conditions)
        }
        (Kind::Nat | Kind::Int | Kind::Real, Kind::Nat | Kind::Int | Kind::Real) => {
            Ok(a.kind() <= b.kind())
        }
        (Kind::Subset, Kind::Subset) | (Kind::Seq, Kind::Seq) => {
            is_subset(a.items()[0], b.items()[0], conditions)
        }
        _ => {
            // Of a set too large to list, the first elements may still show that it is no subset.
            let mut elements = Elements::of(a, conditions)?;
            let shortened = elements.shorten();
            for element in elements {
                limits::check_memory()?;
                if !contains(b, element, conditions)? {
                    return Ok(false);
                }
            }
            if shortened { Err(too_large(a)) } else { Ok(true) }
        }
    }
}
