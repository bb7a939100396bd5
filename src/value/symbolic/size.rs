//! The number of elements of a set, computed from its description where that is possible.

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::Conditions;
use super::listing::list;
use crate::value::{Kind, Result, Value, error, integer, too_large};

/// `Cardinality(set)`, which is an error for an infinite set.
pub fn cardinality(set: Value, conditions: &mut dyn Conditions) -> Result {
    if set.kind() == Kind::Set {
        return Ok(Value::count(set.items().len()));
    }
    match size(set, conditions)? {
        Some(size) => integer::from_big(&size),
        None => Err(error(format!("{} is infinite and has no cardinality", set.brief()))),
    }
}

/// The number of elements, or nothing for an infinite set. A set that may be either is an
/// [`Error::Infinite`](crate::value::Error::Infinite).
pub fn size(set: Value, conditions: &mut dyn Conditions) -> Result<Option<BigInt>> {
    let parts = set.as_set()?.items();
    Ok(match set.kind() {
        Kind::Set => Some(parts.len().into()),
        Kind::Range => Some(integer::to_big(parts[1])? - integer::to_big(parts[0])? + 1),
        Kind::Nat | Kind::Int | Kind::Real | Kind::Strings | Kind::Any => None,
        // Only `Seq({})` is finite: it has the empty sequence.
        Kind::Seq => match size(parts[0], conditions)? {
            Some(size) if size.is_zero() => Some(BigInt::one()),
            _ => None,
        },
        Kind::Subset => power_set_size(set, conditions)?,
        Kind::Product => product_size(set, conditions)?,
        // Only the function with an empty domain maps into `{}`.
        Kind::Functions if size(parts[1], conditions)?.is_some_and(|size| !size.is_positive()) => {
            let is_domain_empty = size(parts[0], conditions)?.is_some_and(|size| size.is_zero());
            Some(u8::from(is_domain_empty).into())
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

fn power_set_size(set: Value, conditions: &mut dyn Conditions) -> Result<Option<BigInt>> {
    let base = set.items()[0];
    let Some(base_size) = size(base, conditions)? else { return Ok(None) };
    match base_size.to_u64() {
        Some(bits) if bits < integer::MAX_BITS => Ok(Some(BigInt::one() << bits)),
        _ => Err(too_large(set)),
    }
}

fn product_size(set: Value, conditions: &mut dyn Conditions) -> Result<Option<BigInt>> {
    let factors = &set.items()[1..];
    let sizes = factors
        .iter()
        .map(|&factor| size(factor, conditions))
        .collect::<Result<Vec<_>>>()?;

    // One empty factor empties the product, even if another is infinite.
    if sizes.iter().flatten().any(Zero::is_zero) {
        return Ok(Some(BigInt::zero()));
    }

    let least_bits: u64 = sizes.iter().flatten().map(|size| size.bits() - 1).sum();
    if least_bits > integer::MAX_BITS {
        return Err(too_large(set));
    }

    // One infinite factor, a `None`, makes the product `None`.
    Ok(sizes.into_iter().product())
}
