//! Takes apart the common forms of the syntax tree.

use crate::syntax::ast::{Body, Definition, Expr, ExprKind, Junction};

/// The body of a definition, unless it defines a function or an instance.
pub fn body(definition: &Definition) -> Option<&Expr> {
    match &definition.body {
        Body::Operator(body) => Some(body),
        _ => None,
    }
}

/// The name or symbol that an expression applies.
pub fn head(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Apply(name, _) | ExprKind::Operator(name, _) => Some(&name.text),
        _ => None,
    }
}

/// The operands of an expression that is a use of `symbol`, perhaps in parentheses.
pub fn operands<'m>(symbol: &str, expr: &'m Expr) -> Option<&'m [Expr]> {
    let (found, operands) = expr.as_operator()?;
    (found == symbol).then_some(operands)
}

/// The parts of `a /\ b /\ c`, infix or bulleted.
pub fn conjuncts(expr: &Expr) -> Vec<&Expr> {
    let parts = match &expr.bare().kind {
        ExprKind::Junction(Junction::And, parts) => Some(&parts[..]),
        _ => operands("/\\", expr),
    };
    match parts {
        Some(parts) => parts.iter().flat_map(conjuncts).collect(),
        None => vec![expr],
    }
}

/// The parts of `a \cup b \cup c`.
pub fn unions(expr: &Expr) -> Vec<&Expr> {
    match operands("\\cup", expr) {
        Some(parts) => parts.iter().flat_map(unions).collect(),
        None => vec![expr],
    }
}

/// Whether an expression is written `{}`.
pub fn is_empty_set(expr: &Expr) -> bool {
    matches!(&expr.bare().kind, ExprKind::Set(elements) if elements.is_empty())
}
