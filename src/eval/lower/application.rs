//! `f[k]` as a step, where the body of f is an action. The function's text is found and lowered for
//! that one key.

use super::scope::{Naming, Place, Role};
use super::{Lowering, is_action};
use crate::base::source::Span;
use crate::eval::native::{OUTSIDE_DOMAIN, of_one_variable};
use crate::eval::node::{Loop, Node, Op, Tree};
use crate::eval::slot::Slot;
use crate::resolve::core::{Binder, Builtin, Expr, ExprKind};

impl Lowering {
    pub(super) fn application(&mut self, args: &[Expr], span: Span, place: &Place) -> Tree {
        let operands = self.values(args, place);
        let is_step = place.role != Role::Value && is_written_action(&operands[0]);
        if !is_step {
            return of_one_variable(Node::new(Op::Apply, operands, span));
        }
        self.applied_step(args, span, &place.naming(|_| Naming::Never))
    }

    fn applied_step(&mut self, args: &[Expr], span: Span, place: &Place) -> Tree {
        let key = self.value(&args[1], place);
        let slot = self.new_slot(None);
        let role = self.applied_to(slot, place.role);
        let body = self.lower(&args[0], &place.playing(role));
        Node::new(Op::Bind(slot), vec![key, body], span)
    }

    /// The role of a function whose value for the key in `slot` has the role `outer`.
    pub(super) fn applied_to(&mut self, slot: Slot, outer: Role) -> Role {
        self.applications.push((slot, outer));
        Role::Applied(self.applications.len() - 1)
    }

    /// The slots of the keys that a function in this role is applied to, in order.
    pub(super) fn keys_of(&self, mut role: Role) -> Vec<Slot> {
        let mut keys = Vec::new();
        while let Role::Applied(application) = role {
            keys.push(self.applications[application].0);
            role = self.applications[application].1;
        }
        keys
    }

    /// A function that is not a name, as the step that its value is.
    pub(super) fn applied_function(
        &mut self,
        function: &Expr,
        application: usize,
        place: &Place,
    ) -> Tree {
        let span = function.span;
        let node = |op: Op, args: Vec<Tree>| Node::new(op, args, span);
        match &*function.kind {
            ExprKind::Builtin(Builtin::Apply, args) => self.applied_step(args, span, place),
            // The branches take over the role.
            ExprKind::Builtin(Builtin::If, _) | ExprKind::Case(..) => self.form(function, place),
            ExprKind::Bind(Binder::Function, bounds, body) => {
                let (key, outer) = self.applications[application];
                let key = node(Op::Slot(key), vec![]);
                let is_inside =
                    node(Op::In, vec![key.clone(), self.function_domain(bounds, span, place)]);
                let (slot, inside) = self.bind_argument(bounds, span, &place.playing(outer));
                let step = node(Op::Bind(slot), vec![key.clone(), self.lower(body, &inside)]);
                node(Op::If, vec![is_inside, step, node(Op::Native(&OUTSIDE_DOMAIN), vec![key])])
            }
            _ => {
                let function = self.value(function, place);
                self.with_keys(function, place.role)
            }
        }
    }

    /// The plain application of a function in this role, which can only be true or false.
    pub(super) fn with_keys(&self, function: Tree, role: Role) -> Tree {
        let span = function.span;
        self.keys_of(role).into_iter().fold(function, |function, key| {
            Node::new(Op::Apply, vec![function, Node::new(Op::Slot(key), vec![], span)], span)
        })
    }
}

/// Whether a tree stands for a function constructor, or a value of one, that may have an action in
/// its body.
fn is_written_action(function: &Tree) -> bool {
    let inner = function.named();
    match inner.op {
        Op::Let(_) => is_written_action(inner.body()),
        Op::Apply => is_written_action(&inner.args[0]),
        Op::If | Op::Case => inner.branches().any(is_written_action),
        // What a function does is not known inside its own definition.
        Op::Loop(Loop::Function, _) => is_action(inner.body()) || inner.info.is_open(),
        _ => false,
    }
}
