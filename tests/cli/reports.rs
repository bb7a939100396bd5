//! What people see: each kind of error and of violation, as a snapshot with its input above it.

use crate::harness::{Folder, snapshot};

/// Runs a command on the module `M`, and compares its input and output with a snapshot.
fn check(name: &str, body: &str, config: &str, args: &[&str]) {
    let folder = Folder::new().module("M", body);
    let folder = if config.is_empty() {
        folder
    } else {
        folder.file("M.cfg", config)
    };

    let command = format!("$ tlars {}", args.join(" "));
    let output = folder.run(args).text();

    let mut parts = vec![body, config, &command, &output];
    parts.retain(|part| !part.is_empty());
    snapshot(name, &parts.join("\n\n"));
}

/// Does `check` for `eval`, on a module that extends the usual ones and has no configuration.
fn eval(name: &str, body: &str, args: &[&str]) {
    check(
        name,
        &format!("EXTENDS Integers, Sequences, TLC\n{body}"),
        "",
        &[&["eval", "M.tla", "--workers", "1"], args].concat(),
    );
}

#[test]
fn errors_in_a_module() {
    eval("error_syntax", "VARIABLE x\nInit == x = IF TRUE THEN 1\nNext == x' = x", &[]);
    eval(
        "error_names",
        "VARIABLE count\nInit == cuont = Cardinality({})\nNext == count'' = Len(<<>>, 1)",
        &[],
    );
}

#[test]
fn errors_in_a_model() {
    eval(
        "error_constants",
        "CONSTANTS Servers, MaxTerm\nVARIABLE x\nInit == x \\in Servers\nNext == x' = MaxTerm",
        &[],
    );
    eval(
        "error_unknown_invariant",
        "VARIABLE x\nInit == x = 0\nNext == x' = x\nTypeOK == TRUE",
        &["--inv", "TypeOk"],
    );
    eval(
        "error_temporal_invariant",
        "VARIABLE x\nInit == x = 0\nNext == x' = x\nLive == <>(x = 1)",
        &["--inv", "Live"],
    );
    eval("error_specification", "VARIABLE x\nSpec == x = 0 /\\ <>(x = 1)", &[]);
    check("error_configuration", "VARIABLE x\nInit == x = 0", "INIT Init", &["eval", "M"]);
    check("error_missing_file", "", "", &["parse", "Absent.tla"]);
}

#[test]
fn errors_in_evaluation() {
    eval(
        "error_unbounded",
        "VARIABLE x\nTerms == Nat\nInit == x = 0\nNext == \\E t \\in Terms : x' = t",
        &[],
    );
    eval(
        "error_unset",
        "VARIABLES a, b\nInit == a = 0 /\\ b = 0\nTick == a' = 1\n\
         Next == Tick \\/ UNCHANGED <<a, b>>",
        &[],
    );
    eval("error_read_early", "VARIABLE x\nInit == x = 0\nNext == x' > 0 /\\ x' = 1", &[]);

    let chain = "VARIABLE q\nInit == q = <<[size |-> 1], [sise |-> 2]>>\nSize(r) == r.size\n\
         Fits == Size(Head(q)) < 9\nNext == Fits /\\ q' = Tail(q)";
    eval("error_call_chain", chain, &[]);

    eval(
        "error_sorts",
        "VARIABLE x\nInit == x = \"none\"\nNext == x' = x\nInv == x # 0",
        &["--inv", "Inv"],
    );
    eval("error_recursion", "RECURSIVE F(_)\nF(n) == F(n + 1)\nASSUME F(0) = 0", &[]);
    eval("error_infinite_sets", "ASSUME (Nat \\ {0}) # (Nat \\ {0, -1})", &[]);
    eval(
        "error_assertion",
        "VARIABLE x\nInit == x = 0\nNext == x' = x + 1 /\\ Assert(x < 1, \"too far\")",
        &[],
    );
}

#[test]
fn violations() {
    let body = concat!(
        r#"VARIABLES pc, box
Init == pc = [p \in 1..2 |-> "idle"] /\ box = {}
Post(p) == pc[p] = "idle" /\ pc' = [pc EXCEPT ![p] = "sent"] "#,
        r#"/\ box' = box \cup {[from |-> p, body |-> p * p]}
Clear == box # {} /\ box' = {} /\ pc' = [p \in 1..2 |-> "idle"]
Next == Clear \/ \E p \in 1..2 : Post(p)
Spec == Init /\ [][Next]_<<pc, box>> /\ WF_box(Next)
Short(m) == m.body < 2 * m.from
Inv == box # {1} /\ \A m \in box : m.from \in 1..2 /\ Short(m)
Full == <>(\A p \in 1..2 : pc[p] = "sent")
Stuck == \E p \in 1..2 : Post(p)"#
    );

    eval("violation_invariant", body, &["--inv", "Inv"]);
    eval("violation_liveness", body, &["--prop", "Full"]);
    eval("violation_deadlock", body, &["--const", "Next=Stuck"]);
    eval("violation_assumption", "ASSUME Ordered == \\A a, b \\in 1..2 : a <= b", &[]);

    let idle = "VARIABLE x\nPick == CHOOSE n \\in 0..1 : TRUE\nInit == x = 0\nSet == x' = Pick\n\
         Use == x = 1 /\\ x' = x + 1\nNext == Set \\/ Use\nInv == x = 2 => FALSE";
    eval("warnings_and_coverage", idle, &["--inv", "Inv", "--coverage"]);
}

#[test]
fn looking_at_a_spec() {
    let body = "EXTENDS Naturals\nVARIABLE x\nInit == x \\in {0, 5}\nAdd(n) == x' = x + n\n\
         Next == \\E n \\in 1..2 : Add(n)\nSquares == {n * n : n \\in 1..3}";

    check("next_initial", body, "", &["next", "M"]);
    check("next_from_state", body, "", &["next", "M", "--state", "x = 7", "--json"]);
    check(
        "expr",
        body,
        "",
        &["expr", "[s \\in Squares |-> [z |-> s, a |-> Len(<<s>>)]]", "M"],
    );
}
