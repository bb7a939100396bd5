//! Which expressions of a module are its initial predicate and its next-state action.

use super::forms::{body, conjuncts, operands};
use super::outline::Outline;
use crate::model;
use crate::syntax::ast::{Expr, ExprKind, Subscripted};

/// The parts of a module's behaviour.
pub struct Behaviour<'m> {
    /// The conjuncts of the initial predicate.
    pub init: Vec<&'m Expr>,
    /// The next-state action.
    pub next: &'m Expr,
    /// `[Next]_vars`, or `next` if there is no subscript.
    pub step: &'m Expr,
}

impl<'m> Outline<'m> {
    /// The behaviour that the configuration names, or else `Spec`, or else `Init` and `Next`, or
    /// else the first formula shaped like a specification.
    pub fn behaviour(&self) -> Option<Behaviour<'m>> {
        let configured = match &self.environment.behaviour {
            Some(model::Behaviour::Specification(spec)) => self.specification(&spec.name),
            Some(model::Behaviour::Parts { init, next }) => self.pair(&init.name, &next.name),
            None => None,
        };
        let first = || self.definitions.iter().find_map(|any| self.specification(&any.name.text));
        configured
            .or_else(|| self.specification("Spec"))
            .or_else(|| self.pair("Init", "Next"))
            .or_else(first)
    }

    /// The behaviour of a definition of the form `Init /\ [][Next]_vars`.
    fn specification(&self, name: &str) -> Option<Behaviour<'m>> {
        let mut conjuncts = self.deep_conjuncts(self.body_in_force(name)?);
        let (step, next) = conjuncts.iter().find_map(|conjunct| always_step(conjunct))?;

        conjuncts.retain(|conjunct| !self.is_primed(conjunct));
        (!conjuncts.is_empty()).then_some(Behaviour { init: conjuncts, next, step })
    }

    /// The behaviour of two definitions.
    fn pair(&self, init: &str, next: &str) -> Option<Behaviour<'m>> {
        let next = self.body_in_force(next)?;
        let init = self.deep_conjuncts(self.body_in_force(init)?);
        Some(Behaviour { init, next, step: next })
    }

    /// The body of a definition that the configuration does not replace.
    fn body_in_force(&self, name: &str) -> Option<&'m Expr> {
        if self.environment.replaced.contains(name) {
            return None;
        }
        body(self.definition(name)?)
    }

    /// The conjuncts of a formula, looking into definitions without parameters.
    fn deep_conjuncts(&self, expr: &'m Expr) -> Vec<&'m Expr> {
        let mut all = Vec::new();
        for conjunct in conjuncts(expr) {
            if conjunct.as_name().is_some()
                && let Some(body) = self.unfolded(conjunct).and_then(body)
            {
                all.extend(self.deep_conjuncts(body));
            } else {
                all.push(conjunct);
            }
        }
        all
    }
}

/// The `[Next]_vars` and the `Next` of `[][Next]_vars`.
fn always_step(formula: &Expr) -> Option<(&Expr, &Expr)> {
    let step = operands("[]", formula)?.first()?;
    match &step.kind {
        ExprKind::Subscripted { form: Subscripted::Square, action, .. } => Some((step, action)),
        _ => None,
    }
}
