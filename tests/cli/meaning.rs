//! Forms whose meaning is easy to get wrong: arguments by name, `<<A>>_v`, functions that are not
//! listed, and the conjuncts of a specification.

use serde_json::json;

use crate::harness::run;
use crate::phrases::{Grammar, fill};
use crate::small_spec::{check, check_in, folder, message};

#[test]
fn whether_a_subscript_changes_waits_for_the_whole_step() {
    let body = r"
VARIABLES tank, valve
vars == <<tank, valve>>
Drain == tank' = 0
Init == tank = 1 /\ valve = 0
Shut == <<Drain>>_vars /\ UNCHANGED valve
Turn == <<Drain>>_vars /\ valve' \in 0..1
Summed == <<Drain>>_(tank + valve) /\ valve' \in 0..1
Twice == (Shut \cdot Turn)
Open == ENABLED <<Drain>>_vars
Stuck == tank = 0 => ~ENABLED Shut";

    check(body, "INIT Init NEXT Shut", json!({"result": "deadlock", "trace": 2}));
    check(
        body,
        "INIT Init NEXT Turn INVARIANT Open Stuck",
        json!({"result": "ok", "distinct": 3, "generated": 5}),
    );
    check(
        body,
        "INIT Init NEXT Summed",
        json!({"result": "ok", "distinct": 3, "generated": 4}),
    );
    check(
        body,
        "INIT Init NEXT Twice",
        json!({"result": "deadlock", "distinct": 2, "trace": 2}),
    );

    let typed = folder(
        &format!("{body}\nTypeOK == tank \\in 0..1 /\\ valve \\in 0..1"),
        "INIT Init NEXT Shut",
    );
    assert_eq!(typed.run_line("induct M --inv Open --inv Stuck").code, 0);
}

#[test]
fn an_argument_of_a_recursive_operator_stands_for_its_expression() {
    let body = r"
VARIABLE x
RECURSIVE Upto(_, _), Repeat(_, _), Can(_, _), All(_, _)
Upto(v, n) == v = n \/ (n > 0 /\ Upto(v, n - 1))
Repeat(A, n) == IF n = 1 THEN A ELSE A \cdot Repeat(A, n - 1)
Can(A, n) == IF n = 0 THEN ENABLED A ELSE Can(A, n - 1)
All(ok, n) == IF n = 0 THEN ok ELSE All(ok /\ x' >= 0, n - 1)
Init == Upto(x, 2)
Any3 == Upto(x', 3)
Step == x' = (x + 1) % 9
Jump == Repeat(Step, 3)
Long == Step /\ All(TRUE, 500)
Able == Can(x' = x + 1, 2) /\ ~Can(x' = x /\ x' # x, 2)";

    check(
        body,
        "INIT Init NEXT Any3 INVARIANT Able",
        json!({"result": "ok", "distinct": 4}),
    );
    check(body, "INIT Init NEXT Jump", json!({"result": "ok", "distinct": 9, "depth": 3}));
    check(body, "INIT Init NEXT Long", json!({"result": "ok", "distinct": 9}));
}

#[test]
fn generated_formulas_keep_their_values_when_inlining_stops() {
    const GRAMMAR: &Grammar = &[
        (
            'N',
            &["x", "y", "2", "Sum($N, $N)", "Pick($B, $N, $N)", "First($N, TLCSet(1, 1))"],
        ),
        (
            'B',
            &[
                "CanRise(x, $N)",
                "CanRise(y, $N)",
                "Can(x' = $N /\\ $N < x')",
                "Moves($N, x, y)",
                "Stays($N)",
            ],
        ),
    ];

    let random = &mut fastrand::Rng::with_seed(1);
    let formulas: Vec<String> = (0..60).map(|_| fill("$B", GRAMMAR, 4, random)).collect();
    let doubling: String = (1..=16)
        .map(|n| format!("D{n}(a) == D{m}(a) - D{m}(a + 1)\n", m = n - 1))
        .collect();

    let printed = |largest: &str| {
        let body = format!(
            r"VARIABLES x, y
D0(a) == a * x
{doubling}
Sum(a, b) == (a + b) % 4
Pick(c, a, b) == IF c THEN a ELSE b
First(a, b) == a
Can(A) == ENABLED A
CanRise(v, e) == ENABLED (v' = e /\ v' > v)
Moves(e, u, v) == ENABLED (u' = 1 /\ v' = 2 /\ Sum(e, 1)' # Sum(e, 1))
Stays(e) == ~Moves(e + 1, y, x)
Init == x \in 0..2 /\ y \in 0..2
Next == UNCHANGED <<x, y>> /\ (x = 9 => {largest}(x) = 0)
ASSUME TLCSet(1, 0)
Inv == PrintT(<<{}>>) /\ TLCGet(1) = 0",
            formulas.join(", ")
        );

        let output = folder(&body, "INIT Init NEXT Next INVARIANT Inv").run_line("eval M --json");
        assert_eq!(output.code, 0, "{}", output.text());
        output.stderr
    };

    let inlined = printed("D0");
    assert!(inlined.contains("TRUE, FALSE"));
    assert_eq!(printed("D16"), inlined);
}

#[test]
fn the_body_of_a_function_may_be_an_action() {
    let body = r"
VARIABLES x, y
Init == x = 0 /\ y = 0
Put[n \in 0..2] == x' = n \/ x' = n + 3
Both == [a \in 0..1 |-> [b \in 0..1 |-> x' = a /\ y' = b]]
Down[n \in Nat] == x' = n \/ (n > 0 /\ Down[n - 1])
One == \E n \in 0..2 : Put[n] /\ UNCHANGED y
Two == \E a, b \in 0..1 : Both[a][b]
Three == Down[4] /\ y' = y
Beyond == Put[7] /\ y' = y";

    check(body, "INIT Init NEXT One", json!({"result": "ok", "distinct": 6}));
    check(body, "INIT Init NEXT Two", json!({"result": "ok", "distinct": 4}));
    check(body, "INIT Init NEXT Three", json!({"result": "ok", "distinct": 5}));

    let report = check(body, "INIT Init NEXT Beyond", json!({"result": "error"}));
    assert!(message(&report).contains("7 is not in the domain"));
}

#[test]
fn a_function_on_an_infinite_domain_cannot_be_stored_or_compared() {
    let body = r"
VARIABLE x
Steps == Nat
Ramp == [n \in Steps |-> n]
Init == x = 0
Next == x' = x
Store == x' = [all |-> Ramp]
Same == Ramp = [Ramp EXCEPT ![1] = 1]
Typed == Ramp \in [Nat -> Nat]";

    for config in ["NEXT Store", "NEXT Next INVARIANT Same", "NEXT Next INVARIANT Typed"] {
        let report = check(body, &format!("INIT Init {config}"), json!({"result": "error"}));
        assert!(message(&report).contains("--const 'Steps=0..2'"), "{report}");
    }
}

#[test]
fn a_variable_may_hold_a_large_power_set() {
    let body = "VARIABLE x\nInit == x = {}\nNext == x = {} /\\ x' = SUBSET (1..20)";
    let report = folder(body, "").run_line("eval M --json").json();
    assert_eq!(report["result"], "deadlock");
    assert!(report["trace"][1]["state"]["x"].as_str().unwrap().starts_with("SUBSET {1, 2, "));
}

#[test]
fn conjuncts_that_always_hold_restrict_the_states() {
    let body = r"
VARIABLES n, on
vars == <<n, on>>
Base == n \in 0..3 /\ on \in BOOLEAN /\ [][n' = (n + 1) % 5 /\ on' = on]_vars
Boxed == Base /\ [](n < 2)
Each == Base /\ \A k \in 2..3 : [](n # k) /\ WF_n(n' = k)
Never == Base /\ ~<>(n > 1) /\ []on
Bare == Base /\ on /\ [](n < 2)
Latch == Base /\ [](n = 1 => [](n < 2))
Small == n < 2
Sane == n < 5";

    let with = |spec: &str, expected| {
        check(body, &format!("SPECIFICATION {spec} CHECK_DEADLOCK FALSE"), expected)
    };
    with("Boxed INVARIANT Small", json!({"result": "ok", "distinct": 4}));
    with("Each INVARIANT Small", json!({"result": "ok", "distinct": 4}));
    with("Never INVARIANT Small", json!({"result": "ok", "distinct": 2}));
    with("Bare INVARIANT Small", json!({"result": "ok", "distinct": 2}));
    with("Latch INVARIANT Sane", json!({"result": "ok", "distinct": 10}));

    let report = with("Latch INVARIANT Small", json!({"result": "error"}));
    assert!(message(&report).starts_with("cannot tell whether"));
}

#[test]
fn a_primed_level_is_one_deeper() {
    let body = r#"
VARIABLE x
Depth == TLCGet("level")
Init == x = 1
Next == x < 4 /\ x' = Depth'
Inv == x = Depth
Steps == [][Depth' = Depth + 1]_x"#;

    let config = "INIT Init NEXT Next INVARIANT Inv PROPERTY Steps CHECK_DEADLOCK FALSE";
    check(body, config, json!({"result": "ok", "distinct": 4}));
}

#[test]
fn a_cached_constant_is_evaluated_once_for_each_key() {
    let body = r"
INSTANCE TLCExt
VARIABLE x
ASSUME TLCSet(3, <<>>)
Logged(k) == IF TLCSet(3, Append(TLCGet(3), k)) THEN k ELSE 0
Init == x = 0
Next == \E k \in 1..2 : x' = (x + TLCCache(Logged(k), k)) % 5
Once == TLCGet(3) = <<1, 2>>";

    check(
        body,
        "INIT Init NEXT Next POSTCONDITION Once",
        json!({"result": "ok", "distinct": 5}),
    );

    let through_parameter = format!(
        "{body}\nMemo(k) == TLCCache(Logged(k), k)\nStep == x' = (x + Memo(1 + (x % 2))) % 5"
    );
    check(
        &through_parameter,
        "INIT Init NEXT Step POSTCONDITION Once",
        json!({"result": "ok"}),
    );

    let of_state = format!("{body}\nStep == x' = TLCCache(Logged(x) + 1, 0) % 5");
    check(&of_state, "INIT Init NEXT Step", json!({"result": "ok", "distinct": 5}));
}

#[test]
fn a_recursive_operator_may_pass_an_action_to_several_calls() {
    let body = r"
VARIABLE x
RECURSIVE Fork(_, _), Chain(_, _)
Fork(A, n) == IF n = 0 THEN A ELSE Fork(x < 2 /\ A, n - 1) \/ Fork(x < 4 /\ A, n - 1)
Chain(A, n) == IF n = 0 THEN A ELSE Chain(x < 4 /\ A, n - 1)
Init == x = 0
Forked == Fork(x' = x + 1, 3)
Long == Chain(x' = x + 1, 70)";

    check(
        body,
        "INIT Init NEXT Forked CHECK_DEADLOCK FALSE",
        json!({"result": "ok", "distinct": 5}),
    );

    let report = check(body, "INIT Init NEXT Long", json!({"result": "error"}));
    assert!(message(&report).contains("more recursive calls than tlars can follow"));
}

#[test]
fn a_condition_may_select_the_function_that_has_an_action() {
    let body = r"
VARIABLE x
Low[k \in 1..2] == x' = k
High == [k \in 1..2 |-> x' = k + 2]
Init == x = 0
ByIf == \E k \in 1..2 : (IF x = 0 THEN Low ELSE High)[k]
Table(at) == CASE at = 0 -> Low [] OTHER -> High
ByCase == Table(x)[1]";

    check(body, "INIT Init NEXT ByIf", json!({"result": "ok", "distinct": 5}));
    check(body, "INIT Init NEXT ByCase", json!({"result": "ok", "distinct": 3}));
}

#[test]
fn a_random_constant_does_not_depend_on_how_it_is_evaluated() {
    for draw in ["Roll(1..900)", "TLCEval(LET r == Roll(1..900) IN r + 0)", "Roll(1..Roll(1..900))"]
    {
        let body = format!(
            "VARIABLE x\nRoll(S) == RandomElement(S)\nLuck == {draw}\nInit == x = Luck\n\
             Next == FALSE /\\ x' = x"
        );
        // This compares the traces of both ways.
        check_in(&folder(&body, ""), &[], json!({"result": "deadlock"}));
    }
}

#[test]
fn a_set_that_cannot_be_listed_is_not_taken_to_have_elements() {
    // Each of these is true, but only an argument about `Nat` could show it.
    let undecided = [
        r"Cardinality([Nat \ Nat -> {}]) = 1",
        r"[{x \in Nat : x < 0} -> {}] # {}",
        r"\E f \in [Nat \ Nat -> {}] : TRUE",
        r"~([Nat \ Nat -> {}] \subseteq {})",
        r"Seq(Nat \ Nat) = {<<>>}",
        r"SUBSET (Nat \ Nat) = {{}}",
        r"SUBSET (Nat \ Nat) \in {{{}}}",
        r"<<SUBSET SUBSET (Nat \ Nat)>> = <<{{}, {{}}}>>",
        r"[a : Nat \ Nat, b : Nat] = [a : Nat \ Nat, b : Int]",
    ];
    for formula in undecided {
        run(&["expr", formula]).assert_exit(75, "cannot");
        run(&["expr", formula, "--plain"]).assert_exit(75, "cannot");
    }

    // A set that is known to be infinite leaves no doubt.
    let decided = [
        r"[Nat -> {}] = {}",
        r"Cardinality([Nat \ {0} -> {}]) = 0",
        r"Seq(Nat \ {0}) # {<<>>}",
        r"SUBSET Nat # {{}}",
    ];
    for formula in decided {
        assert_eq!(run(&["expr", formula]).stdout, "TRUE\n", "{formula}");
    }
}
