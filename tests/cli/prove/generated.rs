//! `prove` against `eval`, on random protocols and on mutants of the project's specs. What is
//! proved must hold at several sizes, and what is refuted must fail at the constants that are
//! given.

use fastrand::Rng;

use super::{constants_of, eval_at, prove_in};
use crate::harness::{Folder, ROOT};
use crate::small_spec;

/// Compares the two on `Inv` of the module `M`. Gives the result of the proof. A failure shows
/// `spec`.
fn compare(folder: &Folder, spec: &str, sizes: &[&str]) -> String {
    let report = prove_in(folder, &["--timeout", "10"]);
    let result = report["result"].as_str().unwrap().to_owned();

    if result == "invariant" {
        assert_eq!(eval_at(folder, &constants_of(&report)), "invariant", "{spec}\n{report:#}");
    }
    for size in sizes.iter().filter(|_| result == "ok") {
        let constants: Vec<String> = size.split(' ').map(str::to_owned).collect();
        let found = eval_at(folder, &constants);
        assert!(
            ["ok", "incomplete", "assumption"].contains(&&*found),
            "{found} at {size} in {spec}"
        );
    }
    result
}

/// How many cases to try: some more than `quick` if the variable CASES is set.
fn cases(quick: usize) -> usize {
    std::env::var("CASES").map_or(quick, |cases| cases.parse().unwrap())
}

#[track_caller]
fn assert_both_occur(results: &[String]) {
    assert!(
        ["ok", "invariant"].iter().all(|it| results.iter().any(|result| result == it)),
        "{results:?}"
    );
}

/// Conditions on a node `n`, a round `r` and a value `v`. A `$` stands for any type of message.
const GUARDS: [&str; 9] = [
    r"~ \E m \in sent : m.type = $ /\ m.node = n /\ m.round = r",
    r"~ \E m \in sent : m.type = $ /\ m.round = r",
    r"\A m \in sent : m.type = $ /\ m.node = n => m.round < r",
    r"\E m \in sent : m.type = $ /\ m.round = r /\ m.value = v",
    r"\E m \in sent : m.type = $ /\ m.round + 1 = r /\ m.value = v",
    r"\A k \in Node : Message($, k, r, v) \in sent",
    r"2 * Cardinality({k \in Node : Message($, k, r, v) \in sent}) > Cardinality(Node)",
    r"2 * Cardinality({k \in Node : Message($, k, r, v) \in sent}) >= Cardinality(Node)",
    r"\A w \in Value : Message($, n, r, w) \notin sent",
];

const INVARIANTS: [&str; 5] = [
    r"\A x, y \in sent : x.type = $ /\ y.type = x.type /\ x.round = y.round => x.value = y.value",
    r"\A x, y \in sent : x.type = $ /\ y.type = x.type /\ x.round = y.round
       /\ x.node = y.node => x = y",
    r"\A x \in sent : x.type = $ => \E y \in sent : y.type = $ /\ y.value = x.value",
    r"\A x \in sent : x.type = $ => \E y \in sent : y.type = $ /\ y.round < x.round",
    r#"\A x, y \in sent : x.type = "b" /\ y.type = "b" /\ x.round = y.round => x.value = y.value"#,
];

fn filled(forms: &[&str], random: &mut Rng) -> String {
    let mut text = forms[random.usize(..forms.len())].to_owned();
    while text.contains('$') {
        text = text.replacen('$', ["\"a\"", "\"b\""][random.usize(..2)], 1);
    }
    text
}

#[test]
fn random_protocols() {
    let mut random = Rng::with_seed(1);
    let sizes = [
        "Node={} Value={v1} Nat={0}",
        "Node={n1} Value={v1,v2} Nat={0,1,2}",
        "Node={n1,n2} Value={v1,v2} Nat={0,1}",
        "Node={n1,n2,n3,n4} Value={v1,v2} Nat={0}",
    ];

    let mut results = Vec::new();
    for _ in 0..cases(14) {
        let mut action = |kind: &str| {
            let guards = [(); 2].map(|()| filled(&GUARDS, &mut random));
            let guard = guards[..random.usize(1..=2)].join(") /\\ (");
            format!("({guard}) /\\ sent' = sent \\cup {{Message(\"{kind}\", n, r, v)}}")
        };
        let spec = format!(
            "CONSTANTS Node, Value\nVARIABLE sent\nInit == sent = {{}}\n\
             Message(t, n, r, v) == [type |-> t, node |-> n, round |-> r, value |-> v]\n\
             A(n, r, v) == {}\nB(n, r, v) == {}\n\
             Next == \\E n \\in Node, r \\in Nat, v \\in Value : A(n, r, v) \\/ B(n, r, v)\n\
             Inv == {}",
            action("a"),
            action("b"),
            filled(&INVARIANTS, &mut random)
        );
        results.push(compare(&small_spec::folder(&spec, ""), &spec, &sizes));
    }
    assert_both_occur(&results);
}

/// What a mutation may put in place of what.
const MUTATIONS: [(&str, &str); 11] = [
    (" < ", " <= "),
    (" <= ", " < "),
    (" > ", " >= "),
    (" >= ", " > "),
    (" >= ", " <= "),
    (" = ", " # "),
    ("\\A ", "\\E "),
    ("~ \\E", "TRUE \\/ \\E"),
    (" # {}", " \\in SUBSET Q1"),
    ("{\"1b\", \"2b\"}", "{\"2b\"}"),
    ("{\"1b\", \"2b\"}", "{\"1b\"}"),
];

/// A module's text, with one change outside its comments.
fn mutant(text: &str, random: &mut Rng) -> String {
    let mut places = Vec::new();
    for (old, new) in MUTATIONS {
        let is_code = |&(at, _): &(usize, &str)| {
            let before = &text[..at];
            let line = before.rsplit('\n').next().unwrap();
            let gives_value = line.ends_with("sent") || line.ends_with("sent'");
            before.rfind("(*") <= before.rfind("*)") && !line.contains("\\*") && !gives_value
        };
        places.extend(text.match_indices(old).filter(is_code).map(|(at, _)| (at, old, new)));
    }

    let (at, old, new) = places[random.usize(..places.len())];
    format!("{}{new}{}", &text[..at], &text[at + old.len()..])
}

/// Compares the two on `spec` and on mutants of it, with the invariant `goal` of `properties`.
fn mutants(spec: &str, properties: &str, goal: &str, sizes: &[&str], count: usize) {
    let read = |name: &str| std::fs::read_to_string(format!("{ROOT}/specs/{name}.tla")).unwrap();
    let mut random = Rng::with_seed(2);
    let mutants = (0..cases(count)).map(|_| mutant(&read(spec), &mut random));

    let mut results = Vec::new();
    for mutant in std::iter::once(read(spec)).chain(mutants) {
        let folder = Folder::new()
            .file(&format!("{properties}.tla"), read(properties).replace("\nInv ==", "\nWhole =="))
            .file(&format!("{spec}.tla"), &mutant)
            .module("M", &format!("EXTENDS {properties}\nInv == {goal}"));
        results.push(compare(&folder, &mutant, sizes));
    }
    assert_both_occur(&results);
}

#[test]
fn mutants_of_the_election() {
    let sizes = [
        "Nodes={n1,n2} Quorums={{n1}} Terms={1,2}",
        "Nodes={n1,n2} Quorums={{}} Terms={1}",
        "Nodes={n1,n2,n3} Quorums={{n1,n2},{n1,n3},{n2,n3}} Terms={1}",
    ];
    mutants("Election", "Election", "OneLeader", &sizes, 8);
}

#[test]
fn mutants_of_paxos() {
    let sizes = [
        "Acceptors={a1} Quorums={{a1}} Values={v1,v2} Ballots={0,1,2}",
        "Acceptors={a1,a2} Quorums={{a1},{a2}} Values={v1,v2} Ballots={0,1}",
        "Acceptors={a1,a2,a3} Quorums={{a1,a2},{a1,a3},{a2,a3}} Values={v1,v2} Ballots={0,1}",
    ];
    mutants("PaxosSpec", "PaxosProp", "Whole /\\ Agree", &sizes, 8);
}
