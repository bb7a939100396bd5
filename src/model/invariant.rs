//! An invariant, checked conjunct by conjunct, with a watch on the premises of its implications.

use std::sync::atomic::{AtomicBool, Ordering};

use super::check::Check;
use crate::base::source::Span;
use crate::eval::{Compiler, Loop, Machine, Node, Op, Outcome, Test, Traits, Tree};

/// A compiled formula that must hold in every state.
pub struct Invariant {
    /// What reports call it.
    pub name: String,
    /// The whole formula.
    pub tree: Tree,
    conjuncts: Vec<Conjunct>,
}

/// A part of an invariant, which is skipped after a step that changes none of its variables.
struct Conjunct {
    check: Check,
    /// Its premise, if it is an implication.
    premise: Option<Premise>,
}

/// The `p` of a conjunct `\A x \in S : p => q`, which is vacuous if `p` is never true.
struct Premise {
    /// `~ \E x \in S : p`
    is_unmet: Test,
    /// The whole conjunct, and p.
    spans: [Span; 2],
    /// Whether it has been true in some state.
    met: AtomicBool,
}

impl Invariant {
    pub(super) fn new(name: String, tree: Tree, compiler: &mut Compiler) -> Invariant {
        // Skipping a part, or evaluating a premise twice, would change what such a formula does.
        let has_effects = |tree: &Tree| tree.info.has(Traits::IMPURE - Traits::PICKS);
        let parts = if has_effects(&tree) {
            vec![tree.clone()]
        } else {
            named_conjuncts(&tree)
        };

        let mut conjuncts = Vec::new();
        for part in parts {
            if let Some((formula, span)) = premise(&part)
                && !has_effects(&part)
            {
                let negation = Node::new(Op::Not, vec![formula], span);
                let premise = Premise {
                    is_unmet: Check::unnamed(negation, compiler).test,
                    spans: [part.core().span, span],
                    met: AtomicBool::new(false),
                };
                let check = Check::unnamed(part, compiler);
                conjuncts.push(Conjunct { check, premise: Some(premise) });
            } else {
                for conjunct in separable_conjuncts(&part) {
                    let check = Check::unnamed(conjunct, compiler);
                    conjuncts.push(Conjunct { check, premise: None });
                }
            }
        }
        Invariant { name, conjuncts, tree }
    }

    /// Whether it holds in the machine's state. `same` has the parts of that state that are as in
    /// one where the invariant held.
    #[inline]
    pub(super) fn holds(&self, m: &mut Machine, same: u32) -> Outcome<bool> {
        for Conjunct { check, premise } in &self.conjuncts {
            if check.is_unaffected(same) {
                continue;
            }

            // While a premise is false the conjunct is true, so the premise is all there is to
            // check. A fault in it is left for the conjunct itself to raise.
            if let Some(premise) = premise
                && !premise.met.load(Ordering::Relaxed)
            {
                if (premise.is_unmet)(m).unwrap_or(false) {
                    continue;
                }
                premise.met.store(true, Ordering::Relaxed);
            }

            if !check.holds(m)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// For each premise, the flag that says whether it has been true.
    pub fn premises(&self) -> impl Iterator<Item = &AtomicBool> {
        self.watched_premises().map(|premise| &premise.met)
    }

    /// The places of the conjuncts whose premise was never true, each with that of the premise.
    pub fn vacuous(&self) -> impl Iterator<Item = [Span; 2]> {
        self.watched_premises()
            .filter(|premise| !premise.met.load(Ordering::Relaxed))
            .map(|premise| premise.spans)
    }

    fn watched_premises(&self) -> impl Iterator<Item = &Premise> {
        self.conjuncts.iter().filter_map(|conjunct| conjunct.premise.as_ref())
    }
}

/// Takes apart a conjunction that names definitions, such as `TypeOK /\ Safe`.
fn named_conjuncts(tree: &Tree) -> Vec<Tree> {
    let core = tree.core();
    let is_name = |arg: &Tree| matches!(arg.op, Op::Shared | Op::Frame(_));
    if !matches!(core.op, Op::And) || !core.args.iter().any(is_name) {
        return vec![tree.clone()];
    }

    let parts = core.args.iter().flat_map(named_conjuncts);
    parts.map(|part| tree.with_core(part)).collect()
}

/// The conjuncts of a formula, unless they share a LET or do more than read the state.
fn separable_conjuncts(tree: &Tree) -> Vec<Tree> {
    let core = tree.named();
    if !matches!(core.op, Op::And) || tree.info.has(Traits::IMPURE) {
        return vec![tree.clone()];
    }

    let parts = core.args.iter().flat_map(separable_conjuncts);
    parts.map(|part| tree.with_core(part)).collect()
}

/// For `\A x \in S : p => q`, with any number of quantifiers, the formula `\E x \in S : p` and the
/// place of `p`.
fn premise(tree: &Tree) -> Option<(Tree, Span)> {
    let core = tree.core();
    let (formula, span) = match core.op {
        Op::Implies => (core.args[0].clone(), core.args[0].span),
        Op::And if core.args.len() == 1 => premise(&core.args[0])?,
        Op::Loop(Loop::Forall, slot) => {
            let (inner, span) = premise(core.body())?;
            let set = core.args[0].clone();
            let exists = Node::new(Op::Loop(Loop::Exists, slot), vec![set, inner], core.span);
            (exists, span)
        }
        _ => return None,
    };
    Some((tree.with_core(formula), span))
}
