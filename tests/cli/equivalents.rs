//! Generated specs in which a subtle form must mean the same as its obvious equivalent.

use serde_json::{Value as Json, json};

use crate::harness::Folder;
use crate::phrases::{Grammar, fill};

/// What a generated spec gives, but for the names of its steps.
fn outcome(text: &str, mode: &str) -> Json {
    let spec = Folder::new()
        .module("M", text)
        .file("M.cfg", "SPECIFICATION Spec INVARIANT Inv CHECK_DEADLOCK FALSE");
    let output = spec.run(&["eval", "M", "--json", mode]);
    assert!(output.code < 14, "{text}\n{}", output.text());

    let report = output.json();
    let states: Vec<&Json> =
        report["trace"].as_array().unwrap().iter().map(|step| &step["state"]).collect();
    let distinct = if output.code == 0 {
        &report["distinct"]
    } else {
        &Json::Null
    };
    json!([report["result"], states, distinct])
}

/// On generated specs, the definitions `subtle` give what the definitions `obvious` do.
fn assert_agree(template: &str, grammar: &Grammar, subtle: &str, obvious: &str) {
    let mut outcomes = Vec::new();
    for seed in 0..40 {
        let text = fill(template, grammar, 3, &mut fastrand::Rng::with_seed(seed));
        let with = |definitions: &str| {
            format!("EXTENDS Integers\nVARIABLES x, y\nvars == <<x, y>>\n{definitions}\n{text}")
        };

        let expected = outcome(&with(obvious), "--plain");
        let mode = if seed % 2 == 0 { "--plain" } else { "--workers=2" };
        assert_eq!(outcome(&with(subtle), mode), expected, "{text}");
        outcomes.push(expected.to_string());
    }

    outcomes.sort();
    outcomes.dedup();
    assert!(outcomes.len() > 5, "{outcomes:?}");
}

const SPEC: &str = r"Spec == x = 0 /\ y \in 0..1 /\ [][($A) \/ ($A)]_vars
Inv == ($B) \/ ($B) \/ x = 0";

#[test]
fn operators_agree_whether_they_are_inlined_or_called() {
    const GRAMMAR: &Grammar = &[
        ('N', &["x", "y", "2", "Sum($N, $N)", "Via(Sum, $N)", "Pick($B, $N, $N)"]),
        ('M', &["After(x)", "After($N)", "Sum(x', $N)", "Via(Gap, $N)", "Outer($N, $N)"]),
        (
            'B',
            &[
                "x # 2",
                "$N # $N",
                "Can(x' = $N /\\ $N < x')",
                "CanReach(x, $N)",
                "~CanReach(y, $N)",
            ],
        ),
        (
            'X',
            &[
                "Put(x, $N)",
                "Is(x', $N)",
                "Or(Put(x, $N), Same(x))",
                "Or($B /\\ x' = 1, Is(x', $N))",
            ],
        ),
        (
            'A',
            &[
                r"$X /\ Same(y)",
                r"$X /\ Put(y, $N)",
                r"$X /\ Is(y', $N) /\ $M # $N",
                r"$B /\ $X /\ y' = y",
            ],
        ),
    ];

    let definitions = r"
Sum(a, b) == (a + b) % 4
After(a) == a'
Gap(a, b) == (a' + 4 - b) % 4
Via(F(_, _), a) == F(a, 1)
Outer(a, b) == Sum(After(b), a)
Pick(c, a, b) == IF c THEN a ELSE b
Put(v, e) == v' = e
Is(v, e) == v = e
Same(v) == UNCHANGED v
Or(A, B) == A \/ B
Can(A) == ENABLED A
CanReach(v, e) == ENABLED (v' = e /\ v' > v)";

    // An operator that primes its own parameter may not be RECURSIVE.
    let called =
        format!("RECURSIVE Sum(_, _), Pick(_, _, _), Or(_, _), Is(_, _), Can(_){definitions}");
    assert_agree(SPEC, GRAMMAR, &called, definitions);
}

#[test]
fn an_angle_agrees_with_its_test_at_the_end_of_the_step() {
    const GRAMMAR: &Grammar = &[
        ('N', &["x", "y", "0", "1", "(($N + 1) % 3)"]),
        ('V', &["vars", "x", "y", "<<y, x>>"]),
        ('X', &["x' = $N", r"x' \in {$N, $N}", "UNCHANGED x"]),
        ('Y', &["y' = $N", r"y' \in {$N, $N}", "UNCHANGED y"]),
        (
            'A',
            &["Moves($X, $V, $Y)", "Moves($Y, $V, $X)", "Moves($X, $V, Moves(TRUE, $V, $Y))"],
        ),
        ('B', &["x # 2", "$N # $N", "ENABLED ($A)", "~ENABLED ($A)"]),
    ];

    assert_agree(
        SPEC,
        GRAMMAR,
        r"Moves(A, v, B) == <<A>>_v /\ B",
        r"Moves(A, v, B) == A /\ B /\ v' # v",
    );
}

#[test]
fn functions_agree_whether_or_not_their_domain_can_be_listed() {
    const GRAMMAR: &Grammar = &[
        (
            'N',
            &["x", "y", "1", "$F[$N]", "$F[$N]", "[f |-> $F].f[$N]", "<<1, $F>>[2][$N]"],
        ),
        (
            'F',
            &[
                "Ramp",
                "Shift($N)",
                "[$F EXCEPT ![$N] = $N]",
                "[$F EXCEPT ![$N] = (@ + 1) % 4, ![1] = 0]",
                "[[f |-> $F] EXCEPT !.f[$N] = 3].f",
                "(IF x = 1 THEN $F ELSE $F)",
                "Blend($F, 2)",
                "Halves",
            ],
        ),
        (
            'A',
            &[
                r"x' = $N /\ y' = y",
                r"y' = $N /\ x' = (x + 1) % 4",
                r"x' = $N /\ y' = 1 /\ ($F)'[x] # 0",
            ],
        ),
        ('B', &["x # 2", "$N # $N", r"($N \in DOMAIN $F) = (x < y)"]),
    ];

    let definitions = concat!(
        r"
Ramp == [n \in D |-> (n + 1) % 4]
Shift(k) == [n \in D |-> (n + k + x) % 4]
Halves[n \in D] == IF n = 0 THEN x ELSE (Halves[n - 1] + 2) % 4
RECURSIVE Blend(_, _)
Blend(f, k) == IF k = 0 THEN f ELSE ",
        r"Blend([n \in D |-> CHOOSE m \in 0..3 : f[n] >= 0 /\ m = (f[n] + k) % 4], k - 1)"
    );

    assert_agree(
        SPEC,
        GRAMMAR,
        &format!("D == Nat{definitions}"),
        &format!("D == 0..3{definitions}"),
    );
}

#[test]
fn a_boxed_conjunct_agrees_with_a_guard_on_each_step() {
    const GRAMMAR: &Grammar = &[
        ('N', &["x", "y", "0", "1", "(($N + 1) % 4)"]),
        ('A', &[r"x' = (x + 1) % 4 /\ y' = $N", r"x' \in {$N, $N} /\ y' = (y + 1) % 4"]),
        ('B', &["x # 3", "$N # $N", r"($B \/ $B)"]),
    ];

    let template = r"Spec == Restricted(x = 0 /\ y \in 0..3, ($A) \/ ($A), $B)
Inv == ($B) \/ ($B) \/ x = 0";
    let subtle = r"Restricted(I, N, P) == I /\ [][N]_vars /\ []P";
    assert_agree(template, GRAMMAR, subtle, r"Restricted(I, N, P) == I /\ P /\ [][N /\ P']_vars");
}
