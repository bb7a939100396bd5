//! What values a local name can have, found by following arguments back to their callers.

use std::collections::BTreeSet;

use super::forms::body;
use super::outline::Outline;
use super::scope::{Local, Scope, Scoped, everything};
use super::term::{Meanings, free_locals, immovable_token};
use crate::syntax::ast::{Definition, Expr};
use crate::typeset::Doc;

/// The places where a module's definitions may be called.
pub struct Ranges<'o, 'm> {
    pub outline: &'o Outline<'m>,
    /// All the expressions in the definitions of the next-state action.
    steps: Vec<Scoped<'m>>,
    /// All the expressions in the other definitions.
    others: Vec<Scoped<'m>>,
}

/// The texts of some constant sets, each an operand. A value is known to be in one of them.
type Sets = BTreeSet<String>;

impl<'o, 'm> Ranges<'o, 'm> {
    /// The ranges in a module whose next-state action is `next`.
    pub fn new(outline: &'o Outline<'m>, next: &'m Expr) -> Self {
        let used = outline.used_by(next);
        let is_step = |definition: &&Definition| {
            let holds_next =
                definition.span.start <= next.span.start && next.span.end <= definition.span.end;
            holds_next || used.iter().any(|other| other.span == definition.span)
        };

        let (steps, others): (Vec<_>, Vec<_>) =
            outline.definitions.iter().copied().partition(is_step);
        Ranges {
            outline,
            steps: everything(&steps),
            others: everything(&others),
        }
    }

    /// The text of a constant set that holds every value of a local name.
    pub fn domain(&self, name: &str, scope: &Scope<'m>) -> Option<String> {
        let sets = self.sets_of_local(name, scope)?;
        (!sets.is_empty()).then(|| Doc::infix("\\cup", sets.into_iter().map(Doc::Text)).line())
    }

    /// The arguments that the whole module gives to the parameter at `index`, if all are known.
    pub fn arguments(&self, definition: &Definition, index: usize) -> Option<Vec<Scoped<'m>>> {
        let mut arguments = self.outline.arguments(&self.steps, definition, index)?;
        arguments.extend(self.outline.arguments(&self.others, definition, index)?);
        Some(arguments)
    }

    fn sets_of_local(&self, name: &str, scope: &Scope<'m>) -> Option<Sets> {
        match *scope.get(name)? {
            Local::Bound(set) => self.sets_of_member(set?, scope),
            Local::Parameter(definition, index) if definition.parameters[index].arity == 0 => {
                let in_steps = self.sets_of_arguments(&self.steps, definition, index)?;
                let in_others = self.sets_of_arguments(&self.others, definition, index)?;
                if in_steps.is_empty() {
                    return Some(in_others);
                }

                // An invariant or a fairness condition that uses the definition must stay in the
                // variable's domain.
                in_others.is_subset(&in_steps).then_some(in_steps)
            }
            Local::Let(definition) => self.sets_of(body(definition)?, scope),
            Local::Parameter(..) | Local::Unknown => None,
        }
    }

    /// The sets for a member of `set`, which is constant or a local name.
    fn sets_of_member(&self, set: &'m Expr, scope: &Scope<'m>) -> Option<Sets> {
        if let Some(set) = self.constant(set, scope) {
            return Some(Sets::from([set]));
        }

        let sets_of_sets = self.sets_of_local(set.as_name()?, scope)?;
        let members = |sets: String| Doc::prefix("UNION", Doc::Text(sets)).operand();
        Some(sets_of_sets.into_iter().map(members).collect())
    }

    fn sets_of_arguments(
        &self,
        callers: &[Scoped<'m>],
        definition: &Definition,
        index: usize,
    ) -> Option<Sets> {
        let mut sets = Sets::new();
        for (argument, scope) in self.outline.arguments(callers, definition, index)? {
            sets.extend(self.sets_of(argument, &scope)?);
        }
        Some(sets)
    }

    /// The sets for an expression that is constant or a local name.
    fn sets_of(&self, expr: &'m Expr, scope: &Scope<'m>) -> Option<Sets> {
        match self.constant(expr, scope) {
            Some(value) => Some(Sets::from([Doc::Set(vec![Doc::Text(value)]).line()])),
            None => self.sets_of_local(expr.as_name()?, scope),
        }
    }

    /// The text of an expression that means the same anywhere in the module.
    fn constant(&self, expr: &'m Expr, scope: &Scope<'m>) -> Option<String> {
        let term = self.outline.operand(expr, &Meanings::of(scope));
        let is_closed = free_locals(&term.text).is_empty() && immovable_token(&term.text).is_none();
        (is_closed && term.reads.is_none()).then_some(term.text)
    }
}
