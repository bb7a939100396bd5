//! `tlars prove` on written proofs, with the built-in prover.

use fastrand::Rng;
use serde_json::{Value as Json, json};

use crate::harness::{Folder, run, snapshot, warning_codes};

/// A counter that goes up in twos, with a proof that it stays even and within bounds.
const EVEN: &str = r"
EXTENDS Integers, TLAPS
VARIABLE x
Init == x = 0
Next == x' = IF x < 6 THEN x + 2 ELSE 0
Spec == Init /\ [][Next]_x
Inv == x \in 0..6 /\ x % 2 = 0
LEMMA Kept == Inv /\ Next => x' \in 0..6 /\ x' % 2 = 0
BY DEF Inv, Next
THEOREM Invariant == Spec => []Inv
<1>1. Init => Inv
  BY DEF Init, Inv
<1>2. Inv /\ [Next]_x => Inv'
  BY Kept DEF Inv
<1> QED
  BY <1>1, <1>2, PTL DEF Spec
THEOREM Safe == Spec => [](x >= 0 /\ x + 1 <= 7 /\ x # 3)
<1>1. Inv => x >= 0 /\ x + 1 <= 7 /\ x # 3
  BY DEF Inv
<1> QED
  BY <1>1, Invariant, PTL
";

fn module(body: &str) -> Folder {
    Folder::new().module("M", body)
}

/// The JSON report on the module `M`, with some more arguments.
fn check(folder: &Folder, args: &str) -> Json {
    let output = folder.run_line(&format!("prove M --solver builtin --json {args}"));
    let report = output.json();
    let code = match report["result"].as_str().unwrap() {
        "ok" => 0,
        "invariant" => 12,
        _ => 152,
    };
    assert_eq!(output.code, code, "{}", output.text());
    report
}

/// The name and the result of each theorem in a report.
fn results(report: &Json) -> Vec<(&str, &str)> {
    let theorems = report["theorems"].as_array().unwrap().iter();
    theorems
        .map(|it| (it["name"].as_str().unwrap(), it["result"].as_str().unwrap()))
        .collect()
}

/// Asserts that, of a module in `tests/proofs`, just the theorems named `Good...` are proved.
fn assert_only_the_good_are_proved(name: &str) {
    let path = format!("tests/proofs/{name}");
    let report = run(&["prove", &path, "--solver", "builtin", "--json", "--fresh"]).json();
    let results = results(&report);
    assert!(results.len() > 20, "{report}");
    for (theorem, result) in results {
        assert_eq!(result == "proved", theorem.starts_with("Good"), "{theorem} is {result}");
    }
}

#[test]
fn each_axiom_of_the_encoding_says_enough_and_no_more() {
    assert_only_the_good_are_proved("Encoding");
}

#[test]
fn each_kind_of_step_means_what_it_should() {
    assert_only_the_good_are_proved("Steps");
}

#[test]
fn primes_temporal_logic_and_instances_prove_nothing_false() {
    assert_only_the_good_are_proved("Actions");
}

#[test]
fn the_proof_of_paxos_is_checked() {
    let output = run(&["prove", "specs/PaxosProof.tla", "--solver", "builtin", "--fresh"]);
    snapshot("prove-written-paxos", &output.text());
}

#[test]
fn a_damaged_statement_is_not_proved() {
    let mut random = Rng::with_seed(16);
    let is_claim = |line: &&str| line.starts_with(['L', 'T', '<']);
    let claims: Vec<&str> =
        EVEN.lines().filter(is_claim).filter(|it| !it.contains("QED")).collect();
    let damages = [
        (" 0", " 1"),
        ("..6", "..4"),
        (" 7", " 6"),
        (" 3", " 2"),
        (" = ", " # "),
        (">=", ">"),
        ("<=", "<"),
        ("% 2", "% 4"),
        ("Spec =>", "[][Next]_x =>"),
        ("Inv /\\ ", ""),
        ("Init => ", ""),
        ("Inv => ", "Inv' => "),
        ("[]Inv", "[]Init"),
        ("Inv'", "Init'"),
    ];

    let mut tried = 0;
    while tried < 12 {
        let claim = claims[random.usize(..claims.len())];
        let (right, wrong) = damages[random.usize(..damages.len())];
        let places: Vec<usize> = claim.match_indices(right).map(|(at, _)| at).collect();
        let Some(&at) = random.choice(&places) else { continue };

        let damaged = format!("{}{wrong}{}", &claim[..at], &claim[at + right.len()..]);
        let report = check(&module(&EVEN.replacen(claim, &damaged, 1)), "");
        assert_ne!(results(&report)[2], ("Safe", "proved"), "{damaged}");
        tried += 1;
    }
}

#[test]
fn a_failed_step_is_shown_with_its_facts_and_a_hint() {
    let lacking = EVEN.replace("DEF Init, Inv", "DEF Inv").replace("BY Kept DEF", "BY DEF");
    let lacking = lacking.replace("BY <1>1, Invariant", "BY Invariant");
    snapshot(
        "prove-written-failures",
        &module(&lacking).run_line("prove M --solver builtin").text(),
    );

    let report = check(&module(&EVEN.replace("DEF Init, Inv", "DEF Inv")), "");
    assert_eq!(
        results(&report),
        [("Kept", "proved"), ("Invariant", "unproved"), ("Safe", "unproved")]
    );
    assert_eq!(report["obligations"], json!({"total": 6, "proved": 5}));
    assert_eq!(report["unproved"][0]["location"], "M.tla:11:1");
    assert_eq!(report["unproved"][0]["hint"], "it is proved if you add `Init` after DEF");
}

#[test]
fn a_false_theorem_is_refuted_unless_the_search_could_be_wrong() {
    let bounded = r"
EXTENDS Integers
CONSTANT N
ASSUME N \in Nat
VARIABLE x
Spec == x = 0 /\ [][x < N /\ x' = x + 1]_x
THEOREM Small == \A n \in 0..N : n + n < 4 OBVIOUS
THEOREM Low == Spec => [](x < 2) OBVIOUS
THEOREM Fair == Spec /\ WF_x(x' = -1) => [](x < 2) OBVIOUS
THEOREM True == N >= 0 OBVIOUS";
    let statuses =
        |report: &Json| results(report).iter().map(|it| it.1).collect::<Vec<_>>().join(" ");

    let report = check(&module(bounded), "");
    assert_eq!(statuses(&report), "refuted refuted unproved unproved");
    assert_eq!(
        (&report["violated"], &report["constants"]),
        (&json!("Small"), &json!({"N": "2"}))
    );

    let printed = module(bounded).run_line("prove M --solver builtin").stdout;
    snapshot("prove-written-refuted", printed.rsplit_once(", in ").unwrap().0);

    let report = check(&module(&format!("{bounded}\nAXIOM N < 2")), "");
    assert_eq!(statuses(&report), "unproved unproved unproved unproved");
}

#[test]
fn an_omitted_proof_may_rest_on_the_axioms_of_its_module() {
    let inner = "CONSTANT c\nAXIOM c = TRUE\nTHEOREM T == c = TRUE OMITTED";
    let citing = |value: &str| {
        let body = format!("I == INSTANCE Inner WITH c <- {value}\nTHEOREM {value} BY I!T");
        check(&module(&body).module("Inner", inner), "")
    };
    assert_eq!(citing("TRUE")["assumes"], json!(["T"]));
    assert_eq!(citing("TRUE")["result"], "ok");
    assert_eq!(citing("FALSE")["result"], "incomplete");
}

#[test]
fn a_theorem_lists_the_axioms_and_omitted_proofs_that_it_rests_on() {
    let folder = module(
        "CONSTANTS P, Q, R\nAXIOM Trusted == P\nAXIOM Unused == FALSE\nLEMMA Stated == Q\n\
         LEMMA Partly == R\n<1>1. R OMITTED\n<1> QED BY <1>1\n\
         LEMMA Direct == P /\\ Q BY Trusted, Stated\nTHEOREM All == P /\\ R BY Direct, Partly",
    );
    let report = check(&folder, "");
    let statuses: Vec<&str> = results(&report).into_iter().map(|(_, result)| result).collect();
    assert_eq!(statuses, ["omitted", "omitted", "proved", "proved"]);
    assert_eq!(report["theorems"][2]["assumes"], json!(["Trusted", "Stated"]));
    assert_eq!(report["assumes"], json!(["Trusted", "Stated", "step <1>1 of Partly"]));
    assert_eq!(report["theorems"][3]["assumes"], report["assumes"]);
    assert_eq!(warning_codes(&report), ["axiom-used", "proof-omitted", "proof-omitted"]);
    snapshot(
        "prove-written-assumes",
        &folder.run_line("prove M --solver builtin --fresh").text(),
    );
}

#[test]
fn a_cited_theorem_of_another_module_is_checked_too() {
    let lemmas = "LEMMA Right == TRUE OBVIOUS\nLEMMA Wrong == FALSE OBVIOUS";
    let citing = |name: &str| {
        module(&format!("EXTENDS Lemmas\nTHEOREM T == TRUE BY {name}")).module("Lemmas", lemmas)
    };
    assert_eq!(results(&check(&citing("Right"), "")), [("T", "proved")]);

    let report = check(&citing("Wrong"), "");
    assert_eq!(results(&report), [("T", "unproved")]);
    assert_eq!(report["obligations"], json!({"total": 1, "proved": 1}));
    assert_eq!(report["open"], json!(["Wrong is not proved"]));
}

#[test]
fn a_line_picks_one_step_or_one_theorem() {
    let folder = module(&EVEN.replace("DEF Init, Inv", "DEF Inv"));
    let outcome = |line: usize| {
        let report = check(&folder, &format!("--line {line}"));
        (
            report["result"] == "ok",
            report["obligations"]["total"].as_u64().unwrap(),
            results(&report).len(),
        )
    };
    assert_eq!(outcome(8), (true, 1, 1));
    assert_eq!(outcome(10), (false, 3, 1));
    assert_eq!(outcome(12), (false, 1, 0));
    assert_eq!(outcome(13), (true, 1, 0));
    assert_eq!(outcome(17), (false, 2, 1));
    folder
        .run_line("prove M --line 4")
        .assert_exit(151, "there is no theorem on line 4");
}

#[test]
fn only_what_has_not_changed_is_remembered() {
    let remembered = |folder: &Folder, args: &str| {
        let output = folder.run_line(&format!("prove M --solver builtin {args}"));
        let before = output.stdout.split(" remembered").next().unwrap();
        (output.code, before.rsplit(' ').next().unwrap().parse().unwrap_or(0))
    };
    let folder = module(EVEN);
    assert_eq!(remembered(&folder, ""), (0, 0));
    assert_eq!(remembered(&folder, ""), (0, 4));
    assert_eq!(remembered(&folder, "--fresh"), (0, 0));

    let folder = folder.module("M", &format!("\\* A new line.{EVEN}"));
    assert_eq!(remembered(&folder, ""), (0, 4));
    let folder = folder.module("M", &EVEN.replace("x + 2", "x + 3"));
    assert_eq!(remembered(&folder, ""), (152, 3));
}

#[test]
fn a_damaged_cache_is_ignored() {
    let cache = "cache/tlars/proofs";
    let mut folder = module(EVEN);
    assert_eq!(check(&folder, "")["result"], "ok");
    let whole = folder.read(cache);
    assert!(
        whole.lines().skip(1).all(|line| line.starts_with("1 ") && line.len() == 66),
        "{whole}"
    );

    let of_another_version = whole.replace("\n1 ", "\n2 ");
    for damaged in [&whole.as_bytes()[..40], b"\xff\0\xfe", of_another_version.as_bytes()] {
        folder = folder.file(cache, damaged);
        let output = folder.run_line("prove M --solver builtin");
        assert!(output.code == 0 && !output.stdout.contains("remembered"), "{}", output.text());
        assert!(folder.run_line("prove M --solver builtin").stdout.contains("4 remembered"));
    }

    std::fs::remove_file(folder.path().join(cache)).unwrap();
    std::fs::create_dir(folder.path().join(cache)).unwrap();
    assert_eq!(check(&folder, "")["result"], "ok");
}

#[test]
fn the_problems_can_be_written_out() {
    let folder = module(&EVEN.replace("DEF Init, Inv", "DEF Inv"));
    check(&folder, "--emit out");
    assert!(folder.read("out/001-Kept.smt2").contains("; status: proved"));
    assert!(folder.read("out/002-step-1-1-of-Invariant.smt2").contains("; status: open"));
}

#[test]
fn options_that_would_change_the_module_are_refused() {
    let folder = module(EVEN).file("M.cfg", "not a configuration");
    assert_eq!(check(&folder, "")["result"], "ok");
    folder
        .run_line("prove M --const Init=TRUE")
        .assert_exit(151, "with --const, prove needs");
    folder
        .run_line("prove M --implies Inv")
        .assert_exit(151, "with --implies, prove needs");
}

#[test]
fn a_formula_that_doubles_with_each_definition_is_refused() {
    let doubling = |at: usize| format!("D{}(n) == D{at}(n) <=> ~D{at}(n)\n", at + 1);
    let definitions: String = (0..60).map(doubling).collect();
    let body = format!("CONSTANT c\nD0(n) == n\n{definitions}THEOREM D60(c) BY DEF MODULE M");
    let report = check(&module(&body), "");
    assert!(
        report["unproved"][0]["hint"].as_str().unwrap().contains("too large"),
        "{report}"
    );
}
