//! An invariant, checked conjunct by conjunct, with a watch on the premises of its implications.

use std::sync::atomic::{AtomicBool, Ordering};

use super::Check;
use crate::eval::{Compiler, Loop, Machine, Node, Op, Outcome, Test, Traits, Tree};
use crate::source::Span;

pub struct Invariant {
    pub name: String,
    pub tree: Tree,
    conjuncts: Vec<(Check, Option<Premise>)>,
}

/// For `\A x \in S : p => q`, the formula `\E x \in S : p`.
struct Premise {
    test: Test,
    /// The whole conjunct, and p.
    spans: [Span; 2],
    met: AtomicBool,
}

impl Invariant {
    pub(super) fn new(name: String, tree: Tree, compiler: &mut Compiler) -> Invariant {
        let parts = if tree.facts.has(Traits::IMPURE) { vec![tree.clone()] } else { named_conjuncts(&tree) };
        let conjunct = |part: Tree| {
            let premise = premise(&part).filter(|_| !part.facts.has(Traits::IMPURE - Traits::PICKS));
            let premise = premise.map(|(formula, span)| {
                let none = Check::new(String::new(), Node::new(Op::Not, vec![formula], span), compiler);
                Premise { test: none.test, spans: [part.core().span, span], met: AtomicBool::new(false) }
            });
            (Check::new(String::new(), part, compiler), premise)
        };
        Invariant { name, conjuncts: parts.into_iter().map(conjunct).collect(), tree }
    }

    #[inline]
    pub(super) fn holds(&self, m: &mut Machine) -> Outcome<bool> {
        for (conjunct, premise) in &self.conjuncts {
            // While no premise has been true, asking for one is all the checking there is to do.
            if let Some(premise) = premise.as_ref().filter(|premise| !premise.met.load(Ordering::Relaxed)) {
                if (premise.test)(m).unwrap_or(false) {
                    continue;
                }
                premise.met.store(true, Ordering::Relaxed);
            }
            if !conjunct.holds(m)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The conjuncts whose premise was never true, each with that premise.
    pub fn vacuous(&self) -> impl Iterator<Item = [Span; 2]> {
        self.conjuncts
            .iter()
            .filter_map(|conjunct| conjunct.1.as_ref())
            .filter(|premise| !premise.met.load(Ordering::Relaxed))
            .map(|premise| premise.spans)
    }
}

/// Takes apart a conjunction that names definitions, such as `TypeOK /\ Safe`.
fn named_conjuncts(tree: &Tree) -> Vec<Tree> {
    let core = tree.core();
    let is_name = |arg: &Tree| matches!(arg.op, Op::Shared | Op::Frame(_));
    if matches!(core.op, Op::And) && core.args.iter().any(is_name) {
        core.args.iter().flat_map(named_conjuncts).map(|part| tree.with_core(part)).collect()
    } else {
        vec![tree.clone()]
    }
}

fn premise(tree: &Tree) -> Option<(Tree, Span)> {
    let core = tree.core();
    let (formula, span) = match core.op {
        Op::Implies => (core.args[0].clone(), core.args[0].span),
        Op::And if core.args.len() == 1 => premise(&core.args[0])?,
        Op::Loop(Loop::Forall, slot) => {
            let (inner, span) = premise(core.body())?;
            (Node::new(Op::Loop(Loop::Exists, slot), vec![core.args[0].clone(), inner], core.span), span)
        }
        _ => return None,
    };
    Some((tree.with_core(formula), span))
}
