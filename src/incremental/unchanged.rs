//! The places that leave a variable unchanged: under an UNCHANGED, or in a subscript.

use super::forms::body;
use super::outline::Outline;
use super::scope::Scoped;
use crate::syntax::ast::{Definition, Expr, ExprKind, UnitKind};

/// An expression that is left unchanged, and beside which new variables can be listed.
#[derive(Clone, Copy)]
pub struct Unchanged<'m> {
    pub expr: &'m Expr,
    /// Whether it is an item of a tuple.
    pub in_tuple: bool,
}

impl<'m> Outline<'m> {
    /// The places to list new variables so that they are unchanged whenever `variable` is. A tuple
    /// such as `vars` is extended where it is defined, unless its value is used. Then each use is
    /// extended.
    pub fn unchanged(&self, variable: &str, all: &[Scoped<'m>]) -> Vec<Unchanged<'m>> {
        let operands = all.iter().filter_map(|(expr, _)| unchanged_operand(expr));
        let mut places: Vec<Unchanged> = operands.flat_map(leaves).collect();

        // Uses come after a definition, so from the last to the first all of them are known.
        for definition in self.definitions.iter().rev() {
            let Some(tuple) = body(definition) else { continue };
            let may_be_substituted = self.environment.declared.contains(&definition.name.text);
            if !matches!(tuple.bare().kind, ExprKind::Tuple(_)) || may_be_substituted {
                continue;
            }

            let uses = self.uses(definition, all);
            let is_only_unchanged = |used: &&Expr| {
                places.iter().any(|place| place.expr.span == used.span)
                    && used.as_name().is_some()
                    && self.unfolded(used).is_some()
            };
            if !uses.is_empty() && uses.iter().all(is_only_unchanged) {
                places.retain(|place| uses.iter().all(|used| used.span != place.expr.span));
                places.extend(leaves(tuple));
            }
        }

        places.retain(|place| self.lists(place.expr, variable));
        places
    }

    /// Whether the expression is the variable, or has it in nested tuples, here or in definitions.
    pub fn lists(&self, expr: &'m Expr, variable: &str) -> bool {
        leaves(expr).iter().any(|leaf| {
            if let Some(definition) = self.unfolded(leaf.expr)
                && definition.parameters.is_empty()
                && let Some(body) = body(definition)
            {
                return self.lists(body, variable);
            }
            self.is_use_of(leaf.expr, variable)
        })
    }

    /// The uses of a definition in others, and in the substitutions of an INSTANCE that has no
    /// name.
    fn uses(&self, definition: &Definition, all: &[Scoped<'m>]) -> Vec<&'m Expr> {
        let mut uses: Vec<&Expr> = all.iter().map(|(expr, _)| *expr).collect();
        for unit in &self.module.units {
            if let UnitKind::Instance { instance, .. } = &unit.kind {
                uses.extend(instance.substitutions.iter().flat_map(|(_, expr)| expr.descendants()));
            }
        }

        uses.retain(|expr| match &expr.kind {
            ExprKind::Apply(name, _) => name.text == definition.name.text,
            _ => false,
        });
        uses
    }
}

/// What is inside nested tuples and parentheses.
fn leaves(expr: &Expr) -> Vec<Unchanged<'_>> {
    match &expr.kind {
        ExprKind::Parenthesised(inner) => leaves(inner),
        ExprKind::Tuple(items) => items.iter().flat_map(leaves_of_item).collect(),
        _ => vec![Unchanged { expr, in_tuple: false }],
    }
}

fn leaves_of_item(item: &Expr) -> Vec<Unchanged<'_>> {
    match item.kind {
        ExprKind::Parenthesised(_) | ExprKind::Tuple(_) => leaves(item),
        _ => vec![Unchanged { expr: item, in_tuple: true }],
    }
}

/// The `e` of `UNCHANGED e`, `[A]_e` and the like.
fn unchanged_operand(expr: &Expr) -> Option<&Expr> {
    match &expr.kind {
        ExprKind::Subscripted { subscript, .. } => Some(subscript),
        ExprKind::Operator(name, operands) if name.text == "UNCHANGED" => operands.first(),
        _ => None,
    }
}
