//! Tests of the `tlars` command, run as a user would run it.
#![allow(clippy::unwrap_used, clippy::panic)]

mod browser;
mod harness;
mod lessons;
mod library;
mod page;
mod repl;
mod saved;
mod server;
