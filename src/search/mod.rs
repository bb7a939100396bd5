//! Searches of a state space. They see states as rows of words, and know nothing of TLA+.
//!
//! A search is given a [`Model`]. [`breadth_first`] visits all of its states, in memory, on disk or
//! in a [`cluster`]; [`simulation`] follows random behaviours; and [`liveness`] looks for a cycle
//! in the graph that either has kept.

mod batch;
mod bit_list;
pub mod breadth_first;
pub mod checkpoint;
mod chunk;
pub mod cluster;
pub mod graph;
mod lineage;
pub mod liveness;
mod model;
mod on_disk;
mod outcome;
mod reconstruct;
mod rows;
mod seen;
pub mod simulation;
mod spill;
mod state_list;
mod states;
#[cfg(test)]
mod tests;
mod workers;

pub use bit_list::BitList;
pub use liveness::Formula;
pub use model::{Model, Part, Portable, Stop};
pub use outcome::{Counts, End, Watcher};
pub use states::{States, Step};
pub use workers::Workers;
