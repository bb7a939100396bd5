//! A TLA+ interpreter and model checker. `docs/architecture.md` is the map of its layers.

mod check;
mod cli;
mod diagnostic;
mod eval;
mod explore;
mod load;
mod model;
mod prove;
mod resolve;
mod search;
mod source;
mod syntax;
mod translate;
mod value;

pub use cli::main;
