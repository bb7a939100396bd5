//! Substitution: for bound variables, for names, and of definitions for their calls.

use rustc_hash::FxHashMap;

use super::{Binder, DefinitionKey, Expression, Name, Op, Origin};
use crate::value::deep;

/// A walk that makes one expression from another. `depth` counts the variables that are bound
/// between the start of the walk and a part.
pub struct Rewriting<'a> {
    /// What a part becomes as a whole, if the walk is not to enter it.
    whole: &'a dyn Fn(&Expression, u32) -> Option<Expression>,
    /// What it becomes otherwise, given its new parts.
    rebuilt: &'a dyn Fn(&Expression, Vec<Expression>, u32) -> Expression,
    done: FxHashMap<(Expression, u32), Expression>,
}

impl Rewriting<'_> {
    fn of(&mut self, expression: &Expression, depth: u32) -> Expression {
        if let Some(whole) = (self.whole)(expression, depth) {
            return whole;
        }
        let key = (expression.clone(), depth);
        if let Some(done) = self.done.get(&key) {
            return done.clone();
        }

        let parts = expression.parts_within(depth);
        let parts = parts.map(|(part, depth)| deep(|| self.of(part, depth))).collect();
        let result = (self.rebuilt)(expression, parts, depth);
        self.done.insert(key, result.clone());
        result
    }
}

impl Expression {
    /// Runs a [`Rewriting`] with these two rules.
    pub fn rewritten(
        &self,
        whole: &dyn Fn(&Expression, u32) -> Option<Expression>,
        rebuilt: &dyn Fn(&Expression, Vec<Expression>, u32) -> Expression,
    ) -> Expression {
        Rewriting { whole, rebuilt, done: FxHashMap::default() }.of(self, 0)
    }

    /// Each part with its depth, if this expression is at `depth`.
    pub fn parts_within(&self, depth: u32) -> impl Iterator<Item = (&Expression, u32)> {
        let parts = self.parts.iter().enumerate();
        parts.map(move |(at, part)| (part, depth + self.op.binds_in(at, self.parts.len())))
    }

    /// The same operator with other parts.
    pub fn with_parts(&self, parts: Vec<Expression>) -> Expression {
        if parts == self.parts {
            return self.clone();
        }
        Expression::new(self.op.clone(), parts)
    }

    /// This expression as it is written under so many more binders.
    pub fn shifted(&self, count: u32) -> Expression {
        self.with_variables(&|index, is_parameter, arguments, _| {
            Expression::new(Op::Bound { index: index + count, is_parameter }, arguments)
        })
    }

    /// Replaces each variable that is bound outside. `change` gets its index, whether it is a
    /// parameter, its arguments and its depth.
    fn with_variables(
        &self,
        change: &dyn Fn(u32, bool, Vec<Expression>, u32) -> Expression,
    ) -> Expression {
        self.rewritten(
            &|part, depth| (part.traits.loose <= depth).then(|| part.clone()),
            &|part, parts, depth| match part.op {
                Op::Bound { index, is_parameter } if index >= depth => {
                    change(index, is_parameter, parts, depth)
                }
                _ => part.with_parts(parts),
            },
        )
    }

    /// The body of a binder, with these values for its variables.
    pub fn instantiated(&self, values: &[Expression]) -> Expression {
        let count = values.len() as u32;
        self.with_variables(&|index, is_parameter, arguments, depth| match (count + depth)
            .checked_sub(index + 1)
        {
            Some(at) => values[at as usize].shifted(depth).applied(&arguments),
            None => Expression::new(Op::Bound { index: index - count, is_parameter }, arguments),
        })
    }

    /// A LAMBDA applied to its arguments. Anything else takes none, and stays as it is.
    pub fn applied(&self, arguments: &[Expression]) -> Expression {
        match self.op {
            Op::Bind(Binder::Lambda(_)) => deep(|| self.parts[0].instantiated(arguments)),
            _ => self.clone(),
        }
    }

    /// Replaces each name. `change` gets it with its arguments and its depth, and may decline.
    fn with_names(
        &self,
        change: impl Fn(&Name, &[Expression], u32) -> Option<Expression>,
    ) -> Expression {
        self.rewritten(
            &|part, _| (!part.traits.has_name).then(|| part.clone()),
            &|part, parts, depth| {
                let changed = match &part.op {
                    Op::Name(name) => change(name, &parts, depth),
                    _ => None,
                };
                changed.unwrap_or_else(|| part.with_parts(parts))
            },
        )
    }

    /// This expression as the body of a binder of these names.
    pub(super) fn binding(&self, names: &[Name], is_parameter: bool) -> Expression {
        self.shifted(names.len() as u32).with_names(|name, arguments, depth| {
            let from_last = names.iter().rev().position(|it| it.origin == name.origin)?;
            let index = depth + from_last as u32;
            Some(Expression::new(Op::Bound { index, is_parameter }, arguments.to_vec()))
        })
    }

    /// This expression with values for some of its names, all at once.
    pub fn substituted(&self, values: &[(Origin, Expression)]) -> Expression {
        self.with_names(|name, arguments, depth| {
            let (_, value) = values.iter().find(|(origin, _)| *origin == name.origin)?;
            Some(value.shifted(depth).applied(arguments))
        })
    }

    /// This expression with a `value` wherever something that equals it in this step has a value of
    /// its own: outside modal operators and hidden definitions.
    pub fn with_equal(&self, replaced: &Expression, value: &Expression) -> Expression {
        let whole = |part: &Expression, _| match &part.op {
            _ if part == replaced => Some(value.clone()),
            Op::Call(_) if !part.is_modal() => {
                let arguments =
                    part.parts[1..].iter().map(|it| deep(|| it.with_equal(replaced, value)));
                Some(
                    part.with_parts([part.parts[0].clone()].into_iter().chain(arguments).collect()),
                )
            }
            _ => part.is_modal().then(|| part.clone()),
        };
        self.rewritten(&whole, &|part, parts, _| part.with_parts(parts))
    }

    /// Whether it has this name, even inside a definition that it calls.
    pub fn mentions(&self, origin: Origin) -> bool {
        let renamed = |name: &Name, _: &[Expression], _| {
            (name.origin == origin).then(|| Expression::boolean(true))
        };
        self.with_names(renamed) != *self
    }

    /// What a call stands for, if it can be expanded.
    pub fn unfolded(&self) -> Option<Expression> {
        match &self.op {
            Op::Call(callee) if callee.is_expandable => {
                Some(self.parts[0].applied(&self.parts[1..]))
            }
            _ => None,
        }
    }

    /// This expression with the wanted definitions expanded, wherever they are visible.
    pub fn expanded(&self, is_wanted: &dyn Fn(&DefinitionKey) -> bool) -> Expression {
        let is_wanted = |call: &Expression| matches!(&call.op, Op::Call(it) if is_wanted(&it.key));
        self.with_calls_unfolded(&is_wanted, &mut FxHashMap::default())
    }

    /// Unfolds the wanted calls, and those that come into sight by that.
    pub(super) fn with_calls_unfolded(
        &self,
        is_wanted: &dyn Fn(&Expression) -> bool,
        done: &mut FxHashMap<Expression, Expression>,
    ) -> Expression {
        if let Some(done) = done.get(self) {
            return done.clone();
        }

        let mut inside = |part: &Expression| deep(|| part.with_calls_unfolded(is_wanted, done));
        let result = match is_wanted(self).then(|| self.unfolded()).flatten() {
            Some(body) => inside(&body),
            None => {
                let visible = self.visible_parts().iter().map(inside);
                self.with_parts(self.hidden_parts().iter().cloned().chain(visible).collect())
            }
        };
        done.insert(self.clone(), result.clone());
        result
    }
}
