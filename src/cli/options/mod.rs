//! The options that several commands share, and the larger groups of those of `eval`.

mod graph_out;
mod limits;
mod long_run;
mod model;
mod profile;
mod trace_out;

pub use graph_out::GraphOut;
pub use limits::{LimitOptions, parse_duration};
pub use long_run::LongRun;
pub use model::{LatexOptions, ModelOptions, Spec};
pub use profile::Profiling;
pub use trace_out::TraceOut;
