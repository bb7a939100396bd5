//! Quantifiers and constructors, each as binders of single variables.

use super::{Elaborator, opaque};
use crate::prove::proof::expression::{Binder, Expression, Name, Origin};
use crate::resolve::core::{self, Bound, Builtin, Expr};

impl Elaborator<'_> {
    pub(super) fn binder(
        &mut self,
        binder: core::Binder,
        bounds: &[Bound],
        body: &Expr,
    ) -> Expression {
        let body = self.expression(body);
        match binder {
            core::Binder::Forall => self.quantified(Binder::Forall, bounds, body),
            core::Binder::Exists => self.quantified(Binder::Exists, bounds, body),
            core::Binder::TemporalForall => self.quantified(Binder::TemporalForall, bounds, body),
            core::Binder::TemporalExists => self.quantified(Binder::TemporalExists, bounds, body),
            core::Binder::Choose => self.selection(Binder::Choose, &bounds[0], body),
            core::Binder::Filter => self.selection(Binder::Filter, &bounds[0], body),
            core::Binder::Map => {
                let (names, sets, body) = self.one_name_each(bounds, body);
                Expression::bind(Binder::Map(names.len() as u32), &names, sets, &body)
            }
            core::Binder::Function => self.function(bounds, body),
        }
    }

    /// The set of a bound, if it has one.
    pub fn set_of(&mut self, bound: &Bound) -> Option<Expression> {
        bound.set.as_ref().map(|set| self.expression(set))
    }

    /// What a bound says is in its set: its name, or the tuple of its names.
    pub fn element_of(&self, bound: &Bound) -> Expression {
        let mut names: Vec<_> =
            self.locals(&bound.names).into_iter().map(Expression::name).collect();
        match bound.tuple {
            true => Expression::builtin(Builtin::Tuple, names),
            false => names.remove(0),
        }
    }

    /// `\E <<x, y>> \in S : p` is `\E x : \E y : <<x, y>> \in S /\ p`.
    fn quantified(&mut self, binder: Binder, bounds: &[Bound], mut body: Expression) -> Expression {
        for bound in bounds.iter().rev() {
            let mut set = self.set_of(bound);
            if let Some(set) = set.take_if(|_| bound.tuple) {
                let is_element = self.element_of(bound).is_in(&set);
                body = match binder {
                    Binder::Forall => is_element.implies(&body),
                    _ => Expression::and([is_element, body]),
                };
            }
            for name in self.locals(&bound.names).into_iter().rev() {
                body = Expression::bind(binder, &[name], set.clone(), &body);
            }
        }
        body
    }

    /// `{<<x, y>> \in S : p}` is `{z \in S : \E x, y : z = <<x, y>> /\ p}`, and so for CHOOSE.
    fn selection(&mut self, binder: Binder, bound: &Bound, mut body: Expression) -> Expression {
        let set = self.set_of(bound);
        let mut names = self.locals(&bound.names);
        if bound.tuple {
            let whole = whole_tuple(0);
            let is_tuple = Expression::name(whole.clone()).equals(&self.element_of(bound));
            body = Expression::and([is_tuple, body]);
            for name in names.into_iter().rev() {
                body = Expression::bind(Binder::Exists, &[name], None, &body);
            }
            names = vec![whole];
        }
        Expression::bind(binder, &names, set, &body)
    }

    /// `[x \in S, y \in T |-> e]` is a function on `S \X T`.
    fn function(&mut self, bounds: &[Bound], body: Expression) -> Expression {
        let (names, sets, body) = self.one_name_each(bounds, body);
        if names.len() == 1 {
            return Expression::bind(Binder::Function, &names, sets, &body);
        }

        let whole = whole_tuple(bounds.len());
        let components = components(&Expression::name(whole.clone()), names.len());
        let values: Vec<_> = names.iter().map(|name| name.origin).zip(components).collect();
        let domain = Expression::builtin(Builtin::Product, sets);
        Expression::bind(Binder::Function, &[whole], [domain], &body.substituted(&values))
    }

    /// A name and a set for each bound, and the body in terms of those names. Where an element of
    /// `<<x, y>> \in S` is no pair, nothing is known of x and y.
    fn one_name_each(
        &mut self,
        bounds: &[Bound],
        mut body: Expression,
    ) -> (Vec<Name>, Vec<Expression>, Expression) {
        let mut names = Vec::new();
        let mut sets = Vec::new();
        for (at, bound) in bounds.iter().enumerate() {
            sets.extend(self.set_of(bound));
            if !bound.tuple {
                names.extend(self.locals(&bound.names));
                continue;
            }

            names.push(whole_tuple(at));
            let whole = Expression::name(whole_tuple(at));
            let components = components(&whole, bound.names.len());
            let is_tuple = whole.equals(&Expression::builtin(Builtin::Tuple, components.clone()));

            let mut values = Vec::new();
            for (&local, component) in bound.names.iter().zip(&components) {
                let place = format!("component {} of {}", values.len() + 1, components.len());
                let value = is_tuple.choose(component, &opaque(&place, vec![whole.clone()]));
                values.push((Origin::Local(local), value));
            }
            body = body.substituted(&values);
        }
        (names, sets, body)
    }
}

/// A name for the tuple that a bound takes apart. It is bound again before anything else sees it.
fn whole_tuple(number: usize) -> Name {
    Name::constant(Origin::Hole(number as u32), "tuple")
}

fn components(tuple: &Expression, count: usize) -> Vec<Expression> {
    (1..=count).map(|index| tuple.at(&Expression::integer(index))).collect()
}
