//! Invariants that a careless encoding would prove, each beside one that does hold.

use serde_json::json;

use super::{constants_of, eval_at, prove_in};
use crate::harness::{Folder, warning_codes};
use crate::small_spec::folder;

/// A spec in which `x` gets any value of `start`, and keeps it.
fn still(declarations: &str, start: &str, invariant: &str) -> String {
    format!(
        "{declarations}\nVARIABLE x\nInit == x \\in {start}\nNext == UNCHANGED x\n\
         Inv == {invariant}"
    )
}

#[track_caller]
fn assert_proved(spec: &str) {
    assert_eq!(prove_in(&folder(spec, ""), &[])["result"], "ok", "{spec}");
}

/// Asserts that there is no proof. A search for a counterexample would only take time.
#[track_caller]
fn assert_not_proved(spec: &str) {
    assert_ne!(prove_in(&folder(spec, ""), &["--timeout", "0.7"])["result"], "ok", "{spec}");
}

/// Asserts that the invariant is refuted, at constants where `eval` finds the same. Gives those.
#[track_caller]
fn refuted(spec: &str) -> Vec<String> {
    let folder = folder(spec, "");
    let report = prove_in(&folder, &[]);
    assert_eq!(
        (&report["result"], &report["violated"]),
        (&json!("invariant"), &json!("Inv")),
        "{spec}"
    );

    let constants = constants_of(&report);
    assert_eq!(eval_at(&folder, &constants), "invariant", "{spec}");
    constants
}

#[test]
fn a_constant_set_may_be_empty() {
    for invariant in [
        "\\E s \\in S : TRUE",
        "(\\A s \\in S : x = 1) => x = 1",
        "Cardinality(S) > x",
        "{s \\in S : x = 0} # {}",
    ] {
        assert_eq!(refuted(&still("CONSTANT S", "{0}", invariant)), ["S={}"]);
        assert_proved(&still("CONSTANT S\nASSUME S # {}", "{0}", invariant));
    }
}

#[test]
fn constant_sets_may_overlap_and_a_constant_may_be_in_one() {
    refuted(&still("CONSTANT S, T", "S", "x \\notin T"));
    assert_proved(&still("CONSTANT S, T\nASSUME S \\cap T = {}", "S", "x \\notin T"));

    refuted(&still("CONSTANT S, Nil", "S", "x # Nil"));
    assert_proved(&still("CONSTANT S\nNil == CHOOSE v : v \\notin S", "S", "x # Nil"));
    assert_not_proved(&still("CONSTANT S", "S", "x # \"none\""));
    assert_not_proved(&still("CONSTANT S", "S", "x # [a |-> 1] /\\ x # 1 /\\ x # {}"));
}

#[test]
fn what_holds_only_for_small_constants_is_refuted_at_larger_ones() {
    let collects =
        "CONSTANT S\nVARIABLE x\nInit == x = {}\nNext == \\E s \\in S : x' = x \\cup {s}";
    let found = refuted(&format!("{collects}\nInv == Cardinality(x) < 7"));
    assert_eq!(found, ["S={s1, s2, s3, s4, s5, s6, s7}"]);
    assert_proved(&format!(
        "{collects}\nInv == x \\subseteq S /\\ Cardinality(x) <= Cardinality(S)"
    ));

    let counts = "CONSTANT N\nVARIABLE x\nInit == x = 0\nNext == x < N /\\ x' = x + 1";
    assert_eq!(refuted(&format!("{counts}\nInv == x <= 300")), ["N=301"]);
    assert_eq!(refuted(&format!("{counts}\nInv == x <= N")), ["N=-1"]);
    assert_proved(&format!("{counts}\nASSUME N \\in Nat\nInv == x <= N"));
}

#[test]
fn quorums_must_be_large_enough_to_meet() {
    let meet = |size: &str| {
        let quorums = format!("{{Q \\in SUBSET S : {size}}}");
        still("CONSTANT S", &format!("{quorums} \\X {quorums}"), "x[1] \\cap x[2] # {}")
    };
    assert_proved(&meet("2 * Cardinality(Q) > Cardinality(S)"));
    assert_proved(&meet("Cardinality(Q) > Cardinality(S) \\div 2"));
    refuted(&meet("2 * Cardinality(Q) >= Cardinality(S)"));
}

#[test]
fn only_finite_sets_are_counted() {
    assert_not_proved(&still("", "{0}", "Cardinality(Nat) >= x"));
    assert_not_proved(&still("", "SUBSET Nat", "Cardinality(x) >= 0"));
    assert_not_proved(&still("CONSTANT S", "{0}", "IsFiniteSet(S)"));
    assert_proved(&still("", "SUBSET (0..9)", "Cardinality(x) <= 10"));
}

#[test]
fn only_integers_with_a_bound_have_a_greatest() {
    let has_greatest = "x # {} => \\E m \\in x : \\A n \\in x : n <= m";
    assert_not_proved(&still("", "SUBSET Nat", has_greatest));
    assert_proved(&still("CONSTANT N", "SUBSET (0..N)", has_greatest));
}

#[test]
fn nothing_is_known_of_a_choose_but_that_it_is_a_witness() {
    assert_not_proved(&still("", "{CHOOSE n \\in {1, 2} : TRUE}", "x = 1"));
    assert_proved(&still("", "{CHOOSE n \\in {1, 2} : TRUE}", "x \\in {1, 2}"));
    assert_not_proved(&still("CONSTANT S", "{CHOOSE s \\in S : TRUE}", "x \\in S"));
    assert_not_proved(&still("", "{0}", "(CHOOSE n \\in Nat : n < x) \\in Nat"));

    // Two that are written alike but for a field's name need not agree in it.
    let [a, b] = ["a", "b"].map(|it| format!("(CHOOSE r \\in [{it} : 0..1] : TRUE).{it}"));
    assert_not_proved(&still("", "{0}", &format!("{a} = {b}")));
    assert_proved(&still("", "{0}", &format!("{a} = {a}")));
}

#[test]
fn an_expression_with_no_value_proves_nothing() {
    for invariant in [
        "[n \\in {1} |-> 1][x] = 1",
        "[a |-> 1].b = [a |-> 1].b",
        "1 \\div x \\in Int",
        "Head(<<>>) \\in Nat",
        "(CASE x = 1 -> 1) = 1",
        "(CASE x = 0 -> 1 [] x < 1 -> 2) = 1",
        "\"a\" < x \\/ \"a\" >= x",
        "x # \"a\"",
    ] {
        assert_not_proved(&still("", "{0}", invariant));
    }
}

#[test]
fn a_step_that_leaves_a_variable_open_keeps_nothing_of_it() {
    let start = "VARIABLES x, y\nInit == x = 0 /\\ y = 0\nInv == y = 0";
    assert_not_proved(&format!("{start}\nNext == x' = 1"));
    assert_not_proved(&format!("{start}\nSpec == Init /\\ [][x' = 1 /\\ y' = y]_x"));
    assert_not_proved(&format!("{start}\nNext == x' = 1 /\\ y' > y"));
    assert_proved(&format!("{start}\nSpec == Init /\\ [][y' = x' - 1 /\\ x' = 1]_<<x, y>>"));
}

#[test]
fn an_argument_is_read_in_the_state_of_its_use() {
    let start = "VARIABLE x\nInit == x = 0\nRise(v) == v' = v + 1\nNext == Rise(x)";
    assert_eq!(refuted(&format!("{start}\nInv == x < 2")), [""; 0]);
    assert_proved(&format!("{start}\nInv == x >= 0"));
}

#[test]
fn an_instance_has_its_own_constants() {
    let spec = |invariant: &str| {
        let body = format!(
            "CONSTANT N\nVARIABLE x\nI == INSTANCE Up WITH Top <- N + 1, v <- x\n\
             Init == I!Init\nNext == I!Next\nInv == {invariant}\nASSUME N \\in Nat"
        );
        let up = "EXTENDS Naturals\nCONSTANT Top\nVARIABLE v\nInit == v = 0\n\
            Next == v < Top /\\ v' = v + 1";
        prove_in(&folder(&body, "").module("Up", up), &[])["result"].clone()
    };
    assert_eq!(spec("x <= N + 1"), "ok");
    assert_eq!(spec("x <= N"), "invariant");
}

#[test]
fn a_failure_that_only_a_cut_nat_has_is_no_refutation() {
    // Each is true, and false if Nat is taken to be `0..k` everywhere.
    let start = "VARIABLE x\nInit == x = 0\nRECURSIVE Same(_)\nSame(n) == n";
    for rest in [
        "Next == \\E n \\in Nat : x' = Same(n + 1)\nInv == x \\in Nat",
        "Next == (\\A n \\in Nat : Same(n) < 2) /\\ x' = 1\nInv == x = 0",
        "Next == x < 9 /\\ x' = Same(x + 1)\nInv == \\E n \\in Nat : n > x",
    ] {
        let report = prove_in(&folder(&format!("{start}\n{rest}"), ""), &["--timeout", "1"]);
        assert_eq!(report["result"], "incomplete", "{rest}");
    }
}

#[test]
fn a_configuration_gives_only_the_behaviour() {
    let spec = "CONSTANT N\nVARIABLE x\nStart == x = 0\nStep == x < N /\\ x' = x + 1\n\
        Idle == x' = x\nInv == x < 3\nFew == x < 2";
    let config = "INIT Start NEXT Step CONSTANT N = 2 CONSTRAINT Few INVARIANT Few";
    assert_eq!(prove_in(&folder(spec, config), &[])["result"], "invariant");

    let fixed = prove_in(&folder(spec, config), &["--const", "N=2"]);
    assert_eq!(
        (&fixed["result"], &fixed["assumes"]),
        (&json!("ok"), &json!(["N=2, by --const"]))
    );

    let replaced = prove_in(&folder(spec, &format!("{config} CONSTANT Step <- Idle")), &[]);
    assert_eq!(replaced["result"], "invariant");
    assert_eq!(warning_codes(&replaced), ["replacement-ignored"]);

    folder(spec, config)
        .run_line("prove M")
        .assert_exit(151, "prove needs an invariant");
}

#[test]
fn hypotheses_that_contradict_each_other_get_a_warning() {
    let no_number = "CONSTANT N\nASSUME N \\in Nat /\\ N < 0";
    let no_set = "CONSTANT S\nASSUME S # {} /\\ \\A s \\in S : s \\notin S";
    let no_step = "VARIABLE x\nInit == x = 0\nInc == x' = x + 1 /\\ UNCHANGED x\nNext == Inc";
    for (spec, code) in [
        (still(no_number, "{0}", "x = 1"), "contradictory-assumptions"),
        (still(no_set, "S", "FALSE"), "contradictory-assumptions"),
        (still("", "{n \\in Nat : n < 0}", "x = 1"), "no-states"),
        (format!("{no_step}\nInv == x = 0"), "idle-action"),
    ] {
        let report = prove_in(&folder(&spec, ""), &[]);
        assert_eq!(report["result"], "ok", "{spec}");
        assert_eq!(warning_codes(&report), [code], "{spec}");
    }
}

#[test]
fn what_is_assumed_is_listed_unless_an_assume_says_it() {
    let assumes = |assumption: &str| {
        let invariant = "x >= 0 \\/ x < N \\/ N < 0 \\/ Cardinality(S) < 0";
        let report = prove_in(
            &folder(
                &still(&format!("CONSTANT S, N\n{assumption}"), "{s \\in S : s >= 0}", invariant),
                "",
            ),
            &[],
        );
        assert_eq!(report["result"], "ok");
        report["assumes"].clone()
    };
    assert_eq!(assumes(""), json!(["S holds integers", "N is an integer", "S is finite"]));
    assert_eq!(assumes("ASSUME S \\subseteq Int /\\ N \\in Nat /\\ IsFiniteSet(S)"), json!([]));
}

#[test]
fn a_constant_that_is_used_as_a_set_may_be_a_model_value() {
    let assumption = "CONSTANT S, Default, Nil\nASSUME Default \\in (SUBSET S) \\cup {Nil}";
    let folder = folder(&still(assumption, "{Default}", "x # Nil"), "");
    assert_ne!(prove_in(&folder, &["--const", "Nil=Nil", "--timeout", "0.7"])["result"], "ok");
}

#[test]
fn two_variables_with_one_name_are_two() {
    let part = |name: &str, value: usize| {
        format!("VARIABLE y\n{name} == y\nStart{name} == y = {value}\nKeep{name} == y' = y")
    };
    let whole = "EXTENDS One, Other\nVARIABLE x\nInit == StartA /\\ StartB /\\ x = TRUE\n\
        Next == KeepA /\\ KeepB /\\ x' = (A = B)\nInv == x";
    let folder = Folder::new().module("One", &part("A", 0)).module("Other", &part("B", 1));
    assert_eq!(prove_in(&folder.module("M", whole), &[])["result"], "invariant");
}

#[test]
fn a_cut_does_not_tell_two_equal_chooses_apart() {
    let start = "{CHOOSE a \\in Int : a = 1 \\/ a = -3 * 3}";
    let invariant = "x = (CHOOSE a \\in {1, -3 * 3} : TRUE) /\\ Same(TRUE)";
    let folder = folder(&still("RECURSIVE Same(_)\nSame(b) == b", start, invariant), "");
    assert_eq!(prove_in(&folder, &["--timeout", "1"])["result"], "incomplete");
}

#[test]
fn a_stand_in_for_any_value_is_not_taken_at_its_word() {
    assert_not_proved(&still("INSTANCE Apalache", "{Gen(3)}", "x = {}"));
}
