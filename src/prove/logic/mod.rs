//! Many-sorted first-order logic with integers: what `encode` makes of TLA+, and what the solvers
//! take.
//!
//! A formula has three truth values, as in Kleene's logic, since a part of it may be
//! [`Kind::Unknown`]. Each rewriting here is right whatever those parts stand for.

mod extremum;
mod formula;
mod problem;
mod quantify;
#[cfg(test)]
pub mod random;
mod term;
#[cfg(test)]
mod tests;
mod unknown;

pub use formula::{Block, Formula, Kind, Obstacle};
pub use problem::{Hint, Inventory, Problem};
pub use term::{Role, Sort, Substitution, Symbol, Term, TermKind, Variable};
