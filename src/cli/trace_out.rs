//! `--trace-out` and `--graph`.

pub mod graph;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::{output, tlc};
use crate::base::diagnostic::Diagnostic;
use crate::check::{Reader, Report, Run};
use crate::explore::{self, Format, Saved};
use crate::load::ErrorKind;
use crate::model::Plan;

#[derive(Args)]
pub struct TraceOut {
    /// Write the trace, if there is one: as ITF to FILE.itf.json, or else as a behaviour for
    /// `explore --trace`
    #[arg(long, value_name = "FILE", value_parser = writable)]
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

fn writable(name: &str) -> Result<PathBuf, String> {
    Format::of(Path::new(name)).map(|_| name.into())
}

impl TraceOut {
    pub fn write(&self, spec: &Path, plan: &Plan, run: &Run, report: &mut Report) {
        let Some(path) = self.trace_out.as_ref().filter(|_| !report.trace.is_empty()) else {
            return;
        };
        let saved = |format| {
            Saved::of_report(spec.file_stem().unwrap_or_default().to_string_lossy(), report)
                .text(format)
        };
        let text = match self.trace_format {
            Some(TraceFormat::Tlars) => Some(saved(Format::Behaviour)),
            Some(TraceFormat::Itf) => Some(saved(Format::Itf)),
            Some(TraceFormat::Tlc) => with_reader(plan, run, |reader| {
                tlc::CounterExample::new(plan, &report.states, &reader.retrace(report), report)
                    .json()
            }),
            Some(TraceFormat::Mermaid) => {
                with_reader(plan, run, |reader| explore::mermaid(report, reader, &plan.program))
            }
            None => {
                if path.extension().is_some_and(|ending| ending == "mmd" || ending == "mermaid") {
                    output::note(
                        "The trace is written as a saved behaviour; for a diagram, add \
                         --trace-format mermaid.",
                    );
                }
                Format::of(path).ok().map(saved)
            }
        };

        let written = write(path, |out| {
            out.write_all(
                text.ok_or_else(|| std::io::Error::other("the steps could not be taken again"))?
                    .as_bytes(),
            )
        });
        fail_unless(written, report);
    }
}

/// Nothing if the plan has no model, in which case no report of it has a trace.
pub fn with_reader<T>(plan: &Plan, run: &Run, work: impl FnOnce(&mut Reader) -> T) -> Option<T> {
    let host = Run { profile: None, ..run.clone() }.host(plan);
    Some(work(&mut Reader::new(plan, plan.behaviour.as_ref()?, &host).ok()?))
}

pub fn write(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
) -> Result<(), Diagnostic> {
    let written = File::create(path)
        .map(BufWriter::new)
        .and_then(|mut out| content(&mut out).and_then(|()| out.flush()));
    written.map_err(|why| Diagnostic::new(format!("cannot write {}: {why}", path.display())))
}

/// A file that cannot be written makes the run a system error.
fn fail_unless(written: Result<(), Diagnostic>, report: &mut Report) {
    if let Err(error) = written {
        let Report { verdict, errors, .. } = ErrorKind::System.of(error).into();
        report.verdict = verdict;
        report.errors.extend(errors);
    }
}
