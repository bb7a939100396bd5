//! Taking a next-state relation apart before it is compiled: into actions, and each action into its
//! cheap leading guards and the rest.

use super::Compiler;
use crate::eval::machine::Test;
use crate::eval::node::{Loop, Node, Op, Traits, Tree};
use crate::eval::slot::Slot;

/// Splitting stops short of about this many actions.
const MAX_ACTIONS: usize = 1024;
/// A `\E` over a larger set is not split.
const MAX_SPLIT_ELEMENTS: usize = 64;
/// Nor is one whose copies would have more nodes than this.
const MAX_COPIED: usize = 100_000;
/// Leading guards up to this cost are quicker to run than to look up.
const CHEAP_GUARD: u32 = 8;

/// An action, with what can be done before a lookup in its cache taken off its front.
pub(super) struct Guarded {
    /// The label that all its steps start with.
    pub label: Option<usize>,
    /// Its first conjuncts, as far as they are cheap tests of the current state.
    pub guards: Vec<Test>,
    /// The other conjuncts.
    pub rest: Vec<Tree>,
}

impl Guarded {
    /// An action with nothing taken off.
    pub fn whole(action: &Tree) -> Guarded {
        Guarded {
            label: None,
            guards: Vec::new(),
            rest: vec![action.clone()],
        }
    }
}

impl Compiler {
    /// The disjuncts of a relation, with a copy of the body of `\E x \in S` for each element of a
    /// constant S.
    pub(super) fn split_relation(&mut self, relation: &Tree) -> Vec<Tree> {
        self.split(relation, MAX_ACTIONS)
    }

    /// `room` is the node's share of [`MAX_ACTIONS`].
    fn split(&mut self, node: &Tree, room: usize) -> Vec<Tree> {
        match node.op {
            _ if !node.info.has(Traits::ACTION) => vec![node.clone()],
            Op::Or => node.args.iter().flat_map(|arg| self.split(arg, room)).collect(),
            // Each copy of a LET would draw or print anew.
            Op::Let(_) if node.info.has(Traits::IMPURE) => vec![node.clone()],
            Op::Label(_) | Op::Let(_) | Op::Bind(_) => {
                let parts = self.split(node.body(), room);
                parts.into_iter().map(|part| node.around(part)).collect()
            }
            Op::Loop(Loop::Exists, slot) => {
                self.split_exists(slot, node, room).unwrap_or_else(|| vec![node.clone()])
            }
            _ => vec![node.clone()],
        }
    }

    /// The actions of a `\E`, if its set is constant and there is room for the copies of its body.
    fn split_exists(&mut self, slot: Slot, node: &Tree, room: usize) -> Option<Vec<Tree>> {
        let set = &node.args[0];
        let body = &node.args[1];
        if !set.info.is_constant() || !body.info.has(Traits::ACTION) {
            return None;
        }

        let elements = self.elements(set, Some(MAX_ACTIONS)).ok()?;
        let count = elements.len();
        let copied = count * body.info.size as usize;
        if count > room.min(MAX_SPLIT_ELEMENTS) || copied > MAX_COPIED * room / MAX_ACTIONS {
            return None;
        }

        let room_each = room / count.max(1);
        let mut parts = Vec::new();
        for element in elements {
            parts.extend(self.split(&body.with_constant(slot, element), room_each));
        }
        Some(parts)
    }

    /// Takes the label and the cheap guards off the front of an action, and compiles the guards.
    pub(super) fn leading_guards(&mut self, action: &Tree) -> Guarded {
        let mut guarded = Guarded::whole(action);
        while let Some(first) = guarded.rest.first().cloned() {
            let replacement = match first.op {
                Op::Label(label) if guarded.rest.len() == 1 => {
                    guarded.label = Some(label);
                    vec![first.body().clone()]
                }
                Op::And => first.args.clone(),
                Op::Let(_) if let Some((guard, rest)) = guard_in_let(&first) => vec![guard, rest],
                _ if is_cheap_guard(&first) => {
                    guarded.guards.push(self.test(&first));
                    Vec::new()
                }
                _ => break,
            };
            guarded.rest.splice(..1, replacement);
        }
        guarded
    }
}

fn is_cheap_guard(node: &Tree) -> bool {
    !node.info.has(Traits::ACTION | Traits::IMPURE) && node.info.cost <= CHEAP_GUARD
}

/// `LET .. IN guard /\ rest` as two conjuncts, if the guard is cheap.
fn guard_in_let(node: &Tree) -> Option<(Tree, Tree)> {
    let body = node.body();
    let (guard, rest) = match (&body.op, &body.args[..]) {
        _ if !body.info.has(Traits::ACTION) => return None,
        (Op::Let(_), _) => guard_in_let(body)?,
        (Op::And, [guard, rest @ ..]) if is_cheap_guard(guard) => {
            (guard.clone(), Node::new(Op::And, rest.to_vec(), body.span))
        }
        _ => return None,
    };
    Some((node.around(guard), node.around(rest)))
}
