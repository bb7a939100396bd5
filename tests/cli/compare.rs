//! `compare` takes each spec whole: its assumptions, its other conjuncts, and its steps beyond a
//! constraint.

use serde_json::Value as Json;

use crate::harness::Folder;
use crate::small_spec::message;

/// Compares two counters, each given by its limit, what its specification ends with, and the rest
/// of its configuration.
fn compare(specs: [(u32, &str, &str); 2]) -> Json {
    let mut folder = Folder::new();
    for (name, (limit, more, config)) in ["A", "B"].into_iter().zip(specs) {
        let text = format!(
            "EXTENDS Naturals\nVARIABLE n\nFew == n < 3\nSlow == n' < 3\n\
             Spec == n = 0 /\\ [][n < {limit} /\\ n' = n + 1]_n {more}"
        );
        folder = folder
            .module(name, &text)
            .file(&format!("{name}.cfg"), format!("SPECIFICATION Spec {config}"));
    }
    folder.run_line("compare A B --json").json()
}

#[test]
fn a_false_assumption_of_either_spec_fails() {
    assert_eq!(compare([(4, "\nASSUME 1 > 2", ""), (4, "", "")])["result"], "assumption");
    assert_eq!(compare([(4, "", ""), (4, "\nASSUME 1 > 2", "")])["result"], "assumption");
}

#[test]
fn a_conjunct_that_rules_out_behaviours_counts_or_is_refused() {
    assert_eq!(compare([(4, "", ""), (4, r"/\ []Few", "")])["only_in"], "A");

    let eventual = compare([(2, "", ""), (4, r"/\ []Few /\ <>(n = 1)", "")]);
    assert!(eventual["same"] == true && eventual["warnings"][0]["code"] == "conjunct-ignored");

    for conjunct in
        ["[](n = 1 => []Few)", "n = 2 ~> FALSE", "[](n >= 0) => []Few", r"<>(n = 9) \/ []Few"]
    {
        let report = compare([(4, "", ""), (4, &format!(r"/\ ({conjunct})"), "")]);
        assert_eq!(report["result"], "error", "{conjunct}");
    }
}

#[test]
fn the_depth_of_a_state_is_not_guessed() {
    let compare = |body: &str| {
        let folder = Folder::new()
            .module("Deep", &format!("EXTENDS Naturals, TLC\n{body}"))
            .module("Flat", "VARIABLE n\nInit == n = 1\nNext == n = 1 /\\ n' = 2");
        folder.run_line("compare Deep Flat --json").json()
    };
    let waiting = |turns: u32| {
        let init = format!(r"Init == n = 1 /\ wait = {turns}");
        let next = concat!(
            r"Next == n = 1 /\ IF wait > 0 THEN wait' = wait - 1 /\ n' = n ",
            r#"ELSE wait' = 0 /\ n' = TLCGet("level") + 1"#
        );
        compare(&format!("VARIABLES n, wait\n{init}\n{next}"))
    };

    assert_eq!(waiting(0)["same"], true);

    let mapped =
        compare("VARIABLE k\nInit == k = 0\nNext == k = 0 /\\ k' = 1\nn == TLCGet(\"level\")");
    for report in [waiting(2), mapped] {
        assert!(message(&report).contains("depth"), "{report}");
    }
}

#[test]
fn a_constraint_bounds_the_search_and_is_no_part_of_the_spec() {
    for bound in ["CONSTRAINT Few", "ACTION_CONSTRAINT Slow"] {
        assert_eq!(compare([(2, "", bound), (9, "", bound)])["only_in"], "B");
        for configs in [[bound, bound], [bound, ""], ["", bound]] {
            let report = compare([(7, "", configs[0]), (9, "", configs[1])]);
            assert_eq!(report["same"], true);
            assert_eq!(report["warnings"][0]["code"], "constraint-with-compare");
        }
        assert!(compare([(2, "", bound), (2, "", bound)])["warnings"][0].is_null());
    }
}

#[test]
fn a_step_behind_a_constraint_on_hidden_steps_is_no_difference() {
    let slow = "EXTENDS Naturals\nVARIABLES n, wait\nInit == n = 0 /\\ wait = 0\n\
         Brief == wait < 2\n\
         Next == n < 1 /\\ IF wait < 3 THEN wait' = wait + 1 /\\ n' = n ELSE n' = 1 /\\ \
         wait' = 0";
    let folder = Folder::new()
        .module("Slow", slow)
        .file("Slow.cfg", "INIT Init NEXT Next CONSTRAINT Brief")
        .module("Quick", "VARIABLE n\nInit == n = 0\nNext == n = 0 /\\ n' = 1")
        .file("Quick.cfg", "INIT Init NEXT Next");

    let output = folder.run_line("compare Slow Quick");

    assert!(
        output.code == 0 && output.stdout.contains("as far as the constraints go"),
        "{}",
        output.text()
    );
}
