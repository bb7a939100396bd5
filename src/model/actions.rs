//! The actions of a next-state relation: the definitions that its steps are named after.

use std::collections::BTreeMap;

use super::plan::{Behaviour, Plan};
use super::specification::Specification;
use crate::eval::{Input, Loop, Lowering, Op, Traits, Tree};

/// The labels that the steps of a relation can have, each with whether its action says more than
/// UNCHANGED.
pub fn named_actions(relation: &Tree) -> BTreeMap<usize, bool> {
    let mut found = BTreeMap::new();
    gather(relation, None, &mut found);
    found
}

/// How many named actions a behaviour has, or 0 if its specification has the wrong form.
pub fn count_actions(plan: &Plan, behaviour: &Behaviour) -> usize {
    let optimise = false;
    let mut lowering = Lowering::new(plan.program.clone(), plan.bindings.clone(), optimise);
    match Specification::of(behaviour, &mut lowering) {
        Ok(specification) => named_actions(&specification.relation).len(),
        Err(_) => 0,
    }
}

/// Whether an action is a named one, or has one inside it.
pub(super) fn contains_label(node: &Tree) -> bool {
    let mut found = false;
    node.visit(&mut |inner| {
        found |= matches!(inner.op, Op::Label(_));
        !found && inner.info.has(Traits::ACTION)
    });
    found
}

/// Adds the named actions of a node to `found`. `label` is the nearest one around the node.
fn gather(node: &Tree, label: Option<usize>, found: &mut BTreeMap<usize, bool>) {
    if let Op::Label(inner) = node.op {
        gather(node.body(), Some(inner), found);
    } else if contains_label(node) {
        // A disjunct with no label inside it has steps of its own, which take the label around it.
        let is_disjunction = matches!(node.op, Op::Or);
        for arg in &node.args {
            if arg.info.has(Traits::ACTION) && (is_disjunction || contains_label(arg)) {
                gather(arg, label, found);
            }
        }
    } else if let Some(label) = label {
        let primes = node.info.inputs.iter().any(|input| matches!(input, Input::Next(_)));
        *found.entry(label).or_default() |= primes;
    }
}

/// For each label, after one for none: whether a step that has it may depend on a CHOOSE that takes
/// every witness.
///
/// A step of a disjunct with no such CHOOSE in or around it is a step under every meaning. So a
/// state with a step whose label is in no other disjunct is not deadlocked.
pub(super) fn picking_labels(relation: &Tree, labels: usize) -> Vec<bool> {
    let mut picking = vec![false; labels + 1];
    mark_picking(relation, 0, &mut picking);
    picking
}

/// Marks the labels of the steps of a node that may depend on a pick. `outer` is the place in
/// `picking` of the label around the node.
fn mark_picking(node: &Tree, outer: usize, picking: &mut [bool]) {
    let picks = |tree: &Tree| tree.info.has(Traits::PICKS);
    match node.op {
        _ if !picks(node) => {}
        Op::Or => {
            for disjunct in &node.args {
                mark_picking(disjunct, outer, picking);
            }
        }
        Op::Label(label) => mark_picking(node.body(), label + 1, picking),
        Op::Let(_) | Op::Frame(_) => mark_picking(node.body(), outer, picking),
        Op::Loop(Loop::Exists, _) if !picks(&node.args[0]) => {
            mark_picking(node.body(), outer, picking)
        }
        // The pick may decide any step in here, whichever label it has.
        _ => {
            picking[outer] = true;
            node.visit(&mut |inner| {
                if let Op::Label(label) = inner.op {
                    picking[label + 1] = true;
                }
                inner.info.has(Traits::ACTION)
            });
        }
    }
}
