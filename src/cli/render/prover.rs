//! What `induct` and `derive` both print, as both check all states at fixed constants.

use std::time::Instant;

use serde::Serialize;

use super::outcome::conclude;
use crate::load::Loader;
use crate::report::Report;

/// Prints why there is no answer, and gives the exit code. `fields` are the command's own, for the
/// JSON.
pub fn give_up(mut report: Report, loader: &Loader, as_json: bool, fields: impl Serialize) -> u8 {
    report.prepend_warnings(loader.warnings());
    let headline = if report.trace.is_empty() {
        None
    } else {
        Some("That happens in this state, which may be unreachable:".to_owned())
    };
    conclude(&report, headline, loader, as_json, Instant::now(), || fields)
}

/// The closing paragraph: the values of the constants for which the result holds, and the time.
pub fn constants_and_time(constants: &[(String, String)], started: Instant) -> String {
    let scope = if constants.is_empty() {
        "with no constants"
    } else {
        "for these constants only"
    };
    let mut text = format!("Checked {scope}, in {:.2} s.", started.elapsed().as_secs_f64());
    for (name, value) in constants {
        text += &format!("\n  {name} = {value}");
    }
    text
}
