//! Results as text for people, and the JSON fields of the commands whose rendering is long.

pub mod derive;
pub mod diagnostics;
pub mod eval;
pub mod induct;
pub mod outcome;
pub mod profile;
pub mod progress;
pub mod proof;
pub mod prover;
pub mod replay;
pub mod summary;
pub mod text;
pub mod theorems;
pub mod trace;
