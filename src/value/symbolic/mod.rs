//! Sets by description: `SUBSET S`, `[S -> T]`, `Nat` and the like, asked about without being
//! listed.
//!
//! A described set is not yet a value, since the same set may also be listed. [`settle`] gives it
//! its one form: listed if it has at most [`MAX_LISTED`] elements, described otherwise.

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::order::Sort;
use super::{
    Elements, Error, Kind, Result, Value, Values, error, expected, integer, limits, mix, set,
    too_large,
};

pub const MAX_LISTED: usize = 1 << 25;

/// Evaluates the conditions of [`Kind::Filter`] sets.
pub trait Conditions {
    fn holds(&mut self, condition: usize, element: Value) -> Result<bool>;

    /// Whether the condition means the same wherever and whenever it is evaluated.
    fn is_constant(&self, condition: usize) -> bool;

    /// The size of the largest set worth going through, if less than any.
    fn patience(&self) -> Option<usize>;

    /// Room for pairs of a permanent set and one of its elements. Its length is 0 or a power of
    /// two.
    fn known_members(&mut self) -> &mut [[Value; 2]];
}

impl Value {
    #[inline]
    pub fn is_set(self) -> bool {
        (Kind::Set..=Kind::Filter).contains(&self.kind())
    }

    #[inline]
    pub fn as_set(self) -> Result {
        if self.is_set() {
            Ok(self)
        } else {
            Err(expected("a set", self))
        }
    }
}

/// One of the sets with no parts, or `SUBSET` or `Seq` of a set.
pub fn describe(kind: Kind, parts: &[Value]) -> Result {
    parts.iter().try_for_each(|part| part.as_set().map(drop))?;
    Ok(Value::compound(kind, parts))
}

#[inline]
pub fn range(low: Value, high: Value) -> Result {
    Ok(if integer::compare(low, high)?.is_gt() {
        set::up_to(0)
    } else {
        Value::compound(Kind::Range, &[low, high])
    })
}

/// The functions on a listed domain that take each element into its own set.
pub fn product(domain: Value, factors: &[Value]) -> Result {
    factors.iter().try_for_each(|factor| factor.as_set().map(drop))?;
    Ok(Value::joined(Kind::Product, &[domain], factors))
}

pub fn functions(domain: Value, range: Value, conditions: &mut dyn Conditions) -> Result {
    let domain = settle(domain.as_set()?, conditions)?;
    if domain.kind() == Kind::Set {
        product(domain, &Values::from_elem(range.as_set()?, domain.items().len()))
    } else {
        describe(Kind::Functions, &[domain, range])
    }
}

pub fn filter(set: Value, condition: usize) -> Value {
    Value::compound(Kind::Filter, &[set, Value::count(condition)])
}

pub fn has_condition(set: Value) -> bool {
    set.kind() == Kind::Filter
        || set.kind() > Kind::Set && set.items().iter().any(|&part| has_condition(part))
}

pub(super) fn condition_of(filter: Value) -> usize {
    filter.items()[1].as_small().unwrap_or(0) as usize
}

pub fn cup(a: Value, b: Value) -> Result {
    if a.kind() == Kind::Set && b.kind() == Kind::Set {
        Ok(set::union(a, b))
    } else {
        describe(Kind::Cup, &[a, b])
    }
}

/// `UNION`
pub fn union(sets: impl IntoIterator<Item = Value>) -> Result {
    let mut listed = Values::new();
    let mut described = Values::new();
    for part in sets {
        limits::check_room(2 * (listed.len() + part.items().len()))?;
        if part.as_set()?.kind() == Kind::Set {
            listed.extend_from_slice(part.items())
        } else {
            described.push(part)
        }
    }

    let listed = set::from_items(listed);
    Ok(if described.is_empty() {
        listed
    } else {
        Value::joined(Kind::Cup, &described, &[listed])
    })
}

pub fn cap(a: Value, b: Value, conditions: &mut dyn Conditions) -> Result {
    let (a, b) = if a.as_set()?.kind() == Kind::Set {
        (a, b.as_set()?)
    } else {
        (b.as_set()?, a)
    };
    if a.kind() == Kind::Set {
        set::filter(a, |element| has(b, element, conditions))
    } else {
        describe(Kind::Cap, &[b, a])
    }
}

pub fn minus(a: Value, b: Value, conditions: &mut dyn Conditions) -> Result {
    if a.kind() == Kind::Set && b.is_set() {
        set::filter(a, |element| Ok(!has(b, element, conditions)?))
    } else {
        describe(Kind::Minus, &[a, b])
    }
}

/// [`contains`], where a listed set may mix sorts.
#[inline]
pub(super) fn has(set: Value, element: Value, conditions: &mut dyn Conditions) -> Result<bool> {
    if set.kind() == Kind::Set {
        Ok(set::place(set, element).is_some())
    } else {
        contains(set, element, conditions)
    }
}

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
            _ if element.is_compound() && element.is_unique() && set.is_permanent() => {
                recalled_contains(set, element, conditions)
            }
            _ => described_contains(set, element, conditions),
        };
    }
    match (set::place(set, element), set.items().last()) {
        (Some(_), _) => Ok(true),
        (None, Some(&last)) if !last.is_atom_like(element) && last.kind() != element.kind() => {
            listed_lacks(set, element)
        }
        _ => Ok(false),
    }
}

/// A type invariant asks the same of the same values, and of the same parts of new values, in state
/// after state.
fn recalled_contains(set: Value, element: Value, conditions: &mut dyn Conditions) -> Result<bool> {
    let known = conditions.known_members();
    let at = mix(set.word() << 16, element.word()) as usize & known.len().wrapping_sub(1);
    if known.get(at) == Some(&[set, element]) {
        return Ok(true);
    }
    let inside = described_contains(set, element, conditions)?;
    if let (true, Some(pair)) = (inside, conditions.known_members().get_mut(at)) {
        *pair = [set, element];
    }
    Ok(inside)
}

fn listed_lacks(set: Value, element: Value) -> Result<bool> {
    let mut sorts = set.items().iter().rev().filter(|other| other.sort() != Sort::Model).peekable();
    if sorts.peek().is_none() || sorts.any(|other| other.is_comparable(element)) {
        Ok(false)
    } else {
        Err(unknown(element, set))
    }
}

#[cold]
fn unknown(element: Value, set: Value) -> Box<Error> {
    Box::new(Error::UnknownMember(element.described(), set.brief()))
}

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
        (Kind::Product, Sort::Function) => {
            if !element.listed_domain().same(parts[0]) {
                return Ok(false);
            }

            // One field that is not in its set settles it, whatever the sorts of the others.
            let mut outcome = Ok(true);
            for (&value, &factor) in element.values().iter().zip(&parts[1..]) {
                match contains(factor, value, conditions) {
                    Ok(true) => {}
                    Err(why) if matches!(*why, Error::UnknownMember(..)) => outcome = Err(why),
                    settled => return settled,
                }
            }
            outcome
        }
        (Kind::Functions, Sort::Function) => Ok(element.listed_domain().same(parts[0])),
        (Kind::Cup, _) => {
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
            failure.filter(|_| !answered).map_or(Ok(false), Err)
        }
        (Kind::Cap, _) => Ok(
            contains(parts[0], element, conditions)? && contains(parts[1], element, conditions)?
        ),
        (Kind::Minus, _) => {
            Ok(contains(parts[0], element, conditions)? && !has(parts[1], element, conditions)?)
        }
        (Kind::Filter, _) => Ok(contains(parts[0], element, conditions)?
            && conditions.holds(condition_of(set), element)?),
        _ if !set.is_set() => Err(expected("a set", set)),
        (_, Sort::Model) => Ok(false),
        _ => Err(unknown(element, set)),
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

pub fn is_subset(a: Value, b: Value, conditions: &mut dyn Conditions) -> Result<bool> {
    match (a.as_set()?.kind(), b.as_set()?.kind()) {
        (Kind::Set, _) => all_in(a.items(), b, conditions),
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

/// The number of elements, or nothing for an infinite set. A set that may be either is an
/// [`Error::Infinite`].
pub fn size(set: Value, conditions: &mut dyn Conditions) -> Result<Option<BigInt>> {
    let parts = set.as_set()?.items();
    let too_large = || too_large(set);
    Ok(match set.kind() {
        Kind::Set => Some(parts.len().into()),
        Kind::Range => Some(integer::to_big(parts[1])? - integer::to_big(parts[0])? + 1),
        Kind::Nat | Kind::Int | Kind::Real | Kind::Strings | Kind::Any => None,
        Kind::Seq => size(parts[0], conditions)?.filter(Zero::is_zero).map(|_| BigInt::one()),
        Kind::Subset => match size(parts[0], conditions)? {
            Some(size) => Some(
                BigInt::one()
                    << size
                        .to_u64()
                        .filter(|&bits| bits < integer::MAX_BITS)
                        .ok_or_else(too_large)?,
            ),
            None => None,
        },
        Kind::Product => {
            let sizes = parts[1..]
                .iter()
                .map(|&part| size(part, conditions))
                .collect::<Result<Vec<_>>>()?;
            if sizes.iter().flatten().any(Zero::is_zero) {
                Some(BigInt::zero())
            } else if sizes.iter().flatten().map(|size| size.bits() - 1).sum::<u64>()
                > integer::MAX_BITS
            {
                return Err(too_large());
            } else {
                sizes.into_iter().product()
            }
        }
        Kind::Functions if size(parts[1], conditions)?.is_some_and(|size| !size.is_positive()) => {
            Some(BigInt::zero())
        }
        Kind::Cup if parts.iter().any(|&part| matches!(size(part, conditions), Ok(None))) => None,
        Kind::Minus
            if size(parts[0], conditions)?.is_none() && size(parts[1], conditions)?.is_some() =>
        {
            None
        }
        _ => Some(list(set, conditions)?.items().len().into()),
    })
}

pub fn cardinality(set: Value, conditions: &mut dyn Conditions) -> Result {
    if set.kind() == Kind::Set {
        return Ok(Value::count(set.items().len()));
    }
    integer::from_big(
        &size(set, conditions)?
            .ok_or_else(|| error(format!("{} is infinite and has no cardinality", set.brief())))?,
    )
}

/// The set in listed form.
#[inline]
pub fn list(set: Value, conditions: &mut dyn Conditions) -> Result {
    match (set.kind(), set.items()) {
        (Kind::Set, _) => Ok(set),
        (Kind::Range, [low, high])
            if let (Some(1), Some(last @ ..32)) = (low.as_small(), high.as_small()) =>
        {
            Ok(set::up_to(last as usize))
        }
        _ => Elements::of(set, conditions)?.into_set(set),
    }
}

/// The one form of a value that may be a described set.
#[inline(always)]
pub fn settle(value: Value, conditions: &mut dyn Conditions) -> Result {
    if value.kind() <= Kind::Set {
        Ok(value)
    } else {
        settle_described(value, conditions)
    }
}

fn settle_described(set: Value, conditions: &mut dyn Conditions) -> Result {
    if !set.is_set() {
        return Ok(set);
    }

    let why = match list(set, conditions) {
        Err(why) if why.is_of_listing() => why,
        listed => return listed,
    };
    if set.kind() == Kind::Filter && !conditions.is_constant(condition_of(set)) {
        return Err(why);
    }

    let parts = set
        .items()
        .iter()
        .map(|&part| settle(part, conditions))
        .collect::<Result<Values>>()?;
    Ok(Value::compound(set.kind(), &parts))
}
