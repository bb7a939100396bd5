//! Which variables a formula is sure to assign, and which it only leaves unchanged.

use crate::eval::node::{Input, Loop, Node, Op, Traits, Tree};
use crate::eval::slot::Variable;
use crate::value::deep;

/// The variables that have a value after each way to satisfy a formula.
pub fn sure(node: &Tree) -> Vec<Variable> {
    let target = |arg: &Tree| {
        if let Op::Next(variable) = arg.op {
            Some(variable)
        } else {
            None
        }
    };
    let common = |branches: &mut dyn Iterator<Item = &Tree>| {
        let both = |a: Vec<Variable>, b: Vec<Variable>| {
            a.into_iter().filter(|variable| b.contains(variable)).collect()
        };
        branches.map(sure).reduce(both).unwrap_or_default()
    };
    deep(|| match node.op {
        _ if !node.info.has(Traits::ACTION) => Vec::new(),
        Op::Keep(variable) | Op::Next(variable) => vec![variable],
        Op::Equal => node.args.iter().filter_map(target).collect(),
        Op::In | Op::Subseteq | Op::Not => target(&node.args[0]).into_iter().collect(),
        Op::And => node.args.iter().flat_map(sure).collect(),
        Op::Or => common(&mut node.args.iter()),
        Op::If => common(&mut node.args[1..].iter()),
        Op::Let(_)
        | Op::Bind(_)
        | Op::Force
        | Op::Frame(_)
        | Op::Label(_)
        | Op::Loop(Loop::Exists, _) => sure(node.body()),
        _ => Vec::new(),
    })
}

/// Whether a formula can only be true or false once these variables have values: it assigns none
/// and names no step.
pub fn is_test(node: &Tree, assigned: &[Variable]) -> bool {
    let has_value = |input: &Input| match input {
        Input::Next(variable) | Input::Kept(variable) => assigned.contains(variable),
        input => !matches!(input, Input::Function(_)),
    };
    let mut test = !assigned.is_empty()
        && !node.info.has(Traits::IMPURE)
        && node.info.inputs.iter().all(has_value);
    node.visit(&mut |inner| {
        test &= !matches!(inner.op, Op::Label(_));
        test && inner.info.has(Traits::ACTION)
    });
    test
}

/// An action without the UNCHANGED of variables that nothing else in it primes, and those
/// variables.
pub fn without_unchanged(action: &Tree) -> (Tree, Vec<Variable>) {
    if action.info.has(Traits::VOLATILE) || action.info.is_open() {
        return (action.clone(), Vec::new());
    }

    let is_primed = |tree: &Tree, variable| {
        [Input::Next(variable), Input::Kept(variable)]
            .iter()
            .any(|&input| tree.info.reads(input))
    };
    let bare = without(action, &|_| true);
    let kept = action.info.inputs.iter().filter_map(|input| match *input {
        Input::Kept(variable) if !is_primed(&bare, variable) => Some(variable),
        _ => None,
    });
    let kept: Vec<Variable> = kept.collect();
    (without(action, &|variable| kept.contains(&variable)), kept)
}

/// Drops conjuncts that every step passes. What is left of each part is still an action.
fn without(node: &Tree, drops: &dyn Fn(Variable) -> bool) -> Tree {
    fn flatten(node: &Tree) -> Vec<Tree> {
        let nested = matches!(node.op, Op::And) && is_action(node);
        if nested {
            node.args.iter().flat_map(flatten).collect()
        } else {
            vec![node.clone()]
        }
    }

    fn is_action(node: &Tree) -> bool {
        node.info.has(Traits::ACTION)
    }
    let mut args = node.args.clone();
    let inner = match node.op {
        _ if !is_action(node) => None,
        Op::And => {
            args = flatten(node);
            let is_keep = |arg: &Tree| matches!(arg.op, Op::Keep(_));
            if args.iter().all(|arg| is_keep(arg) || !is_action(arg)) {
                return node.clone();
            }
            // Further on, what is dropped could decide whether the part around it is a test.
            let first = args.iter().position(is_action);
            first.into_iter().for_each(|at| args[at] = without(&args[at], drops));
            args.retain(|arg| !matches!(arg.op, Op::Keep(variable) if drops(variable)));
            return Node::new(Op::And, args, node.span);
        }
        Op::Let(_) | Op::Bind(_) | Op::Force | Op::Label(_) | Op::Loop(Loop::Exists, _) => {
            args.pop()
        }
        _ => None,
    };

    inner.map_or(node.clone(), |body| {
        args.push(deep(|| without(&body, drops)));
        Node::new(node.op.clone(), args, node.span)
    })
}
