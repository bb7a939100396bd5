//! Properties: the parts that a search of states can check, and the rest as formulas over atoms.

use std::sync::{Mutex, PoisonError};

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::{Check, Failure};
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Compiler, Loop, Machine, Op, Outcome, Traits, Tree};
use crate::search::graph::Graph;
use crate::search::{Formula, liveness};

/// Each part has the name of its property.
#[derive(Default)]
pub struct Properties {
    pub initial: Vec<(String, Tree)>,
    pub invariants: Vec<(String, Tree)>,
    pub steps: Vec<(String, Tree)>,
    pub temporal: Vec<(String, Tree)>,
}

impl Properties {
    pub fn split(properties: &[(String, Tree)], compiler: &mut Compiler) -> Outcome<Properties> {
        let mut split = Properties::default();
        let mut pending: Vec<_> = properties.iter().rev().cloned().collect();
        while let Some((name, tree)) = pending.pop() {
            let core = tree.core();
            let parts = match core.op {
                _ if !tree.info.has(Traits::TEMPORAL) => {
                    split.initial.push((name, tree));
                    continue;
                }
                Op::And => core.args.clone(),
                Op::Loop(Loop::Forall, _) => instances(core, compiler)?,
                Op::Always if !core.body().info.has(Traits::TEMPORAL) => {
                    let list = if core.body().info.has(Traits::ACTION) {
                        &mut split.steps
                    } else {
                        &mut split.invariants
                    };
                    list.push((name, tree.with_core(core.body().clone())));
                    continue;
                }
                _ => {
                    split.temporal.push((name, tree));
                    continue;
                }
            };
            pending
                .extend(parts.into_iter().rev().map(|part| (name.clone(), tree.with_core(part))));
        }
        Ok(split)
    }
}

/// The body of a quantifier for each element of its set.
fn instances(quantifier: &Tree, compiler: &mut Compiler) -> Outcome<Vec<Tree>> {
    let set = Some(&quantifier.args[0])
        .filter(|set| set.info.is_constant())
        .unwrap_or(quantifier.args[0].named());
    let (Op::Loop(_, slot), true) = (&quantifier.op, set.info.is_constant()) else {
        return Err(Diagnostic::new(
            "the set of a quantifier around a temporal formula must be a constant",
        )
        .at(quantifier.args[0].span)
        .into());
    };
    Ok(compiler
        .elements(set, None)?
        .into_iter()
        .map(|element| quantifier.body().with_constant(*slot, element))
        .collect())
}

pub struct Liveness {
    /// What the specification says beyond its initial predicate and next-state relation.
    pub fairness: Formula,
    pub properties: Vec<(String, Formula)>,
    atoms: Vec<Atom>,
    labels: Mutex<FxHashMap<FixedBitSet, u32>>,
}

struct Atom {
    check: Check,
    /// An atom of the state without which this one is false.
    needs: Option<usize>,
}

/// One thread's copy of the labels.
#[derive(Default)]
pub struct Labeller {
    of_state: FixedBitSet,
    of_step: FixedBitSet,
    known: FxHashMap<FixedBitSet, u32>,
}

impl Liveness {
    pub(super) fn new(
        fairness: &[Tree],
        properties: &[(String, Tree)],
        compiler: &mut Compiler,
    ) -> Outcome<Liveness> {
        let mut liveness = Liveness {
            fairness: Formula::And(Vec::new()),
            properties: Vec::new(),
            atoms: Vec::new(),
            labels: Mutex::default(),
        };
        for (name, tree) in properties {
            let formula = liveness.formula(tree, compiler)?;
            liveness.properties.push((name.clone(), formula));
        }

        if !properties.is_empty() {
            liveness.fairness = Formula::And(
                fairness
                    .iter()
                    .map(|tree| liveness.formula(tree, compiler))
                    .collect::<Outcome<_>>()?,
            );
        }
        Ok(liveness)
    }

    fn atom(
        &mut self,
        tree: Tree,
        needs: Option<usize>,
        compiler: &mut Compiler,
    ) -> Outcome<Formula> {
        super::refuse_picks("a temporal formula", &tree)?;
        let known = self
            .atoms
            .iter()
            .position(|atom| std::sync::Arc::ptr_eq(&atom.check.tree, &tree));
        self.atoms.extend(known.is_none().then(|| Atom {
            check: Check::new(String::new(), tree, compiler),
            needs,
        }));
        Ok(Formula::Atom(known.unwrap_or(self.atoms.len() - 1), true))
    }

    fn formula(&mut self, tree: &Tree, compiler: &mut Compiler) -> Outcome<Formula> {
        let core = tree.core();
        let parts = match core.op {
            _ if !tree.info.has(Traits::TEMPORAL) => {
                return self.atom(tree.clone(), None, compiler);
            }
            Op::Loop(Loop::Forall | Loop::Exists, _) => instances(core, compiler)?,
            Op::Fair { strong } => {
                let disabled =
                    self.atom(tree.with_core(core.args[0].clone()), None, compiler)?.negated();
                let needs = if let Formula::Atom(enabled, _) = disabled {
                    Some(enabled)
                } else {
                    None
                };

                // Under a refinement mapping too, a step that is taken shows that it was enabled.
                let taken = self.atom(tree.with_core(core.args[1].clone()), needs, compiler)?;
                return Ok(match strong {
                    true => Formula::Or(vec![
                        disabled.always().eventually(),
                        taken.eventually().always(),
                    ]),
                    false => Formula::Or(vec![disabled, taken]).eventually().always(),
                });
            }
            Op::And
            | Op::Or
            | Op::Not
            | Op::Implies
            | Op::Equivalent
            | Op::If
            | Op::Case
            | Op::Always
            | Op::Eventually => core.args.clone(),
            _ => {
                return Err(Diagnostic::new("cannot check a temporal formula of this form")
                    .at(core.span)
                    .into());
            }
        };

        let mut parts = parts
            .into_iter()
            .map(|part| self.formula(&tree.with_core(part), compiler))
            .collect::<Outcome<Vec<_>>>()?;
        let either = |condition: &Formula, then: &Formula, otherwise: Formula| {
            Formula::Or(vec![
                Formula::And(vec![condition.clone(), then.clone()]),
                Formula::And(vec![condition.negated(), otherwise]),
            ])
        };
        Ok(match core.op {
            Op::And | Op::Loop(Loop::Forall, _) => Formula::And(parts),
            Op::Not => parts[0].negated(),
            Op::Implies => Formula::Or(vec![parts[0].negated(), parts.remove(1)]),
            Op::Equivalent => either(&parts[0], &parts[1], parts[1].negated()),
            Op::If | Op::Case => {
                parts.chunks(2).rev().fold(Formula::Or(Vec::new()), |rest, arm| match arm {
                    [condition, then] => either(condition, then, rest),
                    _ => arm[0].clone(),
                })
            }
            Op::Always => parts.remove(0).always(),
            Op::Eventually => parts.remove(0).eventually(),
            _ => Formula::Or(parts),
        })
    }

    /// Evaluates the atoms of the machine's current state.
    pub(super) fn enter(&self, labeller: &mut Labeller, m: &mut Machine) -> Outcome<()> {
        labeller.of_state.grow(self.atoms.len());
        for (number, atom) in self
            .atoms
            .iter()
            .enumerate()
            .filter(|(_, atom)| !atom.check.tree.info.has(Traits::ACTION))
        {
            labeller.of_state.set(number, atom.check.holds(m)?);
        }
        Ok(())
    }

    /// The label of the step from that state to the machine's next state.
    pub(super) fn label(&self, labeller: &mut Labeller, m: &mut Machine) -> Outcome<u32> {
        let Labeller { of_state, of_step, known } = labeller;
        of_step.clone_from(of_state);
        for (number, atom) in self
            .atoms
            .iter()
            .enumerate()
            .filter(|(_, atom)| atom.check.tree.info.has(Traits::ACTION))
        {
            of_step.set(
                number,
                atom.needs.is_none_or(|needed| of_state.contains(needed)) && atom.check.holds(m)?,
            );
        }

        Ok(known.get(of_step).copied().unwrap_or_else(|| {
            let mut labels = self.labels.lock().unwrap_or_else(PoisonError::into_inner);
            let fresh = labels.len() as u32;
            *known
                .entry(of_step.clone())
                .or_insert(*labels.entry(of_step.clone()).or_insert(fresh))
        }))
    }

    /// A property that a behaviour of the graph violates, and that behaviour's nodes.
    pub fn violation(&self, graph: &Graph) -> Option<(Failure, Vec<u32>)> {
        let negations: Vec<_> =
            self.properties.iter().map(|property| property.1.negated()).collect();
        let (property, found) =
            liveness::satisfy(graph, &self.labels(), &self.fairness, &negations)?;
        Some((Failure::Temporal { property, back: found.back }, found.nodes))
    }

    /// Gives labels the numbers that an earlier run gave them. Nothing if they are not made of
    /// these atoms.
    pub fn adopt(&self, earlier: impl Iterator<Item = FixedBitSet>) -> Option<()> {
        let mut labels = self.labels.lock().unwrap_or_else(PoisonError::into_inner);
        for (mut label, number) in earlier.zip(0..) {
            label.grow(self.atoms.len());
            (label.len() == self.atoms.len()).then(|| labels.insert(label, number))?;
        }
        Some(())
    }

    /// The true atoms of each label.
    pub fn labels(&self) -> Vec<FixedBitSet> {
        let mut labels: Vec<_> = self
            .labels
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
            .into_iter()
            .collect();
        labels.sort_by_key(|label| label.1);
        labels.into_iter().map(|label| label.0).collect()
    }
}
