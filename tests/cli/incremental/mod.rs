//! `translate --to incremental`: the result has the behaviours of its source, and its invariants
//! hold.

mod generated;
mod soundness;

use proptest::prelude::*;
use proptest::sample::select;

use crate::harness::{Folder, Output, ROOT, fixed_cases, snapshot};

/// A copy of one of the project's specs, with its configuration.
fn spec(name: &str) -> Folder {
    let mut folder = Folder::new();
    for file in [format!("{name}.tla"), format!("{name}.cfg")] {
        let bytes = std::fs::read(format!("{ROOT}/specs/{file}")).unwrap();
        folder = folder.file(&file, bytes);
    }
    folder
}

/// Runs a command that must exit with 0. If it does not, `New.tla` is shown too.
#[track_caller]
fn succeed(folder: &Folder, command: &[&str], options: &[&str]) -> Output {
    let output = folder.run(&[command, options].concat());
    let result = std::fs::read_to_string(folder.path().join("New.tla")).unwrap_or_default();
    assert_eq!(output.code, 0, "{command:?}: {}\n{result}", output.text());
    output
}

/// Writes `New.tla`, checks it against its source, and gives its text and what was said about it.
#[track_caller]
fn check(folder: &Folder, name: &str, options: &[&str]) -> (String, String) {
    let translate = ["translate", name, "--to", "incremental", "--output", "New.tla"];
    let said = succeed(folder, &translate, &[]).stderr;

    succeed(folder, &["compare", name, "New", "--no-deadlock"], options);
    succeed(folder, &["eval", "New", "--inv", "IncrementalInv", "--no-deadlock"], options);
    (folder.read("New.tla"), said)
}

/// Translates `M.tla` and checks the result against it, whether or not a variable is added. Gives
/// what was said.
#[track_caller]
fn check_if_kept(folder: &Folder, translating: &[&str], running: &[&str]) -> String {
    let translate = ["translate", "M", "--to", "incremental", "--output", "New.tla"];
    let said = succeed(folder, &translate, translating).stderr;

    if said.contains("Added ") {
        succeed(folder, &["compare", "M", "New", "--no-deadlock", "--workers", "1"], running);
        succeed(
            folder,
            &["eval", "New", "--inv", "IncrementalInv", "--no-deadlock", "--workers", "1"],
            running,
        );
    }
    said
}

#[test]
fn basic_paxos_gets_the_variables_of_lamport() {
    let folder = spec("PaxosSpec");
    let options = ["--config", "PaxosSpec.cfg", "--const", "Ballots=0..1"];

    let (text, _) = check(&folder, "PaxosSpec", &options);
    assert!(
        text.contains("/\\ m.bal > maxBal_1b_2b[a]")
            && text.contains("/\\ m.bal >= maxBal_1b_2b[a]"),
        "{text}"
    );

    let lamport = format!("{ROOT}/specs/LamportPaxosSpec.tla");
    let vote = |field| format!("[a \\in Acceptors |-> IF highestBal_2b[a] = {{}} THEN {field}]");
    let ballot = format!("maxVBal={}", vote("-1 ELSE (CHOOSE m \\in highestBal_2b[a] : TRUE).bal"));
    let value = format!("maxVal={}", vote("None ELSE (CHOOSE m \\in highestBal_2b[a] : TRUE).val"));
    let maps = ["maxBal=maxBal_1b_2b", &ballot, &value].map(|map| ["--map", map]);
    let compare = [&["compare", "New", &lamport], maps.as_flattened()].concat();
    succeed(&folder, &compare, &options);
}

#[test]
fn both_multi_paxos_specs_stay_the_same() {
    for name in ["MultiPaxosSpec", "MultiPaxosPreemptionSpec"] {
        let config = format!("{name}.cfg");
        let sizes = ["Proposers={p}", "Acceptors={a, b}", "Quorums={{a, b}}", "Slots={0}"]
            .map(|size| ["--const", size]);
        let options =
            [&["--config", &config, "--choose-any", "NewProposals"], sizes.as_flattened()].concat();

        let (text, _) = check(&spec(name), name, &options);
        assert!(text.contains("m.bal > maxBal_1b_2b[a]"));
    }
}

#[test]
fn each_kind_of_query_is_kept() {
    let folder = Folder::new().file("Auction.tla", include_str!("../../translate/Auction.tla"));
    let (text, said) = check(&folder, "Auction", &[]);
    snapshot("incremental_auction", &(said + &text));
}

#[test]
fn a_name_bound_inside_a_let_is_not_one_of_the_place_that_uses_it() {
    let body = r"EXTENDS Naturals, FiniteSets
VARIABLE s
Init == s = {}
Next == LET big == {big \in 1..4 : big > 2}
            small == {n \in 1..4 : n < 3}
        IN \E n \in 1..4 : /\ Cardinality({m \in s : m \in big}) < 2
                           /\ Cardinality({m \in s : m \in small}) < n
                           /\ s' = s \cup {n}";

    let (text, said) = check(&Folder::new().module("M", body), "M", &[]);
    assert!(!said.contains("left alone"), "{said}");
    assert!(!text.contains("Cardinality({m \\in s : m \\in small})"), "{text}");
}

#[test]
fn a_set_that_may_shrink_is_left_alone() {
    for (other, reason) in [
        (r"s' = s \ {1}", "may change `s`"),
        (r"Put(s, {})", "may change `s`"),
        (r"<<s>>' = <<{}>>", "may change `s`"),
    ] {
        let body = format!(
            "VARIABLE s\nPut(v, e) == v' = e\nInit == s = {{}}\n\
             Next == ((\\E x \\in s : x = 1) /\\ s' = s \\cup {{2}}) \\/ {other}"
        );
        let folder = Folder::new().module("M", &body);

        let output = succeed(&folder, &["translate", "M", "--to", "incremental"], &[]);
        assert!(
            output.stderr.contains(reason) && output.stdout.contains(&body),
            "{}",
            output.text()
        );
    }
}

#[test]
fn a_module_without_its_own_behaviour_is_refused() {
    let folder = Folder::new().module("A", "VARIABLE s").module("B", "EXTENDS A");
    for (name, words) in
        [("A", "no behaviour"), ("B", "declared in a module that this one extends")]
    {
        let output = folder.run(&["translate", name, "--to", "incremental"]);
        output.assert_exit(150, words);
    }
}

/// A query about the set `s`, in terms of the parameters `k` and `n` of an action.
fn guard() -> impl Strategy<Value = String> {
    let shapes = [
        r"\A m \in SET : n REL m.n",
        r"\A m \in s : m.k = k => m.n REL n - 2",
        r"\E m \in SET : m.k # k /\ m.n REL n - 2",
        r"\E m \in SET : m.n + 1 REL n",
        r"[k |-> k, n |-> n] \in SET \/ n \notin {m.n + 1 : m \in SET}",
        r"Cardinality(SET) REL 1",
        r"Cardinality({m.n : m \in SET}) REL 1",
        r"SET = {} \/ \E m \in {m \in SET : \A o \in SET : m.n REL o.n} : m.k = k",
        r"SET # {} => (CHOOSE m \in SET : \A o \in SET : o.n <= m.n).n REL n",
        r"LET mine == SET IN \A m \in mine : m.n = n",
    ];
    let sets = ["s", "Of(k)", "Of(1 - k)", r"{e \in Of(0) : e.n # n}"];
    let relations = [">", ">=", "<", "<="];

    (select(shapes.to_vec()), select(sets.to_vec()), select(relations.to_vec()))
        .prop_map(|(shape, set, relation)| shape.replace("SET", set).replace("REL", relation))
}

proptest! {
    #![proptest_config(fixed_cases(24))]

    #[test]
    fn generated_guards_keep_their_meaning(
        guards in [guard(), guard()],
        numbers in select(vec!["0..2", "-2..0"]),
        start in select(vec!["{}", "{[k |-> 0, n |-> 1]}"]),
    ) {
        let [first, second] = guards;

        // The guards' values go into the state, so that a wrong one cannot hide behind a step that
        // is enabled anyway.
        let body = format!(r"
EXTENDS Integers, FiniteSets
VARIABLES s, seen
Of(k) == {{e \in s : e.k = k}}
Add(k, n) == /\ Cardinality(s \cup {{[k |-> k, n |-> n]}}) < 4
             /\ s' = {{[k |-> k, n |-> n]}} \cup s
             /\ seen' = <<\E e \in s : e.k = k, {first}, {second}>>
Init == s = {start} /\ seen = <<>>
Next == \E k \in 0..1, n \in {numbers} : Add(k, n)");

        check(&Folder::new().module("M", &body), "M", &[]);
    }
}
