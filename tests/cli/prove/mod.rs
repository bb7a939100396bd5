//! `tlars prove`. These tests use the built-in prover, or a stand-in for Z3.

mod generated;
mod protocols;
mod reports;
#[cfg(unix)]
mod solvers;
mod traps;
mod written;

use serde_json::Value as Json;

use crate::harness::Folder;

/// Proves `Inv` of the module `M`, with some more arguments, and gives the JSON report.
fn prove_in(folder: &Folder, args: &[&str]) -> Json {
    let output = folder
        .run(&[&["prove", "M", "--inv", "Inv", "--solver", "builtin", "--json"], args].concat());
    let report = output.json();

    let code = match report["result"].as_str().unwrap() {
        "ok" => 0,
        "invariant" => 12,
        "incomplete" => 152,
        _ => panic!("{}", output.text()),
    };
    assert_eq!(output.code, code, "{}", output.text());
    report
}

/// The result of `eval` on `Inv` of the module `M`, with each constant set to a value.
fn eval_at(folder: &Folder, constants: &[String]) -> String {
    let mut args =
        vec!["eval", "M", "--inv", "Inv", "--no-deadlock", "--json", "--max-states", "4000"];
    args.extend(constants.iter().flat_map(|constant| ["--const", constant]));
    folder.run(&args).json()["result"].as_str().unwrap().to_owned()
}

/// The constants of a report's example, as `--const` takes them.
fn constants_of(report: &Json) -> Vec<String> {
    let constants = report["constants"].as_object().unwrap().iter();
    constants
        .map(|(name, value)| format!("{name}={}", value.as_str().unwrap()))
        .collect()
}
