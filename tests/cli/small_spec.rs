//! Checking a small spec with every optimisation and with none.

use serde_json::Value as Json;

use crate::harness::{Folder, warning_codes};

/// A folder with the module `M`, which extends the usual modules, and with `M.cfg` unless `config`
/// is empty.
pub fn folder(body: &str, config: &str) -> Folder {
    let body = body.trim_start_matches('\n');
    let text = format!("EXTENDS Integers, Sequences, FiniteSets, TLC\n{body}");
    let folder = Folder::new().module("M", &text);
    if config.is_empty() {
        folder
    } else {
        folder.file("M.cfg", config)
    }
}

/// Checks `M` with every optimisation and with none. Both reports must be as expected and have the
/// same trace. Gives the first.
///
/// `expected` has some fields of the report, with `trace` as its length and `warnings` as their
/// codes.
#[track_caller]
pub fn check_in(folder: &Folder, args: &[&str], expected: Json) -> Json {
    let check_with = |mode: &[&str]| {
        let report = folder.run(&[&["eval", "M", "--json"], args, mode].concat()).json();

        let mut brief = report.clone();
        brief["trace"] = report["trace"].as_array().unwrap().len().into();
        brief["warnings"] = warning_codes(&report).into();
        for (field, value) in expected.as_object().unwrap() {
            assert_eq!(&brief[field], value, "{field} with {mode:?} in {report:#}");
        }
        report
    };

    let optimised = check_with(&["--workers", "2"]);
    let plain = check_with(&["--plain"]);
    assert_eq!(optimised["trace"], plain["trace"]);
    optimised
}

/// Does `check_in` on a new `folder`, with no further arguments.
#[track_caller]
pub fn check(body: &str, config: &str, expected: Json) -> Json {
    check_in(&folder(body, config), &[], expected)
}

/// The message of a report's error, or else of its first warning.
pub fn message(report: &Json) -> &str {
    report["error"]["message"]
        .as_str()
        .or(report["warnings"][0]["message"].as_str())
        .unwrap()
}
