//! Grounding a loop once for each value of what it reads. Of a bound record that is only its fields
//! in use, so that `Voted(m.acc, m.bal)` is grounded once for each acceptor and ballot, and not for
//! each message.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Gaps, Grounded, Grounder, Term};
use crate::eval::{Input, Node, Op, Tree};
use crate::value::Value;

/// A slot, or one field of it.
type Read = (usize, Option<Value>);

/// A node, and the values of all that it reads.
type Question = (*const Node, Vec<Option<Term>>);

#[derive(Default)]
pub struct Memo {
    /// Each entry keeps its tree, so that the address is not used again.
    reads: FxHashMap<*const Node, (Tree, Rc<[Read]>)>,
    results: FxHashMap<Question, (Term, Gaps)>,
}

impl Memo {
    fn reads(&mut self, node: &Tree) -> Rc<[Read]> {
        if let Some((_, reads)) = self.reads.get(&Arc::as_ptr(node)) {
            return reads.clone();
        }

        let slots = node.info.inputs.iter().filter_map(|input| {
            if let Input::Slot(slot) = input {
                Some(*slot)
            } else {
                None
            }
        });

        let mut reads: Vec<Read> = Vec::new();
        let operands: Vec<&Op> = node.args.iter().map(|arg| &arg.op).collect();
        match (&node.op, &operands[..]) {
            (Op::Apply, [Op::Slot(slot), Op::Const(key)]) => reads.push((*slot, Some(*key))),
            (Op::Call(_), _) | (_, []) => reads.extend(slots.map(|slot| (slot, None))),
            _ => {
                for read in node
                    .args
                    .iter()
                    .flat_map(|arg| crate::prove::finite::deep(|| self.reads(arg)).to_vec())
                {
                    if node.info.reads(Input::Slot(read.0)) && !reads.contains(&read) {
                        reads.push(read);
                    }
                }
            }
        }

        self.reads
            .entry(Arc::as_ptr(node))
            .or_insert((node.clone(), reads.into()))
            .1
            .clone()
    }
}

impl Grounder {
    pub(super) fn remembered(
        &mut self,
        node: &Tree,
        work: impl FnOnce(&mut Self) -> Grounded<Term>,
    ) -> Grounded<Term> {
        if node.info.is_open() {
            return work(self);
        }

        let mut key = Vec::new();
        for &(slot, field) in self.memo.reads(node).iter() {
            key.push(match (self.slots.get(&slot).copied(), field) {
                (Some(Term::Known(record)), Some(field)) => {
                    record.position(field).map(|at| Term::Known(record.items()[at]))
                }
                // The fields above are known terms, so an open record cannot be taken for one.
                (whole, _) => whole,
            });
        }

        for input in &node.info.inputs {
            match *input {
                Input::Var(variable) => key.push(self.states.current[variable]),
                Input::Next(variable) => key.push(self.states.next[variable]),
                Input::Kept(variable) => {
                    key.extend([self.states.current[variable], self.states.next[variable]])
                }
                _ => {}
            }
        }

        let key = (Arc::as_ptr(node), key);
        let (term, gaps) = match self.memo.results.get(&key) {
            Some(known) => known.clone(),
            None => {
                let result = self.watched(work)?;
                self.memo.results.entry(key).or_insert(result).clone()
            }
        };

        self.reopen(crate::prove::solve::circuit::Bit::TRUE, &gaps);
        Ok(term)
    }
}
