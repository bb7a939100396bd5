//! What a configuration can say, and what a spec can ask about its own model.

use serde_json::json;

use crate::harness::Folder;
use crate::small_spec::{check, check_in, folder, message};

const DIAL: &str = r"
VARIABLE at
Init == at = 0
Up(n) == at' = (at + n) % 4
Rest == UNCHANGED at
Next == Rest \/ \E n \in 1..2 : Up(n)
Spec == Init /\ [][Next]_at /\ WF_at(Next)
Top == at = 3
Over == at = 4
Wraps == at' < at
Leaps == at' = at + 3
Low == at < 3
";

#[test]
fn a_file_may_hold_further_modules_and_the_configuration() {
    let text = "---- MODULE M ----\nEXTENDS Counting\nSmall == n < Size\n====\n\
         ---- MODULE Counting ----\nEXTENDS Naturals\nCONSTANT Size\nVARIABLE n\n\
         Zero == n = 0\nTick == n' = (n + 1) % Size\n====\n---- CONFIG M ----\n\
         CONSTANT Size = 6 \\* é\nINIT Zero NEXT Tick INVARIANT Small\n====\n";
    let spec = Folder::new().file("M.tla", text);

    check_in(&spec, &[], json!({"result": "ok", "distinct": 6}));
    check_in(&spec, &["--config", "M.tla"], json!({"result": "ok", "distinct": 6}));
    let output = spec.run_line("tlc -config M.tla M");
    assert!(output.stdout.contains("6 distinct states found"));

    let broken = Folder::new().file("M.tla", text.replace("NEXT Tick", "NEXT Tock"));
    let report = check_in(&broken, &[], json!({"result": "error"}));
    assert_eq!(report["error"]["location"], "M.tla:14:16");

    let without = check_in(&folder(DIAL, ""), &["--config", "M.tla"], json!({"result": "error"}));
    assert!(message(&without).contains("has no configuration in it"));
}

#[test]
fn a_possibility_must_be_reached() {
    let with =
        |sections: &str, expected| check(DIAL, &format!("SPECIFICATION Spec {sections}"), expected);
    with("_POSSIBLE Top Wraps Rest", json!({"result": "ok", "distinct": 4}));
    with("_POSSIBLE Top Over", json!({"result": "assumption", "violated": "Over"}));
    with("_POSSIBLE Leaps", json!({"result": "assumption", "violated": "Leaps"}));
    with(
        "_POSSIBLE Top CONSTRAINT Low",
        json!({"result": "assumption", "violated": "Top"}),
    );

    let counted = format!("INSTANCE _Possible{DIAL}Counted == _Counts = [Top |-> 3, Wraps |-> 3]");
    check(
        &counted,
        "SPECIFICATION Spec _POSSIBLE Top Wraps POSTCONDITION Counted",
        json!({"result": "ok"}),
    );

    let spec = folder(DIAL, "SPECIFICATION Spec _POSSIBLE Top Over");
    assert_eq!(spec.run_line("simulate M --traces 5 --json").json()["violated"], "Over");
}

#[test]
fn a_possibility_that_was_reached_before_a_checkpoint_counts() {
    let spec = folder(
        "VARIABLE n\nInit == n = 0\nNext == n < 9 /\\ n' = n + 1\nOne == n = 1",
        "INIT Init NEXT Next _POSSIBLE One",
    );

    assert_eq!(spec.run_line("eval M --no-deadlock --max-depth 4 --checkpoint saved").code, 152);
    assert_eq!(spec.run_line("eval M --no-deadlock --resume saved").code, 0);
}

#[test]
fn a_periodic_formula_can_end_an_endless_run() {
    let body = "VARIABLE n\nInit == n = 0\nNext == n' = n + 1\nNo == TLCGet(\"distinct\") < 1\n\
         Leave == TLCSet(\"exit\", TRUE)";
    let result = |formula: &str, command: &[&str]| {
        let spec = folder(body, &format!("INIT Init NEXT Next _PERIODIC {formula}"));
        spec.run(&[command, &["M", "--json"]].concat()).json()["result"].take()
    };

    assert_eq!(result("No", &["eval"]), "assumption");
    assert_eq!(result("Leave", &["simulate", "--traces", "9999999999"]), "incomplete");
}

#[test]
fn true_and_false_replace_any_operator() {
    check(
        DIAL,
        "SPECIFICATION Spec CONSTANT Up <- FALSE",
        json!({"result": "ok", "distinct": 1}),
    );
    check(
        DIAL,
        "SPECIFICATION Spec INVARIANT Low CONSTANT Low <- TRUE Rest <- FALSE",
        json!({"result": "ok"}),
    );
    check_in(
        &folder(DIAL, ""),
        &["--const", "Up=FALSE"],
        json!({"result": "ok", "distinct": 1}),
    );
}

#[test]
fn a_constant_cannot_be_replaced_by_what_varies() {
    let body = format!(
        "CONSTANTS Cap, Of(_){DIAL}Here == at + 1\nOne == 1\nVia == One + 1\nPlus(n) == at + n"
    );
    let with = |cap: &str, expected| {
        check(&body, &format!("SPECIFICATION Spec CONSTANTS Of <- Plus {cap}"), expected)
    };

    with("Cap <- Via", json!({"result": "ok"}));
    for cap in ["Cap <- Here", "Cap <- at", "Cap <- Via One <- Here"] {
        let report = with(cap, json!({"result": "error"}));
        assert!(message(&report).contains("the constant Cap mentions a variable"));
    }
}

#[test]
fn a_replacement_stays_out_of_an_instance() {
    let printed = |import: &str, shown: &str, args: &[&str], settings: &str| {
        let body = format!("VARIABLE v\nNine == 9\n{import}\nASSUME PrintT({shown})");
        let spec = folder(&body, &format!("CONSTANTS {settings}"))
            .module("Part", "VARIABLE v\nSize == 2\nUsed == Size");
        let output = spec.run(&[&["eval", "M"], args].concat());
        output.stdout.lines().next().unwrap().to_owned()
    };

    assert_eq!(printed("INSTANCE Part", "<<Size, Used>>", &[], "Size <- Nine"), "<<9, 2>>");
    assert_eq!(printed("INSTANCE Part", "<<Size, Used>>", &[], "Size = 9"), "<<9, 2>>");
    assert_eq!(
        printed("INSTANCE Part", "<<Size, Used>>", &[], "Size <- [Part] Nine"),
        "<<9, 9>>"
    );
    assert_eq!(
        printed("INSTANCE Part", "<<Size, Used>>", &["--const", "Size=7"], "Size = 9"),
        "<<7, 7>>"
    );

    let two = "A == INSTANCE Part\nB == INSTANCE Part";
    assert_eq!(printed(two, "<<A!Size, A!Used, B!Size>>", &[], "A!Size = 9"), "<<9, 2, 2>>");
}

#[test]
fn a_spec_needs_no_variables() {
    let body = "Idle == [][FALSE]_<<>>\nWrong == 1 > 2\nRight == 2 > 1";
    check(body, "SPECIFICATION Idle", json!({"result": "ok", "distinct": 0}));
    check(body, "SPECIFICATION Idle INVARIANT Right", json!({"result": "ok"}));
    check(body, "SPECIFICATION Idle INVARIANT Wrong", json!({"result": "invariant"}));
}

#[test]
fn a_spec_can_ask_about_its_model() {
    let questions = concat!(
        r#"
Names(part) == {it.name : it \in TLCGet("spec")[part]}
Steps == [][~Leaps]_at /\ []<>(at >= 0)
ASSUME Names("variables") = {"at"} /\ Names("inits") = {"Init"} "#,
        r#"/\ Names("actions") = {"Up", "Rest"}
ASSUME {a.context.n : a \in {b \in TLCGet("spec").actions : b.name = "Up"}} = {1, 2}
ASSUME Names("constraints") = {"Low"} /\ Names("impliedactions") = {"Steps"} "#,
        r#"/\ Names("invariants") = {}
ASSUME Names("impliedtemporals") = {"Steps"} /\ Cardinality(TLCGet("spec").temporals) = 1
ASSUME \A v \in TLCGet("spec").variables : v.location.module = "M" /\ v.location.beginLine = 3
ASSUME TLCSet("s:mood", 5) /\ TLCSet(2, 6) /\ TLCGet("all:named") = ("s:mood" :> <<5>>)"#
    );

    check(
        &format!("{DIAL}{questions}"),
        "SPECIFICATION Spec CONSTRAINT Low PROPERTY Steps",
        json!({"result": "ok"}),
    );
}

#[test]
fn a_simulation_knows_the_action_that_led_to_a_state() {
    let body = format!(
        r#"{DIAL}
Last == TLCGet("action")
Named == Last.name = IF TLCGet("level") = 1 THEN "Init" ELSE "Up"
Sized == [][at' = (at + Last'.context.n) % 4]_at
Unknown == Last.name = "UnnamedAction""#
    );
    let spec = folder(&body, "");

    let simulated = spec.run_line("simulate M --inv Named --prop Sized --traces 3");
    assert_eq!(simulated.code, 0, "{}", simulated.text());

    check_in(&spec, &["--inv", "Unknown"], json!({"result": "ok"}));
}

#[test]
fn a_dump_can_show_the_steps_that_are_not_followed() {
    let spec = folder(DIAL, "SPECIFICATION Spec CONSTRAINT Low");
    let dump = |options: &str| {
        assert_eq!(spec.run(&["tlc", "-dump", options, "graph", "M"]).code, 0);
        spec.read("graph.dot")
    };

    let constrained = dump("dot,actionlabels,constrained");
    assert!(constrained.contains(r#"1 -> 3 [label="Up(2)\nLow""#), "{constrained}");
    let beyond = r#"3 [label="at = 3",tooltip="at = 3",style = filled, fillcolor"#;
    assert_eq!(constrained.matches(beyond).count(), 1);
    assert!(!constrained.contains("0 -> 0"));

    let stuttering = dump("dot,stuttering");
    assert!(stuttering.contains("0 -> 0") && !stuttering.contains("at = 3"));
}
