//! An expression as an operator of first-order logic, applied to arguments.
//!
//! The arguments are the largest parts that have a value of their own, and the *skeleton* is what
//! is left. Equal skeletons with equal arguments have equal values, so one symbol can stand for a
//! skeleton. Under a modal operator only a constant has a value of its own: `x = y` does not make
//! `ENABLED A(x)` and `ENABLED A(y)` the same.

use std::cell::RefCell;

use crate::prove::proof::expression::{Expression, Name, Op, Origin, Standard};
use crate::resolve::core::Builtin;
use crate::value::deep;

/// The skeleton of an expression, with a hole for each argument, and those arguments.
pub fn skeleton(expression: &Expression) -> (Expression, Vec<Expression>) {
    let mut arguments = Vec::new();
    let place = Place { is_top: true, is_under_modal: false };
    (with_holes_in_parts(expression, place, &mut arguments), arguments)
}

/// The hole for the argument with some number.
pub fn hole(number: usize) -> Origin {
    Origin::Hole(number as u32)
}

#[derive(Clone, Copy)]
struct Place {
    is_top: bool,
    is_under_modal: bool,
}

fn with_holes_in_parts(
    whole: &Expression,
    place: Place,
    arguments: &mut Vec<Expression>,
) -> Expression {
    let inside = Place {
        is_top: false,
        is_under_modal: place.is_under_modal || whole.is_modal(),
    };
    let hidden = whole.hidden_parts().len();

    let mut parts = Vec::new();
    for (at, part) in whole.parts.iter().enumerate() {
        let has_own_value = part.traits.loose == 0
            && !part.op.is_formula()
            && !part.is_lambda()
            && (part.is_rigid() || !inside.is_under_modal);

        parts.push(if at < hidden {
            with_holes_for_locals(part, arguments)
        } else if stays(part, whole, place) {
            part.clone()
        } else if has_own_value || matches!(part.op, Op::Boolean(_)) {
            new_hole(part, arguments)
        } else {
            deep(|| with_holes_in_parts(part, inside, arguments))
        });
    }
    whole.with_parts(parts)
}

/// Whether a part is a literal that belongs to the skeleton: the name of a field, or a numeral that
/// keeps arithmetic linear.
fn stays(part: &Expression, whole: &Expression, place: Place) -> bool {
    let is_literal = matches!(part.op, Op::Integer(_) | Op::String(_));
    match whole.op {
        Op::Builtin(Builtin::Apply) | Op::Standard(Standard::Plus | Standard::Minus) => {
            is_literal && !place.is_top
        }
        _ => is_literal && whole.op.is_arithmetic(),
    }
}

/// A hidden definition gives nothing away, but it may depend on the constants of the proof.
fn with_holes_for_locals(definition: &Expression, arguments: &mut Vec<Expression>) -> Expression {
    let arguments = RefCell::new(arguments);
    let holes: RefCell<Vec<(Expression, Expression)>> = RefCell::default();
    let whole = |part: &Expression, _| match &part.op {
        _ if !part.traits.has_local_constant => Some(part.clone()),
        Op::Name(name) if name.is_local_constant() && part.parts.is_empty() => {
            let mut holes = holes.borrow_mut();
            if let Some((_, known)) = holes.iter().find(|(local, _)| local == part) {
                return Some(known.clone());
            }
            let hole = new_hole(part, &mut arguments.borrow_mut());
            holes.push((part.clone(), hole.clone()));
            Some(hole)
        }
        _ => None,
    };
    definition.rewritten(&whole, &|part, parts, _| part.with_parts(parts))
}

fn new_hole(argument: &Expression, arguments: &mut Vec<Expression>) -> Expression {
    arguments.push(argument.clone());
    Expression::name(Name::constant(hole(arguments.len() - 1), "hole"))
}
