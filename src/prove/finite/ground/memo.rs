//! Grounding a loop once for each value of what it reads. Of a bound record that is only its fields
//! in use, so that `Voted(m.acc, m.bal)` is grounded once for each acceptor and ballot, and not for
//! each message.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Errors, Grounded, Grounder, Term};
use crate::eval::{Input, Node, Op, Tree};
use crate::prove::solve::circuit::Bit;
use crate::value::{Value, deep};

/// What an expression reads of a bound name.
#[derive(Clone, Copy, PartialEq)]
struct Read {
    slot: usize,
    /// The one field that is read, or `None` for the whole value.
    field: Option<Value>,
}

/// A node, and the values of all that it reads.
type Key = (*const Node, Vec<Option<Term>>);

/// The expressions that have been grounded, and what came of them.
#[derive(Default)]
pub struct Memo {
    /// What each node reads. An entry keeps its tree, so that the address is not used again.
    reads: FxHashMap<*const Node, (Tree, Rc<[Read]>)>,
    results: FxHashMap<Key, (Term, Errors)>,
}

impl Memo {
    /// What a node reads of the names that are bound outside it.
    fn reads(&mut self, node: &Tree) -> Rc<[Read]> {
        if let Some((_, reads)) = self.reads.get(&Arc::as_ptr(node)) {
            return reads.clone();
        }

        let mut reads: Vec<Read> = Vec::new();
        let operands: Vec<&Op> = node.args.iter().map(|arg| &arg.op).collect();
        match (&node.op, &operands[..]) {
            (Op::Apply, [Op::Slot(slot), Op::Const(key)]) => {
                reads.push(Read { slot: *slot, field: Some(*key) })
            }
            // The body of a call is not among its arguments, so like a leaf it reads whole slots.
            (Op::Call(_), _) | (_, []) => {
                for input in &node.info.inputs {
                    if let Input::Slot(slot) = *input {
                        reads.push(Read { slot, field: None });
                    }
                }
            }
            _ => {
                for arg in &node.args {
                    for &read in deep(|| self.reads(arg)).iter() {
                        if node.info.reads(Input::Slot(read.slot)) && !reads.contains(&read) {
                            reads.push(read);
                        }
                    }
                }
            }
        }

        let reads: Rc<[Read]> = reads.into();
        self.reads.insert(Arc::as_ptr(node), (node.clone(), reads.clone()));
        reads
    }
}

impl Grounder {
    /// Runs `work`, which grounds `node`, unless it has run for the same values of all that the
    /// node reads. Its errors are noted either way.
    pub(super) fn memoized(
        &mut self,
        node: &Tree,
        work: impl FnOnce(&mut Self) -> Grounded<Term>,
    ) -> Grounded<Term> {
        if node.info.is_open() {
            return work(self);
        }

        let key = self.memo_key(node);
        let (term, errors) = match self.memo.results.get(&key) {
            Some(known) => known.clone(),
            None => {
                let result = self.catching_errors(work)?;
                self.memo.results.entry(key).or_insert(result).clone()
            }
        };

        self.raise_errors(Bit::TRUE, &errors);
        Ok(term)
    }

    fn memo_key(&mut self, node: &Tree) -> Key {
        let mut terms = Vec::new();
        for &Read { slot, field } in self.memo.reads(node).iter() {
            terms.push(match (self.slots.get(&slot).copied(), field) {
                (Some(Term::Known(record)), Some(field)) => {
                    record.position(field).map(|at| Term::Known(record.items()[at]))
                }
                // The fields above are known terms, so a symbolic record cannot be taken for one.
                (whole, _) => whole,
            });
        }

        for input in &node.info.inputs {
            match *input {
                Input::Var(variable) => terms.push(self.states.current[variable]),
                Input::Next(variable) => terms.push(self.states.next[variable]),
                Input::Kept(variable) => {
                    terms.extend([self.states.current[variable], self.states.next[variable]])
                }
                _ => {}
            }
        }
        (Arc::as_ptr(node), terms)
    }
}
