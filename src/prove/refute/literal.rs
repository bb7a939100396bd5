//! The values that are tried for constants, as expressions and as text.

use crate::base::source::Span;
use crate::resolve::core::{Binder, Bound, Builtin, Expr, ExprKind, LocalId};
use crate::resolve::node;

/// A value that is written out.
#[derive(Clone, PartialEq)]
pub enum Literal {
    Boolean(bool),
    Integer(i64),
    String(String),
    ModelValue(String),
    Set(Vec<Literal>),
    Function(Vec<(Literal, Literal)>),
}

impl Literal {
    /// The value as an expression. A function in it binds `key`.
    pub fn expr(&self, key: LocalId) -> Expr {
        let expr = |kind| node(kind, Span::default());
        let set = |items: Vec<Expr>| expr(ExprKind::Builtin(Builtin::Set, items));
        match self {
            Literal::Boolean(truth) => expr(ExprKind::Boolean(*truth)),
            Literal::Integer(number) => expr(ExprKind::Integer((*number).into())),
            Literal::String(text) => expr(ExprKind::String(text.clone())),
            Literal::ModelValue(name) => expr(ExprKind::ModelValue(name.clone())),
            Literal::Set(items) => set(items.iter().map(|item| item.expr(key)).collect()),
            Literal::Function(pairs) => {
                let arm = |(from, to): &(Literal, Literal)| {
                    let sides = vec![expr(ExprKind::Local(key, Vec::new())), from.expr(key)];
                    (expr(ExprKind::Builtin(Builtin::Equal, sides)), to.expr(key))
                };
                let body =
                    expr(ExprKind::Case(pairs.iter().map(arm).collect(), Some(set(Vec::new()))));
                let keys = set(pairs.iter().map(|(from, _)| from.expr(key)).collect());
                let bound = Bound { names: vec![key], tuple: false, set: Some(keys) };
                expr(ExprKind::Bind(Binder::Function, vec![bound], body))
            }
        }
    }

    /// The value in TLA+, as `--const` takes it.
    pub fn text(&self) -> String {
        match self {
            Literal::Boolean(truth) => truth.to_string().to_uppercase(),
            Literal::Integer(number) => number.to_string(),
            Literal::String(text) => crate::value::Value::string(text).to_string(),
            Literal::ModelValue(name) => name.clone(),
            Literal::Set(items) => match &items[..] {
                [Literal::Integer(low), _, _, .., Literal::Integer(high)]
                    if *self == range(*low, *high) =>
                {
                    format!("{low}..{high}")
                }
                _ => format!(
                    "{{{}}}",
                    items.iter().map(Literal::text).collect::<Vec<_>>().join(", ")
                ),
            },
            Literal::Function(pairs) if pairs.is_empty() => "<<>>".to_owned(),
            Literal::Function(pairs) => {
                let pairs =
                    pairs.iter().map(|(from, to)| format!("{} :> {}", from.text(), to.text()));
                format!("({})", pairs.collect::<Vec<_>>().join(" @@ "))
            }
        }
    }
}

/// `low..high`
pub fn range(low: i64, high: i64) -> Literal {
    Literal::Set((low..=high).map(Literal::Integer).collect())
}
