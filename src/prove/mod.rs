//! Proving that a formula holds, as opposed to searching for a state in which it does not.

pub mod finite;
pub mod solve;
