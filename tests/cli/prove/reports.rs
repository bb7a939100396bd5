//! What `prove` prints and writes.

use serde_json::json;

use super::prove_in;
use crate::harness::{run, snapshot};
use crate::small_spec::folder;

#[test]
fn a_proof_from_nothing_prints_its_argument() {
    let output = run(&["prove", "specs/Election", "--inv", "OneLeader", "--solver", "builtin"]);
    snapshot("prove_election", &output.text());
}

#[test]
fn a_refutation_has_constants_and_a_behaviour() {
    let unguarded = ["--const", "Phase2a=UnguardedPhase2a", "--solver", "builtin"];
    let output = run(&[&["prove", "specs/PaxosSpec", "--inv", "Agree"], &unguarded[..]].concat());
    snapshot("prove_refuted", &output.text());
}

const TOKEN: &str = r#"CONSTANT Node
VARIABLES has, free
Init == has = {} /\ free = TRUE
Take(n) == free /\ has' = has \cup {n} /\ free' = FALSE
Give(n) == n \in has /\ has' = has \ {n} /\ free' = TRUE
Next == \E n \in Node : Take(n) \/ Give(n)
Inv == \A m, n \in has : m = n
Free == free => has = {}
Both == Inv /\ Free"#;

#[test]
fn an_invariant_that_is_not_inductive_gets_a_step_that_breaks_it() {
    // With the constant fixed, the search for a counterexample ends at once.
    let folder = folder(TOKEN, "");
    let output = folder.run_line("prove M --inv Inv --solver builtin --const Node={a,b}");
    snapshot("prove_not_inductive", &output.text());

    assert_eq!(folder.run_line("prove M --inv Both --solver builtin").code, 0);
}

#[test]
fn a_goal_must_follow_from_the_invariants_that_are_given() {
    let output = run(&[
        "prove",
        "specs/Election",
        "--inv",
        "TypeOK",
        "--implies",
        "OneLeader",
        "--solver",
        "builtin",
        "--json",
        "--const",
        "Nodes={a,b}",
        "--const",
        "Terms={1}",
        "--const",
        "Quorums={{a}}",
    ]);
    let report = output.json();

    assert_eq!((output.code, &report["open"]), (152, &json!(["OneLeader follows"])));
    assert_eq!(report["trace"].as_array().unwrap().len(), 1);
}

#[test]
fn what_cannot_be_encoded_is_named_with_its_place() {
    let spec = "VARIABLE x\nRECURSIVE Twice(_)\nTwice(n) == IF n = 0 THEN 0 ELSE 2 + Twice(n - 1)\n\
        Init == x = 0\nNext == x' = Twice(2)\nInv == x % 2 = 0";
    let report = prove_in(&folder(spec, ""), &[]);

    assert_eq!(report["result"], "incomplete");
    assert_eq!(report["error"]["message"], "Twice is recursive, which cannot be encoded");
    assert_eq!(report["error"]["location"], "M.tla:7:14");
}

#[test]
fn what_cannot_be_encoded_does_no_harm_where_the_proof_does_not_need_it() {
    let spec = "VARIABLES x, log\nInit == x = 0 /\\ log = \"\"\n\
        Next == (ENABLED (x' = 1)) /\\ x' = x + 1 /\\ log' = ToString(x)\nInv == x >= 0";
    assert_eq!(prove_in(&folder(spec, ""), &[])["result"], "ok");
}

#[test]
fn each_obligation_can_be_written_as_a_script() {
    let folder = folder(TOKEN, "");
    let report = folder.run_line("prove M --inv Both --solver builtin --json --emit out").json();

    let files = std::fs::read_dir(folder.path().join("out")).unwrap();
    let mut names: Vec<_> =
        files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    assert_eq!(report["obligations"]["total"], names.len());

    let name = names.iter().find(|name| name.contains("Give-keeps-Free")).unwrap();
    snapshot("prove_script", &folder.read(&format!("out/{name}")));
}

#[test]
fn a_run_that_is_out_of_time_is_incomplete() {
    let output = run(&["prove", "specs/PaxosProp", "--inv", "Agree", "--timeout", "0", "--json"]);
    assert_eq!((output.code, &output.json()["result"]), (152, &json!("incomplete")));
}
