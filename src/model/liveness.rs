//! Liveness: temporal properties and fairness as formulas over atoms, and the labels that say which
//! atoms are true of a step.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::check::{Check, NamedTree, refuse_picks};
use super::failure::Failure;
use super::properties::instances;
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Compiler, Loop, Machine, Op, Outcome, Traits, Tree};
use crate::search::graph::Graph;
use crate::search::{Formula, liveness};

/// The temporal formulas of a model, in the form that a search of its graph needs.
pub struct Liveness {
    /// What the specification says beyond its initial predicate and next-state relation.
    pub fairness: Formula,
    /// The temporal conjuncts of the properties, each with the name of its property.
    pub properties: Vec<(String, Formula)>,
    /// The atoms of those formulas, by number.
    atoms: Vec<Atom>,
    /// The labels that any thread has met.
    labels: Mutex<Labels>,
}

/// A label is the number of a set of true atoms.
type Labels = FxHashMap<FixedBitSet, u32>;

/// A part of a temporal formula that is true or false of one state, or of one step.
struct Atom {
    check: Check,
    /// An atom of the state without which this one is false.
    needs: Option<usize>,
}

/// What one thread needs to label steps.
#[derive(Default)]
pub struct Labeller {
    /// The atoms that are true of the state being expanded.
    of_state: FixedBitSet,
    /// Those, and the atoms that are true of the step being labelled.
    of_step: FixedBitSet,
    /// The labels that this thread has met, which it can look up without a lock.
    known: Labels,
}

impl Liveness {
    /// Translates the temporal conjuncts of a specification and of its properties.
    pub(super) fn new(
        fairness: &[Tree],
        properties: &[NamedTree],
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

        // With no property to check, fairness does not matter and may have any form.
        if !properties.is_empty() {
            let mut conjuncts = Vec::new();
            for tree in fairness {
                conjuncts.push(liveness.formula(tree, compiler)?);
            }
            liveness.fairness = Formula::And(conjuncts);
        }
        Ok(liveness)
    }

    /// Translates a tree. Its largest parts that are not temporal become atoms.
    fn formula(&mut self, tree: &Tree, compiler: &mut Compiler) -> Outcome<Formula> {
        if !tree.info.has(Traits::TEMPORAL) {
            let atom = self.atom(tree.clone(), None, compiler)?;
            return Ok(Formula::Atom(atom, true));
        }

        let core = tree.core();
        let operands = match core.op {
            Op::Loop(Loop::Forall | Loop::Exists, _) => instances(core, compiler)?,
            Op::Fair { strong } => return self.fairness_condition(tree, strong, compiler),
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
                let error = Diagnostic::new("cannot check a temporal formula of this form");
                return Err(error.at(core.span).into());
            }
        };

        let mut parts = Vec::new();
        for operand in operands {
            parts.push(self.formula(&tree.with_core(operand), compiler)?);
        }
        Ok(combine(&core.op, parts))
    }

    /// Translates `WF_v(A)` or, if `strong`, `SF_v(A)`.
    fn fairness_condition(
        &mut self,
        tree: &Tree,
        strong: bool,
        compiler: &mut Compiler,
    ) -> Outcome<Formula> {
        let core = tree.core();
        let enabled = self.atom(tree.with_core(core.args[0].clone()), None, compiler)?;
        // Under a refinement mapping too, a step that is taken shows that it was enabled.
        let taken = self.atom(tree.with_core(core.args[1].clone()), Some(enabled), compiler)?;

        let disabled = Formula::Atom(enabled, true).negated();
        let taken = Formula::Atom(taken, true);
        Ok(if strong {
            // `<>[]disabled \/ []<>taken`
            Formula::Or(vec![disabled.always().eventually(), taken.eventually().always()])
        } else {
            // `[]<>(disabled \/ taken)`
            Formula::Or(vec![disabled, taken]).eventually().always()
        })
    }

    /// The number of the atom for a tree. The atom is compiled, unless that very tree has one.
    fn atom(
        &mut self,
        tree: Tree,
        needs: Option<usize>,
        compiler: &mut Compiler,
    ) -> Outcome<usize> {
        refuse_picks("a temporal formula", &tree)?;
        let is_same = |atom: &Atom| Arc::ptr_eq(&atom.check.tree, &tree);
        if let Some(known) = self.atoms.iter().position(is_same) {
            return Ok(known);
        }

        self.atoms.push(Atom { check: Check::unnamed(tree, compiler), needs });
        Ok(self.atoms.len() - 1)
    }

    /// Evaluates the atoms of the machine's current state, for the labels of the steps from it.
    pub(super) fn evaluate_state(&self, labeller: &mut Labeller, m: &mut Machine) -> Outcome<()> {
        labeller.of_state.grow(self.atoms.len());
        for (number, atom) in self.atoms.iter().enumerate() {
            if !atom.check.is_action() {
                labeller.of_state.set(number, atom.check.holds(m)?);
            }
        }
        Ok(())
    }

    /// The label of the step from the state that was evaluated last to the machine's next state.
    pub(super) fn label(&self, labeller: &mut Labeller, m: &mut Machine) -> Outcome<u32> {
        let Labeller { of_state, of_step, known } = labeller;
        of_step.clone_from(of_state);
        for (number, atom) in self.atoms.iter().enumerate() {
            if atom.check.is_action() {
                let may_hold = atom.needs.is_none_or(|needed| of_state.contains(needed));
                of_step.set(number, may_hold && atom.check.holds(m)?);
            }
        }

        if let Some(&label) = known.get(of_step) {
            return Ok(label);
        }

        // Another thread may have given these atoms a number already.
        let mut labels = self.lock_labels();
        let fresh = labels.len() as u32;
        let label = *labels.entry(of_step.clone()).or_insert(fresh);
        known.insert(of_step.clone(), label);
        Ok(label)
    }

    /// Finds a property that a fair behaviour of the graph violates, and that behaviour's nodes.
    pub fn violation(&self, graph: &Graph) -> Option<(Failure, Vec<u32>)> {
        let negations: Vec<_> =
            self.properties.iter().map(|(_, formula)| formula.negated()).collect();
        let (property, found) =
            liveness::satisfy(graph, &self.labels(), &self.fairness, &negations)?;
        Some((Failure::Temporal { property, back: found.back }, found.nodes))
    }

    /// Gives labels the numbers that an earlier run gave them. Gives `None` if one has more atoms
    /// than there are.
    pub fn adopt(&self, earlier: impl Iterator<Item = FixedBitSet>) -> Option<()> {
        let mut labels = self.lock_labels();
        for (mut true_atoms, number) in earlier.zip(0..) {
            true_atoms.grow(self.atoms.len());
            if true_atoms.len() != self.atoms.len() {
                return None;
            }
            labels.insert(true_atoms, number);
        }
        Some(())
    }

    /// The true atoms of each label, in the order of their numbers.
    pub fn labels(&self) -> Vec<FixedBitSet> {
        let mut labels: Vec<_> = self.lock_labels().clone().into_iter().collect();
        labels.sort_by_key(|&(_, number)| number);
        labels.into_iter().map(|(true_atoms, _)| true_atoms).collect()
    }

    fn lock_labels(&self) -> MutexGuard<'_, Labels> {
        self.labels.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Applies a logical or temporal operator to its translated operands. Those of a quantifier are the
/// instances of its body.
fn combine(op: &Op, mut parts: Vec<Formula>) -> Formula {
    match op {
        Op::And | Op::Loop(Loop::Forall, _) => Formula::And(parts),
        Op::Not => parts[0].negated(),
        Op::Implies => Formula::Or(vec![parts[0].negated(), parts.remove(1)]),
        Op::Equivalent => if_then_else(&parts[0], &parts[1], parts[1].negated()),
        Op::If | Op::Case => {
            // The parts are pairs of a condition and a value, and perhaps a last value alone. With
            // none, the formula is false where no condition holds.
            let mut formula = Formula::Or(Vec::new());
            for arm in parts.chunks(2).rev() {
                formula = match arm {
                    [condition, then] => if_then_else(condition, then, formula),
                    _ => arm[0].clone(),
                };
            }
            formula
        }
        Op::Always => parts.remove(0).always(),
        Op::Eventually => parts.remove(0).eventually(),
        // `\/` and `\E`
        _ => Formula::Or(parts),
    }
}

fn if_then_else(condition: &Formula, then: &Formula, otherwise: Formula) -> Formula {
    Formula::Or(vec![
        Formula::And(vec![condition.clone(), then.clone()]),
        Formula::And(vec![condition.negated(), otherwise]),
    ])
}
