//! The order in which the ways to a proof are tried. Each method returns whether the proof is done.

use super::claims::{Claim, Origin};
use super::induction::{Induction, Stop};
use super::obligation::Status;
use crate::model::Named;
use crate::prove::solve::solvers::Effort;

/// The most guesses that get a longer try. A false one spends all that it is given.
const MAX_UNDECIDED: usize = 8;

impl Induction<'_> {
    /// Tries to prove that the invariants are inductive, with no new guess, and imply the goal.
    pub fn by_itself(&mut self, effort: Effort) -> bool {
        let mut claims = self.assumable();
        claims.retain(|&claim| self.claims[claim].origin != Origin::Goal);
        self.establish(claims, effort) && self.draw_consequences(effort)
    }

    /// Tries again with those of some guesses that turn out to be inductive.
    pub fn with_guesses(&mut self, guesses: &[Named]) -> bool {
        for (number, guess) in guesses.iter().enumerate() {
            let claim =
                Claim::new(Origin::Guess(number), guess.clone(), self.system.encode(&guess.expr));
            let is_new = self.claims.iter().all(|known| known.hypothesis != claim.hypothesis);
            if is_new && !self.solvers.is_late() {
                self.add(claim);
            }
        }

        // Most guesses that hold need no other, and are far quicker to prove alone.
        for guess in self.claims_from(|origin| matches!(origin, Origin::Guess(_))) {
            self.broken(&[guess], Effort::Slight, Stop::AtFirst);
        }

        // An invariant that is not inductive would only be in the way of the guesses, so those go
        // first by themselves. Then the invariants may rest on them, and last they on the
        // invariants.
        let guessed =
            self.claims_from(|origin| matches!(origin, Origin::Shapes | Origin::Guess(_)));
        let all = self.claims_from(|origin| origin != Origin::Goal);
        self.with_candidates(guessed, Effort::Brief)
            || self.by_itself(Effort::Brief)
            || self.draw_consequences(Effort::Moderate)
            || self.with_candidates(all.clone(), Effort::Brief)
            || self.by_itself(Effort::Moderate)
            || (self.undecided_guesses() <= MAX_UNDECIDED
                && self.with_candidates(all, Effort::Moderate))
    }

    /// Tries as hard as it can.
    pub fn last_resort(&mut self) -> bool {
        self.by_itself(Effort::Full) || self.draw_consequences(Effort::Full)
    }

    fn with_candidates(&mut self, candidates: Vec<usize>, effort: Effort) -> bool {
        self.keep_inductive(candidates, effort);
        self.draw_consequences(effort)
    }

    /// How many guesses have been neither proved nor seen to fail.
    fn undecided_guesses(&self) -> usize {
        let fails = |claim: usize, in_model: bool| {
            self.obligations.iter().any(|obligation| match obligation.status {
                Status::Failed { has_model, .. } => {
                    obligation.claim == claim && has_model == in_model
                }
                _ => false,
            })
        };
        let guesses = self.claims_from(|origin| matches!(origin, Origin::Guess(_)));
        guesses
            .into_iter()
            .filter(|&guess| fails(guess, false) && !fails(guess, true))
            .count()
    }
}
