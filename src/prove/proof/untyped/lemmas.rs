//! Theorems of TLA+ that a query might need, and that only a thorough attempt gives a solver.

use super::functions::{agree_everywhere, have_same_elements};
use crate::prove::proof::expression::{Binder, Expression, Op, Standard};
use crate::prove::proof::query::Query;
use crate::resolve::core::Builtin;

/// The most equations to make lemmas for.
const MAX_EQUATIONS: usize = 8;

/// The most values of one kind to compare with each other.
const MAX_COMPARED: usize = 7;

/// The most sets to offer as witnesses.
const MAX_OFFERED: usize = 16;

/// The lemmas for a query. Values near its goal come first.
pub fn lemmas(query: &Query) -> Vec<Expression> {
    let mut parts = Expression::visible_in([&query.goal]);
    let denied = query.hypotheses.iter().flat_map(|it| it.operands_of(Builtin::Not)).flatten();
    let mut lemmas = for_equations(parts.iter().copied().chain(denied));

    parts.extend(Expression::visible_in(query.hypotheses.iter().rev()));
    lemmas.extend(for_operators(&parts));
    lemmas.extend(for_comparisons(&parts));

    parts.retain(is_closed);
    lemmas.extend(for_operands(&parts));
    lemmas.extend(for_choices(&parts));
    lemmas.extend(offered_sets(&parts));
    lemmas
}

fn is_closed(part: &&Expression) -> bool {
    part.traits.loose == 0
}

/// That two sets with the same elements are equal.
fn as_sets(left: &Expression, right: &Expression) -> Expression {
    have_same_elements(left, right).implies(&left.equals(right))
}

/// That two functions which agree everywhere are equal.
fn as_functions(left: &Expression, right: &Expression) -> Expression {
    agree_everywhere(left, right).implies(&left.equals(right))
}

/// Extensionality, for the sides of some equations.
fn for_equations<'a>(parts: impl Iterator<Item = &'a Expression>) -> Vec<Expression> {
    let equations = parts.filter(is_closed).filter_map(|it| it.operands_of(Builtin::Equal));
    let sides = equations.flat_map(|sides| compared(&sides[0], &sides[1]));
    let sides = sides.filter(|(left, right)| may_be_compound(left) && may_be_compound(right));
    let lemmas = |(left, right)| [as_sets(left, right), as_functions(left, right)];
    sides.take(MAX_EQUATIONS).flat_map(lemmas).collect()
}

/// The pairs of values that an equation compares. Two tuples are compared by their components.
fn compared<'a>(
    left: &'a Expression,
    right: &'a Expression,
) -> Vec<(&'a Expression, &'a Expression)> {
    match left.operands_of(Builtin::Tuple).zip(right.operands_of(Builtin::Tuple)) {
        Some((these, those)) => these.iter().zip(those).collect(),
        None => vec![(left, right)],
    }
}

/// Extensionality, for the pairs of values that count as wholes somewhere.
fn for_operands(parts: &[&Expression]) -> Vec<Expression> {
    let operands = parts.iter().flat_map(|part| opaque_operands(part)).filter(is_closed);
    let compound = operands.clone().filter(|it| may_be_compound(it));
    let sets = pairs(operands.clone().filter(|it| it.op.is_set()), compound.clone());
    let functions = pairs(operands.filter(|it| it.op.is_function()), compound);

    let of_sets = sets.into_iter().map(|(left, right)| as_sets(left, right));
    of_sets
        .chain(functions.into_iter().map(|(left, right)| as_functions(left, right)))
        .collect()
}

/// For each operator that is given a set under a quantifier, that it has one value at any two sets
/// with the same elements.
fn for_operators(parts: &[&Expression]) -> Vec<Expression> {
    let mut lemmas = Vec::new();
    for call in parts
        .iter()
        .filter(|it| matches!(it.op, Op::Call(_) | Op::Name(_)) && !it.is_modal())
    {
        let arguments = call.visible_parts();
        let hidden = call.hidden_parts();
        if arguments.iter().any(Expression::is_lambda)
            || hidden.iter().any(|it| it.traits.loose > 0)
        {
            continue;
        }

        // Variable 0 is the other set, and the arguments are those from 1 on.
        let variables: Vec<_> = (1..=arguments.len() as u32).map(Expression::bound).collect();
        let at = |variables: &[Expression]| call.with_parts([hidden, variables].concat());
        for position in (0..arguments.len())
            .filter(|&it| arguments[it].op.is_set() && arguments[it].traits.loose > 0)
        {
            let mut others = variables.clone();
            others[position] = Expression::bound(0);
            let agree = have_same_elements(&variables[position], &others[position]);
            let lemma = (0..=arguments.len())
                .fold(agree.implies(&at(&variables).equals(&at(&others))), |it, _| for_any(it));
            if !lemmas.contains(&lemma) {
                lemmas.push(lemma);
            }
        }
    }
    lemmas
}

/// That two CHOOSEs with equivalent conditions choose alike.
fn for_choices(parts: &[&Expression]) -> Vec<Expression> {
    let choices = parts.iter().copied().filter(|it| it.op == Op::Bind(Binder::Choose));
    let lemma = |(left, right): (&Expression, &Expression)| {
        let agree = Expression::builtin(Builtin::Equivalent, [left, right].map(condition_of));
        for_any(agree).implies(&left.equals(right))
    };
    pairs(choices.clone(), choices).into_iter().map(lemma).collect()
}

/// That what is at least one integer is at least any smaller one, and so for "at most".
///
/// This is true even of what is no number. The standard `=<` is a CASE on reals and infinities.
/// For a real and anything else no arm applies, so its value is the same for all reals. Published
/// proofs lean on that where they cite nothing to put x in the domain of f. It is given only if
/// some `f[x]` is compared, so a step that lacks the type of a name mostly fails, as in TLAPS.
fn for_comparisons(parts: &[&Expression]) -> Vec<Expression> {
    let is_comparison =
        |it: &&&Expression| matches!(it.op, Op::Standard(Standard::AtMost | Standard::Less));
    let mut compared = parts.iter().filter(is_comparison).flat_map(|it| &it.parts);
    if !compared.any(|it| it.op == Op::Builtin(Builtin::Apply)) {
        return Vec::new();
    }

    let [low, high, value] = [0, 1, 2].map(Expression::bound);
    let applies = Expression::and([!value.is_integer(), low.is_at_most(&high)]);
    let steps = [
        high.is_at_most(&value).implies(&low.is_at_most(&value)),
        value.is_at_most(&low).implies(&value.is_at_most(&high)),
    ];

    let integers = Expression::standard(Standard::Int, []);
    let for_integers = |body| Expression::for_all(&integers, Expression::for_all(&integers, body));
    steps.map(|step| for_any(for_integers(applies.implies(&step)))).into()
}

/// Truths that do no more than name some sets, since a solver tries only values that have names.
fn offered_sets(parts: &[&Expression]) -> Vec<Expression> {
    let empty = Expression::builtin(Builtin::Set, []);
    let sets = parts.iter().copied().filter(|it| it.op.is_set());

    // The operator that is named so may be taken to be always true.
    let offer =
        |set: &Expression| Expression::new(Op::Opaque("is a value".into()), vec![set.clone()]);
    [&empty].into_iter().chain(sets).take(MAX_OFFERED).map(offer).collect()
}

/// `\A x : body`, where x is `bound(0)`.
fn for_any(body: Expression) -> Expression {
    Expression::new(Op::Bind(Binder::Forall), vec![body])
}

/// The operands that count as wholes, and not by their elements.
fn opaque_operands(part: &Expression) -> &[Expression] {
    match part.op {
        Op::Call(_) | Op::Name(_) | Op::Record(_) | Op::Builtin(Builtin::Set | Builtin::Tuple) => {
            part.visible_parts()
        }
        Op::Builtin(Builtin::In) => &part.parts[..1],
        Op::Builtin(Builtin::Apply) | Op::Except => &part.parts[1..],
        _ => &[],
    }
}

fn may_be_compound(value: &Expression) -> bool {
    let is_simple =
        matches!(value.op, Op::Integer(_) | Op::String(_) | Op::Bind(Binder::Lambda(_)));
    !is_simple && !value.op.is_formula() && !value.op.is_arithmetic()
}

/// Each of the first few of `these` with each of the first few of `those`, in one order only.
fn pairs<'a>(
    these: impl Iterator<Item = &'a Expression>,
    those: impl Iterator<Item = &'a Expression>,
) -> Vec<(&'a Expression, &'a Expression)> {
    let these = first_few(these);
    let those = first_few(those);
    let mut pairs = Vec::new();
    for (at, &this) in these.iter().enumerate() {
        let others = these[at + 1..].iter().chain(those.iter().filter(|it| !these.contains(it)));
        pairs.extend(others.map(|&that| (this, that)));
    }
    pairs
}

fn first_few<'a>(values: impl Iterator<Item = &'a Expression>) -> Vec<&'a Expression> {
    let mut distinct = Vec::new();
    for value in values {
        if distinct.len() < MAX_COMPARED && !distinct.contains(&value) {
            distinct.push(value);
        }
    }
    distinct
}

/// What a CHOOSE asks of `bound(0)`.
fn condition_of(choice: &Expression) -> Expression {
    let (set, body) = choice.set_and_body();
    Expression::and(
        set.map(|set| Expression::bound(0).is_in(set)).into_iter().chain([body.clone()]),
    )
}
