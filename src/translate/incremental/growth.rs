//! Whether a variable is a set that only grows, and the places that start it, add to it and leave it unchanged.

use super::outline::{Outline, Scope, body, everything, operands, unions};
use crate::syntax::ast::{Expr, ExprKind};

pub struct Growth<'m> {
    pub variable: &'m str,
    /// `v = e` in the initial predicate, and its `e`.
    pub start: (&'m Expr, &'m Expr),
    pub additions: Vec<Addition<'m>>,
    /// The uses of `v` under an UNCHANGED or in a subscript, each with whether it is an element of a tuple.
    pub rests: Vec<(&'m Expr, bool)>,
}

/// `v' = v \cup a \cup b`, which may add nothing.
pub struct Addition<'m> {
    pub whole: &'m Expr,
    pub sets: Vec<&'m Expr>,
    pub scope: Scope<'m>,
}

impl<'m> Outline<'m> {
    /// `None` for a variable to which nothing is added, and a reason for one that may also change in another way.
    pub fn growth(&self, variable: &'m str, init: &[&'m Expr], next: &'m Expr) -> Option<Result<Growth<'m>, String>> {
        let all = everything(&self.definitions);
        let addition = |(whole, scope): &(&'m Expr, Scope<'m>)| {
            let ExprKind::Operator(..) = whole.kind else { return None };
            let [left, right] = operands("=", whole)? else { return None };
            let is_primed =
                |side: &Expr| operands("'", side).is_some_and(|primed| primed[0].as_name() == Some(variable));
            let mut sets = unions(if is_primed(left) { right } else { is_primed(right).then_some(left)? });
            sets.remove(sets.iter().position(|set| set.as_name() == Some(variable))?);
            Some(Addition { whole, sets, scope: scope.clone() })
        };
        let additions: Vec<Addition> = all.iter().filter_map(addition).collect();
        if additions.iter().all(|addition| addition.sets.is_empty()) {
            return None;
        }
        let start = init.iter().find_map(|part| match operands("=", part)? {
            [left, right] if left.as_name() == Some(variable) => Some((part.bare(), right)),
            _ => None,
        });
        let Some(start) = start else {
            return Some(Err(format!("the initial predicate has no conjunct `{variable} = ...`")));
        };
        let mut growth = Growth { variable, start, additions, rests: Vec::new() };
        for (expr, _) in &all {
            if let Some(still) = held_still(expr) {
                self.rests(still, variable, false, &mut growth.rests);
            }
        }
        let steps = self.used_by(next).into_iter().flat_map(|definition| definition.children()).chain([next]);
        let other = steps.flat_map(Expr::descendants).find(|expr| self.may_change(expr, &growth));
        Some(other.map_or(Ok(growth), |other| {
            let line = self.text[..other.span.start as usize].matches('\n').count() + 1;
            Err(format!(
                "line {line} of the module may change `{variable}` other than by `{variable}' = {variable} \\cup ...`"
            ))
        }))
    }

    /// Finds the variable in nested tuples, and says whether it is mentioned nowhere else.
    fn rests(&self, expr: &'m Expr, variable: &str, listed: bool, found: &mut Vec<(&'m Expr, bool)>) -> bool {
        let definition = expr.as_name().filter(|name| !self.is_recursive(name)).and_then(|name| self.definition(name));
        match (&expr.kind, definition.and_then(body)) {
            (ExprKind::Parenthesised(inner), _) => self.rests(inner, variable, false, found),
            (_, Some(body)) => self.rests(body, variable, false, found),
            (ExprKind::Tuple(items), _) => items.iter().all(|item| self.rests(item, variable, true, found)),
            _ if expr.as_name() == Some(variable) => {
                if found.iter().all(|known| known.0.span != expr.span) {
                    found.push((expr, listed));
                }
                true
            }
            _ => !self.mentions(expr).contains(variable),
        }
    }

    /// Could this part of the next-state action give the variable a value in a way that `growth` does not list?
    fn may_change(&self, expr: &'m Expr, growth: &Growth<'m>) -> bool {
        let mentions = |expr| self.mentions(expr).contains(growth.variable);
        let is_side = |addition: &Addition| addition.whole.children().iter().any(|side| side.bare().span == expr.span);
        match (&expr.kind, held_still(expr)) {
            (_, Some(still)) => !self.rests(still, growth.variable, false, &mut Vec::new()),
            (ExprKind::Operator(name, primed), _) if name.text == "'" => {
                mentions(&primed[0]) && !growth.additions.iter().any(is_side)
            }
            (ExprKind::Apply(name, arguments), _) if self.primes_a_parameter(&name.text) => {
                arguments.iter().any(mentions)
            }
            _ => self.is_out_of_sight(expr),
        }
    }

    fn primes_a_parameter(&self, name: &str) -> bool {
        let Some(definition) = self.definition(name).filter(|_| self.is_action(name)) else { return false };
        let is_parameter = |name: &str| definition.parameters.iter().any(|parameter| parameter.name.text == name);
        let has_parameter = |expr: &Expr| expr.descendants().any(|part| part.as_name().is_some_and(is_parameter));
        definition.children().into_iter().flat_map(Expr::descendants).any(|expr| match &expr.kind {
            ExprKind::Apply(callee, arguments) if callee.text != name => {
                arguments.iter().any(has_parameter)
                    && (self.is_recursive(&callee.text) && self.is_action(&callee.text)
                        || self.primes_a_parameter(&callee.text))
            }
            _ => held_still(expr).or(operands("'", expr).and_then(<[Expr]>::first)).is_some_and(has_parameter),
        })
    }
}

/// The `e` of `UNCHANGED e`, `[A]_e` and the like.
fn held_still(expr: &Expr) -> Option<&Expr> {
    match &expr.kind {
        ExprKind::Subscripted { subscript, .. } => Some(subscript),
        ExprKind::Operator(name, operands) if name.text == "UNCHANGED" => operands.first(),
        _ => None,
    }
}
