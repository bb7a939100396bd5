//! Disjuncts that begin with `x[k] = c`, as PlusCal's actions and the handlers of messages do.
//! Neighbours that read the same place read it once, and those that want another constant are
//! passed over.

use std::sync::Arc;

use super::Compiler;
use crate::eval::cache::{Path, Place, Read};
use crate::eval::fault::Outcome;
use crate::eval::machine::Machine;
use crate::eval::node::{Op, Tree};
use crate::eval::slot::UNSET;
use crate::value::Value;

/// A place, and what a disjunct and those after it want to find there.
pub(super) struct GuardDispatch {
    run: Arc<(Path, Vec<Value>)>,
    first: usize,
}

/// Visits the disjuncts that may be true, until `visit` says to stop.
#[inline(always)]
pub(super) fn any_open<T>(
    mut disjuncts: &[T],
    gate: impl Fn(&T) -> &Option<GuardDispatch>,
    m: &mut Machine,
    mut visit: impl FnMut(&T, &mut Machine) -> Outcome<bool>,
) -> Outcome<bool> {
    while let Some(first) = disjuncts.first() {
        let (found, wanted) = match gate(first) {
            Some(GuardDispatch { run, first }) => {
                (m.follow(&run.0).unwrap_or(UNSET), &run.1[*first..])
            }
            None => (UNSET, &[UNSET][..]),
        };
        for (disjunct, &wanted) in disjuncts.iter().zip(wanted) {
            if (found == wanted || !found.is_atom_like(wanted)) && visit(disjunct, m)? {
                return Ok(true);
            }
        }
        disjuncts = disjuncts.get(wanted.len()..).unwrap_or_default();
    }
    Ok(false)
}

impl Compiler {
    /// One for each disjunct, if it has one.
    pub(super) fn gates(&mut self, disjuncts: &[Tree]) -> Vec<Option<GuardDispatch>> {
        let usable = self.optimise && self.reached.is_none() && !self.looks_again();
        let guards: Vec<_> = disjuncts
            .iter()
            .map(|tree| usable.then(|| self.first_guard(tree)).flatten())
            .collect();
        let mut gates = Vec::new();
        for run in
            guards.chunk_by(|a, b| a.as_ref().zip(b.as_ref()).is_some_and(|(a, b)| a.0 == b.0))
        {
            let wanted: Vec<Value> = run.iter().flatten().map(|guard| guard.1).collect();
            let shared = run[0].as_ref().map(|guard| Arc::new((guard.0.clone(), wanted)));
            gates.extend(
                (0..run.len()).map(|first| shared.clone().map(|run| GuardDispatch { run, first })),
            );
        }
        gates
    }

    fn first_guard(&mut self, node: &Tree) -> Option<(Path, Value)> {
        match (&node.op, &node.args[..]) {
            (Op::And, [first, ..]) => self.first_guard(first),
            (Op::Label(_) | Op::Let(_) | Op::Shared, _) => self.first_guard(node.body()),
            (Op::Equal, [read, wanted]) => Some((self.path_of(read)?, self.folded(wanted)?)),
            _ => None,
        }
    }

    fn path_of(&mut self, node: &Tree) -> Option<Path> {
        let start = match node.op {
            Op::Var(variable) if !self.is_indexed(variable) => Read(Place::Current, variable),
            Op::Slot(slot) => Read(Place::Slots, slot),
            Op::Apply => {
                let mut path = self.path_of(&node.args[0])?;
                path.keys.push(self.simple_key(&node.args[1])?);
                return Some(path);
            }
            _ => return None,
        };
        Some(Path { start, keys: Vec::new() })
    }
}
