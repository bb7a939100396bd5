//! Whether a variable is a set that only grows, and the places that start it, add to it and leave
//! it unchanged.

use super::outline::{Outline, Parts, VOLATILE, operands, unions};
use super::rests::Rest;
use super::scope::{Scope, Scoped, everything};
use super::steps::Steps;
use crate::syntax::ast::{Body, Expr, ExprKind, SelectorKind};

pub struct Growth<'m> {
    pub variable: &'m str,
    /// `v = e` in the initial predicate, and its `e`.
    pub start: (&'m Expr, &'m Expr),
    pub additions: Vec<Addition<'m>>,
    pub rests: Vec<Rest<'m>>,
}

/// `v' = v \cup a \cup b`, which may add nothing.
pub struct Addition<'m> {
    pub whole: &'m Expr,
    pub sets: Vec<&'m Expr>,
    pub scope: Scope<'m>,
}

impl<'m> Outline<'m> {
    /// `None` for a variable to which nothing is added, and a reason for one that new variables
    /// cannot follow.
    pub fn growth(
        &self,
        variable: &'m str,
        parts: &Parts<'m>,
    ) -> Option<Result<Growth<'m>, String>> {
        let all = everything(&self.definitions);
        let additions: Vec<Addition> =
            all.iter().filter_map(|scoped| self.addition(variable, scoped)).collect();
        if additions.iter().all(|addition| addition.sets.is_empty()) {
            return None;
        }

        let start = parts.init.iter().find_map(|part| match operands("=", part)? {
            [left, right] if self.is_use_of(left, variable) => Some((part.bare(), right)),
            _ => None,
        });
        let Some(start) = start else {
            return Some(Err(format!("the initial predicate has no conjunct `{variable} = ...`")));
        };

        let growth = Growth {
            variable,
            start,
            additions,
            rests: self.rests(variable, &all),
        };
        Some(self.obstacle(&growth, parts, &all).map_or(Ok(growth), Err))
    }

    fn addition(&self, variable: &str, (whole, scope): &Scoped<'m>) -> Option<Addition<'m>> {
        let ExprKind::Operator(..) = whole.kind else { return None };
        let [left, right] = operands("=", whole)? else { return None };
        let is_primed = |side: &Expr| {
            operands("'", side).is_some_and(|primed| self.is_use_of(&primed[0], variable))
        };
        let value = if is_primed(left) {
            right
        } else {
            is_primed(right).then_some(left)?
        };

        let mut sets = unions(value);
        sets.remove(sets.iter().position(|set| self.is_use_of(set, variable))?);
        Some(Addition { whole, sets, scope: scope.clone() })
    }

    fn obstacle(
        &self,
        growth: &Growth<'m>,
        parts: &Parts<'m>,
        all: &[Scoped<'m>],
    ) -> Option<String> {
        let variable = growth.variable;
        let at = |expr: &Expr, fault: String| {
            let line = self.text[..expr.span.start as usize].matches('\n').count() + 1;
            Some(format!("line {line} of the module {fault}"))
        };

        if let Some(loose) = Steps::new(self, growth, all).first_loose(parts.step) {
            return at(
                loose,
                format!(
                    "may change `{variable}` other than by `{variable}' = {variable} \\cup ...`"
                ),
            );
        }

        // An update evaluates what is added a second time. Its volatile part may come in through a
        // local name.
        let is_volatile =
            |expr: &'m Expr, scope: &Scope<'m>| self.reach(expr, scope, all).contains(VOLATILE);
        for addition in &growth.additions {
            if let Some(set) = addition.sets.iter().find(|set| is_volatile(set, &addition.scope)) {
                return at(
                    set,
                    format!(
                        "adds something to `{variable}` that may differ when it is evaluated again"
                    ),
                );
            }
        }

        let (path, _) = all.iter().find(|(expr, _)| self.names_a_subexpression(expr))?;
        at(
            path,
            "names a part of a definition, which may be another part once conjuncts are added"
                .to_owned(),
        )
    }

    /// `Next!2`, but not `Instance!Next`.
    fn names_a_subexpression(&self, expr: &Expr) -> bool {
        let ExprKind::Path(selectors) = &expr.kind else { return false };
        let Some(SelectorKind::Name(name, _)) = selectors.first().map(|first| &first.kind) else {
            return false;
        };
        self.definition(&name.text)
            .is_some_and(|definition| !matches!(definition.body, Body::Instance(_)))
    }
}
