#![doc = include_str!("../docs/library.md")]
#![warn(missing_docs)]

mod api;
mod base;
mod check;
mod cli;
mod derive;
mod eval;
mod explore;
mod incremental;
mod load;
mod lsp;
mod model;
mod prove;
mod report;
mod resolve;
mod search;
mod syntax;
mod terminal;
mod tlc;
mod trace;
mod typeset;
mod value;

pub use api::{Error, Options, Outcome, Spec, State, Step, Value, Verdict};
pub use cli::main;
