//! Text to tree. Nothing here knows what a name means.

pub mod ast;
pub mod config;
