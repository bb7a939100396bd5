//! Formulas before and after each action, and the questions that can be asked of any selection of
//! them.

use super::ground::{Branch, Truth};
use super::prover::{Claim, ProofResult, Prover};
use super::system::System;
use crate::model::Behaviour;
use crate::prove::solve::circuit::Bit;
use crate::prove::solve::sat::Solver;

/// A system with some claims, each grounded before and after every case. A claim is known by its
/// position in `claims`.
pub struct Induction {
    pub system: System,
    pub claims: Vec<Claim>,
    /// Each claim in the arbitrary state.
    pub before: Vec<Truth>,
    /// A solver for the arbitrary state alone.
    pub solver: Solver,
    /// The cases of the initial predicate, and then those of the next-state relation.
    pub cases: Vec<Case>,
}

/// One branch of the initial predicate, or of the next-state relation.
pub struct Case {
    /// The name of the action, which several cases may share.
    pub action: String,
    /// Whether it is a branch of the initial predicate.
    pub initial: bool,
    pub branch: Branch,
    /// Each claim in the state that it leads to.
    pub after: Vec<Truth>,
    /// What is true whenever it is taken, and a solver that knows it.
    pub given: Vec<Bit>,
    pub solver: Solver,
}

impl Induction {
    /// The conditions that none of these claims is false in the arbitrary state.
    pub fn assuming(&self, claims: &[usize]) -> Vec<Bit> {
        claims.iter().map(|&claim| !self.before[claim].fails).collect()
    }
}

impl Case {
    /// What to ask the solver, to learn whether `goal` can follow from a state with these
    /// properties.
    pub fn question(&self, assumed: &[Bit], goal: Bit) -> Vec<Bit> {
        if self.initial {
            // No state comes before an initial one, so nothing is assumed.
            vec![goal]
        } else if assumed.contains(&!goal) {
            // The goal contradicts an assumption, as when the step leaves a claim as it was.
            vec![Bit::FALSE]
        } else {
            [assumed, &[goal]].concat()
        }
    }
}

impl Prover<'_> {
    /// Sets up an induction whose claims are a type invariant and the conjuncts of the plan's
    /// invariants. Gives their numbers too.
    pub(super) fn induction_on_invariants(
        &mut self,
        behaviour: &Behaviour,
        types: Claim,
    ) -> ProofResult<(Induction, Vec<usize>)> {
        let typed = self.typed_state(&types)?;
        let spec = self.specification(behaviour)?;
        self.warn_of_ignored_conjuncts(&spec);
        let system = self.system(spec, typed)?;
        let mut induction = self.induction(system);

        let mut numbers = Vec::new();
        for claim in self.with_invariants(types) {
            numbers.push(self.add_claim(&mut induction, claim)?);
        }
        Ok((induction, numbers))
    }

    /// Sets up an induction with a case for each branch of a system, and no claim yet.
    pub(super) fn induction(&mut self, system: System) -> Induction {
        let mut cases = Vec::new();
        for (transitions, initial) in [(&system.initial, true), (&system.steps, false)] {
            let is_typed = if initial { Bit::TRUE } else { system.typed.guard };
            let no_error = !self.grounder.any_error(&transitions.errors);
            for branch in &transitions.branches {
                let given = vec![is_typed, branch.guard, no_error];
                let action = if initial {
                    "Init".to_owned()
                } else {
                    self.action_name(branch)
                };
                let solver = Solver::given(&self.grounder.circuit, &given);
                cases.push(Case {
                    action,
                    initial,
                    branch: branch.clone(),
                    after: Vec::new(),
                    given,
                    solver,
                });
            }
        }

        let solver = Solver::given(&self.grounder.circuit, &[system.typed.guard]);
        let induction = Induction {
            system,
            claims: Vec::new(),
            before: Vec::new(),
            solver,
            cases,
        };
        self.warn_of_no_initial_state(&induction);
        induction
    }

    /// Adds a claim, and gives its number.
    pub(super) fn add_claim(
        &mut self,
        induction: &mut Induction,
        claim: Claim,
    ) -> ProofResult<usize> {
        // The cases are the steps of Next. A stuttering step needs none, since it keeps all that
        // the claim reads.
        self.require_fixed(&induction.system.spec, claim.tree.info.variables())?;

        let before = self.grounder.truth(&claim.tree, &induction.system.typed.states)?;
        let mut after = Vec::new();
        for case in &induction.cases {
            after.push(self.grounder.truth(&claim.tree, &case.branch.states.after_step())?);
        }

        // Only a claim that could be grounded everywhere is added.
        for (case, truth) in induction.cases.iter_mut().zip(after) {
            case.after.push(truth);
        }
        induction.before.push(before);
        induction.claims.push(claim);
        Ok(induction.claims.len() - 1)
    }

    /// Fails if the spec, or one of these claims, can be without a value where none of them is
    /// false.
    pub(super) fn require_defined(
        &mut self,
        induction: &mut Induction,
        claims: &[usize],
    ) -> ProofResult<()> {
        let assumed = induction.assuming(claims);
        let system = &induction.system;
        self.require_no_error(&system.initial.errors, &mut Solver::default(), &[], None)?;

        let of_claims = claims.iter().map(|&claim| &induction.before[claim].errors);
        for errors in of_claims.chain([&system.steps.errors]) {
            self.require_no_error(
                errors,
                &mut induction.solver,
                &assumed,
                Some(&system.typed.states),
            )?;
        }
        Ok(())
    }

    /// The actions after which one of these claims may not hold, if all did before.
    pub(super) fn breaking_actions(
        &mut self,
        induction: &mut Induction,
        claims: &[usize],
    ) -> Vec<String> {
        let assumed = induction.assuming(claims);
        let mut actions = Vec::new();
        for case in &mut induction.cases {
            if actions.contains(&case.action) {
                continue;
            }

            let breaks = |&claim: &usize| {
                let question = case.question(&assumed, !case.after[claim].holds);
                case.solver.solve(&mut self.grounder.circuit, &question).is_some()
            };
            if claims.iter().any(breaks) {
                actions.push(case.action.clone());
            }
        }
        actions
    }

    /// Whether `conclusion` is true in each state of the type in which none of these claims is
    /// false.
    pub(super) fn follows(
        &mut self,
        induction: &mut Induction,
        claims: &[usize],
        conclusion: Bit,
    ) -> bool {
        let question = [induction.assuming(claims), vec![!conclusion]].concat();
        induction.solver.solve(&mut self.grounder.circuit, &question).is_none()
    }

    /// The largest selection of `candidates` that every action keeps, assuming them all; and each
    /// of the others with the action that broke it. Those that break are dropped until none does.
    pub(super) fn largest_inductive_subset(
        &mut self,
        induction: &mut Induction,
        candidates: &[usize],
    ) -> (Vec<usize>, Vec<(usize, String)>) {
        let mut kept = candidates.to_vec();
        let mut dropped = Vec::new();
        let circuit = &mut self.grounder.circuit;
        loop {
            let count = kept.len();
            for at in 0..induction.cases.len() {
                for claim in kept.clone() {
                    let assumed = induction.assuming(&kept);
                    let case = &mut induction.cases[at];
                    let question = case.question(&assumed, !case.after[claim].holds);
                    if kept.contains(&claim)
                        && let Some(mut solution) = case.solver.solve(circuit, &question)
                    {
                        // One solution may break several claims, and all of them go.
                        let broken = kept.extract_if(.., |claim| {
                            !solution.holds(circuit, case.after[*claim].holds)
                        });
                        dropped.extend(broken.map(|claim| (claim, case.action.clone())));
                    }
                }
            }

            // Dropping a claim weakens what is assumed, so the others need another round.
            if kept.len() == count {
                return (kept, dropped);
            }
        }
    }
}
