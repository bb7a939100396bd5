//! Showing that a claim follows from those that are known to be invariant.

use rayon::prelude::*;

use super::claims::Origin;
use super::induction::Induction;
use super::least;
use super::obligation::{Obligation, Proof, Status};
use crate::prove::logic::Problem;
use crate::prove::solve::solvers::Effort;

/// How many of the ways to show a consequence are tried with moderate effort, and with full.
const MAX_MODERATE_TRIES: usize = 7;
const MAX_LONG_TRIES: usize = 2;

impl Induction<'_> {
    /// Shows what it can of the invariants and the goal from what is known. Returns whether that
    /// is all.
    pub(super) fn draw_consequences(&mut self, effort: Effort) -> bool {
        // Until some induction has gone through, not even the shapes are known.
        if self.inductive.is_empty() {
            return false;
        }

        loop {
            let known = self.known();
            let mut wanted =
                self.claims_from(|origin| matches!(origin, Origin::Invariant | Origin::Goal));
            wanted.retain(|claim| !known.contains(claim));

            match wanted.iter().find(|&&claim| self.follows(claim, &known, effort)) {
                Some(&claim) => self.consequences.push(claim),
                None => return wanted.is_empty(),
            }
        }
    }

    fn follows(&mut self, claim: usize, known: &[usize], effort: Effort) -> bool {
        let open = self.obligations_where(|it| {
            it.claim == claim && it.step.is_none() && it.proof_from(known).is_none()
        });
        open.into_iter().all(|at| {
            let obligation = &self.obligations[at];
            if !self.is_hopeless(obligation, known, effort) {
                self.obligations[at].status = self.consequence(obligation, known, effort);
            }
            self.obligations[at].proof_from(known).is_some()
        })
    }

    /// Tries an obligation as it is, and by each least counterexample. The first way in that order
    /// that works is taken.
    fn consequence(&self, obligation: &Obligation, known: &[usize], effort: Effort) -> Status {
        let leasts = least::counterexamples(&obligation.denial, &self.system.message_kinds());
        let mut ways: Vec<_> = [None].into_iter().chain(leasts.into_iter().map(Some)).collect();
        match effort {
            Effort::Slight | Effort::Brief => {}
            Effort::Moderate => ways.truncate(MAX_MODERATE_TRIES),
            Effort::Full => ways.truncate(MAX_LONG_TRIES),
        }
        let problems: Vec<Problem> = ways
            .iter()
            .map(|way| self.problem(obligation, known, way.as_ref().map(|(_, formula)| formula)))
            .collect();

        let solvers = self.solvers;
        let mut has_model = true;
        let count = solvers.pool.current_num_threads();
        for (ways, problems) in ways.chunks(count).zip(problems.chunks(count)) {
            let verdicts: Vec<_> = solvers
                .pool
                .install(|| problems.par_iter().map(|it| solvers.solve(it, effort)).collect());
            for (way, verdict) in ways.iter().zip(verdicts) {
                match self.status(verdict, known, effort) {
                    Status::Proved(proof) => {
                        return Status::Proved(Proof { least: way.clone(), ..proof });
                    }
                    Status::Failed { has_model: false, .. } => has_model = false,
                    _ => {}
                }
            }
        }
        Status::Failed { assumed: known.to_vec(), effort, has_model }
    }
}
