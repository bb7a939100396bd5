//! Tests of the `tlars` command, run as a user would run it.
#![allow(clippy::unwrap_used, clippy::panic)]

mod derive;
mod harness;
mod induct;
mod library;
