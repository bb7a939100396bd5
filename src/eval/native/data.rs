//! Native operators on numbers, sequences and sets.

use num_traits::{Signed, Zero};

use super::text::string;
use crate::eval::node::{Native, native};
use crate::value::{Elements, Kind, Result, Value, error, expected, integer, limits, symbolic};

pub static NUMBERS: &[Native] = &[
    native("*", 2, |_, args| integer::multiply(args[0], args[1])),
    native("^", 2, |_, args| integer::power(args[0], args[1])),
    native("%", 2, |_, args| integer::remainder(args[0], args[1])),
    native("\\div", 2, |_, args| integer::divide(args[0], args[1])),
    native("-.", 1, |_, args| integer::subtract(Value::count(0), args[0])),
    native("/", 2, |_, args| {
        let a = integer::to_big(args[0])?;
        let b = integer::to_big(args[1])?;
        if b.is_zero() || !(&a % &b).is_zero() {
            Err(error(format!("{a} / {b} is not an integer")))
        } else {
            integer::from_big(&(a / b))
        }
    }),
    native("Infinity", 0, |_, _| Ok(Value::model("Infinity"))),
];

pub static SEQUENCES: &[Native] = &[
    native("Len", 1, |_, args| match args[0].kind() {
        Kind::String => Ok(Value::count(string(args[0])?.chars().count())),
        _ => Ok(Value::count(args[0].sequence()?.len())),
    }),
    native("\\o", 2, |_, args| match (args[0].kind(), args[1].kind()) {
        (Kind::String, Kind::String) => limits::text(&[string(args[0])?, string(args[1])?]),
        (Kind::String, _) => Err(expected("a string", args[1])),
        _ => limits::sequence(args[0].sequence()?, args[1].sequence()?),
    }),
    native("Append", 2, |_, args| limits::sequence(args[0].sequence()?, &args[1..])),
    native("Head", 1, |_, args| {
        args[0]
            .sequence()?
            .first()
            .copied()
            .ok_or_else(|| error("the empty sequence has no Head"))
    }),
    native("Tail", 1, |_, args| match args[0].kind() {
        Kind::String if args[0].text() != Some("") => {
            Ok(Value::string(&string(args[0])?.chars().skip(1).collect::<String>()))
        }
        _ => args[0]
            .sequence()?
            .get(1..)
            .map(Value::tuple)
            .ok_or_else(|| error("the empty sequence has no Tail")),
    }),
    native("SubSeq", 3, |_, args| match args[0].kind() {
        Kind::String => Ok(Value::string(
            &slice(&string(args[0])?.chars().collect::<Vec<_>>(), args)?
                .iter()
                .collect::<String>(),
        )),
        _ => slice(args[0].sequence()?, args).map(Value::tuple),
    }),
];

fn slice<'a, T>(items: &'a [T], args: &[Value]) -> Result<&'a [T]> {
    let first = args[1].index()?;
    let last = args[2].index()?;
    if first > last {
        return Ok(&[]);
    }
    let part = (first >= 1).then(|| items.get(first as usize - 1..last as usize)).flatten();
    part.ok_or_else(|| {
        error(format!("{first}..{last} is not within the domain of {}", args[0].brief()))
    })
}

pub static FINITE_SETS: &[Native] = &[
    native("Cardinality", 1, |m, args| symbolic::cardinality(args[0], m)).describing(),
    native("IsFiniteSet", 1, |m, args| {
        Ok(Value::boolean(symbolic::size(args[0], m)?.is_some()))
    })
    .describing(),
];

/// Unlike its text, it is false of anything else, such as a set.
pub static BAGS: &[Native] = &[native("IsABag", 1, |_, args| {
    let is_count =
        |&copies: &Value| integer::to_big(copies).is_ok_and(|copies| copies.is_positive());
    Ok(Value::boolean(
        args[0].without_rules()?.is_function() && args[0].values().iter().all(is_count),
    ))
})];

pub static ACCELERATED: &[Native] = &[
    native("SetToSeq", 1, |m, args| Ok(Value::tuple(symbolic::list(args[0], m)?.items()))),
    native("kSubset", 2, |m, args| {
        let members = usize::try_from(args[0].index()?).unwrap_or(usize::MAX);
        Elements::subsets_of_size(symbolic::list(args[1], m)?.items(), members).into_set(args[1])
    }),
    native("&", 2, |_, args| {
        integer::arithmetic(args[0], args[1], |a, b| Some(a & b), |a, b| Ok(a & b))
    }),
    native("|", 2, |_, args| {
        integer::arithmetic(args[0], args[1], |a, b| Some(a | b), |a, b| Ok(a | b))
    }),
    native("^^", 2, |_, args| {
        integer::arithmetic(args[0], args[1], |a, b| Some(a ^ b), |a, b| Ok(a ^ b))
    }),
];

/// What needs numbers that TLA+ values cannot hold.
pub static FLOATING: &[Native] = &[
    native("NodeOfRingNetwork", 5, |_, args| {
        let number = |at: usize| args[at].index().map(|number| number as f64);
        let (sine, cosine) = (std::f64::consts::TAU / number(4)? * number(3)?).sin_cos();
        let x = number(0)? + number(2)? * cosine;
        let y = number(1)? + number(2)? * sine;
        Ok(Value::record([
            ("x", Value::integer(x as i64)),
            ("y", Value::integer(y as i64)),
        ]))
    }),
    native("ChiSquare", 3, |_, _| Err(error("ChiSquare is not supported"))),
];
