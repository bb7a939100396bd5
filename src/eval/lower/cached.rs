//! `TLCCache(e, key)`

use super::Lowering;
use super::scope::{Binding, Place};
use crate::base::source::Span;
use crate::eval::node::{Node, Op, Tree};
use crate::eval::node_info::{Input, Traits};
use crate::resolve::core::{Expr, ExprKind, Level};

impl Lowering {
    /// Without effects, a cache changes nothing. As in TLC, only a constant is kept, and parameters
    /// count as constants.
    pub(super) fn cached(&mut self, args: &[Binding], span: Span, place: &Place) -> Tree {
        let body = self.use_binding(&args[0], vec![], span, place);
        let is_constant = body
            .info
            .inputs
            .iter()
            .all(|input| matches!(input, Input::Slot(_) | Input::Lazy(_)))
            || matches!(&args[0], Binding::Thunk(thunk) if self.is_written_as_constant(&thunk.expr));
        if !is_constant
            || !body.info.has(Traits::IMPURE)
            || body.info.has(Traits::PICKS | Traits::ACTION)
        {
            return body;
        }

        let key = self.use_binding(&args[1], vec![], span, place);
        Node::new(Op::Cached, vec![key, body], span)
    }

    /// Whether an expression names no variable, unless a parameter stands for one.
    fn is_written_as_constant(&self, expr: &Expr) -> bool {
        let is_constant = |part: &Expr| crate::eval::deep(|| self.is_written_as_constant(part));
        match &*expr.kind {
            ExprKind::Boolean(_)
            | ExprKind::Integer(_)
            | ExprKind::String(_)
            | ExprKind::ModelValue(_) => true,
            ExprKind::Local(_, args) | ExprKind::Builtin(_, args) => args.iter().all(is_constant),
            ExprKind::Declared(id, args) => {
                !self.program[*id].variable && args.iter().all(is_constant)
            }
            ExprKind::Defined(id, args) => {
                self.program[*id].level == Level::Constant && args.iter().all(is_constant)
            }
            ExprKind::Lambda(_, body) | ExprKind::Let(_, body) => is_constant(body),
            ExprKind::Bind(_, bounds, body) => {
                bounds.iter().flat_map(|bound| &bound.set).chain([body]).all(is_constant)
            }
            ExprKind::Record(fields) | ExprKind::RecordSet(fields) => {
                fields.iter().all(|field| is_constant(&field.1))
            }
            ExprKind::Case(arms, other) => {
                arms.iter().flat_map(|arm| [&arm.0, &arm.1]).chain(other).all(is_constant)
            }
            _ => false,
        }
    }
}
