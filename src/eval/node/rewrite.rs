//! Making trees from trees: moving wrappers, taking junctions apart, and substituting constants.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::info::{Input, Traits};
use super::op::Op;
use super::{Node, Tree};
use crate::eval::slot::Slot;
use crate::value::{Value, deep};

impl Node {
    /// This wrapper around another body, or just that body if it has no need of the wrapper.
    pub fn around(&self, body: Tree) -> Tree {
        let needed = match &self.op {
            Op::Let(_) | Op::Bind(_) if body.info.is_open() => true,
            Op::Let(slots) => slots.iter().any(|&slot| body.info.reads(Input::Lazy(slot))),
            Op::Bind(slot) => body.info.reads(Input::Slot(*slot)),
            Op::Shared => false,
            _ => true,
        };
        if !needed {
            return body;
        }

        let mut args = self.args[..self.args.len() - 1].to_vec();
        args.push(body);
        Node::new(self.op.clone(), args, self.span)
    }

    /// The same wrappers around another core.
    pub fn with_core(&self, core: Tree) -> Tree {
        if self.is_wrapper() {
            self.around(self.body().with_core(core))
        } else {
            core
        }
    }

    /// The operands of nested conjunctions, or of nested disjunctions, each inside the wrappers
    /// that were around it.
    pub fn operands(self: &Tree, is_junction: fn(&Op) -> bool) -> Vec<Tree> {
        if is_junction(&self.op) {
            return self.args.iter().flat_map(|arg| arg.operands(is_junction)).collect();
        }

        if self.is_wrapper() && !self.info.is_constant() {
            let inner = self.body().operands(is_junction);
            let is_whole_body = matches!(&inner[..], [only] if Arc::ptr_eq(only, self.body()));
            if !is_whole_body {
                return inner.into_iter().map(|operand| self.around(operand)).collect();
            }
        }
        vec![self.clone()]
    }

    /// The tree with a constant in place of a slot.
    pub fn with_constant(self: &Tree, slot: Slot, value: Value) -> Tree {
        let copy = self.substituted(slot, value, &mut FxHashMap::default());

        // The bodies of recursive functions still read the slot.
        let constant = Node::constant(value, self.span);
        let binding = Node::new(Op::Bind(slot), vec![constant, copy.clone()], self.span);
        binding.around(copy)
    }

    /// A copy of the nodes that read the slot. `done` has the copies so far, so that sharing is
    /// kept.
    fn substituted(
        self: &Tree,
        slot: Slot,
        value: Value,
        done: &mut FxHashMap<*const Node, Tree>,
    ) -> Tree {
        if !self.info.reads(Input::Slot(slot)) {
            return self.clone();
        }
        if let Op::Slot(_) = self.op {
            return Node::constant(value, self.span);
        }
        if let Some(copy) = done.get(&Arc::as_ptr(self)) {
            return copy.clone();
        }

        let args: Vec<Tree> =
            deep(|| self.args.iter().map(|arg| arg.substituted(slot, value, done)).collect());
        let copy = match self.op {
            // What a call reads cannot be worked out from its arguments.
            Op::Call(_) => Arc::new(Node {
                op: self.op.clone(),
                args,
                span: self.span,
                info: self.info.clone(),
            }),
            // With no slot left to read it would draw or print once, and not at each use.
            Op::Shared if self.info.has(Traits::IMPURE) => args[0].clone(),
            Op::Lazy(_) if args[0].info.is_constant() => Node::new(Op::Shared, args, self.span),
            _ => Node::new(self.op.clone(), args, self.span),
        };

        done.insert(Arc::as_ptr(self), copy.clone());
        copy
    }
}
