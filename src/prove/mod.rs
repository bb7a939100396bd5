//! Proving that a formula holds, as opposed to searching for a state in which it does not.
//!
//! Each part imports only from those before it.
//!
//! 1. `logic`: first-order formulas.
//! 2. `solve`: SAT, the built-in first-order prover, and Z3.
//! 3. `finite`: proofs at fixed constants.
//! 4. `encode`: TLA+ to first-order logic.
//! 5. `refute`: small constants at which an invariant fails.
//! 6. `unbounded`: proofs of invariants for all constants.

mod encode;
pub mod finite;
mod logic;
mod refute;
pub mod solve;
pub mod unbounded;
