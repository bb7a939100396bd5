//! Making expressions. Each rewriting here is an equality of TLA+, whatever the operands are.

use std::ops::Not;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::{Binder, Expression, Name, Op, Standard};
use crate::resolve::core::Builtin;

impl Expression {
    /// An operator applied to some parts, in its simplest form.
    pub fn new(op: Op, mut parts: Vec<Expression>) -> Expression {
        let simpler = match (&op, &parts[..]) {
            (Op::Builtin(Builtin::Prime), [operand]) => Some(operand.primed()),
            (Op::Builtin(Builtin::And | Builtin::Or), [only]) => Some(only.clone()),
            (Op::Builtin(Builtin::Apply), [function, key]) => function.component(key),
            (Op::Builtin(Builtin::Domain), [function]) => function.stated_domain(),
            _ => None,
        };
        if let Some(simpler) = simpler {
            return simpler;
        }

        if let Op::Builtin(junction @ (Builtin::And | Builtin::Or)) = op {
            let flattened = |part: &Expression| match part.operands_of(junction) {
                Some(inner) => inner.to_vec(),
                None => vec![part.clone()],
            };
            parts = parts.iter().flat_map(flattened).collect();
        }
        Expression::intern(op, parts)
    }

    /// The part of a record or a tuple that a literal key selects.
    fn component(&self, key: &Expression) -> Option<Expression> {
        let at = match (&self.op, &key.op) {
            (Op::Record(fields), Op::String(field)) => fields.iter().position(|it| it == field)?,
            (Op::Builtin(Builtin::Tuple), Op::Integer(index)) => {
                index.to_usize()?.checked_sub(1)?
            }
            _ => return None,
        };
        self.parts.get(at).cloned()
    }

    /// The domain of a function, if its form shows that.
    fn stated_domain(&self) -> Option<Expression> {
        match &self.op {
            Op::Bind(Binder::Function) => Some(self.parts[0].clone()),
            Op::Except => Some(self.parts[0].domain()),
            Op::Builtin(Builtin::Tuple) => Some(Expression::integer(self.parts.len()).one_to()),
            Op::Record(fields) => {
                let keys = fields.iter().map(|field| Expression::string(field));
                Some(Expression::builtin(Builtin::Set, keys))
            }
            _ => None,
        }
    }

    pub fn boolean(truth: bool) -> Expression {
        Expression::intern(Op::Boolean(truth), Vec::new())
    }

    pub fn integer(number: impl Into<BigInt>) -> Expression {
        Expression::intern(Op::Integer(number.into()), Vec::new())
    }

    pub fn string(text: &str) -> Expression {
        Expression::intern(Op::String(text.into()), Vec::new())
    }

    pub fn name(name: Name) -> Expression {
        Expression::intern(Op::Name(name), Vec::new())
    }

    /// The constant that the binder so far out binds.
    pub fn bound(index: u32) -> Expression {
        Expression::intern(Op::Bound { index, is_parameter: false }, Vec::new())
    }

    /// The parameters of the nearest LAMBDA, in order.
    pub fn parameters(count: u32) -> impl Iterator<Item = Expression> {
        let parameter = |index| Op::Bound { index, is_parameter: true };
        (0..count)
            .rev()
            .map(move |index| Expression::intern(parameter(index), Vec::new()))
    }

    /// A LAMBDA, whose body has [`Self::parameters`] in it.
    pub fn lambda(arity: u32, body: Expression) -> Expression {
        Expression::new(Op::Bind(Binder::Lambda(arity)), vec![body])
    }

    /// A name as an argument, which is a LAMBDA if the name takes arguments itself.
    pub fn operator(name: &Name, arity: u32) -> Expression {
        let op = Op::Name(name.clone());
        match arity {
            0 => Expression::new(op, Vec::new()),
            _ => Expression::lambda(
                arity,
                Expression::new(op, Expression::parameters(arity).collect()),
            ),
        }
    }

    pub fn builtin(op: Builtin, operands: impl IntoIterator<Item = Expression>) -> Expression {
        Expression::new(Op::Builtin(op), Vec::from_iter(operands))
    }

    pub fn standard(op: Standard, operands: impl IntoIterator<Item = Expression>) -> Expression {
        Expression::new(Op::Standard(op), Vec::from_iter(operands))
    }

    /// A binder of these names, which are free in the body.
    pub fn bind(
        binder: Binder,
        names: &[Name],
        sets: impl IntoIterator<Item = Expression>,
        body: &Expression,
    ) -> Expression {
        let body = body.binding(names, binder.binds_parameters());
        Expression::new(Op::Bind(binder), sets.into_iter().chain([body]).collect())
    }

    /// `\A x \in set : body`, where x is `bound(0)`.
    pub fn for_all(set: &Expression, body: Expression) -> Expression {
        Expression::new(Op::Bind(Binder::Forall), vec![set.clone(), body])
    }

    /// `\E x \in set : body`, where x is `bound(0)`.
    pub fn exists(set: &Expression, body: Expression) -> Expression {
        Expression::new(Op::Bind(Binder::Exists), vec![set.clone(), body])
    }

    pub fn and(conjuncts: impl IntoIterator<Item = Expression>) -> Expression {
        Expression::builtin(Builtin::And, conjuncts)
    }

    pub fn or(disjuncts: impl IntoIterator<Item = Expression>) -> Expression {
        Expression::builtin(Builtin::Or, disjuncts)
    }

    pub fn implies(&self, conclusion: &Expression) -> Expression {
        Expression::builtin(Builtin::Implies, [self.clone(), conclusion.clone()])
    }

    pub fn equals(&self, other: &Expression) -> Expression {
        Expression::builtin(Builtin::Equal, [self.clone(), other.clone()])
    }

    pub fn is_in(&self, set: &Expression) -> Expression {
        Expression::builtin(Builtin::In, [self.clone(), set.clone()])
    }

    pub fn is_subset_of(&self, set: &Expression) -> Expression {
        Expression::builtin(Builtin::Subseteq, [self.clone(), set.clone()])
    }

    /// `IF self THEN then ELSE otherwise`
    pub fn choose(&self, then: &Expression, otherwise: &Expression) -> Expression {
        Expression::builtin(Builtin::If, [self.clone(), then.clone(), otherwise.clone()])
    }

    /// `self[key]`
    pub fn at(&self, key: &Expression) -> Expression {
        Expression::builtin(Builtin::Apply, [self.clone(), key.clone()])
    }

    pub fn domain(&self) -> Expression {
        Expression::builtin(Builtin::Domain, [self.clone()])
    }

    /// `Len(self)`
    pub fn length(&self) -> Expression {
        match self.operands_of(Builtin::Tuple) {
            Some(components) => Expression::integer(components.len()),
            None => Expression::standard(Standard::Count, [self.domain()]),
        }
    }

    pub fn plus(&self, other: &Expression) -> Expression {
        Expression::standard(Standard::Plus, [self.clone(), other.clone()])
    }

    pub fn minus(&self, other: &Expression) -> Expression {
        Expression::standard(Standard::Minus, [self.clone(), other.clone()])
    }

    pub fn is_at_most(&self, other: &Expression) -> Expression {
        Expression::standard(Standard::AtMost, [self.clone(), other.clone()])
    }

    pub fn is_natural(&self) -> Expression {
        self.is_in(&Expression::standard(Standard::Nat, []))
    }

    pub fn is_integer(&self) -> Expression {
        self.is_in(&Expression::standard(Standard::Int, []))
    }

    /// `1..self`
    pub fn one_to(&self) -> Expression {
        Expression::standard(Standard::Range, [Expression::integer(1), self.clone()])
    }

    pub fn always(self) -> Expression {
        Expression::builtin(Builtin::Always, [self])
    }

    pub fn eventually(self) -> Expression {
        Expression::builtin(Builtin::Eventually, [self])
    }
}

impl Not for Expression {
    type Output = Expression;

    fn not(self) -> Expression {
        Expression::builtin(Builtin::Not, [self])
    }
}
