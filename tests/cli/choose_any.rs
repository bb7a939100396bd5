//! A pass under `--choose-any` holds for every meaning of the CHOOSE.

use serde_json::{Value as Json, json};

use crate::harness::{Folder, warning_codes};
use crate::phrases::{Grammar, fill};
use crate::repl;
use crate::small_spec::{check_in, folder, message};

const LAMPS: &str = r"
VARIABLE lit
Spare == CHOOSE side \in 1..2 : TRUE
Init == lit = 0
Flick == Spare = 1 /\ lit' = 1 - lit
Either == Flick \/ (Spare = 2 /\ UNCHANGED lit)
Count == lit' = lit + 1
CanFlick == ENABLED Flick
Blocked == IF ENABLED Flick THEN UNCHANGED lit ELSE lit' = 7
Low == lit < 3
Near == lit <= 4 - 2 * Spare
Slow == lit' <= 4 - 2 * Spare
Seen == <<lit, Spare>>
Lit == lit = Spare
Start == lit = Spare
Other == CHOOSE side : side \notin {1}
Odd == lit # Other
Dark == \A side \in 1..2 : Spare = 2 => side = 1";

/// Checks `LAMPS` for every meaning of `Spare`.
#[track_caller]
fn any(config: &str, expected: Json) -> Json {
    check_in(&folder(LAMPS, config), &["--choose-any", "Spare"], expected)
}

#[test]
fn one_meaning_is_enough_for_a_deadlock() {
    any(
        "INIT Init NEXT Flick",
        json!({"result": "deadlock", "trace": 1, "warnings": ["consistent-picks"]}),
    );
    any("INIT Init NEXT Either", json!({"result": "ok", "distinct": 2}));
}

#[test]
fn enabled_is_asked_for_each_meaning() {
    any(
        "INIT Init NEXT Either INVARIANT CanFlick",
        json!({"result": "invariant", "trace": 1}),
    );
    any(
        "INIT Init NEXT Blocked INVARIANT Low",
        json!({"result": "invariant", "trace": 2}),
    );
}

#[test]
fn a_typed_enabled_asks_for_a_step_under_any_meaning() {
    let lines = [
        r":expect \A side \in 1..2 : ENABLED (lit' = Spare /\ lit' = side)",
        r":expect ~ENABLED (lit' = Spare /\ lit' = 3)",
        r":expect CanFlick <=> Spare = 1",
    ];
    let spec = folder(LAMPS, "INIT Init NEXT Either");

    repl::holds(spec.path(), &["M", "--choose-any", "Spare"], &lines);
}

#[test]
fn what_replaces_the_operator_takes_every_witness_too() {
    let body = format!("{LAMPS}\nMine == CHOOSE side \\in 1..2 : side > 0");
    let spec = folder(&body, "INIT Init NEXT Flick CONSTANT Spare <- Mine");

    check_in(&spec, &["--choose-any", "Spare"], json!({"result": "deadlock"}));
}

#[test]
fn a_constraint_hides_only_what_every_meaning_does() {
    any(
        "INIT Init NEXT Count INVARIANT Low CONSTRAINT Near",
        json!({"result": "invariant", "trace": 4}),
    );
    any(
        "INIT Init NEXT Count INVARIANT Low ACTION_CONSTRAINT Slow",
        json!({"result": "invariant", "trace": 4}),
    );
}

#[test]
fn a_violation_is_explained_with_its_own_pick_and_says_if_it_needs_two() {
    let report = any(
        "INIT Init NEXT Either INVARIANT Dark",
        json!({"warnings": ["consistent-picks"]}),
    );
    assert_eq!(report["reason"]["bindings"], json!({"side": "2"}));

    any(
        "INIT Start NEXT Either INVARIANT Lit",
        json!({"trace": 1, "warnings": ["inconsistent-picks"]}),
    );
}

#[test]
fn what_needs_one_meaning_is_refused_with_its_place() {
    for section in ["VIEW Seen", "_POSSIBLE Lit"] {
        let report = any(&format!("INIT Init NEXT Either {section}"), json!({"result": "error"}));
        assert!(message(&report).contains("cannot depend on a CHOOSE"), "{report}");
        assert!(report["error"]["location"].is_string());
    }

    let spec = folder(LAMPS, "INIT Init NEXT Either INVARIANT Odd");
    let report = check_in(&spec, &["--choose-any", "Other"], json!({"result": "error"}));
    assert!(message(&report).contains("has no set"));
}

/// Holes: `P` a CHOOSE, `N` a number, `B` a Boolean, `G` an action under ENABLED, `A` an action,
/// and `C` the end of a configuration.
const GRAMMAR: &Grammar = &[
    ('P', &["Pick({0, 1})", "Pick({1, 2})", "Pick({y, y + 1})"]),
    ('N', &["x", "y", "1", "$P", "$P", "(($N + $N) % 3)", "Deep(1)", "Twice($N)"]),
    (
        'B',
        &[
            "x # 2",
            "$N = $N",
            "$N # $N",
            "$N <= $N",
            "ENABLED ($G)",
            "~ENABLED ($G)",
            r"($B \/ $B)",
        ],
    ),
    ('G', &[r"$P = 1 /\ x' = 0", r"$N # $N /\ y' = 0", r"x' = $N /\ x' # $N"]),
    (
        'A',
        &[
            r"x' = $N /\ y' = $N % 2",
            r"$B /\ x' = $N /\ UNCHANGED y",
            r"$P = 1 /\ x' = $N /\ UNCHANGED y",
            r"x # 1 /\ x' = (x + 1) % 3 /\ UNCHANGED y",
            r"$B /\ y' = 1 - y /\ x' \in {$N, $N}",
            r"IF $B THEN x' = (x + 1) % 3 /\ y' = y ELSE UNCHANGED <<x, y>>",
            r"LET v == $N IN x' = v /\ y' = v % 2",
        ],
    ),
    (
        'C',
        &[
            "",
            "INVARIANT Inv CHECK_DEADLOCK FALSE",
            "INVARIANT Inv CONSTRAINT Bound CHECK_DEADLOCK FALSE",
            "INVARIANT Inv ACTION_CONSTRAINT Step CHECK_DEADLOCK FALSE",
            "PROPERTY Steps CHECK_DEADLOCK FALSE",
            "CONSTRAINT Bound",
            "",
        ],
    ),
];

/// `Fixed` stands in for `Pick` to give it one meaning, which `Low` and `High` determine.
const TEMPLATE: &str = r"EXTENDS Naturals
CONSTANTS Low, High
VARIABLES x, y
Pick(S) == CHOOSE n \in S : TRUE
Fixed(S) == IF 0 \in S THEN Low ELSE High
Twice(n) == (n + n) % 3
RECURSIVE Deep(_)
Deep(n) == IF n = 0 THEN Pick({0, 1}) ELSE Deep(n - 1)
Init == y = 0 /\ x \in {0, $P}
One == $A
Other == $A
Next == One \/ Other
Inv == ($B) \/ ($B) \/ x = 0
Bound == $B
Step == ($B) \/ x' = $N
Steps == [][($B) \/ x' # $N]_<<x, y>>";

#[test]
fn any_pick_agrees_with_one_run_for_each_choice_function() {
    let mut passes = 0;
    let mut failures = 0;
    for seed in 0..80 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let text = fill(TEMPLATE, GRAMMAR, 3, random);
        let config = fill("INIT Init NEXT Next CONSTANTS Low = 0 High = 1 $C", GRAMMAR, 1, random);
        let spec = Folder::new().module("M", &text).file("M.cfg", &config);
        let eval = |args: &str| {
            let output = spec.run_line(&format!("eval M --json {args}"));
            assert!(output.code < 14, "{text}\n{}", output.text());
            output.json()
        };

        let any = eval("--choose-any Pick");
        let meanings = [(0, 1), (0, 2), (1, 1), (1, 2)];
        let each = meanings.map(|(low, high)| {
            eval(&format!("--const Pick=Fixed --const Low={low} --const High={high}"))
        });

        let all_pass = each.iter().all(|report| report["result"] == "ok");
        let is_doubted = warning_codes(&any).contains(&"inconsistent-picks");

        if any["result"] == "ok" {
            assert!(all_pass, "{text}\n{config}");
            for report in &each {
                assert!(report["distinct"].as_u64() <= any["distinct"].as_u64(), "{text}");
            }
            passes += 1;
        } else {
            assert!(!all_pass || is_doubted, "{text}\n{config}");
            failures += 1;
        }
    }

    assert!(passes >= 15 && failures >= 15, "{passes} pass, {failures} fail");
}
