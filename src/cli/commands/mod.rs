//! The commands, each with its own arguments.

pub mod compare;
pub mod derive;
pub mod eval;
pub mod explore;
pub mod induct;
pub mod inspect;
pub mod repl;
pub mod setup;
pub mod stats;
pub mod translate;
mod watch;
