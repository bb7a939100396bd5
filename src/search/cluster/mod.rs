//! One search on several processes. Each *owns* the states whose hash falls to it.
//!
//! A batch is the same range of numbers for all. Each expands its own states in it and sends every
//! candidate to its owner, with its *rank*: its parent, and its place among that parent's
//! successors. Owners take candidates by rank, and tell each other which ranks were new. So states
//! get the numbers that one process would give them, and the result, the counts and the trace are
//! the same.

#[cfg(feature = "cluster")]
mod dataflow;
mod hosts;
mod join;
mod link;
mod messages;
mod peers;
mod trace;

pub use hosts::Hosts;
pub use join::Refusal;
pub use link::Link;
pub use peers::Cluster;
