//! Applications of functions.

use std::sync::atomic::AtomicUsize;

use super::code::Code;
use super::{Compiler, lazy_function};
use crate::eval::cache::PathKey;
use crate::eval::fault::Outcome;
use crate::eval::machine::Machine;
use crate::eval::node::{Op, Tree};
use crate::value::{Value, deep};

pub(super) struct Access {
    start: Code,
    keys: Vec<(PathKey, AtomicUsize, Tree)>,
}

impl Access {
    #[inline(always)]
    pub fn run(&self, m: &mut Machine) -> Outcome<Value> {
        let mut value = self.start.run(m)?;
        for (key, place, node) in &self.keys {
            let (key, applied) = match *key {
                PathKey::Const(key) => (key, value.apply_near(key, place)),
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
    pub(super) fn application(&mut self, node: &Tree) -> Code {
        let function = &node.args[0];
        let is_built = |this: &mut Self| {
            this.optimise
                && function.info.is_constant()
                && matches!(this.value(function), Code::Const(_))
        };
        match lazy_function::applied(node) {
            Some(applied) if !is_built(self) => self.as_root(|this| this.value(&applied)),
            _ if self.path_key(node).is_some() => {
                let access = self.access(node);
                Code::new(move |m| access.run(m))
            }
            _ => {
                let function = self.access(&node.args[0]);
                let key = self.access(&node.args[1]);
                let node = node.clone();
                Code::new(move |m| {
                    let function = function.run(m)?;
                    let key = key.run(m)?;
                    function.apply(key).or_else(|why| m.apply_unlisted(function, key, why, &node))
                })
            }
        }
    }

    /// A value, with the applications to constants and bound names at its end taken in one go.
    pub(super) fn access(&mut self, node: &Tree) -> Access {
        let Some(key) = self.path_key(node) else {
            return Access { start: self.value(node), keys: Vec::new() };
        };
        let mut access = deep(|| self.access(&node.args[0]));
        access.keys.push((key, AtomicUsize::new(usize::MAX), node.clone()));
        access
    }

    /// The key of an application that can be part of an [`Access`].
    fn path_key(&mut self, node: &Tree) -> Option<PathKey> {
        let fits = self.optimise && matches!(node.op, Op::Apply) && !node.info.is_constant();
        (fits && self.reached.is_none() && !lazy_function::is_written(&node.args[0]))
            .then(|| self.simple_key(&node.args[1]))?
    }

    pub(super) fn simple_key(&mut self, key: &Tree) -> Option<PathKey> {
        if let Op::Slot(slot) = key.op {
            Some(PathKey::Slot(slot))
        } else {
            self.folded(key).map(PathKey::Const)
        }
    }
}
