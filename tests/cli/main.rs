//! Tests of the `tlars` command, run as a user would run it.
#![allow(clippy::unwrap_used, clippy::panic)]

mod browser;
mod derive;
mod generated;
mod harness;
mod incremental;
mod induct;
mod lessons;
mod library;
mod models;
mod page;
mod paper;
mod repl;
mod reports;
mod saved;
mod server;
mod translate;
