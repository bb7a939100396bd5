//! The places that leave a variable unchanged: under an UNCHANGED, or in a subscript.

use super::outline::{Outline, body};
use super::scope::Scoped;
use crate::syntax::ast::{Definition, Expr, ExprKind, UnitKind};

/// An expression that is left unchanged, and beside which new variables can be listed.
#[derive(Clone, Copy)]
pub struct Rest<'m> {
    pub expr: &'m Expr,
    /// Whether it is an element of a tuple.
    pub listed: bool,
}

impl<'m> Outline<'m> {
    /// A tuple such as `vars` is extended where it is defined, unless its value is used. Then each
    /// use is extended.
    pub fn rests(&self, variable: &str, all: &[Scoped<'m>]) -> Vec<Rest<'m>> {
        let held = all.iter().filter_map(|(expr, _)| held_still(expr));
        let mut rests: Vec<Rest> = held.flat_map(|held| elements(held, false)).collect();

        // Uses come after a definition, so from the last to the first all of them are known.
        for definition in self.definitions.iter().rev() {
            let Some(tuple) =
                body(definition).filter(|body| matches!(body.bare().kind, ExprKind::Tuple(_)))
            else {
                continue;
            };
            let uses = self.uses(definition, all);
            let is_held = |used: &&Expr| rests.iter().any(|rest| rest.expr.span == used.span);
            let is_plain = |used: &&Expr| used.as_name().is_some() && self.unfolded(used).is_some();
            let may_be_substituted = self.environment.declared.contains(&definition.name.text);
            if !uses.is_empty()
                && uses.iter().all(is_held)
                && uses.iter().all(is_plain)
                && !may_be_substituted
            {
                rests.retain(|rest| uses.iter().all(|used| used.span != rest.expr.span));
                rests.extend(elements(tuple, false));
            }
        }

        rests.retain(|rest| self.lists(rest.expr, variable));
        rests
    }

    /// Whether the expression is the variable, or has it in nested tuples.
    pub fn lists(&self, expr: &'m Expr, variable: &str) -> bool {
        elements(expr, false).iter().any(|element| {
            let definition = self
                .unfolded(element.expr)
                .filter(|definition| definition.parameters.is_empty());
            match definition.and_then(body) {
                Some(body) => self.lists(body, variable),
                None => self.is_use_of(element.expr, variable),
            }
        })
    }

    /// In definitions, and in the substitutions of an INSTANCE that has no name.
    fn uses(&self, definition: &Definition, all: &[Scoped<'m>]) -> Vec<&'m Expr> {
        let substitutions = self.module.units.iter().flat_map(|unit| match &unit.kind {
            UnitKind::Instance { instance, .. } => &instance.substitutions[..],
            _ => &[],
        });
        let substituted = substitutions.flat_map(|(_, expr)| expr.descendants());
        let is_use = |expr: &&Expr| matches!(&expr.kind, ExprKind::Apply(name, _) if name.text == definition.name.text);
        all.iter().map(|(expr, _)| *expr).chain(substituted).filter(is_use).collect()
    }
}

/// What is inside nested tuples and parentheses.
fn elements(expr: &Expr, listed: bool) -> Vec<Rest<'_>> {
    match &expr.kind {
        ExprKind::Parenthesised(inner) => elements(inner, false),
        ExprKind::Tuple(items) => items.iter().flat_map(|item| elements(item, true)).collect(),
        _ => vec![Rest { expr, listed }],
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
