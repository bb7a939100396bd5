//! What is true of functions, records, tuples and sequences, as formulas of TLA+.

use super::Side;
use crate::prove::proof::expression::{Binder, Expression, Op, Standard};
use crate::resolve::core::Builtin;
use crate::value::deep;

/// `value = [x \in DOMAIN value |-> value[x]]`
pub fn is_function(value: &Expression) -> Expression {
    match value.op {
        Op::Builtin(Builtin::Tuple) | Op::Record(_) | Op::Except | Op::Bind(Binder::Function) => {
            Expression::boolean(true)
        }
        _ => Expression::new(Op::Opaque("is function".into()), vec![value.clone()]),
    }
}

/// What is true of the value of an expression that makes a function.
pub fn definition(function: &Expression, value: &Expression) -> Expression {
    if let Some(sequence) = Sequence::of(function) {
        return sequence.definition(value);
    }

    let key = Expression::bound(0);
    let domain = function.domain();
    let values = match (&function.op, &function.parts[..]) {
        (Op::Bind(Binder::Function), [_, image]) => {
            Expression::for_all(&domain, value.at(&key).equals(image))
        }
        (Op::Except, [old, changed, new]) => {
            let is_kept =
                Expression::or([key.equals(changed), value.at(&key).equals(&old.at(&key))]);
            let is_changed = changed.is_in(&domain).implies(&value.at(changed).equals(new));
            Expression::and([is_changed, Expression::for_all(&domain, is_kept)])
        }
        (op, components) => {
            let keys = keys(op, components.len());
            Expression::and(keys.iter().zip(components).map(|(key, it)| value.at(key).equals(it)))
        }
    };
    Expression::and([is_function(value), value.domain().equals(&domain), values])
}

/// Where each element of an operand is in the value of an operator of Sequences. That follows from
/// the [`definition`], but only at an index that a solver would have to guess.
pub fn places_of_elements(function: &Expression, value: &Expression) -> Option<Expression> {
    let index = Expression::bound(0);
    let one = Expression::integer(1);
    let range =
        |low: Expression, high: Expression| Expression::standard(Standard::Range, [low, high]);
    let (source, indices, place) = match (&function.op, &function.parts[..]) {
        (Op::Standard(Standard::Tail), [whole]) => {
            (whole, range(Expression::integer(2), whole.length()), index.minus(&one))
        }
        (Op::Standard(Standard::Concat), [front, back]) => {
            (back, back.length().one_to(), index.plus(&front.length()))
        }
        (Op::Standard(Standard::SubSeq), [whole, from, to]) => {
            (whole, range(from.clone(), to.clone()), index.minus(from).plus(&one))
        }
        _ => return None,
    };
    let are_there = Expression::for_all(&indices, value.at(&place).equals(&source.at(&index)));
    Some(Sequence::of(function)?.condition.implies(&are_there))
}

/// That a value is a record or a tuple, as `op` makes them, with each component in its set.
pub fn is_made_of_fields(
    value: &Expression,
    op: Op,
    sets: &[Expression],
    side: Side,
) -> Expression {
    let components: Vec<_> = keys(&op, sets.len()).iter().map(|key| value.at(key)).collect();
    let are_in_sets = components.iter().zip(sets).map(|(component, set)| component.is_in(set));
    let are_in_sets = Expression::and(are_in_sets);

    let rebuilt = Expression::new(op, components);
    let has_the_fields = match side {
        Side::Assumed => value.equals(&rebuilt),
        Side::Proved if matches!(value.op, Op::Record(_) | Op::Builtin(Builtin::Tuple)) => {
            value.equals(&rebuilt)
        }
        Side::Proved => {
            Expression::and([is_function(value), value.domain().equals(&rebuilt.domain())])
        }
    };
    Expression::and([has_the_fields, are_in_sets])
}

/// A formula which implies that a value is in `Seq(elements)`, if the form of the value gives one.
pub fn is_made_of_sequences(value: &Expression, elements: &Expression) -> Option<Expression> {
    let sequences = Expression::standard(Standard::Seq, [elements.clone()]);
    let conditions = match (&value.op, &value.parts[..]) {
        (Op::Standard(Standard::Append), [front, last]) => {
            [front.is_in(&sequences), last.is_in(elements)]
        }
        (Op::Standard(Standard::Concat), [front, back]) => {
            [front.is_in(&sequences), back.is_in(&sequences)]
        }
        (Op::Standard(Standard::Tail), [whole]) => {
            [whole.is_in(&sequences), Expression::integer(1).is_at_most(&whole.length())]
        }
        _ => return None,
    };
    Some(Expression::and(conditions))
}

/// That two values are functions with the same domain and the same value at each key.
pub fn agree_everywhere(left: &Expression, right: &Expression) -> Expression {
    let domain = left.domain();
    let agree = Expression::for_all(&domain, image(left).equals(&image(right)));
    let same_domain = match domain == right.domain() {
        true => Expression::boolean(true),
        false => Expression::or([
            domain.equals(&right.domain()),
            have_same_elements(&domain, &right.domain()),
        ]),
    };
    Expression::and([is_function(left), is_function(right), same_domain, agree])
}

/// That two values are equal as sets. In TLA+ every value is a set.
pub fn have_same_elements(left: &Expression, right: &Expression) -> Expression {
    Expression::and([left.is_subset_of(right), right.is_subset_of(left)])
}

/// The value of a function at `bound(0)`, which is in its domain.
pub fn image(function: &Expression) -> Expression {
    let key = Expression::bound(0);
    match (&function.op, &function.parts[..]) {
        (Op::Bind(Binder::Function), [_, image]) => image.clone(),
        (Op::Except, [old, changed, new]) => key.equals(changed).choose(new, &deep(|| image(old))),
        _ => function.at(&key),
    }
}

/// The keys of a record or of a tuple with so many components.
fn keys(op: &Op, count: usize) -> Vec<Expression> {
    match op {
        Op::Record(fields) => fields.iter().map(|field| Expression::string(field)).collect(),
        _ => (1..=count).map(Expression::integer).collect(),
    }
}

/// What an operator of Sequences makes, where its operands allow.
struct Sequence {
    /// When it is specified.
    condition: Expression,
    length: Expression,
    /// Its element at `bound(0)`.
    element: Expression,
    /// Its last element, if the operator names that.
    last: Option<Expression>,
}

impl Sequence {
    fn of(function: &Expression) -> Option<Sequence> {
        let Op::Standard(op) = function.op else { return None };
        let index = Expression::bound(0);
        let one = Expression::integer(1);
        let has_length = |sequence: &Expression| sequence.length().is_natural();

        Some(match (op, &function.parts[..]) {
            (Standard::Append, [front, last]) => Sequence {
                condition: has_length(front),
                length: front.length().plus(&one),
                element: index.is_at_most(&front.length()).choose(&front.at(&index), last),
                last: Some(last.clone()),
            },
            (Standard::Concat, [front, back]) => Sequence {
                condition: Expression::and([has_length(front), has_length(back)]),
                length: front.length().plus(&back.length()),
                element: index
                    .is_at_most(&front.length())
                    .choose(&front.at(&index), &back.at(&index.minus(&front.length()))),
                last: None,
            },
            (Standard::Tail, [whole]) => Sequence {
                condition: Expression::and([has_length(whole), one.is_at_most(&whole.length())]),
                length: whole.length().minus(&one),
                element: whole.at(&index.plus(&one)),
                last: None,
            },
            (Standard::SubSeq, [whole, from, to]) => Sequence {
                condition: Expression::and([from.is_integer(), to.is_integer()]),
                length: from
                    .is_at_most(to)
                    .choose(&to.minus(from).plus(&one), &Expression::integer(0)),
                element: whole.at(&index.plus(from).minus(&one)),
                last: None,
            },
            _ => return None,
        })
    }

    fn definition(self, value: &Expression) -> Expression {
        let length = value.length();
        let mut facts = vec![
            is_function(value),
            length.equals(&self.length),
            value.domain().equals(&length.one_to()),
            Expression::for_all(
                &length.one_to(),
                value.at(&Expression::bound(0)).equals(&self.element),
            ),
        ];
        facts.extend(self.last.map(|last| value.at(&length).equals(&last)));
        self.condition.implies(&Expression::and(facts))
    }
}
