//! `tlars induct`.

mod generated;
mod soundness;

use serde_json::{Value as Json, json};

use crate::harness::{Folder, Output, run, snapshot};

/// Runs `induct` in the project's root.
fn induct(args: &str) -> Output {
    let args: Vec<&str> = ["induct"].into_iter().chain(args.split(' ')).collect();
    run(&args)
}

/// Runs `induct` on a module with this body.
fn on(body: &str, args: &str) -> Output {
    let body = format!("EXTENDS Integers, FiniteSets, Sequences\n{}", body.trim_start());
    Folder::new().module("M", &body).run_line(&format!("induct M {args}"))
}

/// The exit code, the result, what breaks the invariant, and whether the goal follows from it.
fn answer(output: &Output) -> Json {
    let object = output.json();
    json!([output.code, object["result"], object["broken_by"], object["implies"]])
}

const COUNTER: &str = r"
VARIABLE x
Init == x = 0
Up == x < 4 /\ x' = x + 2
Reset == x = 4 /\ x' = 0
Next == Up \/ Reset
Spec == Init /\ [][Next]_x
TypeOK == x \in 0..5
Even == x % 2 = 0
NotFive == x # 5
Positive == x > 0
Tight == x \in 0..4
";

#[test]
fn each_message_invariant_of_paxos_is_needed() {
    let output = induct(
        "specs/PaxosSpec --inv I11 --inv I12 --inv I13 --inv I14 --inv I15 --implies Agree \
         --needed",
    );
    snapshot("induct_paxos_needed", &output.text());
}

#[test]
fn agreement_alone_is_broken_by_a_vote_from_four_messages() {
    let output = induct("specs/PaxosSpec --inv Agree --json");
    assert_eq!(answer(&output), json!([12, "invariant", ["Phase2b"], null]));

    // Three votes of two quorums, and the proposal that the fourth answers.
    let report = output.json();
    let sent = report["trace"][0]["state"]["sent"].as_str().unwrap();
    assert_eq!(sent.matches("type").count(), 4);
}

#[test]
fn the_other_versions_of_paxos_are_inductive_and_imply_agreement() {
    let multi = "--choose-any NewProposals --const Slots={0} --const Proposers={p1}";
    for args in [
        "LamportPaxosProp",
        &format!("MultiPaxosProp {multi}"),
        &format!("MultiPaxosPreemptionProp {multi}"),
    ] {
        let output = induct(&format!("specs/{args} --inv Inv --implies Agree --json"));
        assert_eq!(answer(&output), json!([0, "ok", [], true]), "{args}");
    }
}

#[test]
fn an_invariant_need_not_be_inductive() {
    snapshot("induct_counter", &on(COUNTER, "--inv NotFive --implies Even").text());

    assert_eq!(
        answer(&on(COUNTER, "--inv Even --implies NotFive --json")),
        json!([0, "ok", [], true])
    );
    assert_eq!(
        answer(&on(COUNTER, "--inv Even --implies Positive --json")),
        json!([12, "invariant", [], false])
    );
    assert_eq!(
        answer(&on(COUNTER, "--inv Positive --json")),
        json!([12, "invariant", ["Init", "Reset"], null])
    );
    assert_eq!(
        on(COUNTER, "--inv Even --inv NotFive --needed --json").json()["needed"][1]["needed"],
        false
    );
}

#[test]
fn a_step_out_of_the_type_breaks_it() {
    let output = on(COUNTER, "--type Tight --json");
    assert_eq!(answer(&output), json!([12, "invariant", ["Up"], null]));
    assert_eq!(output.json()["trace"][1], json!({ "action": "Up", "state": { "x": "5" } }));
}

#[test]
fn only_some_witness_of_a_choose_breaks_the_invariant() {
    let spec = "VARIABLE x\nAny(n) == CHOOSE y \\in 0..3 : y >= n\nInit == x = 0\n\
                Next == x' = Any(x)\nTypeOK == x \\in 0..3\nInv == x < 2";

    assert_eq!(on(spec, "--inv Inv").code, 0);
    assert_eq!(on(spec, "--inv Inv --choose-any Any").code, 12);
}

#[test]
fn subsets_of_forty_elements_are_not_listed() {
    let spec = r"
VARIABLES on, done
Init == on = {} /\ done = FALSE
Grow == \E S \in SUBSET (1..40) : Cardinality(S) = 20 /\ on' = on \cup S /\ UNCHANGED done
Finish == done' = TRUE /\ UNCHANGED on /\ \E S \in SUBSET on : \E k \in S : k + 1 \in S
Next == Grow \/ Finish
TypeOK == on \subseteq 1..40 /\ done \in BOOLEAN
Enough == done => \E S \in SUBSET on : \E k \in S : k + 1 \in S
Empty == on = {}";

    assert_eq!(answer(&on(spec, "--inv Enough --json")), json!([0, "ok", [], null]));
    assert_eq!(
        answer(&on(spec, "--inv Empty --json")),
        json!([12, "invariant", ["Grow"], null])
    );
}

#[test]
fn the_lemmas_of_paxos_hold() {
    let theorems = induct("specs/PaxosProof --theorems --json").json()["theorems"].clone();
    let results: Vec<&Json> =
        theorems.as_array().unwrap().iter().map(|theorem| &theorem["result"]).collect();
    assert_eq!(results, ["holds"; 5]);
}

#[test]
fn theorems_hold_or_are_refuted_or_skipped() {
    let theorems = r"
LEMMA Start == Init => Even
LEMMA Step == TypeOK /\ Even /\ Next => Even'
LEMMA Stays == TypeOK /\ Next => Tight'
LEMMA Sequent == ASSUME NEW k \in 1..2, x = 2 * k PROVE Even
LEMMA Typed == Even => NotFive
LEMMA Unbounded == \A k : k = k
THEOREM Spec => []NotFive
THEOREM Small == Spec => [](x < 4)
THEOREM Live == Spec => <>(x = 4)";

    snapshot("induct_theorems", &on(&format!("{COUNTER}{theorems}"), "--theorems").text());
}

#[test]
fn what_cannot_be_grounded_is_an_error_at_that_expression() {
    let spec = |rest: &str| format!("VARIABLES x, y\nInit == x = 0 /\\ y = 0\n{rest}");
    let step = "Next == x' = y /\\ y' = x\n";
    let cases = [
        format!("{step}TypeOK == x \\in Nat /\\ y \\in 0..1"),
        format!("{step}TypeOK == x \\in 0..1"),
        format!("{step}Types == x \\in 0..1"),
        "Next == x' = y\nTypeOK == x \\in 0..1 /\\ y \\in 0..1".to_owned(),
        "Next == x' = <<0, 1>>[y] /\\ y' = 1\nTypeOK == x \\in {0} /\\ y \\in 0..1".to_owned(),
    ];

    snapshot("induct_errors", &cases.map(|case| on(&spec(&case), "").text()).join("\n\n"));
}

#[test]
fn a_bound_beside_an_infinite_set_gives_a_range() {
    let spec = r"EXTENDS Integers, Sequences
VARIABLES q, n, f
Init == q = <<>> /\ n = 0 /\ f = [k \in {1, 2} |-> 0]
Put == Len(q) < 3 /\ q' = Append(q, 7) /\ n' = n + 1 /\ UNCHANGED f
Get == q # <<>> /\ q' = Tail(q) /\ n' = n - 1 /\ f' = [f EXCEPT ![1] = -1]
Next == Put \/ Get
Sets == q \in Seq({7, 8}) /\ n \in Nat /\ f \in [{1, 2} -> Int]
TypeOK == Sets /\ Len(q) <= 3 /\ 4 > n /\ \A k \in {1, 2} : -1 <= f[k] /\ f[k] < 1
Short == Sets /\ Len(q) < 3 /\ n <= 3 /\ \A k \in {1, 2} : f[k] >= -1 /\ f[k] \in -9..0
Inv == n = Len(q)";
    let folder = Folder::new().module("M", spec);
    assert_eq!(folder.run_line("induct M --inv Inv").code, 0);

    // The longest sequences and the largest numbers are in the range.
    let report = folder.run_line("induct M --inv Inv --type Short --json").json();
    assert_eq!(report["broken_by"], serde_json::json!(["Put"]));
    let report = folder.run_line("induct M --inv TypeOK --json").json();
    assert_eq!(report["broken_by"], serde_json::json!(["Put", "Get"]));

    folder.run_line("induct M --inv Inv --type Sets").assert_exit(75, "Seq");
}
