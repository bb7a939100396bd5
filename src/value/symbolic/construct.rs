//! The operators that make a set. The result is listed where that is cheap, and otherwise
//! described.

use super::Conditions;
use super::listing::settle;
use super::membership::has;
use crate::value::{Kind, Result, Value, Values, integer, limits, set};

/// The described set of this kind whose parts, if it has any, are all sets: `Nat`, `SUBSET S`,
/// `Seq(S)` and the like.
pub fn describe(kind: Kind, parts: &[Value]) -> Result {
    for part in parts {
        part.as_set()?;
    }
    Ok(Value::compound(kind, parts))
}

/// `low..high`
#[inline]
pub fn range(low: Value, high: Value) -> Result {
    if integer::compare(low, high)?.is_gt() {
        Ok(set::up_to(0))
    } else {
        Ok(Value::compound(Kind::Range, &[low, high]))
    }
}

/// The functions on a listed domain that take each element into its own set.
pub fn product(domain: Value, factors: &[Value]) -> Result {
    for factor in factors {
        factor.as_set()?;
    }
    Ok(Value::joined(Kind::Product, &[domain], factors))
}

/// `[domain -> range]`
pub fn functions(domain: Value, range: Value, conditions: &mut dyn Conditions) -> Result {
    let domain = settle(domain.as_set()?, conditions)?;
    if domain.kind() == Kind::Set {
        let factors = Values::from_elem(range.as_set()?, domain.items().len());
        product(domain, &factors)
    } else {
        describe(Kind::Functions, &[domain, range])
    }
}

/// `{x \in set : p}`, where p is the condition with this number.
pub fn filter(set: Value, condition: usize) -> Value {
    Value::compound(Kind::Filter, &[set, Value::count(condition)])
}

/// `a \cup b`
pub fn cup(a: Value, b: Value) -> Result {
    if a.kind() == Kind::Set && b.kind() == Kind::Set {
        Ok(set::union(a, b))
    } else {
        describe(Kind::Cup, &[a, b])
    }
}

/// `UNION` of some sets. Those that are listed are merged into one.
pub fn union(sets: impl IntoIterator<Item = Value>) -> Result {
    let mut listed = Values::new();
    let mut described = Values::new();
    for part in sets {
        limits::check_room(2 * (listed.len() + part.items().len()))?;
        if part.as_set()?.kind() == Kind::Set {
            listed.extend_from_slice(part.items());
        } else {
            described.push(part);
        }
    }

    let listed = set::from_items(listed);
    if described.is_empty() {
        Ok(listed)
    } else {
        Ok(Value::joined(Kind::Cup, &described, &[listed]))
    }
}

/// `a \cap b`, which is listed if either of them is.
pub fn cap(a: Value, b: Value, conditions: &mut dyn Conditions) -> Result {
    let a = a.as_set()?;
    let b = b.as_set()?;
    let (listed, other) = match (a.kind(), b.kind()) {
        (Kind::Set, _) => (a, b),
        (_, Kind::Set) => (b, a),
        _ => return describe(Kind::Cap, &[a, b]),
    };
    set::filter(listed, |element| has(other, element, conditions))
}

/// `a \ b`, which is listed if `a` is.
pub fn minus(a: Value, b: Value, conditions: &mut dyn Conditions) -> Result {
    if a.kind() == Kind::Set && b.is_set() {
        set::filter(a, |element| Ok(!has(b, element, conditions)?))
    } else {
        describe(Kind::Minus, &[a, b])
    }
}
