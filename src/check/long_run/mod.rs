//! What a long search needs around it: limits, a memory budget, checkpoints, and other processes.

mod identity;
mod memory;
mod saving;
mod supervisor;

pub use saving::Earlier;
pub use supervisor::Supervisor;
