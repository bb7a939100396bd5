//! A TLA+ interpreter and model checker.

mod diagnostic;
mod resolve;
mod source;
mod syntax;
