//! How `prove` takes the answers of a program called `z3`, here a shell script.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use serde_json::Value as Json;

use crate::harness::{Folder, TLARS, warning_codes};
use crate::small_spec::folder;

/// The built-in prover does not multiply, so it leaves one obligation of this.
const SQUARES: &str = "VARIABLES n, square\nInit == n = 0 /\\ square = 0\n\
    Next == n < 3 /\\ n' = n + 1 /\\ square' = square + 2 * n + 1\nInv == square = n * n";

/// Proves [`SQUARES`] with nothing on PATH but the folder. Gives the exit code and the report.
fn prove(folder: &Folder, solver: &str) -> (i32, Json) {
    let output = Command::new(TLARS)
        .args(["prove", "M", "--inv", "Inv", "--json", "--timeout", "4", "--solver", solver])
        .current_dir(folder.path())
        .env("PATH", folder.path())
        .output()
        .unwrap();
    (output.status.code().unwrap(), serde_json::from_slice(&output.stdout).unwrap())
}

fn with_z3(script: &str) -> Folder {
    let folder = folder(SQUARES, "").file("z3", format!("#!/bin/sh\n{script}\n"));
    let executable = std::fs::Permissions::from_mode(0o755);
    std::fs::set_permissions(folder.path().join("z3"), executable).unwrap();
    folder
}

#[test]
fn z3_gets_what_the_built_in_prover_leaves() {
    let folder = with_z3("echo sat; echo unsat");
    assert_eq!(prove(&folder, "auto").0, 0);
    assert_eq!(prove(&folder, "z3").0, 0);
    assert_eq!(prove(&folder, "builtin").0, 152);
}

#[test]
fn a_solver_that_crashes_or_answers_nonsense_proves_nothing() {
    for script in [
        "exit 1",
        "echo sat; kill -9 $$",
        "echo sat; echo unsat; exit 3",
        "echo unsat",
        "echo unsat; echo unsat",
        "echo sat; echo '(error \"no\")'; echo unsat",
        "while :; do echo unsat; done",
    ] {
        let (code, report) = prove(&with_z3(script), "auto");
        assert_eq!((code, warning_codes(&report)), (152, vec!["solver-failed"]), "{script}");
    }
}

#[test]
fn a_solver_that_hangs_or_gives_up_proves_nothing() {
    for script in ["echo sat; exec /bin/sleep 60", "echo sat; echo unknown", "echo sat; echo sat"] {
        assert_eq!(prove(&with_z3(script), "z3").0, 152, "{script}");
    }
}

#[test]
fn a_written_proof_says_how_to_get_z3_and_does_not_trust_a_broken_one() {
    let product = "EXTENDS Integers\nTHEOREM \\A n \\in Int : n * n >= 0 OBVIOUS";
    let check = |folder: Folder| {
        let folder = folder.module("Product", product);
        let mut command = Command::new(TLARS);
        command.args(["prove", "Product"]).current_dir(folder.path());
        let output = command
            .env("PATH", folder.path())
            .env("XDG_CACHE_HOME", folder.path())
            .output()
            .unwrap();
        (
            output.status.code().unwrap(),
            String::from_utf8(output.stdout).unwrap().contains("install z3"),
        )
    };
    assert_eq!(check(Folder::new()), (152, true));
    assert_eq!(check(with_z3("echo sat; echo unsat")), (0, false));
    assert_eq!(check(with_z3("echo unsat")), (152, false));
}

#[test]
fn z3_is_needed_only_if_it_is_asked_for() {
    let folder = folder(SQUARES, "");
    assert_eq!(prove(&folder, "auto").0, 152);

    let (code, report) = prove(&folder, "z3");
    assert_eq!(code, 153);
    assert!(report["error"]["message"].as_str().unwrap().contains("no z3 on PATH"));
}
