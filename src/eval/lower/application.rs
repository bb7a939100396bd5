//! `f[k]` as a step, where the body of f is an action. The function's text is found and lowered for
//! that one key.

use super::scope::{Naming, Place, Role};
use super::{Lowering, is_action};
use crate::base::source::Span;
use crate::eval::native::{OUTSIDE_DOMAIN, narrow_environment_read};
use crate::eval::node::{Loop, Node, Op, Tree};
use crate::eval::slot::Slot;
use crate::resolve::core::{Binder, Builtin, Expr, ExprKind};

impl Lowering {
    /// Lowers `f[k]`.
    pub(super) fn application(&mut self, args: &[Expr], span: Span, place: &Place) -> Tree {
        let operands = self.values(args, place);
        let is_step = place.role != Role::Value && is_written_action(&operands[0]);
        if !is_step {
            return narrow_environment_read(Node::new(Op::Apply, operands, span));
        }
        self.applied_step(args, span, &place.naming(|_| Naming::Never))
    }

    /// `f[k]` as a step: k is bound to a slot, and f is lowered in the role of being applied to it.
    fn applied_step(&mut self, args: &[Expr], span: Span, place: &Place) -> Tree {
        let key = self.value(&args[1], place);
        let slot = self.new_slot(None);
        let role = self.applied_to(slot, place.role);
        let body = self.lower(&args[0], &place.with_role(role));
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
            let (key, outer) = self.applications[application];
            keys.push(key);
            role = outer;
        }
        keys
    }

    /// Lowers a function that is not a name, as the step that its value is.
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
                let domain = self.function_domain(bounds, span, place);
                let is_inside = node(Op::In, vec![key.clone(), domain]);

                let (slot, inside) = self.bind_argument(bounds, span, &place.with_role(outer));
                let step = node(Op::Bind(slot), vec![key.clone(), self.lower(body, &inside)]);
                let outside = node(Op::Native(&OUTSIDE_DOMAIN), vec![key]);
                node(Op::If, vec![is_inside, step, outside])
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
        let mut tree = function;
        for slot in self.keys_of(role) {
            let key = Node::new(Op::Slot(slot), vec![], span);
            tree = Node::new(Op::Apply, vec![tree, key], span);
        }
        tree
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
