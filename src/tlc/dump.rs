//! The files of `-dump` and `-dumpTrace`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::failure::Failure;
use super::flags::{Dump, Flags, TraceDump};
use super::messages;
use crate::base::diagnostic::Diagnostic;
use crate::base::file;
use crate::report::{Report, StateGraph};
use crate::trace::dot::{self, Style, TlcOptions};
use crate::trace::{tla, tlc_json};

impl Flags {
    /// Writes the files that the flags ask for. `folder` is the run's own.
    pub fn write_files(&self, first: &Failure, folder: &Path) -> Result<(), Diagnostic> {
        self.dump_graph(first.report, folder)?;
        if first.report.trace.is_empty() {
            return Ok(());
        }

        for (format, path) in &self.trace_dumps {
            file::write(path, |out| dump_trace(first, *format, path, out))
                .map_err(|why| file::cannot_write(path, why))?;
            self.printer.line(&format!("\"CounterExample written: {}\"", path.display()));
        }
        Ok(())
    }

    fn dump_graph(&self, report: &Report, folder: &Path) -> Result<(), Diagnostic> {
        let (Some((dump, name)), Some(graph)) = (&self.dump, &report.graph) else {
            return Ok(());
        };

        let path = match name.strip_prefix("${metadir}") {
            Some(rest) => {
                // If the folder cannot be made, writing says so.
                let _ = std::fs::create_dir_all(folder);
                PathBuf::from(format!("{}{rest}", folder.display()))
            }
            None => PathBuf::from(name),
        };

        let orders = &report.field_orders;
        let written = file::write(&path, |out| match *dump {
            Dump::States => tla::write_states(graph, orders, out),
            Dump::Dot(options) => dot::write(graph, Style::Tlc(options), orders, out),
        });
        written.map_err(|why| file::cannot_write(&path, why))
    }
}

fn dump_trace(
    failure: &Failure,
    format: TraceDump,
    path: &Path,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Failure { plan, report, steps, .. } = failure;
    let text = match format {
        TraceDump::Json => tlc_json::write(&report.trace.aliased(), steps, plan),
        TraceDump::Tla => tla::write(&report.trace.aliased(), steps, plan, &messages::module(path)),
        TraceDump::Dot => {
            let style = Style::Tlc(TlcOptions { labels: true, ..TlcOptions::default() });
            return dot::write(
                &StateGraph::of_trace(&report.trace),
                style,
                &report.field_orders,
                out,
            );
        }
    };
    out.write_all(text.as_bytes())
}
