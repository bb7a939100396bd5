//! Temporal properties where the whole graph is not at hand: endless searches, simulations, and
//! finite violations.

use serde_json::{Value as Json, json};

use crate::harness::Folder;
use crate::small_spec::{check, folder};

const LADDER: &str = r"
VARIABLE rung
Climb == rung' = rung + 1
Fall == rung = 3 /\ rung' = 1
Next == Climb \/ Fall
Spec == rung = 0 /\ [][Next]_rung /\ WF_rung(Next)
Steady == rung = 0 /\ [][Climb]_rung /\ WF_rung(Climb)
Round == rung = 0 /\ [][rung' = (rung + 1) % 4]_rung
Fair == Round /\ WF_rung(rung' = (rung + 1) % 4)
High == <>(rung = 6)
Returns == []<>(rung = 0)
Latched == [](rung = 2 => [](rung > 0))";

/// The report of a command on the module `M`.
fn run(spec: &Folder, line: &str) -> Json {
    spec.run_line(&format!("{line} M --json")).json()
}

#[test]
fn an_endless_search_gives_its_lasso() {
    let spec = folder(LADDER, "SPECIFICATION Spec PROPERTY High");
    for line in ["eval --max-states 50", "eval --max-depth 9", "eval"] {
        let report = run(&spec, line);
        assert_eq!(
            (&report["result"], &report["loop"]),
            (&json!("property"), &json!({"to": 2, "action": "Fall"}))
        );
        assert_eq!(report["warnings"], json!([]));
    }
}

#[test]
fn so_does_one_under_a_symmetry() {
    let body = format!("CONSTANT Hands{LADDER}\nMirror == Permutations(Hands)");
    let spec = folder(
        &body,
        "SPECIFICATION Spec PROPERTY High CONSTANT Hands = {l, r} SYMMETRY Mirror",
    );
    for line in ["eval --max-states 50", "eval"] {
        let report = run(&spec, line);
        assert_eq!(
            (&report["result"], &report["loop"]),
            (&json!("property"), &json!({"to": 2, "action": "Fall"}))
        );
    }

    let steady = folder(
        &body,
        "SPECIFICATION Steady PROPERTY High CONSTANT Hands = {l, r} SYMMETRY Mirror",
    );
    assert_eq!(run(&steady, "eval --max-depth 4")["result"], "incomplete");
}

#[test]
fn the_end_of_a_stopped_search_is_no_place_to_stutter() {
    let spec = folder(LADDER, "SPECIFICATION Steady PROPERTY High");
    assert_eq!(run(&spec, "eval --max-depth 4")["result"], "incomplete");
    assert_eq!(run(&spec, "simulate --depth 4 --traces 2")["result"], "ok");
}

#[test]
fn a_simulation_checks_the_cycles_that_it_meets() {
    let violated = folder(LADDER, "SPECIFICATION Fair PROPERTY Returns High");
    let report = run(&violated, "simulate --traces 1");
    assert_eq!((&report["violated"], &report["loop"]["to"]), (&json!("High"), &json!(1)));

    let fair = folder(LADDER, "SPECIFICATION Fair PROPERTY Returns");
    assert_eq!(run(&fair, "simulate --traces 9")["result"], "ok");

    let unfair = folder(LADDER, "SPECIFICATION Round PROPERTY Returns");
    assert_eq!(run(&unfair, "simulate --traces 1")["loop"]["action"], "Stuttering");
}

#[test]
fn a_simulation_checks_every_successor_and_keeps_to_its_time() {
    let body = "VARIABLE n\nInit == n \\in 0..999\nNext == n' \\in 1000..9999\nFirst == n # 617\n\
         Later == n # 7121";
    let spec = folder(body, "");
    for (invariant, length) in [("First", 1), ("Later", 2)] {
        let report =
            run(&spec, &format!("simulate --traces 1 --depth 2 --seed 1 --inv {invariant}"));
        assert_eq!(report["trace"].as_array().unwrap().len(), length);
    }

    let round = folder(LADDER, "SPECIFICATION Round");
    let stopped = run(&round, "simulate --traces 9999999999 --timeout 0.2");
    assert_eq!(stopped["result"], "incomplete");
}

#[test]
fn a_finite_behaviour_that_violates_a_property_counts_as_for_an_invariant() {
    let finite = json!({"result": "invariant", "violated": "Latched", "trace": 5, "loop": null});
    check(LADDER, "SPECIFICATION Round PROPERTY Returns Latched", finite);
    check(LADDER, "SPECIFICATION Fair PROPERTY Latched", json!({"result": "property"}));

    let output = folder(LADDER, "SPECIFICATION Round PROPERTY Latched").run_line("tlc M");
    assert_eq!(output.code, 12);
    assert!(output.stdout.contains("Error: Temporal property Latched was violated."));
}
