//! Integers of any size: a word while they fit, `num-bigint` beyond.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Kind, Result, Value, Values, error, expected};

/// The most binary digits that an integer may have.
pub const MAX_BITS: u64 = 1 << 20;

impl Value {
    #[inline(always)]
    pub fn integer(number: i64) -> Value {
        if number.unsigned_abs() <= Value::MAX_SMALL as u64 {
            Value::small(number)
        } else {
            digits(&number.into())
        }
    }

    #[inline(always)]
    pub fn count(number: usize) -> Value {
        Value::small(number as i64)
    }

    /// An integer that fits a word.
    #[inline]
    pub fn index(self) -> Result<i64> {
        self.as_small().ok_or_else(|| {
            expected(
                if self.kind() == Kind::Big {
                    "a smaller integer"
                } else {
                    "an integer"
                },
                self,
            )
        })
    }
}

#[cold]
fn digits(number: &BigInt) -> Value {
    let digits: Values = number.iter_u32_digits().map(|digit| Value::small(digit.into())).collect();
    Value::joined(Kind::Big, &[Value::boolean(number.is_negative())], &digits)
}

pub fn from_big(number: &BigInt) -> Result {
    if number.bits() > MAX_BITS {
        return Err(too_large());
    }
    Ok(number.to_i64().map_or_else(|| digits(number), Value::integer))
}

pub fn to_big(value: Value) -> Result<BigInt> {
    match (value.kind(), value.items()) {
        (Kind::Big, [negative, digits @ ..]) => {
            let digits = digits
                .iter()
                .filter_map(|digit| digit.as_small())
                .map(|digit| digit as u32)
                .collect();
            Ok(BigInt::new(
                if *negative == Value::TRUE {
                    Sign::Minus
                } else {
                    Sign::Plus
                },
                digits,
            ))
        }
        _ => value.index().map(BigInt::from),
    }
}

fn too_large() -> Box<super::Error> {
    error(format!("the integer is too large: the limit is {MAX_BITS} binary digits"))
}

/// An operation on words, and the same on big integers for when that gives nothing.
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
    match a.as_small().zip(b.as_small()).and_then(|(a, b)| small(a, b)) {
        Some(result) => Ok(Value::integer(result)),
        None => slowly(a, b, big),
    }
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

#[inline]
pub fn divide(a: Value, b: Value) -> Result {
    arithmetic(
        a,
        b,
        |a, b| (b > 0).then(|| a.div_euclid(b)),
        |a, b| {
            if b.is_zero() {
                Err(error(format!("cannot divide {a} by 0")))
            } else {
                Ok(a.div_floor(&b))
            }
        },
    )
}

#[inline]
pub fn remainder(a: Value, b: Value) -> Result {
    arithmetic(
        a,
        b,
        |a, b| (b > 0).then(|| a.rem_euclid(b)),
        |a, b| {
            if b.is_positive() {
                Ok(a.mod_floor(&b))
            } else {
                Err(error(format!("{a} % {b} has no value: the divisor must be positive")))
            }
        },
    )
}

pub fn power(a: Value, b: Value) -> Result {
    let small = |a: i64, b| a.checked_pow(u32::try_from(b).ok().filter(|&b| a != 0 || b != 0)?);
    arithmetic(a, b, small, |a, b| {
        if b.is_negative() || a.is_zero() && b.is_zero() {
            return Err(error(format!("{a}^{b} is not an integer")));
        }
        match b.to_u32() {
            _ if a.bits() <= 1 => Ok(a.pow(if b.is_odd() { 1 } else { 2 })),
            Some(b) if (a.bits() - 1) * u64::from(b) <= MAX_BITS => Ok(a.pow(b)),
            _ => Err(too_large()),
        }
    })
}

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
