//! Keeping the candidates that are inductive together.

use super::ground::Truth;
use super::induction::Induction;
use super::prover::{Claim, ProofResult, Prover};
use crate::model::{Behaviour, Named, Plan};
use crate::resolve::core::Expr;

/// What became of a guess at an invariant.
#[derive(Clone, PartialEq)]
pub enum GuessStatus {
    /// It is part of the inductive invariant.
    Kept,
    /// It survives, but the type invariant and the earlier guesses say as much.
    Redundant,
    /// The action with this name can make it false.
    BrokenBy(String),
    /// It has not been checked, as when it cannot be grounded.
    Unchecked,
}

/// A formula that may be part of an inductive invariant.
pub struct Guess<'a> {
    pub formula: &'a Expr,
    /// Whether to keep it even if it follows from the others.
    pub is_needed: bool,
    /// Where the answer goes. It is left as it is if the formula cannot be encoded.
    pub status: &'a mut GuessStatus,
}

impl Prover<'_> {
    /// Settles the status of each guess. One is redundant if the earlier ones of its group imply
    /// it. The plan's invariants take part, and those of them that do not survive, or the type
    /// invariant if it does not, are returned with the action that broke them.
    pub fn select(
        &mut self,
        behaviour: &Behaviour,
        types: Option<&Named>,
        groups: Vec<Vec<Guess>>,
    ) -> ProofResult<Vec<(String, String)>> {
        let types = match types {
            Some(types) => self.claim(types),
            None => self.any_type(behaviour)?,
        };
        let (mut induction, given) = self.induction_on_invariants(behaviour, types)?;

        // A given invariant that never has a value is an error, and no action's fault.
        for &claim in &given {
            let Truth { holds, fails, .. } = induction.before[claim];
            if !self.is_satisfiable(&[holds]) && !self.is_satisfiable(&[fails]) {
                self.require_defined(&mut induction, &[claim])?;
            }
        }

        // A guess that cannot be grounded gets no number, and takes no further part.
        let mut numbers = Vec::new();
        for guess in groups.iter().flatten() {
            let claim = self.claim(&Named { name: String::new(), expr: guess.formula.clone() });
            numbers.push(self.add_claim(&mut induction, claim).ok());
        }
        let guessed: Vec<usize> = numbers.iter().flatten().copied().collect();
        let (kept, dropped) = self.surviving(&mut induction, &given, &guessed);

        // The invariant is what survives of the given claims, and the guesses that are kept.
        let mut invariant: Vec<usize> =
            given.iter().copied().filter(|claim| kept.contains(claim)).collect();
        let mut numbers = numbers.into_iter();
        for group in groups {
            let mut earlier = Vec::new();
            for (guess, number) in group.into_iter().zip(numbers.by_ref()) {
                let Some(number) = number else { continue };
                *guess.status = match dropped.iter().find(|&&(claim, _)| claim == number) {
                    Some((_, action)) => GuessStatus::BrokenBy(action.clone()),
                    None if guess.is_needed => GuessStatus::Kept,
                    None if self.is_redundant(&mut induction, &earlier, number) => {
                        GuessStatus::Redundant
                    }
                    None => GuessStatus::Kept,
                };
                if *guess.status == GuessStatus::Kept {
                    earlier.push(number);
                }
            }
            invariant.append(&mut earlier);
        }
        self.require_defined(&mut induction, &invariant)?;

        let lost = dropped
            .into_iter()
            .filter(|(claim, _)| given.contains(claim))
            .map(|(claim, action)| (induction.claims[claim].name.clone(), action));
        Ok(lost.collect())
    }

    /// The claims that are inductive together, and the others with the actions that broke them. The
    /// guesses rest on no given claim but the type invariant, unless the given ones need more.
    fn surviving(
        &mut self,
        induction: &mut Induction,
        given: &[usize],
        guessed: &[usize],
    ) -> (Vec<usize>, Vec<(usize, String)>) {
        let (types, invariants) = given.split_at(1);
        let (alone, dropped) = self.largest_inductive_subset(induction, &[types, guessed].concat());
        if invariants.is_empty() {
            return (alone, dropped);
        }

        let together = [&alone, invariants].concat();
        if alone.starts_with(types) && self.breaking_actions(induction, &together).is_empty() {
            return (together, dropped);
        }
        self.largest_inductive_subset(induction, &[given, guessed].concat())
    }

    /// Whether a claim follows from the `earlier` ones, in the states of the type.
    fn is_redundant(&mut self, induction: &mut Induction, earlier: &[usize], claim: usize) -> bool {
        let holds = induction.before[claim].holds;
        self.follows(induction, earlier, holds)
    }

    /// An inferred type, which holds for any witnesses if it can.
    pub(super) fn any_type(&mut self, behaviour: &Behaviour) -> ProofResult<Claim> {
        self.type_for_any_witness(behaviour).or_else(|_| self.inferred_type(behaviour))
    }

    /// A type that does not depend on which witness a CHOOSE takes: under the first, some messages
    /// may never be sent, and anything would pass for an invariant of them.
    fn type_for_any_witness(&self, behaviour: &Behaviour) -> ProofResult<Claim> {
        let plan = Plan {
            assumptions: Vec::new(),
            ..self.plan.with_any_witness()
        };
        Prover::new(&plan, self.run)?.inferred_type(behaviour)
    }
}
