//! A function that is written out as `[x \in S |-> e]` is applied without being built, so S may be
//! infinite.

use crate::eval::native::OUTSIDE_DOMAIN;
use crate::eval::node::{Loop, Node, Op, Traits, Tree};

/// Whether a node stands for such a function, and gives the same one each time.
pub fn is_written(function: &Tree) -> bool {
    let inner = function.named();
    match inner.op {
        Op::Let(_) => is_written(inner.body()),
        Op::Loop(Loop::Function, _) => !inner.info.has(Traits::RANDOM),
        Op::Apply => {
            is_written(&inner.args[0]) && part(function, &|written| Some(written.clone())).is_some()
        }
        _ => false,
    }
}

pub fn domain(function: &Tree) -> Option<Tree> {
    part(function, &|written| Some(written.args[0].clone()))
}

/// The value of an application.
pub fn applied(application: &Tree) -> Option<Tree> {
    part(&application.args[0], &|written| {
        at_key(written, application, written.body().clone())
    })
}

/// What `take` makes of the constructor that `function` stands for, in the setting that the
/// constructor has.
fn part(function: &Tree, take: &dyn Fn(&Tree) -> Option<Tree>) -> Option<Tree> {
    let inner = function.named();
    match inner.op {
        Op::Let(_) => part(inner.body(), take).map(|part| inner.around(part)),
        Op::Loop(Loop::Function, _) if !inner.info.has(Traits::RANDOM) => take(inner),
        Op::Apply => part(&inner.args[0], &|written| match written.body().op {
            Op::Loop(Loop::Function, _) => at_key(written, inner, take(written.body())?),
            _ => None,
        }),
        _ => None,
    }
}

/// `body` with the constructor's name bound to the key of an application, if that is in its domain.
fn at_key(written: &Tree, application: &Tree, body: Tree) -> Option<Tree> {
    let Op::Loop(_, slot) = written.op else { return None };
    let node = |op: Op, args: Vec<Tree>| Node::new(op, args, application.span);
    let inside = node(Op::In, vec![node(Op::Slot(slot), vec![]), written.args[0].clone()]);
    let outside = node(Op::Native(&OUTSIDE_DOMAIN), vec![node(Op::Slot(slot), vec![])]);
    Some(node(
        Op::Bind(slot),
        vec![application.args[1].clone(), node(Op::If, vec![inside, body, outside])],
    ))
}
