//! From a described set to a listed one.

use super::{Conditions, condition_of};
use crate::value::{Elements, Kind, Result, Value, Values, set};

/// The set in listed form, or an error if it is infinite or too large.
#[inline]
pub fn list(set: Value, conditions: &mut dyn Conditions) -> Result {
    match (set.kind(), set.items()) {
        (Kind::Set, _) => Ok(set),
        // A short `1..n` is in the store already.
        (Kind::Range, [low, high])
            if let (Some(1), Some(last @ ..32)) = (low.as_small(), high.as_small()) =>
        {
            Ok(set::up_to(last as usize))
        }
        _ => Elements::of(set, conditions)?.into_set(set),
    }
}

/// The one form of a value that may be a described set: listed if it can be, and otherwise
/// described, with each part in its one form.
#[inline(always)]
pub fn settle(value: Value, conditions: &mut dyn Conditions) -> Result {
    if value.kind() <= Kind::Set {
        Ok(value)
    } else {
        settle_described(value, conditions)
    }
}

fn settle_described(set: Value, conditions: &mut dyn Conditions) -> Result {
    // A rule stays as it is.
    if !set.is_set() {
        return Ok(set);
    }

    let why = match list(set, conditions) {
        Err(why) if why.is_unlistable() => why,
        listed => return listed,
    };

    // A value must mean the same later and elsewhere, which such a condition would not.
    if set.kind() == Kind::Filter && !conditions.is_constant(condition_of(set)) {
        return Err(why);
    }

    let parts: Values = set
        .items()
        .iter()
        .map(|&part| settle(part, conditions))
        .collect::<Result<_>>()?;
    Ok(Value::compound(set.kind(), &parts))
}
