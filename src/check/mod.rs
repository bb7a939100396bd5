//! A whole run: the assumptions, a search, liveness, and the report of what came of them.
//!
//! [`check`] is the way in. `checker` has the stages of a run, and `exploration` the search that is
//! the main one.

mod checker;
mod compare;
mod constant;
mod counterexample;
mod coverage;
mod exploration;
mod graph;
mod growth;
#[cfg(test)]
mod library_tests;
mod liveness;
mod long_run;
mod mistakes;
mod notes;
mod periodic;
pub mod replay;
mod run;
mod verdict;
mod warnings;

pub use checker::check;
pub use compare::{Side, compare};
pub use constant::evaluate;
pub use counterexample::Reader;
pub use run::{Notice, Run, STACK, Storage, thread_pool};
