//! Solvers, and the form in which they take their questions. Nothing here knows TLA+.

pub mod circuit;
pub mod sat;
