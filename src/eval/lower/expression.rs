//! The expressions that are not names: literals, records, EXCEPT, CASE and the built-in operators.

use super::scope::{Naming, Place};
use super::{Lowering, fail};
use crate::base::source::Span;
use crate::eval::native::narrow_environment_read;
use crate::eval::node::{Description, Node, Op, Tree};
use crate::resolve::core::{Builtin, Expr, ExprKind};
use crate::value::{Kind, Value, integer, set};

impl Lowering {
    /// Lowers an expression that is not a name.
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
            ExprKind::RecordSet(fields) => {
                let product = |domain| Op::Describe(Description::Product(domain));
                self.record(product, fields, span, place)
            }
            ExprKind::Except(function, updates) => {
                // Each update applies to the result of those before it.
                let mut tree = self.value(function, place);
                for update in updates {
                    let mut args = vec![tree];
                    args.extend(self.values(&update.path, place));
                    let (old, inside) = self.bind_slot(update.old, place);
                    args.push(self.value(&update.value, &inside));
                    tree = Node::new(Op::Except(old), args, span);
                }
                tree
            }
            ExprKind::Case(arms, other) => {
                let mut args = Vec::new();
                let branch = place.naming(Naming::in_branch);
                for (condition, value) in arms {
                    args.push(self.value(condition, place));
                    args.push(self.lower(value, &branch));
                }
                if let Some(other) = other {
                    args.push(self.lower(other, &branch));
                }
                Node::new(Op::Case, args, span)
            }
            ExprKind::Unevaluable(what) => fail(format!("cannot evaluate {what}"), span),
            _ => fail("an operator has no value without its arguments", span),
        }
    }

    /// A record or a set of records. `op` takes the set of the field names.
    fn record(
        &mut self,
        op: fn(Value) -> Op,
        fields: &[(String, Expr)],
        span: Span,
        place: &Place,
    ) -> Tree {
        let names: Vec<Value> = fields.iter().map(|(name, _)| Value::string(name)).collect();
        let domain = set::from_items(names.iter().copied().collect()).keep();
        self.field_orders.note(domain, &names);

        // The node has the fields in the order of the domain.
        let mut sorted: Vec<_> = fields.iter().collect();
        sorted.sort_by_key(|(name, _)| name);
        let values = sorted.into_iter().map(|(_, value)| self.value(value, place)).collect();
        Node::new(op(domain), values, span)
    }

    fn builtin(&mut self, builtin: Builtin, args: &[Expr], span: Span, place: &Place) -> Tree {
        let op = match builtin {
            Builtin::And | Builtin::Or => return self.junction(builtin, args, span, place),
            Builtin::If => return self.conditional(Op::If, args, span, place),
            Builtin::Implies => return self.conditional(Op::Implies, args, span, place),
            Builtin::NotEqual => return negated(Op::Equal, self.values(args, place), span),
            Builtin::NotIn => return negated(Op::In, self.values(args, place), span),
            Builtin::Booleans => {
                return Node::constant(set::from_sorted(&[Value::FALSE, Value::TRUE]), span);
            }
            Builtin::Not => Op::Not,
            Builtin::Equivalent => Op::Equivalent,
            Builtin::Equal => return equality(self.values(args, place), span),
            Builtin::In => {
                return narrow_environment_read(Node::new(Op::In, self.values(args, place), span));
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

    /// IF or `=>`: a condition, and branches that keep the role of the whole.
    fn conditional(&mut self, op: Op, args: &[Expr], span: Span, place: &Place) -> Tree {
        let mut parts = vec![self.value(&args[0], place)];
        let branch = place.naming(Naming::in_branch);
        for arg in &args[1..] {
            parts.push(self.lower(arg, &branch));
        }
        Node::new(op, parts, span)
    }

    /// A conjunction or a disjunction, with those of its own kind inside it flattened.
    fn junction(&mut self, builtin: Builtin, args: &[Expr], span: Span, place: &Place) -> Tree {
        let is_conjunction = builtin == Builtin::And;
        let naming = if is_conjunction {
            Naming::in_conjunct
        } else {
            Naming::in_disjunct
        };
        let place = place.naming(naming);

        let mut operands = Vec::new();
        let mut spans = Vec::new();
        let mut pending: Vec<&Expr> = args.iter().rev().collect();
        while let Some(arg) = pending.pop() {
            match &*arg.kind {
                ExprKind::Builtin(inner, args) if *inner == builtin => {
                    pending.extend(args.iter().rev())
                }
                _ => {
                    operands.push(self.lower(arg, &place));
                    spans.push(arg.span);
                }
            }
        }

        if !is_conjunction {
            return Node::new(Op::Or, operands, span);
        }
        self.switch_guards(&mut operands, &spans, &place);
        Node::new(Op::And, operands, span)
    }
}

/// `a = b`, with `x' = x` as `UNCHANGED x`.
fn equality(sides: Vec<Tree>, span: Span) -> Tree {
    match (&sides[0].op, &sides[1].op) {
        (Op::Next(next), Op::Var(current)) if next == current => {
            Node::new(Op::Keep(*next), vec![], span)
        }
        _ => Node::new(Op::Equal, sides, span),
    }
}

/// `a # b` or `a \notin b`, as the negation of `op`.
fn negated(op: Op, args: Vec<Tree>, span: Span) -> Tree {
    let positive = narrow_environment_read(Node::new(op, args, span));
    Node::new(Op::Not, vec![positive], span)
}
