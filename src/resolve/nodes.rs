//! Building expressions of the core language, anew or from others.

use std::sync::Arc;

use super::core::{Bound, Expr, ExprKind, LocalId, Update};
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

impl Expr {
    /// The same form with `change` applied to each direct part. It is also given the position of
    /// the part: the sets of a binder come before its body, and a guard of a CASE before its arm.
    pub fn map_parts(&self, mut change: impl FnMut(usize, &Expr) -> Expr) -> Expr {
        let mut positions = 0..;
        let mut part = |part: &Expr| change(positions.next().unwrap_or_default(), part);
        let kind = match &*self.kind {
            ExprKind::Local(id, args) => ExprKind::Local(*id, args.iter().map(part).collect()),
            ExprKind::Declared(id, args) => {
                ExprKind::Declared(*id, args.iter().map(part).collect())
            }
            ExprKind::Defined(id, args) => ExprKind::Defined(*id, args.iter().map(part).collect()),
            ExprKind::Builtin(op, args) => ExprKind::Builtin(*op, args.iter().map(part).collect()),
            ExprKind::Lambda(parameters, body) => ExprKind::Lambda(parameters.clone(), part(body)),
            ExprKind::Substitute(pairs, body) => {
                ExprKind::Substitute(keyed(pairs, &mut part), part(body))
            }
            ExprKind::Let(ids, body) => ExprKind::Let(ids.clone(), part(body)),
            ExprKind::Within(instance, body) => ExprKind::Within(*instance, part(body)),
            ExprKind::Bind(binder, bounds, body) => {
                let bound =
                    |it: &Bound| Bound { set: it.set.as_ref().map(&mut part), ..it.clone() };
                ExprKind::Bind(*binder, bounds.iter().map(bound).collect(), part(body))
            }
            ExprKind::Record(fields) => ExprKind::Record(keyed(fields, part)),
            ExprKind::RecordSet(fields) => ExprKind::RecordSet(keyed(fields, part)),
            ExprKind::Except(function, updates) => {
                let function = part(function);
                let update = |update: &Update| Update {
                    path: update.path.iter().map(&mut part).collect(),
                    old: update.old,
                    value: part(&update.value),
                };
                ExprKind::Except(function, updates.iter().map(update).collect())
            }
            ExprKind::Case(arms, other) => {
                let arms = arms.iter().map(|(guard, arm)| (part(guard), part(arm))).collect();
                ExprKind::Case(arms, other.as_ref().map(part))
            }
            ExprKind::Boolean(_)
            | ExprKind::Integer(_)
            | ExprKind::Decimal(_)
            | ExprKind::String(_)
            | ExprKind::ModelValue(_)
            | ExprKind::Unevaluable(_) => return self.clone(),
        };
        node(kind, self.span)
    }
}

fn keyed<K: Clone>(pairs: &[(K, Expr)], mut change: impl FnMut(&Expr) -> Expr) -> Vec<(K, Expr)> {
    pairs.iter().map(|(key, value)| (key.clone(), change(value))).collect()
}
