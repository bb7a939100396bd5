//! Proving that a formula holds, as opposed to searching for a state in which it does not.
//!
//! Each part imports only from those before it.
//!
//! 1. `logic`: first-order formulas.
//! 2. `solve`: SAT, the built-in first-order prover, and Z3.
//! 3. `random`: expressions for the tests of the parts that follow.
//! 4. `finite`: proofs at fixed constants.
//! 5. `encode`: TLA+ to first-order logic.
//! 6. `refute`: small constants at which an invariant fails.
//! 7. `unbounded`: proofs of invariants for all constants.
//! 8. `proof`: written proofs, step by step.

mod encode;
pub mod finite;
mod logic;
pub mod proof;
#[cfg(test)]
mod random;
mod refute;
pub mod solve;
pub mod unbounded;
