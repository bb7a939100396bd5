//! Specs that pass for the wrong reason get a warning, and their mended twins get none.

use serde_json::json;

use crate::small_spec::{check, check_in, folder, message};

const SHOP: &str = r#"
VARIABLES till, orders
vars == <<till, orders>>
Init == till = [cash |-> 0, days |-> <<0, 0>>] /\ orders = {}
Order == \E n \in 1..2 : orders' = orders \cup {[item |-> "tea", cups |-> n]} /\ UNCHANGED till
Pay == till.cash < 2 /\ till' = [till EXCEPT !.cash = @ + 1] /\ UNCHANGED orders
"#;

/// Checks that a spec with these definitions passes with this one warning, whose message has the
/// words.
#[track_caller]
fn assert_warns(definitions: &str, config: &str, code: &str, words: &str) {
    let report = check(&format!("{SHOP}{definitions}"), config, json!({"result": "ok"}));

    let warnings = report["warnings"].as_array().unwrap();
    let found: Vec<_> =
        warnings.iter().filter(|warning| warning["code"] != "idle-action").collect();
    assert!(
        matches!(&found[..], [only] if only["code"] == code && only["location"].is_string()),
        "{report:#}"
    );
    assert!(found[0]["message"].as_str().unwrap().contains(words), "{report:#}");
}

/// Checks that a spec with these definitions passes with no warning.
#[track_caller]
fn assert_quiet(definitions: &str, config: &str) {
    check(&format!("{SHOP}{definitions}"), config, json!({"result": "ok", "warnings": []}));
}

const NEXT: &str = "INIT Init NEXT Next";

#[test]
fn a_state_predicate_under_property() {
    let definitions = "Next == Order \\/ Pay\nEmpty == till.cash = 0\nBounded == [](till.cash < 3)";
    assert_warns(
        definitions,
        "INIT Init NEXT Next PROPERTY Empty",
        "predicate-as-property",
        "Empty",
    );
    assert_quiet(definitions, "INIT Init NEXT Next PROPERTY Bounded");
}

#[test]
fn a_subscript_that_lacks_a_variable() {
    let definitions = r"Short == Init /\ [][Order \/ Pay]_till
Whole == Init /\ [][Order \/ Pay]_<<orders, <<till>>>>
Blind == [][till'.cash >= till.cash]_orders
Partly == [][till'.cash >= till.cash /\ orders \subseteq orders']_till
Joined == Init /\ [][Order \/ Pay]_(<<orders>> \o <<till>>)
Rises == [][till'.cash > till.cash /\ orders' = orders]_till";

    assert_warns(definitions, "SPECIFICATION Short", "short-subscript", "lacks orders");
    assert_warns(
        definitions,
        "SPECIFICATION Whole PROPERTY Blind",
        "short-subscript",
        "lacks till",
    );
    assert_warns(
        definitions,
        "SPECIFICATION Whole PROPERTY Partly",
        "short-subscript",
        "lacks orders",
    );
    assert_quiet(definitions, "SPECIFICATION Whole PROPERTY Rises");
    assert_quiet(definitions, "SPECIFICATION Joined");
}

#[test]
fn a_forgotten_prime() {
    let clear = r#"Clear == orders # {} /\ orders = {} /\ UNCHANGED till"#;
    assert_warns(
        &format!("{clear}\nNext == Order \\/ Clear"),
        NEXT,
        "forgotten-prime",
        "write orders'",
    );

    let inline = r"Next == Order \/ (till = [till EXCEPT !.cash = 9] /\ orders' = {})";
    assert_warns(inline, NEXT, "forgotten-prime", "write till'");

    let property = "Next == Order \\/ Pay\nRises == [][till.cash >= till.cash]_vars";
    assert_warns(
        property,
        "INIT Init NEXT Next PROPERTY Rises",
        "forgotten-prime",
        "till.cash with itself",
    );

    let unprimed = "Next == Order \\/ Pay\nRises == [][till.cash + 1 > till.cash]_vars";
    assert_warns(
        unprimed,
        "INIT Init NEXT Next PROPERTY Rises",
        "forgotten-prime",
        "has no prime",
    );

    let part = r"Next == Order \/ (till.cash = 5 /\ orders' = {})";
    assert_warns(part, NEXT, "forgotten-prime", "[till EXCEPT ...]");

    let asserted =
        r#"Next == Order \/ (Assert(till.cash < 9, "rich") /\ till.cash = 7 /\ orders' = {})"#;
    assert_warns(asserted, NEXT, "forgotten-prime", "write till'");
    assert_quiet(r#"Next == Order \/ (till.cash = 9 /\ Assert(FALSE, "rich"))"#, NEXT);

    let guards = concat!(
        r"Next == Order \/ (orders = {} /\ (Pay \/ UNCHANGED vars)) ",
        r"\/ (orders = {{}} \ {{}} /\ FALSE)"
    );
    assert_quiet(guards, NEXT);

    let counter = "VARIABLE n\nInit == n = 0\nNext == (n = n + 1 /\\ UNCHANGED n) \\/ n' = 1 - n";
    check(counter, NEXT, json!({"result": "ok", "warnings": ["forgotten-prime"]}));
}

#[test]
fn an_except_outside_the_domain() {
    let with = |path: &str| {
        format!(
            "Tip == till.cash = 2 /\\ till' = [till EXCEPT !{path} = 1] /\\ orders' = {{}}\n\
             Next == Order \\/ Pay \\/ Tip"
        )
    };

    assert_warns(&with(".csah"), NEXT, "except-outside-domain", "did you mean cash?");
    assert_warns(&with(".days[0]"), NEXT, "except-outside-domain", "0 is not in the domain");
    assert_quiet(&with(".days[2]"), NEXT);
}

#[test]
fn an_except_that_misses_in_one_state_of_many_is_found() {
    let body = r"
VARIABLES n, seen
Init == n = 0 /\ seen = <<0>>
Next == n' = (n + 1) % 5000 /\ seen' = [seen EXCEPT ![IF n = 3217 THEN 2 ELSE 1] = 0]";
    let spec = folder(body, NEXT);
    check_in(&spec, &[], json!({"result": "ok", "warnings": ["except-outside-domain"]}));

    let simulated = spec.run_line("simulate M --json --traces 1 --depth 4000").json();
    assert_eq!(simulated["warnings"][0]["code"], "except-outside-domain");
}

#[test]
fn an_except_that_misses_in_one_initial_state_of_many_is_found() {
    let body = r"
VARIABLES n, seen
Init == n \in 1..9000 /\ seen = [<<0>> EXCEPT ![IF n = 8999 THEN 2 ELSE 1] = 0]
Next == UNCHANGED <<n, seen>>";
    check(body, NEXT, json!({"result": "ok", "warnings": ["except-outside-domain"]}));
}

#[test]
fn the_sample_reaches_every_invariant_and_the_last_state() {
    let body = r#"
VARIABLE box
Init == box = {}
Next == box = {} /\ box' = {<<1>>}
Costly == \A i, j \in 1..150 : i + j > Cardinality(box)
Mixed == <<"1">> \notin box
Seen == box"#;

    let config = format!("{NEXT} CHECK_DEADLOCK FALSE INVARIANTS Costly Mixed");
    for config in [&config, &format!("{config} VIEW Seen")] {
        check(body, config, json!({"result": "ok", "warnings": ["mixed-sorts"]}));
    }

    let simulated = folder(body, &config).run_line("simulate M --json --traces 1").json();
    assert_eq!(simulated["warnings"][0]["code"], "mixed-sorts");
}

#[test]
fn different_sorts_inside_values() {
    let with = |formula: &str| format!("Next == Order \\/ Pay\nInv == {formula}");
    let config = "INIT Init NEXT Next INVARIANT Inv";
    for (formula, words) in [
        (r#"[item |-> "tea", cups |-> "1"] \notin orders"#, "at .cups"),
        (r#"till # [cash |-> 0, days |-> <<0, FALSE>>]"#, "at .days[2]"),
        (r#"{till.cash} # {"none"}"#, "the string \"none\""),
        (r#"orders \cap {[item |-> 7, cups |-> 2]} = {}"#, "at .item"),
        (r#"Cardinality({till.cash, "none"}) = 2"#, "the integer"),
    ] {
        assert_warns(&with(formula), config, "mixed-sorts", words);
    }

    assert_quiet(
        &with(r#"[item |-> "cake", cups |-> "1"] \notin orders /\ till.days # <<>>"#),
        config,
    );
    check(
        r#"ASSUME <<1>> # <<"1">>"#,
        "",
        json!({"result": "ok", "warnings": ["mixed-sorts"]}),
    );
}

#[test]
fn typed_model_values_cannot_be_compared_across_types() {
    let body = r"
CONSTANTS Cats, Dog, Nobody
VARIABLES fed, last
Init == fed = {} /\ last = Nobody
Next == \E c \in Cats : c \notin fed /\ fed' = fed \cup {c} /\ last' = c
Equal == last # Dog
Member == Dog \notin fed
Number == last = Nobody \/ last # 3
Described == last \notin Nat
Inside == <<last>> # <<Dog>>
Subset == fed = {} \/ {Dog} \notin SUBSET fed
Field == [pet |-> last] \notin [pet : {Dog}]
Mixed == Cardinality(fed \cup {Dog}) > 0
Fine == last \in Cats \cup {Nobody} /\ Dog # Nobody";

    let config = |invariant: &str| {
        format!(
            "CONSTANTS Cats = {{C_1, C_2}} Dog = D_1 Nobody = Nobody INIT Init NEXT Next \
             INVARIANT {invariant} CHECK_DEADLOCK FALSE"
        )
    };

    for invariant in
        ["Equal", "Member", "Number", "Described", "Inside", "Subset", "Field", "Mixed"]
    {
        let report = check(body, &config(invariant), json!({"result": "error"}));
        assert!(message(&report).starts_with("cannot compare the model value"), "{report}");
    }

    check(body, &config("Fine"), json!({"result": "ok", "distinct": 5}));
}
