//! The files of `-dump` and `-dumpTrace`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::failure::Failure;
use super::flags::{Dump, Flags, TraceDump};
use super::messages::module_name;
use crate::base::diagnostic::Diagnostic;
use crate::base::file;
use crate::report::{Report, StateGraph};
use crate::trace::dot::{self, Style, TlcOptions};
use crate::trace::{tla, tlc_json};

/// Writes the files that the flags ask for: the graph, and the trace of the first failure. `folder`
/// is the run's own.
pub fn write_files(flags: &Flags, first: &Failure, folder: &Path) -> Result<(), Diagnostic> {
    write_graph(flags, first.report, folder)?;
    if first.report.trace.is_empty() {
        return Ok(());
    }

    for (format, path) in &flags.trace_dumps {
        file::write(path, |out| write_trace(first, *format, path, out))
            .map_err(|why| file::cannot_write(path, why))?;
        flags.printer.line(&format!("\"CounterExample written: {}\"", path.display()));
    }
    Ok(())
}

fn write_graph(flags: &Flags, report: &Report, folder: &Path) -> Result<(), Diagnostic> {
    let Some((dump, name)) = &flags.dump else { return Ok(()) };
    let Some(graph) = &report.graph else { return Ok(()) };

    // At the start of the name, `${metadir}` stands for the run's folder.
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

fn write_trace(
    failure: &Failure,
    format: TraceDump,
    path: &Path,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Failure { plan, report, steps, .. } = failure;
    match format {
        TraceDump::Json => {
            let text = tlc_json::write(&report.trace.aliased(), steps, plan);
            out.write_all(text.as_bytes())
        }
        TraceDump::Tla => {
            let text = tla::write(&report.trace.aliased(), steps, plan, &module_name(path));
            out.write_all(text.as_bytes())
        }
        TraceDump::Dot => {
            let graph = StateGraph::of_trace(&report.trace);
            let style = Style::Tlc(TlcOptions { labels: true, ..TlcOptions::default() });
            dot::write(&graph, style, &report.field_orders, out)
        }
    }
}
