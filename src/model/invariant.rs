//! An invariant, checked conjunct by conjunct, with a watch on the premises of its implications.

use std::sync::atomic::{AtomicBool, Ordering};

use super::Check;
use crate::base::source::Span;
use crate::eval::{Compiler, Loop, Machine, Node, Op, Outcome, Test, Traits, Tree};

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
        let mut conjuncts = Vec::new();
        for part in if tree.info.has(Traits::IMPURE - Traits::PICKS) {
            vec![tree.clone()]
        } else {
            named_conjuncts(&tree)
        } {
            match premise(&part).filter(|_| !part.info.has(Traits::IMPURE - Traits::PICKS)) {
                Some((formula, span)) => {
                    let none = Check::new(
                        String::new(),
                        Node::new(Op::Not, vec![formula], span),
                        compiler,
                    );
                    let premise = Premise {
                        test: none.test,
                        spans: [part.core().span, span],
                        met: AtomicBool::new(false),
                    };
                    conjuncts.push((Check::new(String::new(), part, compiler), Some(premise)));
                }
                None => conjuncts.extend(
                    separable(&part)
                        .into_iter()
                        .map(|part| (Check::new(String::new(), part, compiler), None)),
                ),
            }
        }
        Invariant { name, conjuncts, tree }
    }

    /// `same` has the parts of the state that are as in one where the invariant held.
    #[inline]
    pub(super) fn holds(&self, m: &mut Machine, same: u32) -> Outcome<bool> {
        for (conjunct, premise) in
            self.conjuncts.iter().filter(|conjunct| !conjunct.0.is_unaffected(same))
        {
            // While no premise has been true, asking for one is all the checking there is to do.
            if let Some(premise) =
                premise.as_ref().filter(|premise| !premise.met.load(Ordering::Relaxed))
            {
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

    /// Whether each premise has been true.
    pub fn premises(&self) -> impl Iterator<Item = &AtomicBool> {
        self.conjuncts.iter().filter_map(|conjunct| Some(&conjunct.1.as_ref()?.met))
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
        core.args
            .iter()
            .flat_map(named_conjuncts)
            .map(|part| tree.with_core(part))
            .collect()
    } else {
        vec![tree.clone()]
    }
}

/// The conjuncts of a formula, unless they share a LET or do more than read the state.
fn separable(tree: &Tree) -> Vec<Tree> {
    let core = tree.named();
    if matches!(core.op, Op::And) && !tree.info.has(Traits::IMPURE) {
        core.args.iter().flat_map(separable).map(|part| tree.with_core(part)).collect()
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
            (
                Node::new(
                    Op::Loop(Loop::Exists, slot),
                    vec![core.args[0].clone(), inner],
                    core.span,
                ),
                span,
            )
        }
        _ => return None,
    };
    Some((tree.with_core(formula), span))
}
