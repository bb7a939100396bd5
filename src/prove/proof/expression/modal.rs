//! Primes, ENABLED and `[]`: the operators that look at more than the present state.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Binder, Expression, Kind, Name, Op, Origin};
use crate::resolve::core::{Builtin, Level};
use crate::value::deep;

impl Expression {
    /// `self'`, with the prime moved down to the variables.
    ///
    /// A prime passes through any operator whose value depends only on those of its operands. It
    /// stops at one that is modal, and at a call that may hide such an operator.
    pub fn primed(&self) -> Expression {
        let whole = |part: &Expression, depth: u32| {
            let has_outer_parameter = |it: &Expression| {
                it.traits.loose_parameters > depth || it.traits.has_parameter_name
            };
            if part.traits.level == Level::Constant && !has_outer_parameter(part) {
                return Some(part.clone());
            }

            // An operator whose meaning is not yet known cannot be primed apart from its arguments.
            let is_open_operator = |it: &Expression| {
                matches!(it.op, Op::Bind(Binder::Lambda(1..))) && has_outer_parameter(it)
            };
            let stops = match &part.op {
                _ if part.parts.iter().any(is_open_operator) || part.is_modal() => true,
                Op::Name(name) => name.kind != Kind::Of(Level::Constant),
                Op::Bound { index, is_parameter } => *is_parameter && *index >= depth,
                Op::Call(_) => part.traits.has_enabled,
                _ => false,
            };
            stops.then(|| Expression::intern(Op::Builtin(Builtin::Prime), vec![part.clone()]))
        };
        self.rewritten(&whole, &|part, parts, _| part.with_parts(parts))
    }

    /// `UNCHANGED self`
    pub fn unchanged(&self) -> Expression {
        self.primed().equals(self)
    }

    /// Whether, by its form, it is true of every suffix of a behaviour of which it is true.
    pub fn lasts(&self) -> bool {
        let mut seen = FxHashSet::default();
        let mut pending = vec![self.clone()];
        while let Some(formula) = pending.pop() {
            match formula.what_must_last() {
                Some(parts) => {
                    pending.extend(parts.into_iter().filter(|it| seen.insert(it.clone())))
                }
                None => return false,
            }
        }
        true
    }

    /// The formulas such that this one lasts if they all do, if its form gives any.
    fn what_must_last(&self) -> Option<Vec<Expression>> {
        match (&self.op, &self.parts[..]) {
            _ if self.is_rigid() => Some(Vec::new()),
            _ if self.traits.level < Level::Temporal => None,
            (Op::Builtin(Builtin::Always), _) => Some(Vec::new()),
            (Op::Builtin(Builtin::And | Builtin::Or | Builtin::Eventually), parts) => {
                Some(parts.to_vec())
            }
            (Op::Builtin(Builtin::Implies), [premise, rest]) => {
                premise.is_rigid().then(|| vec![rest.clone()])
            }
            (Op::Bind(Binder::Forall | Binder::Exists), _) => {
                let (set, body) = self.set_and_body();
                set.is_none_or(Expression::is_rigid).then(|| vec![body.clone()])
            }
            _ => Some(vec![self.unfolded()?]),
        }
    }

    /// This expression with `[]` moved inside each `\A` over a constant set, and `<>` inside each
    /// such `\E`. Both commute, since what a quantifier binds is the same in all states.
    pub fn with_quantifiers_outside(&self) -> Expression {
        self.rewritten(
            &|part, _| {
                let is_hidden = matches!(part.op, Op::Call(_) | Op::Instantiated(_));
                (is_hidden || part.traits.level < Level::Temporal).then(|| part.clone())
            },
            &|part, parts, _| match part.op {
                Op::Builtin(Builtin::Always) => {
                    commuted(Builtin::Always, Binder::Forall, &parts[0])
                }
                Op::Builtin(Builtin::Eventually) => {
                    commuted(Builtin::Eventually, Binder::Exists, &parts[0])
                }
                _ => part.with_parts(parts),
            },
        )
    }

    /// This expression with the definitions expanded that hide an ENABLED or a prime.
    pub fn with_actions_expanded(&self) -> Expression {
        let is_wanted =
            |call: &Expression| call.traits.level == Level::Action || call.traits.has_enabled;
        self.with_calls_unfolded(&is_wanted, &mut FxHashMap::default())
    }

    /// This expression with each `ENABLED A` that can be, as `\E` over the primed variables of A.
    pub fn without_enabled(&self) -> Expression {
        self.rewritten(
            &|part, _| {
                let is_hidden = matches!(part.op, Op::Call(_) | Op::Instantiated(_));
                (is_hidden || !part.traits.has_enabled).then(|| part.clone())
            },
            &|part, parts, _| match part.op {
                Op::Builtin(Builtin::Enabled) => {
                    parts[0].with_some_next_state().unwrap_or_else(|| part.with_parts(parts))
                }
                _ => part.with_parts(parts),
            },
        )
    }

    /// That this action is true for some next values of its variables. There is no such formula if
    /// it depends on the next state in any other way. A definition that is hidden stays so.
    fn with_some_next_state(&self) -> Option<Expression> {
        if self.traits.has_modal || self.traits.loose_parameters > 0 {
            return None;
        }

        let mut primed = Vec::new();
        for part in self.all_parts() {
            if let Some([variable]) = part.operands_of(Builtin::Prime) {
                let Op::Name(Name { kind: Kind::Variable, text, .. }) = &variable.op else {
                    return None;
                };
                let next = Name::constant(Origin::Next(primed.len() as u32), text);
                primed.push((part.clone(), next));
            }
        }

        let next_value = |part: &Expression, _| {
            let found = primed.iter().find(|(variable, _)| variable == part);
            found.map(|(_, next)| Expression::name(next.clone()))
        };
        let mut formula = self.rewritten(&next_value, &|part, parts, _| part.with_parts(parts));
        for (_, next) in primed {
            formula = Expression::bind(Binder::Exists, &[next], None, &formula);
        }

        // The value of an ENABLED is a Boolean, even if that of its action is not.
        (formula.traits.level <= Level::State)
            .then(|| Expression::and([formula, Expression::boolean(true)]))
    }
}

/// A temporal operator applied to a formula, inside the formula's leading quantifiers of one kind.
fn commuted(temporal: Builtin, quantifier: Binder, formula: &Expression) -> Expression {
    if formula.op == Op::Bind(quantifier) {
        let (set, body) = formula.set_and_body();
        if set.is_none_or(Expression::is_rigid) {
            let body = deep(|| commuted(temporal, quantifier, body));
            return formula.with_parts(set.cloned().into_iter().chain([body]).collect());
        }
    }
    Expression::builtin(temporal, [formula.clone()])
}
