//! The ways in which a command ends: each prints a report, and gives the exit code.

use std::time::Instant;

use serde::Serialize;

use super::{diagnostics, summary};
use crate::base::diagnostic::Diagnostic;
use crate::load::{ErrorKind, Loader};
use crate::report::{Report, json};
use crate::terminal::output;

/// Prints the report of a run, and gives its exit code.
///
/// `headline` stands in for the usual first line of the text. `own_fields` gives the fields that
/// the command adds to the JSON.
pub fn conclude<Fields: Serialize>(
    report: &Report,
    headline: Option<String>,
    loader: &Loader,
    as_json: bool,
    started: Instant,
    own_fields: impl FnOnce() -> Fields,
) -> u8 {
    let sources = loader.sources();
    if as_json {
        output::json(&json::Report::new(report, sources).with(own_fields()));
        diagnostics::print(&report.errors, sources);
    } else {
        summary::print(report, headline, sources, started.elapsed());
    }
    report.verdict.exit_code()
}

/// Prints the errors and warnings of a command that did not get as far as a result, and gives its
/// exit code.
pub fn refuse(mut report: Report, loader: &Loader, as_json: bool) -> u8 {
    let sources = loader.sources();
    report.prepend_warnings(loader.warnings());

    if as_json {
        output::json(&json::Report::new(&report, sources));
    }
    diagnostics::print(report.warnings.iter().chain(&report.errors), sources);
    report.verdict.exit_code()
}

/// Prints an error that is about the system and not about a spec, and gives its exit code.
pub fn system_error(error: Diagnostic, as_json: bool) -> u8 {
    refuse(ErrorKind::System.of(error).into(), &Loader::default(), as_json)
}
