//! Applications of functions. A chain such as `x[a].b` is followed in one loop, not by one closure
//! for each key.

use std::sync::atomic::AtomicUsize;

use super::code::Code;
use super::{Compiler, lazy_function};
use crate::eval::cache::PathKey;
use crate::eval::fault::Outcome;
use crate::eval::machine::Machine;
use crate::eval::node::{Op, Tree};
use crate::value::{Value, deep};

/// A compiled expression, followed by applications to constants and bound names.
pub(super) struct Access {
    start: Code,
    selectors: Vec<Selector>,
}

/// One application of an [`Access`].
struct Selector {
    key: PathKey,
    /// Where in the domain a constant key was last found.
    hint: AtomicUsize,
    node: Tree,
}

impl Access {
    #[inline(always)]
    pub fn run(&self, m: &mut Machine) -> Outcome<Value> {
        let mut value = self.start.run(m)?;
        for Selector { key, hint, node } in &self.selectors {
            let (key, applied) = match *key {
                PathKey::Const(key) => (key, value.apply_near(key, hint)),
                PathKey::Slot(slot) => (m.slots[slot], value.apply(m.slots[slot])),
            };
            value = match applied {
                Ok(value) => value,
                Err(why) => m.apply_unlisted(value, key, why, node)?,
            };
        }
        Ok(value)
    }
}

impl Compiler {
    /// Compiles `f[k]`.
    pub(super) fn application(&mut self, node: &Tree) -> Code {
        if let Some(applied) = lazy_function::applied(node)
            && !self.is_built_in_advance(&node.args[0])
        {
            return self.as_root(|this| this.value(&applied));
        }

        if self.path_key(node).is_some() {
            let access = self.access(node);
            return Code::new(move |m| access.run(m));
        }

        let function = self.access(&node.args[0]);
        let key = self.access(&node.args[1]);
        let node = node.clone();
        Code::new(move |m| {
            let function = function.run(m)?;
            let key = key.run(m)?;
            function.apply(key).or_else(|why| m.apply_unlisted(function, key, why, &node))
        })
    }

    /// Whether a function is a constant that is evaluated while compiling.
    fn is_built_in_advance(&mut self, function: &Tree) -> bool {
        self.optimise
            && function.info.is_constant()
            && matches!(self.value(function), Code::Const(_))
    }

    /// Compiles an expression, with the applications to constants and bound names at its end taken
    /// in one go.
    pub(super) fn access(&mut self, node: &Tree) -> Access {
        let Some(key) = self.path_key(node) else {
            return Access { start: self.value(node), selectors: Vec::new() };
        };

        let mut access = deep(|| self.access(&node.args[0]));
        let hint = AtomicUsize::new(usize::MAX);
        access.selectors.push(Selector { key, hint, node: node.clone() });
        access
    }

    /// The key of an application that can be part of an [`Access`].
    fn path_key(&mut self, node: &Tree) -> Option<PathKey> {
        let fits = self.may_skip_nodes()
            && matches!(node.op, Op::Apply)
            && !node.info.is_constant()
            && !lazy_function::is_constructor(&node.args[0]);
        if fits { self.simple_key(&node.args[1]) } else { None }
    }

    /// A node as a key that takes no evaluation, if it is a bound name or a folded constant.
    pub(super) fn simple_key(&mut self, key: &Tree) -> Option<PathKey> {
        if let Op::Slot(slot) = key.op {
            Some(PathKey::Slot(slot))
        } else {
            self.folded(key).map(PathKey::Const)
        }
    }
}
