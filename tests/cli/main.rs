//! Tests of the `tlars` command, run as a user would run it.
#![allow(clippy::unwrap_used, clippy::panic)]

mod derive;
mod generated;
mod harness;
mod induct;
mod library;
mod models;
mod paper;
mod reports;
