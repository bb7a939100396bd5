//! Evaluations that would never end, or would take all memory.
#![cfg(unix)]

use crate::harness::{Folder, snapshot};
use crate::process::Process;

/// The error of a spec whose one step gives `x` this value, in a process with a cap on its data.
fn error(definitions: &str, next: &str) -> String {
    let spec = format!(
        "EXTENDS Integers, Sequences, FiniteSets\nVARIABLE x\n{definitions}\nInit == x = <<>>\n\
         Next == x' = ({next})"
    );
    let folder = Folder::new().module("M", &spec);

    let output = Process::eval_after("ulimit -d 4194304", &folder, "M --workers 1").wait();

    assert_eq!(output.code, 75, "{next}: {}", output.text());
    let error = &output.json()["error"];
    format!(
        "{next}\n  {}: {}",
        error["location"].as_str().unwrap(),
        error["message"].as_str().unwrap()
    )
}

#[test]
fn a_value_past_a_limit_is_a_located_error() {
    let values = [
        "\\A s \\in SUBSET (1..64) : s # {0}",
        "{s \\cup {0} : s \\in SUBSET (1..64)}",
        "[n \\in 1..10^10 |-> n]",
        "{f[1] : f \\in [1..40 -> 1..40]}",
        "2^(10^10)",
        "Cardinality(SUBSET SUBSET (1..64))",
        "<<x>>",
        "<<x, x, Len(x)>>",
    ];

    snapshot("limits_values", &values.map(|value| error("", value)).join("\n"));
}

#[test]
fn endless_recursion_is_a_located_error() {
    let cases = [
        ("RECURSIVE F(_)\nF(n) == 1 + F(n + 1)", "F(0)"),
        ("RECURSIVE F(_)\nF(n) == F(F(n))", "F(0)"),
        ("f[n \\in Int] == f[n - 1] + 1", "f[0]"),
        ("RECURSIVE F(_)\nF(n) == IF n = 0 THEN 0 ELSE F(n * n)", "F(2)"),
        ("RECURSIVE F(_)\nF(s) == IF s = \"\" THEN s ELSE F(s \\o s)", "F(\"a\")"),
    ];

    let errors = cases.map(|(definitions, value)| error(definitions, value));
    snapshot("limits_recursion", &errors.join("\n"));
}

#[test]
fn a_huge_set_serves_where_it_need_not_be_listed() {
    let text = "<<{1, 64} \\in SUBSET (1..64), Cardinality(SUBSET (1..64)), \\E s \\in SUBSET \
         (1..64) : 2 \\in s>>";
    assert_eq!(
        Folder::new().run(&["expr", text]).stdout.trim(),
        "<<TRUE, 18446744073709551616, TRUE>>"
    );
}
