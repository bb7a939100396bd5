//! What `induct` must not assume, and what it must say when a pass is empty.

use serde_json::{Value as Json, json};

use super::on;
use crate::harness::warning_codes;

const LIFT: &str = r"
VARIABLES floor, lit
TypeOK == floor \in 0..3 /\ lit \in BOOLEAN
Init == floor = 0 /\ lit = FALSE
Next == floor' = (floor + 1) % 4 /\ UNCHANGED lit
Dark == ~lit
";

/// The report of `induct` on `LIFT` with more text after it.
fn report(more: &str, args: &str) -> Json {
    on(&format!("{LIFT}{more}"), &format!("{args} --json")).json()
}

/// Checks theorems, each with the result that it must have, and gives the report.
#[track_caller]
fn judge(definitions: &str, args: &str, cases: &[(&str, &str)]) -> Json {
    let theorems: String =
        cases.iter().map(|(statement, _)| format!("\nTHEOREM {statement}")).collect();
    let report = report(&format!("{definitions}{theorems}"), &format!("--theorems {args}"));

    for (at, (statement, result)) in cases.iter().enumerate() {
        assert_eq!(report["theorems"][at]["result"], *result, "{statement}\n{report:#}");
    }
    report
}

#[test]
fn the_next_state_need_not_be_of_the_type() {
    let cases = [
        (r"TypeOK /\ floor + 1 = floor' /\ lit = lit' => TypeOK'", "refuted"),
        (r"TypeOK /\ (floor + 1) % 4 = floor' /\ lit = lit' => TypeOK'", "holds"),
        (r"TypeOK /\ floor' = 0 => TypeOK'", "refuted"),
        (r"TypeOK /\ floor' = 0 => floor' < 1", "holds"),
        (r"TypeOK /\ floor' > floor => floor' < 50", "refuted"),
        (r"TypeOK /\ floor' > floor => floor' * floor' < 5 * 5 * 5", "skipped"),
        (r"TypeOK /\ [Next]_floor => TypeOK'", "refuted"),
        (r"TypeOK /\ [Next]_<<floor, lit>> => TypeOK'", "holds"),
        (r"TypeOK /\ TypeOK' /\ floor' > floor => floor < 3", "holds"),
        (r"TypeOK /\ TypeOK' /\ floor' > floor => floor < 2", "refuted"),
    ];
    judge("", "", &cases);
}

#[test]
fn a_theorem_that_borrows_the_type_says_so() {
    let cases =
        [("floor > 1 => floor > 0", "holds"), ("TypeOK", "refuted"), ("floor < 90", "refuted")];
    let report = judge("", "", &cases);
    assert_eq!(report["theorems"][0]["assumes"], "TypeOK");
    assert_eq!(warning_codes(&report), ["type-assumed"]);
}

#[test]
fn enabled_does_not_choose_the_current_state() {
    let cases = [
        (r"ENABLED (floor = 2 /\ floor' = 0)", "refuted"),
        (r"floor = 2 => ENABLED (floor = 2 /\ lit' = 0)", "holds"),
    ];
    judge("", "", &cases);
}

#[test]
fn a_stuttering_step_keeps_only_the_subscript() {
    let definitions = "Box(v) == Init /\\ [][Next]_v\nfloors == <<floor>>";
    let cases = [
        (r"Init /\ [][Next]_floor => []Dark", "skipped"),
        (r"Init /\ [][Next]_floors => []TypeOK", "skipped"),
        (r"Box(floor) => []Dark", "skipped"),
        (r"Init /\ [][Next]_<<floor % 2, lit>> => [](floor < 4)", "skipped"),
        (r"Init /\ [][Next]_floor => [](floor < 4)", "holds"),
        (r"Init /\ [][Next]_floor => [](floor < 3)", "refuted"),
        (
            r"Init /\ [][~lit /\ UNCHANGED lit /\ floor' = 1]_floor => [](floor < 4)",
            "skipped",
        ),
        (
            r"Init /\ [][floor' = (IF lit THEN 9 ELSE 1) /\ UNCHANGED lit]_floor => [](floor < 4)",
            "skipped",
        ),
        (r"Box(<<floors, lit>>) => []Dark", "holds"),
        (r"Init /\ [][Next]_[f |-> floors, l |-> lit] => []Dark", "holds"),
    ];
    judge(definitions, "", &cases);
}

#[test]
fn an_invariant_about_a_variable_that_the_subscript_lacks_is_refused() {
    let spec = format!("{LIFT}Spec == Init /\\ [][Next]_floor\nFloors == floor \\in 0..3");

    let output = on(&spec, "--inv Dark");
    output.assert_exit(151, "the subscript lacks lit");
    assert_eq!(on(&spec, "--type Floors").code, 0);
}

#[test]
fn only_a_behaviour_of_the_whole_spec_refutes_a_theorem() {
    let definitions = r"Safety == Init /\ [][Next]_<<floor, lit>>";
    let cases = [
        (r"Safety /\ [](floor < 2) => [](floor < 3)", "holds"),
        (r"Safety /\ [](floor < 3) => [](floor < 2)", "refuted"),
        (r"Safety /\ WF_floor(Next) => [](floor < 3)", "refuted"),
        // No behaviour is fair to an action that is always enabled and that Next never takes.
        (r"Safety /\ WF_floor(floor' = 7 /\ UNCHANGED lit) => [](floor < 3)", "holds"),
    ];
    judge(definitions, "", &cases);
}

#[test]
fn a_break_that_the_spec_may_rule_out_comes_with_a_warning() {
    let spec = |more: &str| {
        format!("Low == floor < 3\nSpec == Init /\\ [][Next]_<<floor, lit>> /\\ {more}")
    };

    assert_eq!(
        warning_codes(&report(&spec("[](floor = 1 => []Low)"), "--inv Low")),
        ["conjunct-ignored"]
    );
    assert_eq!(report(&spec("[]Low"), "--inv Low")["result"], "ok");
    assert_eq!(warning_codes(&report(&spec("WF_floor(Next)"), "--inv Low")), [""; 0]);
}

#[test]
fn an_empty_pass_comes_with_a_warning() {
    let definitions = "Spec == Init /\\ lit = TRUE /\\ [][Next]_<<floor, lit>>\nLit == lit";

    let no_start = report(definitions, "--inv Dark");
    assert_eq!(
        (&no_start["result"], warning_codes(&no_start)),
        (&json!("ok"), vec!["no-states"])
    );
    assert_eq!(
        warning_codes(&report(definitions, "--inv Dark --inv Lit")),
        ["no-states", "vacuous-invariant"]
    );

    for (statement, expected) in [
        ("Spec => []FALSE", "no-states"),
        (r"TypeOK /\ Dark /\ Lit => FALSE", "vacuous-theorem"),
        (r"ASSUME TypeOK, NEW k \in 5..6, floor = k PROVE FALSE", "vacuous-theorem"),
    ] {
        let report = judge(definitions, "", &[(statement, "holds")]);
        assert_eq!(warning_codes(&report), [expected], "{statement}");
    }
}

#[test]
fn a_false_assumption_stops_it() {
    for args in ["--inv Dark", "--theorems"] {
        assert_eq!(report("ASSUME 1 > 2\nTHEOREM TRUE", args)["result"], "assumption");
    }
}

#[test]
fn a_theorem_holds_only_for_every_witness_of_a_choose() {
    let definitions = r"Any(S) == CHOOSE k \in S : TRUE
Hop == floor' = floor + Any({2, 3}) /\ floor < 4 /\ UNCHANGED lit
RECURSIVE Deep(_)
Deep(n) == IF n = 0 THEN Any({0, 1}) = 0 ELSE \E S \in SUBSET (1..11) : Deep(n - 1)";
    let cases = [
        ("Any({0, 1}) = 0", "refuted"),
        ("Any({0, 1}) = Any({1, 0})", "holds"),
        (r"TypeOK => ENABLED (floor' = 1 /\ Any({0, 1}) = 0)", "skipped"),
        ("Deep(1)", "skipped"),
        (r"Init /\ [][Hop]_<<floor, lit>> => [](floor # 3)", "refuted"),
        // Five is two and three, and a CHOOSE takes only one of them.
        (r"Init /\ [][Hop]_<<floor, lit>> => [](floor # 5)", "skipped"),
    ];
    judge(definitions, "--choose-any Any", &cases);
}

#[test]
fn a_conjunct_that_guards_another_is_needed() {
    let spec = "VARIABLE i\nTypeOK == i \\in 0..2\nInit == i = 1\nNext == i' = <<2, 1>>[i]\n\
         Inside == i > 0";
    assert_eq!(on(spec, "--inv Inside --needed --json").json()["needed"][0]["needed"], true);
}

#[test]
fn a_statement_that_is_defined_by_itself_is_skipped() {
    judge("RECURSIVE Loop\nLoop == Loop", "", &[("Loop", "skipped")]);
}
