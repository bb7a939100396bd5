//! Equality. To prove one, it may be easier to compare elements or components.

use super::functions::{agree_everywhere, have_same_elements};
use super::{Encoder, Side};
use crate::prove::logic::Formula;
use crate::prove::proof::expression::{Expression, Op};
use crate::resolve::core::Builtin;

impl Encoder {
    /// `left = right`
    pub(super) fn equality(
        &mut self,
        left: &Expression,
        right: &Expression,
        side: Side,
    ) -> Formula {
        if let Some(simpler) = by_form(left, right).or_else(|| by_form(right, left)) {
            return self.formula(&simpler, side);
        }
        if let Some((left, right)) = self.plain_number(left).zip(self.plain_number(right)) {
            return Formula::equal(&left, &right);
        }

        let atom = Formula::equal(&self.term(left), &self.term(right));
        if side == Side::Assumed {
            return atom;
        }

        // Each of these implies the atom, so the disjunction says no more than the atom does.
        let reason = if left.op.is_set() || right.op.is_set() {
            self.formula(&have_same_elements(left, right), side)
        } else if left.op.is_function() {
            self.formula(&agree_everywhere(left, right), side)
        } else if right.op.is_function() {
            self.formula(&agree_everywhere(right, left), side)
        } else if left.op.is_arithmetic() || right.op.is_arithmetic() {
            self.are_equal_integers(left, right)
        } else {
            return atom;
        };
        atom.or(reason)
    }
}

/// What `left = right` comes to by the form of the left side, or of both.
fn by_form(left: &Expression, right: &Expression) -> Option<Expression> {
    let is = |truth| right.equals(&Expression::boolean(truth));
    Some(match (&left.op, &right.op) {
        _ if left == right => Expression::boolean(true),
        (Op::String(_), Op::String(_)) => Expression::boolean(false),
        (Op::Builtin(Builtin::If), _) => {
            left.parts[0].choose(&left.parts[1].equals(right), &left.parts[2].equals(right))
        }
        (_, Op::Builtin(Builtin::If)) => return None,

        (one, other) if one.is_boolean() && other.is_boolean() => {
            Expression::builtin(Builtin::Equivalent, [left.clone(), right.clone()])
        }
        // As a formula, a value says that it equals TRUE.
        (Op::Boolean(true), _) => right.clone(),
        (Op::Boolean(false), _) => return None,
        (one, _) if one.is_boolean() => left.choose(&is(true), &is(false)),

        (Op::Record(_), Op::Record(_))
        | (Op::Builtin(Builtin::Tuple), Op::Builtin(Builtin::Tuple)) => {
            if left.op != right.op || left.parts.len() != right.parts.len() {
                return Some(Expression::boolean(false));
            }
            Expression::and(
                left.parts.iter().zip(&right.parts).map(|(one, other)| one.equals(other)),
            )
        }
        _ => return None,
    })
}
