//! The commands. Each has a file or a folder, with its arguments and a method `run` that does the
//! work and gives the exit code.

mod compare;
mod completions;
mod derive;
mod eval;
mod examples;
mod explore;
mod expr;
mod induct;
mod lsp;
mod next;
mod parse;
mod prove;
mod repl;
mod simulate;
mod stats;
mod translate;

// These are not commands, but what two of them share.
mod search;
mod stepper;

pub use compare::Compare;
pub use completions::Completions;
pub use derive::Derive;
pub use eval::Eval;
pub use examples::Examples;
pub use explore::Explore;
pub use expr::Expression;
pub use induct::Induct;
pub use lsp::Lsp;
pub use next::Next;
pub use parse::Parse;
pub use prove::Prove;
pub use repl::Repl;
pub use simulate::Simulate;
pub use stats::Stats;
pub use translate::Translate;
