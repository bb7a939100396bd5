//! Deciding formulas: circuits for the propositional ones, and `chase` or Z3 for the first-order
//! ones.

pub mod chase;
pub mod circuit;
pub mod sat;
pub mod smtlib;
pub mod solvers;
pub mod z3;
