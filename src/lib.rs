#![doc = include_str!("../docs/library.md")]
#![warn(missing_docs)]

mod api;
mod check;
mod cli;
mod diagnostic;
mod eval;
mod explore;
mod load;
mod lsp;
mod model;
mod prove;
mod resolve;
mod search;
mod source;
mod syntax;
mod translate;
mod value;

pub use api::{Error, Options, Outcome, Spec, State, Step, Value, Verdict};
pub use cli::main;
