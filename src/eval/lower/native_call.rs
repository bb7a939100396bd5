//! Uses of native operators. Those that take an operator become loops and folds.

use super::Lowering;
use super::scope::{Binding, Place};
use crate::base::source::Span;
use crate::eval::native::{self, Meaning};
use crate::eval::node::{Fold, Input, Loop, Node, Op, Traits, Tree};
use crate::resolve::core::{DefinitionId, Expr, ExprKind, Level};
use crate::value::deep;

impl Lowering {
    /// What a definition means, if it is native.
    pub(super) fn native(&self, id: DefinitionId) -> Option<Meaning> {
        let definition = &self.program[id];
        native::find(&self.program[definition.module], definition)
    }

    /// Lowers a use of a native operator, with its arguments bound.
    pub(super) fn native_call(
        &mut self,
        meaning: Meaning,
        args: &[Binding],
        span: Span,
        place: &Place,
    ) -> Tree {
        let value = |this: &mut Self, at: usize| this.use_binding(&args[at], vec![], span, place);
        let slot = |slot| Node::new(Op::Slot(slot), vec![], span);
        match meaning {
            Meaning::Op(op) => {
                let values = (0..args.len()).map(|at| value(self, at)).collect();
                native::applied(op, values, span)
            }
            Meaning::Select => {
                let item = self.new_slot(None);
                let test = self.use_binding(&args[1], vec![Binding::Tree(slot(item))], span, place);
                Node::new(Op::Loop(Loop::Select, item), vec![value(self, 0), test], span)
            }
            Meaning::Fold { over, start, items, through } => {
                let item = self.new_slot(None);
                let total = self.new_slot(None);
                let operand = match through {
                    Some(function) => {
                        Node::new(Op::Apply, vec![value(self, function), slot(item)], span)
                    }
                    None => slot(item),
                };

                // Only FoldLeft passes the total first.
                let mut operands = vec![Binding::Tree(operand), Binding::Tree(slot(total))];
                if over == Fold::Left {
                    operands.reverse();
                }

                let body = self.use_binding(&args[0], operands, span, place);
                let parts = vec![value(self, items), value(self, start), body];
                Node::new(Op::Fold { over, item, total }, parts, span)
            }
            Meaning::Get => match value(self, 0) {
                key if matches!(key.named().op, Op::Const(key) if key.text() == Some("action")) => {
                    Node::new(Op::Native(&native::LAST_ACTION), vec![], span)
                }
                key => Node::new(Op::Native(&native::GET), vec![key], span),
            },
            Meaning::Cache => self.cached(args, span, place),
            Meaning::Try => Node::new(Op::Try, vec![value(self, 0), value(self, 1)], span),
        }
    }

    /// `TLCCache(e, key)`. Without effects, a cache changes nothing. As in TLC, only a constant is
    /// kept, and parameters count as constants.
    fn cached(&mut self, args: &[Binding], span: Span, place: &Place) -> Tree {
        let body = self.use_binding(&args[0], vec![], span, place);
        let info = &body.info;

        let is_slot = |input: &Input| matches!(input, Input::Slot(_) | Input::Lazy(_));
        let is_constant = match &args[0] {
            _ if info.inputs.iter().all(is_slot) => true,
            Binding::Thunk(thunk) => self.is_written_as_constant(&thunk.expr),
            _ => false,
        };
        if !is_constant || !info.has(Traits::IMPURE) || info.has(Traits::PICKS | Traits::ACTION) {
            return body;
        }

        let key = self.use_binding(&args[1], vec![], span, place);
        Node::new(Op::Cached, vec![key, body], span)
    }

    /// Whether an expression names no variable, unless a parameter stands for one.
    fn is_written_as_constant(&self, expr: &Expr) -> bool {
        let is_constant = |part: &Expr| deep(|| self.is_written_as_constant(part));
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
                fields.iter().all(|(_, value)| is_constant(value))
            }
            ExprKind::Case(arms, other) => {
                let parts = arms.iter().flat_map(|(condition, value)| [condition, value]);
                parts.chain(other).all(is_constant)
            }
            _ => false,
        }
    }
}
