//! Small specs with known answers. Each is checked with every optimisation and with none.

use serde_json::json;

use crate::harness::Folder;
use crate::small_spec::{check, check_in, folder};

const COUNTER: &str = r"
VARIABLE x
Init == x = 0
Up == x < 3 /\ x' = x + 1
Reset == x = 3 /\ x' = 0
Next == Up \/ Reset
Spec == Init /\ [][Next]_x
Fair == Spec /\ WF_x(Next)
Small == x < 2
AlwaysSmall == []Small
Grows == [][x' > x]_x
StartsHigh == x = 1
Returns == x = 1 ~> x = 0
Settles == <>[](x = 3)
Visits == \A n \in 0..3 : []<>(x = n)
Parity == x % 2
Shown == [twice |-> 2 * x]
Counted == TLCGet(1) = 4
Count == TLCSet(1, TLCGet(1) + 1)
ASSUME TLCSet(1, 0)
";

#[test]
fn each_kind_of_property_has_its_verdict() {
    let counter = |config: &str, expected| check(COUNTER, config, expected);
    counter(
        "SPECIFICATION Spec",
        json!({"result": "ok", "distinct": 4, "generated": 5, "depth": 4, "warnings": []}),
    );
    counter("INIT Init NEXT Up", json!({"result": "deadlock", "trace": 4}));
    counter("INIT Init NEXT Up CHECK_DEADLOCK FALSE", json!({"result": "ok"}));
    counter(
        "SPECIFICATION Spec INVARIANT Small",
        json!({"result": "invariant", "violated": "Small", "trace": 3}),
    );
    counter(
        "SPECIFICATION Spec PROPERTY AlwaysSmall",
        json!({"result": "invariant", "trace": 3}),
    );
    counter(
        "SPECIFICATION Spec PROPERTY Grows",
        json!({"result": "property", "violated": "Grows", "trace": 5}),
    );
    counter(
        "SPECIFICATION Spec PROPERTY StartsHigh",
        json!({"result": "property", "trace": 1}),
    );
    counter(
        "SPECIFICATION Spec PROPERTY Returns",
        json!({"result": "property", "loop": {"to": 2, "action": "Stuttering"}}),
    );
    counter("SPECIFICATION Fair PROPERTY Returns Visits", json!({"result": "ok"}));
    counter(
        "SPECIFICATION Fair PROPERTY Returns Settles",
        json!({"violated": "Settles", "trace": 4, "loop": {"to": 1, "action": "Reset"}}),
    );
}

#[test]
fn a_configuration_can_constrain_view_and_alias() {
    let counter =
        |config: &str, expected| check(COUNTER, &format!("SPECIFICATION Fair {config}"), expected);
    counter("CONSTRAINT Small", json!({"result": "ok", "distinct": 2}));
    counter("CONSTRAINT Small INVARIANT Small", json!({"result": "invariant", "trace": 3}));
    counter(
        "CONSTRAINT Small PROPERTY Settles",
        json!({"result": "ok", "warnings": ["constraint-with-liveness", "idle-action"]}),
    );
    counter("ACTION_CONSTRAINT Small", json!({"result": "ok", "distinct": 3}));
    counter("VIEW Parity", json!({"result": "ok", "distinct": 2}));

    let endless = "VARIABLE n\nSpec == n = 0 /\\ [][n' = n + 1]_n /\\ WF_n(n' = n + 1)\n\
         Odd == n % 2\nRests == <>[](Odd = 0)";
    check(
        endless,
        "SPECIFICATION Spec VIEW Odd PROPERTY Rests",
        json!({"result": "property", "trace": 2, "warnings": ["view-with-liveness"]}),
    );

    counter("INVARIANT Count POSTCONDITION Counted", json!({"result": "ok"}));
    counter("POSTCONDITION Counted", json!({"result": "assumption", "violated": "Counted"}));
    assert_eq!(
        counter("INVARIANT Small ALIAS Shown", json!({}))["trace"][2],
        json!({"action": "Up", "state": {"twice": "4"}})
    );
}

#[test]
fn strong_fairness_differs_from_weak() {
    let body = r"
VARIABLES lit, seen
vars == <<lit, seen>>
Blink == lit' = ~lit /\ UNCHANGED seen
Look == lit /\ seen' = TRUE /\ UNCHANGED lit
Base == lit = FALSE /\ seen = FALSE /\ [][Blink \/ Look]_vars /\ WF_vars(Blink)
Weak == Base /\ WF_vars(Look)
Strong == Base /\ SF_vars(Look)
Seen == <>seen";

    check(
        body,
        "SPECIFICATION Weak PROPERTY Seen",
        json!({"result": "property", "trace": 2}),
    );
    check(body, "SPECIFICATION Strong PROPERTY Seen", json!({"result": "ok"}));
}

#[test]
fn refinement_takes_enabled_from_the_abstract_spec() {
    let body = r"
VARIABLE n
Tick == n' = (n + 1) % 4
Safe == n = 0 /\ [][Tick]_n
Live == Safe /\ WF_n(Tick)
Half == INSTANCE Bit WITH bit <- n \div 2
Wrong == INSTANCE Bit WITH bit <- n
Refines == Half!Spec
Misses == Wrong!Spec";

    let bit = "EXTENDS Naturals\nVARIABLE bit\nFlip == bit < 2 /\\ bit' = 1 - bit\n\
         Spec == bit = 0 /\\ [][Flip]_bit /\\ WF_bit(Flip)";
    let with = |config: &str| folder(body, config).module("Bit", bit);

    check_in(
        &with("SPECIFICATION Live PROPERTY Refines"),
        &[],
        json!({"result": "ok", "distinct": 4}),
    );
    check_in(
        &with("SPECIFICATION Safe PROPERTY Refines"),
        &[],
        json!({"result": "property", "trace": 1}),
    );
    check_in(
        &with("SPECIFICATION Live PROPERTY Misses"),
        &[],
        json!({"result": "property", "trace": 3, "loop": null}),
    );
}

#[test]
fn every_way_to_assign_a_variable_works() {
    let states = |next: &str, distinct: u32| {
        let body = format!(
            "VARIABLES x, y\nInit == x = 0 /\\ y \\in {{x}}\nSet(v, e) == v' = e\n\
             RECURSIVE Upto(_)\nUpto(n) == n > 0 /\\ (x' = n \\/ Upto(n - 1)) /\\ x' <= n\n\
             Next == {next}"
        );
        check_in(
            &folder(&body, ""),
            &["--no-deadlock"],
            json!({"result": "ok", "distinct": distinct}),
        );
    };

    states(r"Set(x, 1) /\ LET d == x' + 1 IN y' = d", 2);
    states(r"LET d == x' + 1 IN (x' = 1 \/ x' = 2) /\ y' = d /\ y' = x' + 1", 3);
    states(r"x' \in 1..3 /\ x' \in 2..9 /\ 5 = y'", 3);
    states(r"Upto(3) /\ UNCHANGED y", 4);
    states(r"(\A i \in 1..2 : x' = i \/ y' = i) /\ x' \in 1..2 /\ y' \in 1..2", 3);
    states(r"(x = 0 => x' = 1) /\ (x # 0 => x' = 2) /\ UNCHANGED <<y>>", 3);
    states(r"x < 4 /\ ((x' = x + 1 /\ UNCHANGED y) \cdot (x' = x + 1 /\ y' = x))", 3);
    states(r"x' = 1 /\ UNCHANGED <<x, y>>", 1);
    states(
        r"x < 2 /\ x' = x + 1 /\ y' = (IF (ENABLED (x < 2 /\ x' = 7))' THEN y ELSE 9)",
        3,
    );
}

#[test]
fn symmetry_counts_orbits_and_is_dropped_for_liveness() {
    let body = concat!(
        r"
CONSTANT P
VARIABLES done, by
Init == done = {} /\ by = [p \in P |-> p]
Do(p) == p \notin done /\ done' = done \cup {p} ",
        r"/\ \E q \in done \cup {p} : by' = [by EXCEPT ![p] = q]
Spec == Init /\ [][\E p \in P : Do(p)]_<<done, by>> /\ WF_done(\E p \in P : Do(p))
Symmetry == Permutations(P)
Ends == <>(done = P)
Few == Cardinality(done) < 3"
    );

    let config = |more: &str| {
        format!("SPECIFICATION Spec CONSTANT P = {{a, b, c}} CHECK_DEADLOCK FALSE {more}")
    };

    // Rooted forests on up to three nodes: 29 labelled and 8 unlabelled.
    check(body, &config(""), json!({"distinct": 29}));
    check(body, &config("SYMMETRY Symmetry"), json!({"distinct": 8}));
    check(
        body,
        &config("SYMMETRY Symmetry INVARIANT Few"),
        json!({"result": "invariant", "trace": 4}),
    );
    check(
        body,
        &config("SYMMETRY Symmetry PROPERTY Ends"),
        json!({"result": "ok", "warnings": ["symmetry-with-liveness"]}),
    );
}

#[test]
fn a_set_that_outgrows_its_bits_gives_the_same_answer() {
    let body = r"
VARIABLES s, n
Init == s = {} /\ n = 0
Next == n < 300 /\ n' = n + 1 /\ s' = (s \ {n - 2}) \cup {n}
Inv == \A e \in s : e < n";

    check(
        body,
        "INIT Init NEXT Next INVARIANT Inv CHECK_DEADLOCK FALSE",
        json!({"result": "ok", "distinct": 301}),
    );

    let changes_sort =
        "VARIABLE s\nInit == s = {}\nNext == IF 1 \\in s THEN s' = 0 ELSE s' = s \\cup {1}";
    check(changes_sort, "", json!({"result": "error", "trace": 3}));
}

#[test]
fn settings_replace_constants_and_definitions() {
    let body = r"
CONSTANTS Start, Step(_)
VARIABLE x
Limit == Nat
Init == x \in Start
Next == x' = Step(x) /\ x' \in Limit
Double(n) == 2 * n
Same(n) == n";

    let spec = folder(
        body,
        "INIT Init NEXT Next CONSTANTS Start = -1..1 Step <- Double Limit = 0..8 CHECK_DEADLOCK \
         FALSE",
    );
    check_in(&spec, &[], json!({"distinct": 6}));
    check_in(
        &spec,
        &["--const", "Step=Same", "--const", "Limit={p, 1}", "--const", "Start={p, q}"],
        json!({"distinct": 2}),
    );
    check_in(&spec, &["--const", "Step=Start"], json!({"result": "error"}));
}

#[test]
fn a_replacement_may_use_the_original_through_an_instance() {
    let base =
        "EXTENDS Naturals\nVARIABLE x\nInit == x = 0\nMay == x < 2\nNext == May /\\ x' = x + 1";
    let spec = Folder::new()
        .module("Base", base)
        .module("M", "EXTENDS Base\nB == INSTANCE Base\nMore == B!May \\/ x = 2");

    check_in(
        &spec.file("M.cfg", "INIT Init NEXT Next CONSTANT May <- More"),
        &[],
        json!({"result": "deadlock", "trace": 4}),
    );
}

#[test]
fn a_name_is_found_beside_the_spec_unless_two_modules_have_it() {
    let spec = folder(COUNTER, "")
        .module("A", "EXTENDS M\nLow == x < 3\nBoth == TRUE")
        .module("B", "EXTENDS A\nHigh == x < 4");
    let spec = spec.module("C", "EXTENDS M\nBoth == FALSE").module("Loose", "Any3 == x # 3");

    check_in(&spec, &["--inv", "High"], json!({"result": "ok"}));
    check_in(&spec, &["--inv", "High", "--inv", "Low"], json!({"violated": "Low"}));
    check_in(&spec, &["--with", "C.tla", "--inv", "Both"], json!({"violated": "Both"}));
    check_in(&spec, &["--with", "Loose.tla", "--inv", "Any3"], json!({"violated": "Any3"}));

    let report = check_in(&spec, &["--inv", "Both"], json!({"result": "error"}));
    assert!(report["error"]["message"].as_str().unwrap().contains("A.tla and C.tla"));
}

#[test]
fn choose_any_tries_every_witness_and_says_when_a_trace_needs_two() {
    let body = r"
VARIABLE log
Pick == CHOOSE n \in 0..1 : TRUE
Init == log = <<>>
Write == Len(log) < 2 /\ log' = Append(log, Pick)
Spot == 1 \in {log[i] : i \in DOMAIN log} /\ log' = <<>>
Next == Write \/ Spot \/ UNCHANGED log
NoOnes == log # <<1, 1>>
Uniform == Len(log) = 2 => log[1] = log[2]";

    let spec = folder(body, "");
    let any = ["--choose-any", "Pick"];

    let report =
        check_in(&spec, &[], json!({"result": "ok", "distinct": 3, "warnings": ["idle-action"]}));
    assert!(report["warnings"][0]["message"].as_str().unwrap().contains("--choose-any Pick"));

    check_in(&spec, &any, json!({"result": "ok", "distinct": 7, "warnings": []}));
    check_in(
        &spec,
        &[&any[..], &["--inv", "NoOnes"]].concat(),
        json!({"trace": 3, "warnings": ["consistent-picks"]}),
    );
    check_in(
        &spec,
        &[&any[..], &["--inv", "Uniform"]].concat(),
        json!({"trace": 3, "warnings": ["inconsistent-picks"]}),
    );
}

#[test]
fn a_pass_that_means_nothing_says_so() {
    let body = format!(
        "{COUNTER}Safe == \\A n \\in 1..2 : x = -n => FALSE\nAll == Small /\\ Safe\n\
         None == x \\in {{}}"
    );
    let spec = folder(&body, "");

    check_in(
        &spec,
        &["--inv", "Safe"],
        json!({"result": "ok", "warnings": ["vacuous-invariant"]}),
    );
    check_in(
        &spec,
        &["--inv", "All", "--const", "Small=TRUE"],
        json!({"result": "ok", "warnings": ["vacuous-invariant"]}),
    );
    check_in(
        &spec,
        &["--const", "Init=None"],
        json!({"result": "ok", "distinct": 0, "warnings": ["no-states"]}),
    );
}

#[test]
fn a_witness_is_a_shortest_behaviour() {
    let spec = folder(COUNTER, "SPECIFICATION Spec INVARIANT Small");
    check_in(&spec, &["--witness", "x = 3"], json!({"result": "ok", "trace": 4}));

    let named = folder(
        "CONSTANT P\nVARIABLE x\nInit == x \\in P\nNext == x' = x",
        "INIT Init NEXT Next CONSTANT P = {a, b}",
    );
    check_in(&named, &["--witness", "x = b"], json!({"result": "ok", "trace": 1}));
    check_in(&named, &["--witness", "x = c"], json!({"result": "error"}));
    check_in(&spec, &["--witness", "x = 4"], json!({"result": "property", "trace": 0}));
}

#[test]
fn a_search_that_is_stopped_is_incomplete() {
    let endless = folder(
        "VARIABLE x\nInit == x = 0\nNext == x' = x + 1\nSlow == \\A n \\in 0..(10^15) : n >= x",
        "",
    );

    check_in(
        &endless,
        &["--max-depth", "5"],
        json!({"result": "incomplete", "distinct": 5, "covered_depth": 5}),
    );
    check_in(
        &endless,
        &["--max-states", "9"],
        json!({"result": "incomplete", "distinct": 10}),
    );
    check_in(&endless, &["--timeout", "0.1"], json!({"result": "incomplete"}));
    assert_eq!(endless.run_line("eval M --inv Slow --timeout 100ms").code, 152);
    check_in(
        &folder(COUNTER, ""),
        &["--max-states", "4", "--max-depth", "5"],
        json!({"result": "ok"}),
    );
}

#[test]
fn a_state_can_read_the_path_to_it() {
    let body = "EXTENDS Naturals, Sequences, TLCExt\nVARIABLE x\nInit == x = 0\n\
         Next == \\E n \\in 1..2 : x' = x + n\n\
         Inv == Trace # <<[x |-> 0], [x |-> 1], [x |-> 3]>>";

    check_in(
        &Folder::new().module("M", body),
        &["--inv", "Inv"],
        json!({"result": "invariant", "trace": 3}),
    );
}

#[test]
fn a_small_nat_leaves_the_library_alone() {
    let spec = Folder::new().module(
        "M",
        "EXTENDS Naturals, Combinatorics\nASSUME 5 \\notin Nat /\\ factorial[5] = 120",
    );
    check_in(&spec, &["--const", "Nat=0..2"], json!({"result": "ok"}));
}

#[test]
fn files_and_commands_need_permission() {
    let spec = Folder::new().module(
        "M",
        "EXTENDS Json\nASSUME JsonSerialize(\"out.json\", [a |-> <<1>>])\n\
         ASSUME JsonDeserialize(\"out.json\").a = <<1>>",
    );

    let report = check_in(&spec, &[], json!({"result": "error"}));
    assert!(report["error"]["message"].as_str().unwrap().contains("--allow-io"));
    assert!(!spec.path().join("out.json").exists());

    check_in(&spec, &["--allow-io"], json!({"result": "ok"}));
}

#[test]
fn printing_happens_once_and_stays_out_of_the_json() {
    let spec = folder(
        "VARIABLE x\nInit == x = 0\nNext == x' = x + 1 /\\ PrintT(<<\"at\", x>>)\nInv == x < 2",
        "",
    );

    let output = spec.run_line("eval M --inv Inv --json");
    assert_eq!(
        (output.json()["result"].as_str(), output.stderr.as_str()),
        (Some("invariant"), "<<\"at\", 0>>\n<<\"at\", 1>>\n")
    );
}

#[test]
fn a_simulation_depends_on_its_seed_alone() {
    let spec = folder(
        "VARIABLE x\nInit == x = <<>>\n\
         Next == \\E n \\in {1, RandomElement(2..5)} : x' = Append(x, n)\n\
         Inv == Len(x) = 6 => x[6] # x[1] + 1",
        "",
    );
    let run = |seed: &str, more: &[&str]| {
        spec.run(&[&["simulate", "M", "--inv", "Inv", "--json", "--seed", seed], more].concat())
    };

    let first = run("1", &["--workers", "1"]);
    assert_eq!((first.code, first.json()["trace"].as_array().unwrap().len()), (12, 7));
    assert_eq!(first.stdout, run("1", &["--workers", "3"]).stdout);
    assert_ne!(first.json()["trace"], run("2", &[]).json()["trace"]);

    let shallow = run("1", &["--depth", "6", "--traces", "20"]).json();
    assert_eq!((&shallow["result"], &shallow["generated"]), (&json!("ok"), &json!(120)));
}

#[test]
fn compare_sees_through_hidden_steps_and_hidden_choices() {
    let specs = Folder::new()
        .module(
            "Either",
            "VARIABLE x\nInit == x = 0\nNext == (x = 0 /\\ x' = 1) \\/ (x = 1 /\\ x' \\in {2, 3})",
        )
        .module(
            "Early",
            "VARIABLES y, plan\nInit == y = 0 /\\ plan = 0\n\
             Next == \\/ plan = 0 /\\ plan' \\in {2, 3} /\\ y' = y\n        \\/ plan # 0 /\\ \
             y \\in {0, 1} /\\ y' = (IF y = 0 THEN 1 ELSE plan) /\\ plan' = plan",
        );

    let compare = |first: &str, second: &str, map: &str| {
        specs.run(&["compare", first, second, "--map", map, "--json"]).json()
    };
    assert_eq!(compare("Early", "Either", "x=y")["same"], true);
    assert_eq!(compare("Either", "Early", "x=y")["same"], true);

    for (map, only_in, states) in
        [("x=IF y = 3 THEN 2 ELSE y", "Either", 3), ("x=IF y = 3 THEN 4 ELSE y", "Early", 4)]
    {
        let report = compare("Early", "Either", map);
        assert_eq!(
            (report["only_in"].as_str(), report["trace"].as_array().unwrap().len()),
            (Some(only_in), states)
        );
    }
}

#[test]
fn stats_count_neither_comments_nor_rules() {
    let body = "VARIABLE x (* a (* nested *)\n comment *)\n\nA == x' = \"(*\" \\* no\n----\n\
         B == x' = 2\nLEMMA TRUE\nSpec == x = 0 /\\ [][A \\/ B]_x\nInv == TRUE\n\
         THEOREM Inv\n  BY DEF Inv";

    let report = Folder::new().module("M", body).run_line("stats M --json").json();
    assert_eq!(
        report["modules"],
        json!([{"module": "M", "variables": 1, "actions": 2, "spec_lines": 4, "proof_lines": 4}])
    );
}
