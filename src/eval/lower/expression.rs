//! The expressions that are not names.

use super::scope::{Naming, Place};
use super::{Lowering, fail};
use crate::base::source::Span;
use crate::eval::native::of_one_variable;
use crate::eval::node::{Description, Node, Op, Tree};
use crate::resolve::core::{Builtin, Expr, ExprKind};
use crate::value::{Kind, Value, integer, set};

impl Lowering {
    /// Everything but names.
    pub(super) fn form(&mut self, expr: &Expr, place: &Place) -> Tree {
        let span = expr.span;
        match &*expr.kind {
            ExprKind::Boolean(truth) => Node::constant(Value::boolean(*truth), span),
            ExprKind::Integer(number) => match integer::from_big(number) {
                Ok(number) => Node::constant(number, span),
                Err(why) => fail(why.to_string(), span),
            },
            ExprKind::Decimal(text) => {
                fail(format!("cannot compute with {text}: only integers have values"), span)
            }
            ExprKind::String(text) => Node::constant(Value::string(text), span),
            ExprKind::ModelValue(name) => Node::constant(Value::model(name), span),
            ExprKind::Builtin(builtin, args) => self.builtin(*builtin, args, span, place),
            ExprKind::Bind(binder, bounds, body) => self.binder(*binder, bounds, body, span, place),
            ExprKind::Record(fields) => self.record(Op::Record, fields, span, place),
            ExprKind::RecordSet(fields) => self.record(
                |domain| Op::Describe(Description::Product(domain)),
                fields,
                span,
                place,
            ),
            ExprKind::Except(function, updates) => {
                let start = self.value(function, place);
                updates.iter().fold(start, |function, update| {
                    let mut args = vec![function];
                    args.extend(self.values(&update.path, place));
                    let (slot, inside) = self.bind_slot(update.old, place);
                    args.push(self.value(&update.value, &inside));
                    Node::new(Op::Except(slot), args, span)
                })
            }
            ExprKind::Case(arms, other) => {
                let mut args = Vec::new();
                let branch = place.naming(Naming::in_branch);
                for (condition, value) in arms {
                    args.extend([self.value(condition, place), self.lower(value, &branch)]);
                }
                args.extend(other.iter().map(|other| self.lower(other, &branch)));
                Node::new(Op::Case, args, span)
            }
            ExprKind::Unevaluable(what) => fail(format!("cannot evaluate {what}"), span),
            _ => fail("an operator has no value without its arguments", span),
        }
    }

    fn record(
        &mut self,
        op: fn(Value) -> Op,
        fields: &[(String, Expr)],
        span: Span,
        place: &Place,
    ) -> Tree {
        let names: Vec<Value> = fields.iter().map(|field| Value::string(&field.0)).collect();
        let domain = set::from_items(names.iter().copied().collect()).keep();
        self.field_orders.note(domain, &names);
        let mut sorted: Vec<_> = fields.iter().collect();
        sorted.sort_by_key(|field| &field.0);
        Node::new(
            op(domain),
            sorted.into_iter().map(|field| self.value(&field.1, place)).collect(),
            span,
        )
    }

    fn builtin(&mut self, builtin: Builtin, args: &[Expr], span: Span, place: &Place) -> Tree {
        let negated = |op: Op, args: Vec<Tree>| {
            Node::new(Op::Not, vec![of_one_variable(Node::new(op, args, span))], span)
        };
        let op = match builtin {
            Builtin::And => {
                return self.junction(
                    Op::And,
                    builtin,
                    args,
                    span,
                    &place.naming(Naming::in_conjunct),
                );
            }
            Builtin::Or => {
                return self.junction(
                    Op::Or,
                    builtin,
                    args,
                    span,
                    &place.naming(Naming::in_disjunct),
                );
            }
            Builtin::If | Builtin::Implies => {
                let mut lowered = vec![self.value(&args[0], place)];
                let branch = place.naming(Naming::in_branch);
                lowered.extend(args[1..].iter().map(|arg| self.lower(arg, &branch)));
                return Node::new(
                    if builtin == Builtin::If { Op::If } else { Op::Implies },
                    lowered,
                    span,
                );
            }
            Builtin::NotEqual => return negated(Op::Equal, self.values(args, place)),
            Builtin::NotIn => return negated(Op::In, self.values(args, place)),
            Builtin::Booleans => {
                return Node::constant(set::from_sorted(&[Value::FALSE, Value::TRUE]), span);
            }
            Builtin::Not => Op::Not,
            Builtin::Equivalent => Op::Equivalent,
            Builtin::Equal => {
                let sides = self.values(args, place);
                return match (&sides[0].op, &sides[1].op) {
                    (Op::Next(next), Op::Var(current)) if next == current => {
                        Node::new(Op::Keep(*next), vec![], span)
                    }
                    _ => Node::new(Op::Equal, sides, span),
                };
            }
            Builtin::In => {
                return of_one_variable(Node::new(Op::In, self.values(args, place), span));
            }
            Builtin::Subseteq => Op::Subseteq,
            Builtin::Cup => Op::Describe(Description::Cup),
            Builtin::Cap => Op::Describe(Description::Cap),
            Builtin::SetMinus => Op::Describe(Description::Minus),
            Builtin::Subset => Op::Describe(Description::Of(Kind::Subset)),
            Builtin::Union => Op::Describe(Description::Union),
            Builtin::Strings => Op::Describe(Description::Of(Kind::Strings)),
            Builtin::Product => Op::Describe(Description::Product(set::up_to(args.len()).keep())),
            Builtin::FunctionSet => Op::Describe(Description::Functions),
            Builtin::Domain => Op::Domain,
            Builtin::Set => Op::Set,
            Builtin::Tuple => Op::Tuple,
            Builtin::Apply => return self.application(args, span, place),
            _ => return self.modal(builtin, args, span, place),
        };
        Node::new(op, self.values(args, place), span)
    }

    fn junction(
        &mut self,
        op: Op,
        builtin: Builtin,
        args: &[Expr],
        span: Span,
        place: &Place,
    ) -> Tree {
        let mut operands: Vec<Tree> = Vec::new();
        let mut pending: Vec<&Expr> = args.iter().rev().collect();
        let mut spans = Vec::new();
        while let Some(arg) = pending.pop() {
            match &*arg.kind {
                ExprKind::Builtin(inner, args) if *inner == builtin => {
                    pending.extend(args.iter().rev())
                }
                _ => {
                    operands.push(self.lower(arg, place));
                    spans.push(arg.span);
                }
            }
        }

        if builtin == Builtin::And {
            self.switch_guards(&mut operands, &spans, place);
        }
        Node::new(op, operands, span)
    }
}
