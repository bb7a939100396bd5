//! Disjuncts that begin with a guard `x[k] = c`, as PlusCal's actions and the handlers of messages
//! do. Neighbours that read the same place read it once, and those that want another constant are
//! passed over.

use std::sync::Arc;

use super::Compiler;
use crate::eval::cache::{Location, Path};
use crate::eval::fault::Outcome;
use crate::eval::machine::Machine;
use crate::eval::node::{Op, Tree};
use crate::eval::slot::UNSET;
use crate::value::Value;

/// The place of one disjunct in a group of neighbours whose guards read the same path.
pub(super) struct GuardDispatch {
    group: Arc<Group>,
    position: usize,
}

struct Group {
    path: Path,
    /// The constant that each disjunct wants to find there.
    wanted: Vec<Value>,
}

/// `x[k] = c`
struct Guard {
    path: Path,
    wanted: Value,
}

/// Visits the disjuncts whose guard may be true, in order, until `visit` says to stop.
#[inline(always)]
pub(super) fn any_candidate<T>(
    mut disjuncts: &[T],
    dispatch_of: impl Fn(&T) -> &Option<GuardDispatch>,
    m: &mut Machine,
    mut visit: impl FnMut(&T, &mut Machine) -> Outcome<bool>,
) -> Outcome<bool> {
    while let Some(first) = disjuncts.first() {
        // A disjunct with no such guard is a group of one that always matches.
        let (found, wanted) = match dispatch_of(first) {
            Some(GuardDispatch { group, position }) => {
                (m.follow(&group.path).unwrap_or(UNSET), &group.wanted[*position..])
            }
            None => (UNSET, &[UNSET][..]),
        };

        for (disjunct, &wanted) in disjuncts.iter().zip(wanted) {
            // Only two atoms of one kind are sure to differ without an error.
            let may_hold = found == wanted || !found.is_atom_like(wanted);
            if may_hold && visit(disjunct, m)? {
                return Ok(true);
            }
        }
        disjuncts = disjuncts.get(wanted.len()..).unwrap_or_default();
    }
    Ok(false)
}

impl Compiler {
    /// The dispatch of each disjunct, if it begins with such a guard.
    pub(super) fn guard_dispatches(&mut self, disjuncts: &[Tree]) -> Vec<Option<GuardDispatch>> {
        // Coverage and the checks of comparisons must see every guard evaluated.
        if !self.may_skip_nodes() || self.checks_comparisons() {
            return disjuncts.iter().map(|_| None).collect();
        }

        let guards: Vec<_> = disjuncts.iter().map(|tree| self.first_guard(tree)).collect();
        let share_path = |a: &Option<Guard>, b: &Option<Guard>| match (a, b) {
            (Some(a), Some(b)) => a.path == b.path,
            _ => false,
        };

        let mut dispatches = Vec::new();
        for neighbours in guards.chunk_by(share_path) {
            let Some(first) = &neighbours[0] else {
                dispatches.push(None);
                continue;
            };

            let wanted = neighbours.iter().flatten().map(|guard| guard.wanted).collect();
            let group = Arc::new(Group { path: first.path.clone(), wanted });
            for position in 0..neighbours.len() {
                dispatches.push(Some(GuardDispatch { group: group.clone(), position }));
            }
        }
        dispatches
    }

    fn first_guard(&mut self, node: &Tree) -> Option<Guard> {
        match (&node.op, &node.args[..]) {
            (Op::And, [first, ..]) => self.first_guard(first),
            (Op::Label(_) | Op::Let(_) | Op::Shared, _) => self.first_guard(node.body()),
            (Op::Equal, [read, wanted]) => {
                let path = self.path_of(read)?;
                let wanted = self.folded(wanted)?;
                Some(Guard { path, wanted })
            }
            _ => None,
        }
    }

    /// `node` as a plain variable or a bound name that is applied to simple keys.
    fn path_of(&mut self, node: &Tree) -> Option<Path> {
        let start = match node.op {
            Op::Var(variable) if !self.is_indexed(variable) => Location::current(variable),
            Op::Slot(slot) => Location::slot(slot),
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
