//! Results as people read them.

pub mod diagnostics;
pub mod json;
pub mod profile;
pub mod progress;
pub mod replay;
pub mod summary;
pub mod trace;

use crate::load::Loader;
use crate::report::Report;
use crate::terminal::output;

/// Prints the errors and warnings of a command that did not get as far as a result, and gives its
/// exit code.
pub fn refuse(mut report: Report, loader: &Loader, as_json: bool) -> u8 {
    report.warnings.splice(..0, loader.warnings());
    if as_json {
        output::json(&json::report(&report, loader.sources()));
    }
    diagnostics::print(report.warnings.iter().chain(&report.errors), loader.sources());
    report.verdict.exit_code()
}
