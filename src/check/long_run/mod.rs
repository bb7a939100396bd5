//! What a long search needs around it: limits, a memory budget, checkpoints, and other processes.

mod header;
mod identity;
mod joining;
mod memory;
mod saving;
mod supervisor;

pub use header::SymmetricResult;
pub use supervisor::Supervisor;
