//! Whether a variable is a set that only grows, and the places that start it, add to it and leave
//! it unchanged.

use super::behaviour::Behaviour;
use super::forms::{operands, unions};
use super::outline::{Outline, VOLATILE};
use super::scope::{Scope, Scoped, everything};
use super::steps::Steps;
use super::unchanged::Unchanged;
use crate::syntax::ast::{Body, Expr, ExprKind, SelectorKind};

/// A variable that some action adds to.
pub struct AddedTo<'m> {
    pub variable: &'m str,
    /// How it grows, or why new variables cannot follow it.
    pub growth: Result<Growth<'m>, String>,
}

/// All the places that give a growing set its value.
pub struct Growth<'m> {
    pub variable: &'m str,
    pub start: Start<'m>,
    pub additions: Vec<Addition<'m>>,
    pub unchanged: Vec<Unchanged<'m>>,
}

/// `v = value`, as a conjunct of the initial predicate.
pub struct Start<'m> {
    pub whole: &'m Expr,
    pub value: &'m Expr,
}

/// `v' = v \cup a \cup b`, which may add nothing.
pub struct Addition<'m> {
    pub whole: &'m Expr,
    /// What is added: `a` and `b`.
    pub sets: Vec<&'m Expr>,
    /// The scope at its place.
    pub scope: Scope<'m>,
}

impl<'m> Outline<'m> {
    /// The variables that some action adds to, in the order of their declaration.
    pub fn sets_added_to(&self, behaviour: &Behaviour<'m>) -> Vec<AddedTo<'m>> {
        let all = everything(&self.definitions);
        let mut sets = Vec::new();
        for variable in &self.surroundings.variables {
            let additions: Vec<Addition> =
                all.iter().filter_map(|scoped| self.addition(variable, scoped)).collect();
            if additions.iter().any(|addition| !addition.sets.is_empty()) {
                let growth = self.growth(variable, additions, behaviour, &all);
                sets.push(AddedTo { variable, growth });
            }
        }
        sets
    }

    /// `all` is every expression in the module's definitions.
    fn growth(
        &self,
        variable: &'m str,
        additions: Vec<Addition<'m>>,
        behaviour: &Behaviour<'m>,
        all: &[Scoped<'m>],
    ) -> Result<Growth<'m>, String> {
        let Some(start) = behaviour.init.iter().find_map(|part| self.start(variable, part)) else {
            return Err(format!("the initial predicate has no conjunct `{variable} = ...`"));
        };

        let places = additions.iter().map(|addition| addition.whole.span).collect();
        let steps = Steps::new(self, variable, places, all);
        if let Some(action) = steps.first_unsettled(behaviour.step) {
            let fault = format!(
                "may change `{variable}` other than by `{variable}' = {variable} \\cup ...`"
            );
            return Err(self.on_line_of(action, &fault));
        }

        // An update evaluates what is added a second time. Its volatile part may come in through a
        // local name.
        for Addition { sets, scope, .. } in &additions {
            let is_volatile =
                |set: &&&'m Expr| self.deep_mentions(set, scope, all).contains(VOLATILE);
            if let Some(set) = sets.iter().find(is_volatile) {
                let fault = format!(
                    "adds something to `{variable}` that may differ when it is evaluated again"
                );
                return Err(self.on_line_of(set, &fault));
            }
        }

        if let Some((path, _)) = all.iter().find(|(expr, _)| self.names_a_subexpression(expr)) {
            let fault =
                "names a part of a definition, which may be another part once conjuncts are added";
            return Err(self.on_line_of(path, fault));
        }

        Ok(Growth {
            variable,
            start,
            additions,
            unchanged: self.unchanged(variable, all),
        })
    }

    fn start(&self, variable: &str, conjunct: &'m Expr) -> Option<Start<'m>> {
        let [left, value] = operands("=", conjunct)? else { return None };
        self.is_use_of(left, variable)
            .then_some(Start { whole: conjunct.bare(), value })
    }

    fn addition(&self, variable: &str, (whole, scope): &Scoped<'m>) -> Option<Addition<'m>> {
        // An equation in parentheses must not count twice.
        let ExprKind::Operator(..) = whole.kind else { return None };
        let [left, right] = operands("=", whole)? else { return None };

        let is_primed = |side: &Expr| {
            operands("'", side).is_some_and(|primed| self.is_use_of(&primed[0], variable))
        };
        let value = if is_primed(left) {
            right
        } else if is_primed(right) {
            left
        } else {
            return None;
        };

        let mut sets = unions(value);
        let itself = sets.iter().position(|set| self.is_use_of(set, variable))?;
        sets.remove(itself);
        Some(Addition { whole, sets, scope: scope.clone() })
    }

    /// `Next!2`, but not `Instance!Next`.
    fn names_a_subexpression(&self, expr: &Expr) -> bool {
        if let ExprKind::Path(selectors) = &expr.kind
            && let Some(first) = selectors.first()
            && let SelectorKind::Name(name, _) = &first.kind
            && let Some(definition) = self.definition(&name.text)
        {
            return !matches!(definition.body, Body::Instance(_));
        }
        false
    }

    /// A sentence that blames the line on which an expression starts.
    fn on_line_of(&self, expr: &Expr, fault: &str) -> String {
        let line = self.text[..expr.span.start as usize].matches('\n').count() + 1;
        format!("line {line} of the module {fault}")
    }
}
