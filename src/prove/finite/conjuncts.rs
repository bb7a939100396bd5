//! Splitting an invariant into named conjuncts, which induction checks one by one.

use std::sync::Arc;

use super::prover::{Claim, Prover};
use crate::eval::{Op, Tree};

impl Prover<'_> {
    /// The type invariant, and then the conjuncts of the plan's other invariants.
    pub(super) fn with_invariants(&mut self, types: Claim) -> Vec<Claim> {
        let type_name = types.name.clone();
        let mut conjuncts = vec![types];
        for invariant in &self.plan.invariants {
            if invariant.name != type_name {
                let Claim { name, tree } = self.claim(invariant);
                self.split(name, &tree, &mut conjuncts);
            }
        }
        conjuncts
    }

    /// Adds the conjuncts of a formula that are not there yet. One with no name of its own is
    /// `Name!2` and the like.
    pub(super) fn split(&self, name: String, tree: &Tree, conjuncts: &mut Vec<Claim>) {
        let program = &self.plan.program;
        match tree.op {
            // A definition without parameters gives its name to what is inside it.
            Op::Frame(id) if program[id].parameters.is_empty() && !program[id].nested => {
                let is_same = |known: &Claim| {
                    matches!(known.tree.op, Op::Frame(other) if other == id)
                        && Arc::ptr_eq(known.tree.named(), tree.named())
                };
                if conjuncts.iter().any(is_same) {
                    return;
                }

                let name = program[id].name.clone();
                match tree.named().op {
                    Op::And => self.split(name, tree.body(), conjuncts),
                    _ => conjuncts.push(Claim { name, tree: tree.clone() }),
                }
            }
            Op::Shared => self.split(name, tree.body(), conjuncts),
            Op::And if tree.args.len() == 1 => self.split(name, tree.body(), conjuncts),
            Op::And => {
                for (number, conjunct) in (1..).zip(&tree.args) {
                    self.split(format!("{name}!{number}"), conjunct, conjuncts);
                }
            }
            _ if conjuncts.iter().any(|known| Arc::ptr_eq(&known.tree, tree)) => {}
            _ => conjuncts.push(Claim { name, tree: tree.clone() }),
        }
    }
}
