//! The options that several commands share, and the larger groups of those of `eval`.

pub mod graph_out;
pub mod limits;
pub mod long_run;
mod model;
pub mod trace_out;

pub use model::{LatexOptions, ModelOptions, Spec};
