//! Selecting the guesses that are inductive together.

use super::claims::{Origin, prepared};
use super::induction::{Induction, Stop};
use super::obligation::Status;
use crate::prove::solve::chase::Answer;
use crate::prove::solve::solvers::Effort;

/// How hard to try to show that a guess follows from the others.
const REDUNDANCY_WORK: u64 = 200_000;

impl Induction<'_> {
    /// Drops the candidates that some step may break, until the rest are inductive together.
    pub(super) fn keep_inductive(&mut self, mut candidates: Vec<usize>, effort: Effort) {
        // A false candidate can keep a true one from being proved in time. So those that are seen
        // to fail go first, and those that are only not proved go when there are no more such.
        for (effort, needs_model) in [(Effort::Slight, true), (effort, true), (effort, false)] {
            loop {
                let mut broken = self.broken(&candidates, effort, Stop::AtEach);
                broken.retain(|&claim| {
                    !needs_model || self.fails_in_model(claim, &candidates, effort)
                });
                if broken.is_empty() {
                    break;
                }
                candidates.retain(|claim| !broken.contains(claim));
            }
        }

        if self.establish(candidates, effort) {
            self.drop_redundant(effort);
        }
    }

    /// Whether a step breaks a claim in some structure where all of `claims` held, and this much
    /// effort can do nothing about it.
    fn fails_in_model(&self, claim: usize, claims: &[usize], effort: Effort) -> bool {
        let mut own = self.obligations.iter().filter(|it| it.claim == claim && it.step.is_some());
        own.any(|obligation| {
            matches!(obligation.status, Status::Failed { has_model: true, .. })
                && self.is_hopeless(obligation, claims, effort.max(Effort::Brief))
        })
    }

    /// Drops each inductive guess that plainly follows from the others, if the rest are still shown
    /// to be inductive. With fewer hypotheses, proofs are found sooner and read better.
    fn drop_redundant(&mut self, effort: Effort) {
        let is_guess = |&claim: &usize| matches!(self.claims[claim].origin, Origin::Guess(_));
        let follows = |claim: usize, others: &[usize]| {
            let denial = prepared(&!self.claims[claim].encoded.before.clone());
            let problem = self.problem_of(self.assumptions.clone(), others, denial);
            matches!(self.solvers.builtin(&problem, REDUNDANCY_WORK), Answer::Proved { .. })
        };

        let mut kept = self.inductive.clone();
        for claim in self.inductive.iter().copied().filter(is_guess) {
            let others: Vec<usize> = kept.iter().copied().filter(|&other| other != claim).collect();

            // One guess about the same messages often suffices, and is quicker to try than all.
            let name = &self.claims[claim].named.name;
            let mut alike = others.iter().filter(|&&other| self.claims[other].named.name == *name);
            if follows(claim, &others) || alike.any(|&other| follows(claim, &[other])) {
                kept = others;
            }
        }

        let proofs = self.obligations.clone();
        if !self.establish(kept, effort) {
            self.obligations = proofs;
        }
    }
}
