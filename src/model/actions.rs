//! The actions of a next-state relation: the definitions that its steps are named after.

use std::collections::BTreeMap;

use super::{Behaviour, Plan, Specification};
use crate::eval::{Input, Loop, Lowering, Op, Traits, Tree};

/// For each label that a step can have, whether its action says more than UNCHANGED.
pub fn named_actions(relation: &Tree) -> BTreeMap<usize, bool> {
    let mut found = BTreeMap::new();
    gather(relation, None, &mut found);
    found
}

pub fn count_actions(plan: &Plan, behaviour: &Behaviour) -> usize {
    let mut lowering = Lowering::new(plan.program.clone(), plan.bindings.clone(), false);
    Specification::of(behaviour, &mut lowering)
        .map_or(0, |parts| named_actions(&parts.relation).len())
}

pub(super) fn is_labelled(node: &Tree) -> bool {
    let mut found = false;
    node.visit(&mut |inner| {
        found |= matches!(inner.op, Op::Label(_));
        !found && inner.info.has(Traits::ACTION)
    });
    found
}

fn gather(node: &Tree, label: Option<usize>, found: &mut BTreeMap<usize, bool>) {
    if let Op::Label(inner) = node.op {
        gather(node.body(), Some(inner), found);
    } else if is_labelled(node) {
        node.args
            .iter()
            .filter(|arg| {
                arg.info.has(Traits::ACTION) && (matches!(node.op, Op::Or) || is_labelled(arg))
            })
            .for_each(|arg| gather(arg, label, found));
    } else if let Some(label) = label {
        *found.entry(label).or_default() |=
            node.info.inputs.iter().any(|input| matches!(input, Input::Next(_)));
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

/// `outer` is the place of the label around the node.
fn mark_picking(node: &Tree, outer: usize, picking: &mut [bool]) {
    let picks = |tree: &Tree| tree.info.has(Traits::PICKS);
    match node.op {
        _ if !picks(node) => {}
        Op::Or => node.args.iter().for_each(|choice| mark_picking(choice, outer, picking)),
        Op::Label(label) => mark_picking(node.body(), label + 1, picking),
        Op::Let(_) | Op::Frame(_) => mark_picking(node.body(), outer, picking),
        Op::Loop(Loop::Exists, _) if !picks(&node.args[0]) => {
            mark_picking(node.body(), outer, picking)
        }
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
