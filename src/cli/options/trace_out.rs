//! `--trace-out` and `--trace-format`: writing a counterexample to a file.

use std::io;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use crate::base::file;
use crate::check::{Reader, Run};
use crate::model::Plan;
use crate::report::Report;
use crate::terminal::output;
use crate::trace::{Format, mermaid, tlc_json};

/// The options that say where to write a trace, and in which format.
#[derive(Args)]
pub struct TraceOut {
    /// Write the trace, if there is one: as ITF to FILE.itf.json, or else as a behaviour for
    /// `explore --trace`
    #[arg(long, value_name = "FILE", value_parser = parse_trace_file)]
    trace_out: Option<PathBuf>,
    /// The format of that file, whatever its name
    #[arg(long, value_name = "FORMAT", requires = "trace_out")]
    trace_format: Option<TraceFormat>,
}

#[derive(Clone, Copy, ValueEnum)]
enum TraceFormat {
    /// A saved behaviour
    Tlars,
    /// The Informal Trace Format of Apalache and Quint
    Itf,
    /// What TLC writes for `-dumpTrace json`
    Tlc,
    /// A sequence diagram
    Mermaid,
}

impl TraceOut {
    /// Writes the report's trace, if there is one and it is wanted. A failure goes into the report.
    pub fn write(&self, spec: &Path, plan: &Plan, run: &Run, report: &mut Report) {
        let Some(path) = &self.trace_out else { return };
        if report.trace.is_empty() {
            return;
        }

        let format = self.trace_format.unwrap_or_else(|| TraceFormat::of(path));
        let written = match format.text(spec, plan, run, report) {
            Some(text) => file::write_bytes(path, text),
            None => Err(io::Error::other("the steps could not be taken again")),
        };
        if let Err(why) = written {
            report.add_system_error(file::cannot_write(path, why));
        }
    }
}

impl TraceFormat {
    /// The format that the name of a file asks for.
    fn of(path: &Path) -> TraceFormat {
        if path.extension().is_some_and(|ending| ending == "mmd" || ending == "mermaid") {
            output::note(
                "The trace is written as a saved behaviour; for a diagram, add \
                 --trace-format mermaid.",
            );
        }
        match Format::of(path) {
            Ok(Format::Itf) => TraceFormat::Itf,
            _ => TraceFormat::Tlars,
        }
    }

    /// The report's trace in this format. Some formats show more of each step than a trace has, and
    /// get it by taking the steps again.
    fn text(self, spec: &Path, plan: &Plan, run: &Run, report: &Report) -> Option<String> {
        let name = spec.file_stem().unwrap_or_default().to_string_lossy();
        let Report { trace, field_orders, .. } = report;

        Some(match self {
            TraceFormat::Tlars => Format::Behaviour.write(trace, &name, &[]),
            TraceFormat::Itf => Format::Itf.write(trace, &name, &[]),
            TraceFormat::Tlc => {
                let transitions = Reader::with(plan, run, |reader| reader.retrace(trace))?;
                tlc_json::write(trace, &transitions, plan)
            }
            TraceFormat::Mermaid => {
                let diagram =
                    Reader::with(plan, run, |reader| reader.diagram(trace, field_orders))?;
                mermaid::write(trace, &diagram, field_orders)
            }
        })
    }
}

/// Accepts the name of a file, unless it asks for a format that traces cannot be written in.
fn parse_trace_file(name: &str) -> Result<PathBuf, String> {
    Format::of(Path::new(name))?;
    Ok(name.into())
}
