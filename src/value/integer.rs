//! Integers of any size: a word while they fit, `num-bigint` beyond.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Error, Kind, Result, Value, Values, error, expected};

/// The most binary digits that an integer may have.
pub const MAX_BITS: u64 = 1 << 20;

impl Value {
    /// The integer with this value. One too large for a word is a temporary.
    #[inline(always)]
    pub fn integer(number: i64) -> Value {
        if number.unsigned_abs() <= Value::MAX_SMALL as u64 {
            Value::small(number)
        } else {
            big_value(&number.into())
        }
    }

    /// The integer for a length or a position, which always fits in a word.
    #[inline(always)]
    pub fn count(number: usize) -> Value {
        Value::small(number as i64)
    }

    /// The number, if this is an integer that fits in a word, or an error.
    #[inline]
    pub fn index(self) -> Result<i64> {
        match self.as_small() {
            Some(number) => Ok(number),
            None if self.kind() == Kind::Big => Err(expected("a smaller integer", self)),
            None => Err(expected("an integer", self)),
        }
    }
}

/// The [`Kind::Big`] for a number that does not fit in a word.
#[cold]
fn big_value(number: &BigInt) -> Value {
    let digits: Values = number.iter_u32_digits().map(|digit| Value::small(digit.into())).collect();
    Value::joined(Kind::Big, &[Value::boolean(number.is_negative())], &digits)
}

/// The integer with this value, unless it has more than [`MAX_BITS`] digits.
pub fn from_big(number: &BigInt) -> Result {
    if number.bits() > MAX_BITS {
        return Err(too_large());
    }
    match number.to_i64() {
        Some(number) => Ok(Value::integer(number)),
        None => Ok(big_value(number)),
    }
}

/// The number, if this is an integer of any size, or an error.
pub fn to_big(value: Value) -> Result<BigInt> {
    let (Kind::Big, [negative, digits @ ..]) = (value.kind(), value.items()) else {
        return value.index().map(BigInt::from);
    };

    let sign = if *negative == Value::TRUE {
        Sign::Minus
    } else {
        Sign::Plus
    };
    let digits = digits.iter().filter_map(|digit| digit.as_small());
    Ok(BigInt::new(sign, digits.map(|digit| digit as u32).collect()))
}

fn too_large() -> Box<Error> {
    error(format!("the integer is too large: the limit is {MAX_BITS} binary digits"))
}

/// Applies an operation to two integers: `small` if both fit in a word and it gives an answer, and
/// otherwise `big`.
#[inline(always)]
pub fn arithmetic(
    a: Value,
    b: Value,
    small: impl Fn(i64, i64) -> Option<i64>,
    big: fn(BigInt, BigInt) -> Result<BigInt>,
) -> Result {
    #[cold]
    fn slowly(a: Value, b: Value, big: fn(BigInt, BigInt) -> Result<BigInt>) -> Result {
        from_big(&big(to_big(a)?, to_big(b)?)?)
    }

    if let (Some(a), Some(b)) = (a.as_small(), b.as_small())
        && let Some(result) = small(a, b)
    {
        return Ok(Value::integer(result));
    }
    slowly(a, b, big)
}

#[inline(always)]
pub fn add(a: Value, b: Value) -> Result {
    arithmetic(a, b, i64::checked_add, |a, b| Ok(a + b))
}

#[inline(always)]
pub fn subtract(a: Value, b: Value) -> Result {
    arithmetic(a, b, i64::checked_sub, |a, b| Ok(a - b))
}

#[inline]
pub fn multiply(a: Value, b: Value) -> Result {
    arithmetic(a, b, i64::checked_mul, |a, b| Ok(a * b))
}

/// `a \div b`, which rounds down.
#[inline]
pub fn divide(a: Value, b: Value) -> Result {
    fn big(a: BigInt, b: BigInt) -> Result<BigInt> {
        if b.is_zero() {
            return Err(error(format!("cannot divide {a} by 0")));
        }
        Ok(a.div_floor(&b))
    }

    arithmetic(a, b, |a, b| (b > 0).then(|| a.div_euclid(b)), big)
}

/// `a % b`, which is never negative.
#[inline]
pub fn remainder(a: Value, b: Value) -> Result {
    fn big(a: BigInt, b: BigInt) -> Result<BigInt> {
        if !b.is_positive() {
            return Err(error(format!("{a} % {b} has no value: the divisor must be positive")));
        }
        Ok(a.mod_floor(&b))
    }

    arithmetic(a, b, |a, b| (b > 0).then(|| a.rem_euclid(b)), big)
}

/// `a^b`, which is an error for `0^0` and for a negative exponent.
pub fn power(a: Value, b: Value) -> Result {
    fn small(a: i64, b: i64) -> Option<i64> {
        if a == 0 && b == 0 {
            return None;
        }
        a.checked_pow(u32::try_from(b).ok()?)
    }

    fn big(a: BigInt, b: BigInt) -> Result<BigInt> {
        if b.is_negative() || (a.is_zero() && b.is_zero()) {
            return Err(error(format!("{a}^{b} is not an integer")));
        }
        // For -1, 0 and 1, only the parity of the exponent matters, however large it is.
        if a.bits() <= 1 {
            return Ok(a.pow(if b.is_odd() { 1 } else { 2 }));
        }
        match b.to_u32() {
            Some(b) if (a.bits() - 1) * u64::from(b) <= MAX_BITS => Ok(a.pow(b)),
            _ => Err(too_large()),
        }
    }

    arithmetic(a, b, small, big)
}

/// The order of two integers, or an error if either is no integer.
#[inline(always)]
pub fn compare(a: Value, b: Value) -> Result<Ordering> {
    #[cold]
    fn slowly(a: Value, b: Value) -> Result<Ordering> {
        Ok(to_big(a)?.cmp(&to_big(b)?))
    }

    match (a.as_small(), b.as_small()) {
        (Some(a), Some(b)) => Ok(a.cmp(&b)),
        _ => slowly(a, b),
    }
}
