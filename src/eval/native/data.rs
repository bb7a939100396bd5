//! Native operators on numbers, sequences and sets.

use num_traits::{Signed, Zero};

use super::text::string;
use crate::eval::machine::Machine;
use crate::eval::node::{Native, native};
use crate::value::{Elements, Kind, Result, Value, error, expected, integer, limits, symbolic};

/// The operators of Naturals, Integers and Reals that have no node of their own.
pub static NUMBERS: &[Native] = &[
    native("*", 2, |_, args| integer::multiply(args[0], args[1])),
    native("^", 2, |_, args| integer::power(args[0], args[1])),
    native("%", 2, |_, args| integer::remainder(args[0], args[1])),
    native("\\div", 2, |_, args| integer::divide(args[0], args[1])),
    native("-.", 1, |_, args| integer::subtract(Value::count(0), args[0])),
    native("/", 2, |_, args| divide_exactly(args[0], args[1])),
    native("Infinity", 0, |_, _| Ok(Value::model("Infinity"))),
];

/// The operators of Sequences. As in TLC, most of them take strings too.
pub static SEQUENCES: &[Native] = &[
    native("Len", 1, |_, args| length(args[0])),
    native("\\o", 2, |_, args| concatenation(args[0], args[1])),
    native("Append", 2, |_, args| limits::sequence(args[0].sequence()?, &args[1..])),
    native("Head", 1, |_, args| head(args[0])),
    native("Tail", 1, |_, args| tail(args[0])),
    native("SubSeq", 3, subsequence),
];

/// The operators of FiniteSets.
pub static FINITE_SETS: &[Native] = &[
    native("Cardinality", 1, |m, args| symbolic::cardinality(args[0], m)).describing(),
    native("IsFiniteSet", 1, |m, args| {
        Ok(Value::boolean(symbolic::size(args[0], m)?.is_some()))
    })
    .describing(),
];

/// The one native operator of Bags.
pub static BAGS: &[Native] = &[native("IsABag", 1, |_, args| is_a_bag(args[0]))];

/// The operators of SequencesExt, FiniteSetsExt and Bitwise that are native only for speed.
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

/// The operators of SVG and Statistics, which need numbers that TLA+ values cannot hold.
pub static FLOATING: &[Native] = &[
    native("NodeOfRingNetwork", 5, node_of_ring),
    native("ChiSquare", 3, |_, _| Err(error("ChiSquare is not supported"))),
];

/// `a / b`, which has a value only if that is an integer.
fn divide_exactly(a: Value, b: Value) -> Result {
    let a = integer::to_big(a)?;
    let b = integer::to_big(b)?;
    if b.is_zero() || !(&a % &b).is_zero() {
        return Err(error(format!("{a} / {b} is not an integer")));
    }
    integer::from_big(&(a / b))
}

fn length(sequence: Value) -> Result {
    match sequence.kind() {
        Kind::String => Ok(Value::count(string(sequence)?.chars().count())),
        _ => Ok(Value::count(sequence.sequence()?.len())),
    }
}

fn concatenation(left: Value, right: Value) -> Result {
    match (left.kind(), right.kind()) {
        (Kind::String, Kind::String) => limits::text(&[string(left)?, string(right)?]),
        (Kind::String, _) => Err(expected("a string", right)),
        _ => limits::sequence(left.sequence()?, right.sequence()?),
    }
}

fn head(sequence: Value) -> Result {
    let first = sequence.sequence()?.first();
    first.copied().ok_or_else(|| error("the empty sequence has no Head"))
}

fn tail(sequence: Value) -> Result {
    if sequence.kind() == Kind::String && sequence.text() != Some("") {
        let rest: String = string(sequence)?.chars().skip(1).collect();
        return Ok(Value::string(&rest));
    }

    let rest = sequence.sequence()?.get(1..);
    rest.map(Value::tuple).ok_or_else(|| error("the empty sequence has no Tail"))
}

/// `SubSeq(sequence, first, last)`
fn subsequence(_: &mut Machine, args: &[Value]) -> Result {
    if args[0].kind() != Kind::String {
        return slice(args[0].sequence()?, args).map(Value::tuple);
    }

    let characters: Vec<char> = string(args[0])?.chars().collect();
    let part: String = slice(&characters, args)?.iter().collect();
    Ok(Value::string(&part))
}

/// The items that the arguments of `SubSeq` ask for. They count from 1.
fn slice<'a, T>(items: &'a [T], args: &[Value]) -> Result<&'a [T]> {
    let first = args[1].index()?;
    let last = args[2].index()?;
    if first > last {
        return Ok(&[]);
    }

    if first >= 1
        && let Some(part) = items.get(first as usize - 1..last as usize)
    {
        return Ok(part);
    }
    Err(error(format!(
        "{first}..{last} is not within the domain of {}",
        args[0].brief()
    )))
}

/// Unlike the text of `IsABag`, this is false of what is no function, such as a set.
fn is_a_bag(value: Value) -> Result {
    let is_count =
        |&copies: &Value| integer::to_big(copies).is_ok_and(|copies| copies.is_positive());
    let is_function = value.without_rules()?.is_function();
    Ok(Value::boolean(is_function && value.values().iter().all(is_count)))
}

/// `NodeOfRingNetwork(x, y, radius, n, count)`: where node n of `count` is on a circle around x and
/// y.
fn node_of_ring(_: &mut Machine, args: &[Value]) -> Result {
    let number = |at: usize| args[at].index().map(|number| number as f64);
    let angle = std::f64::consts::TAU / number(4)? * number(3)?;
    let (sine, cosine) = angle.sin_cos();
    let x = number(0)? + number(2)? * cosine;
    let y = number(1)? + number(2)? * sine;
    Ok(Value::record([
        ("x", Value::integer(x as i64)),
        ("y", Value::integer(y as i64)),
    ]))
}
