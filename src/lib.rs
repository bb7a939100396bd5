#![doc = include_str!("../docs/library.md")]
#![warn(missing_docs)]
// The lower layers are the same in every build, so without some features parts of them are unused.
#![cfg_attr(
    not(all(feature = "cluster", feature = "lsp", feature = "server")),
    allow(dead_code, unused_imports)
)]

// docs/architecture.md has the order of these layers, and tests/layers.rs holds them to it.
mod api;
mod base;
mod check;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod derive;
mod eval;
#[cfg(feature = "cli")]
mod explore;
#[cfg(feature = "cli")]
mod incremental;
mod load;
#[cfg(feature = "lsp")]
mod lsp;
mod model;
#[cfg(feature = "cli")]
mod prove;
mod report;
mod resolve;
mod search;
mod syntax;
#[cfg(feature = "cli")]
mod terminal;
#[cfg(feature = "cli")]
mod tlc;
mod trace;
mod typeset;
mod value;

pub use api::{Error, Options, Outcome, Spec, State, Step, Value, Verdict};
#[cfg(feature = "cli")]
pub use cli::main;
