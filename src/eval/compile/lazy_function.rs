//! A function that is written as a *constructor*, `[x \in S |-> e]`, is applied without being
//! built, so S may be infinite. These functions rewrite the tree.

use crate::eval::native::OUTSIDE_DOMAIN;
use crate::eval::node::{Loop, Node, Op, Traits, Tree};

/// Whether a node stands for a constructor, and gives the same function each time.
pub fn is_constructor(function: &Tree) -> bool {
    let inner = function.named();
    match inner.op {
        Op::Let(_) => is_constructor(inner.body()),
        Op::Loop(Loop::Function, _) => !inner.info.has(Traits::RANDOM),
        Op::Apply => {
            is_constructor(&inner.args[0])
                && rewrite(function, &|constructor| Some(constructor.clone())).is_some()
        }
        _ => false,
    }
}

/// `DOMAIN f` as S, if f stands for a constructor.
pub fn domain(function: &Tree) -> Option<Tree> {
    rewrite(function, &|constructor| Some(constructor.args[0].clone()))
}

/// `f[k]` as e with x bound to k, if f stands for a constructor.
pub fn applied(application: &Tree) -> Option<Tree> {
    rewrite(&application.args[0], &|constructor| {
        at_key(constructor, application, constructor.body().clone())
    })
}

/// What `take` makes of the constructor that `function` stands for, inside the LETs and bindings
/// that are around that constructor.
fn rewrite(function: &Tree, take: &dyn Fn(&Tree) -> Option<Tree>) -> Option<Tree> {
    let inner = function.named();
    match inner.op {
        Op::Let(_) => rewrite(inner.body(), take).map(|body| inner.around(body)),
        Op::Loop(Loop::Function, _) if !inner.info.has(Traits::RANDOM) => take(inner),
        // `g[k]` is a constructor too, if g is one whose body is one.
        Op::Apply => rewrite(&inner.args[0], &|outer| match outer.body().op {
            Op::Loop(Loop::Function, _) => at_key(outer, inner, take(outer.body())?),
            _ => None,
        }),
        _ => None,
    }
}

/// `body` with the constructor's name bound to the key of an application. It fails when evaluated
/// if the key is not in the domain.
fn at_key(constructor: &Tree, application: &Tree, body: Tree) -> Option<Tree> {
    let Op::Loop(_, slot) = constructor.op else { return None };
    let node = |op: Op, args: Vec<Tree>| Node::new(op, args, application.span);
    let name = || node(Op::Slot(slot), vec![]);

    let is_inside = node(Op::In, vec![name(), constructor.args[0].clone()]);
    let outside = node(Op::Native(&OUTSIDE_DOMAIN), vec![name()]);
    let checked = node(Op::If, vec![is_inside, body, outside]);
    Some(node(Op::Bind(slot), vec![application.args[1].clone(), checked]))
}
