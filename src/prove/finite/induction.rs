//! Formulas before and after each action, and the questions that can be asked of any selection of
//! them.

use super::ground::{Branch, States, Truth};
use super::system::System;
use crate::prove::finite::{Claim, Proved, Prover};
use crate::prove::solve::circuit::Bit;
use crate::prove::solve::sat::Solver;

pub struct Induction {
    pub system: System,
    pub claims: Vec<Claim>,
    /// Each claim in the arbitrary state, and a solver for that state alone.
    pub before: Vec<Truth>,
    pub solver: Solver,
    pub cases: Vec<Case>,
}

/// One branch of the initial predicate, or of the next-state relation.
pub struct Case {
    pub action: String,
    pub initial: bool,
    pub branch: Branch,
    /// Each claim in the state that it leads to.
    pub after: Vec<Truth>,
    /// What is true whenever it is taken, and a solver that knows it.
    pub given: Vec<Bit>,
    pub solver: Solver,
}

impl Induction {
    /// That none of these claims is false in the arbitrary state.
    pub fn assuming(&self, claims: &[usize]) -> Vec<Bit> {
        claims.iter().map(|&claim| !self.before[claim].fails).collect()
    }
}

impl Case {
    /// What to ask the solver, to learn whether `goal` can follow from a state with these
    /// properties.
    pub fn question(&self, assumed: &[Bit], goal: Bit) -> Vec<Bit> {
        match self.initial {
            true => vec![goal],
            false if assumed.contains(&!goal) => vec![Bit::FALSE],
            false => [assumed, &[goal]].concat(),
        }
    }
}

impl Prover<'_> {
    pub(super) fn induction(&mut self, system: System) -> Induction {
        let mut cases = Vec::new();
        for (moves, initial) in [(&system.initial, true), (&system.steps, false)] {
            let closed = !self.grounder.any_gap(&moves.gaps);
            for branch in &moves.branches {
                let given = vec![
                    if initial { Bit::TRUE } else { system.typed.guard },
                    branch.guard,
                    closed,
                ];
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
    pub(super) fn consider(&mut self, induction: &mut Induction, claim: Claim) -> Proved<usize> {
        // The cases are the steps of Next. A stuttering step needs none, since it keeps all that
        // the claim reads.
        self.require_fixed(&induction.system.spec, claim.tree.info.variables())?;

        let before = self.grounder.truth(&claim.tree, &induction.system.typed.states)?;
        let after = |case: &Case| {
            self.grounder.truth(
                &claim.tree,
                &States {
                    current: case.branch.states.next.clone(),
                    next: Vec::new(),
                },
            )
        };
        let after: Vec<Truth> = induction.cases.iter().map(after).collect::<Result<_, _>>()?;
        induction
            .cases
            .iter_mut()
            .zip(after)
            .for_each(|(case, truth)| case.after.push(truth));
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
    ) -> Proved<()> {
        let assumed = induction.assuming(claims);
        let system = &induction.system;
        self.require_closed(&system.initial.gaps, &mut Solver::default(), &[], None)?;
        for gaps in claims
            .iter()
            .map(|&claim| &induction.before[claim].gaps)
            .chain([&system.steps.gaps])
        {
            self.require_closed(gaps, &mut induction.solver, &assumed, Some(&system.typed.states))?;
        }
        Ok(())
    }

    /// The actions after which one of these claims may not hold, if all did before.
    pub(super) fn breakers(&mut self, induction: &mut Induction, claims: &[usize]) -> Vec<String> {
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
    pub(super) fn strongest(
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
                        let broken = kept.extract_if(.., |claim| {
                            !solution.holds(circuit, case.after[*claim].holds)
                        });
                        dropped.extend(broken.map(|claim| (claim, case.action.clone())));
                    }
                }
            }
            if kept.len() == count {
                return (kept, dropped);
            }
        }
    }
}
