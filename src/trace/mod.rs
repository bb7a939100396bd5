//! Traces and state graphs to and from files. Each format has a module of its own.

pub mod diagram;
pub mod dot;
pub mod graph_json;
pub mod itf;
pub mod mermaid;
mod pattern;
mod read;
mod recording;
pub mod saved;
pub mod tla;
pub mod tlc_json;

use std::path::Path;

pub use pattern::Pattern;
pub use recording::{Recording, TraceFile};

use crate::report::Trace;

/// The formats that the name of a file can ask for.
#[derive(Clone, Copy)]
pub enum Format {
    /// tlars's own: see [`saved`].
    Behaviour,
    Itf,
}

impl Format {
    /// The format for a file of this name. The endings of other tools' formats are refused, so
    /// that they can come to mean those.
    pub fn of(path: &Path) -> Result<Format, String> {
        const RESERVED: [&str; 4] = [".tla", ".cfg", ".dot", ".html"];

        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        match RESERVED.into_iter().find(|ending| name.ends_with(ending)) {
            Some(ending) => {
                Err(format!("cannot write a behaviour as {ending}; use a name such as trace.json"))
            }
            None if name.ends_with(".itf.json") => Ok(Format::Itf),
            None => Ok(Format::Behaviour),
        }
    }

    /// A trace of the module `spec`, taken with the guards `switched_off`, in this format.
    pub fn write(self, trace: &Trace, spec: &str, switched_off: &[String]) -> String {
        match self {
            Format::Behaviour => saved::write(trace, spec, switched_off),
            Format::Itf => itf::write(trace, spec),
        }
    }
}
