//! Which variables a formula is sure to assign, and which it only leaves unchanged.

use crate::eval::node::{Input, Loop, Node, Op, Traits, Tree};
use crate::eval::slot::Variable;
use crate::value::deep;

/// The variables that have a value after each way to satisfy a formula.
pub fn sure(node: &Tree) -> Vec<Variable> {
    if !is_action(node) {
        return Vec::new();
    }

    deep(|| match node.op {
        Op::Keep(variable) | Op::Next(variable) => vec![variable],
        Op::Equal => node.args.iter().filter_map(|side| side.primed_variable()).collect(),
        Op::In | Op::Subseteq | Op::Not => node.args[0].primed_variable().into_iter().collect(),
        Op::And => node.args.iter().flat_map(sure).collect(),
        Op::Or => sure_in_all(&node.args),
        Op::If => sure_in_all(&node.args[1..]),
        Op::Let(_)
        | Op::Bind(_)
        | Op::Force
        | Op::Frame(_)
        | Op::Label(_)
        | Op::Loop(Loop::Exists, _) => sure(node.body()),
        _ => Vec::new(),
    })
}

/// The variables that each of some branches is sure to assign.
fn sure_in_all(branches: &[Tree]) -> Vec<Variable> {
    let Some((first, rest)) = branches.split_first() else { return Vec::new() };
    let mut common = sure(first);
    for branch in rest {
        let assigned = sure(branch);
        common.retain(|variable| assigned.contains(variable));
    }
    common
}

/// Whether a formula can only be true or false once these variables have values: it assigns none
/// and names no step.
pub fn is_test(node: &Tree, assigned: &[Variable]) -> bool {
    let has_value = |input: &Input| match input {
        Input::Next(variable) | Input::Kept(variable) => assigned.contains(variable),
        Input::Function(_) => false,
        Input::Slot(_) | Input::Lazy(_) | Input::Var(_) => true,
    };
    if assigned.is_empty()
        || node.info.has(Traits::IMPURE)
        || !node.info.inputs.iter().all(has_value)
    {
        return false;
    }

    let mut has_label = false;
    node.visit(&mut |inner| {
        has_label |= matches!(inner.op, Op::Label(_));
        !has_label && is_action(inner)
    });
    !has_label
}

/// An action without the UNCHANGED of variables that nothing else in it primes, and those
/// variables.
pub fn without_unchanged(action: &Tree) -> (Tree, Vec<Variable>) {
    if action.info.has(Traits::VOLATILE) || action.info.is_open() {
        return (action.clone(), Vec::new());
    }

    // Drop every UNCHANGED that can be dropped, and see which variables are no longer primed.
    let rest = drop_unchanged(action, &|_| true);
    let mut kept = Vec::new();
    for &input in &action.info.inputs {
        if let Input::Kept(variable) = input
            && !rest.info.reads(Input::Next(variable))
            && !rest.info.reads(Input::Kept(variable))
        {
            kept.push(variable);
        }
    }

    (drop_unchanged(action, &|variable| kept.contains(&variable)), kept)
}

/// Drops the conjuncts `UNCHANGED x` that every step passes, for each x that `drops` accepts. What
/// is left of each part is still an action.
fn drop_unchanged(node: &Tree, drops: &dyn Fn(Variable) -> bool) -> Tree {
    match node.op {
        _ if !is_action(node) => node.clone(),
        Op::And => {
            let mut args = conjuncts(node);
            if args.iter().all(|arg| matches!(arg.op, Op::Keep(_)) || !is_action(arg)) {
                return node.clone();
            }

            // Only the first action is gone into. Further on, what is dropped could decide whether
            // the part around it is a test.
            if let Some(first) = args.iter().position(is_action) {
                args[first] = drop_unchanged(&args[first], drops);
            }
            args.retain(|arg| !matches!(arg.op, Op::Keep(variable) if drops(variable)));
            Node::new(Op::And, args, node.span)
        }
        Op::Let(_) | Op::Bind(_) | Op::Force | Op::Label(_) | Op::Loop(Loop::Exists, _) => {
            let mut args = node.args[..node.args.len() - 1].to_vec();
            args.push(deep(|| drop_unchanged(node.body(), drops)));
            Node::new(node.op.clone(), args, node.span)
        }
        _ => node.clone(),
    }
}

/// The operands of nested conjunctions that are actions.
fn conjuncts(node: &Tree) -> Vec<Tree> {
    if matches!(node.op, Op::And) && is_action(node) {
        node.args.iter().flat_map(conjuncts).collect()
    } else {
        vec![node.clone()]
    }
}

fn is_action(node: &Tree) -> bool {
    node.info.has(Traits::ACTION)
}
