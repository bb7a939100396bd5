//! The actions of a next-state relation: the definitions that its steps are named after.

use std::collections::BTreeMap;

use super::{Behaviour, Plan, Specification};
use crate::eval::{Input, Lowering, Op, Traits, Tree};

/// For each label that a step can have, whether its action says more than UNCHANGED.
pub fn named_actions(relation: &Tree) -> BTreeMap<usize, bool> {
    let mut found = BTreeMap::new();
    gather(relation, None, &mut found);
    found
}

pub fn count_actions(plan: &Plan, behaviour: &Behaviour) -> usize {
    let mut lowering = Lowering::new(plan.program.clone(), plan.bindings.clone(), false);
    Specification::of(behaviour, &mut lowering).map_or(0, |parts| named_actions(&parts.relation).len())
}

pub(super) fn is_labelled(node: &Tree) -> bool {
    let mut found = false;
    node.visit(&mut |inner| {
        found |= matches!(inner.op, Op::Label(_));
        !found && inner.facts.has(Traits::ACTION)
    });
    found
}

fn gather(node: &Tree, label: Option<usize>, found: &mut BTreeMap<usize, bool>) {
    if let Op::Label(inner) = node.op {
        gather(node.body(), Some(inner), found);
    } else if is_labelled(node) {
        node.args
            .iter()
            .filter(|arg| arg.facts.has(Traits::ACTION) && (matches!(node.op, Op::Or) || is_labelled(arg)))
            .for_each(|arg| gather(arg, label, found));
    } else if let Some(label) = label {
        *found.entry(label).or_default() |= node.facts.inputs.iter().any(|input| matches!(input, Input::Next(_)));
    }
}
