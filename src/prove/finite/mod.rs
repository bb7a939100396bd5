//! Proofs at fixed constants, by grounding a spec to a circuit and asking a SAT solver about it.
//!
//! A [`Prover`] answers three questions: whether an invariant is inductive (`table`), which of some
//! guesses are inductive together (`select`), and whether a module's theorems hold (`theorems`).

mod conjuncts;
mod constants;
mod ground;
mod induction;
mod prover;
mod replay;
mod select;
mod specification;
mod system;
mod table;
#[cfg(test)]
mod tests;
mod theorems;
mod type_inference;
mod type_text;
mod vacuity;

pub use prover::{ProofResult, Prover};
pub use select::{Guess, GuessStatus};
pub use table::{Cell, Omission, Table};
pub use theorems::{Judgement, TheoremStatus};
pub(super) use vacuity::no_initial_state;
