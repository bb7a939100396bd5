//! Constructors for expressions of the core language.

use std::sync::Arc;

use super::core::{Expr, ExprKind, LocalId};
use crate::base::source::Span;

/// An expression of some form at some place.
pub fn node(kind: ExprKind, span: Span) -> Expr {
    Expr { kind: Arc::new(kind), span }
}

/// The expression that stands where an error has been reported. It causes no other error.
pub fn invalid(span: Span) -> Expr {
    node(ExprKind::Unevaluable("an expression with an error"), span)
}

/// A LAMBDA, or just the body if there are no parameters.
pub fn lambda(parameters: Vec<LocalId>, body: Expr, span: Span) -> Expr {
    if parameters.is_empty() {
        body
    } else {
        node(ExprKind::Lambda(parameters, body), span)
    }
}
