//! Specs on which a careless translation goes wrong. Each keeps its behaviours, or is left alone
//! with the reason.

use super::{check_if_kept, succeed};
use crate::harness::Folder;

const HEADER: &str = "EXTENDS Integers, FiniteSets, Sequences, TLC\nVARIABLES log, seen\n";

/// Puts the answer to a query in the state, and adds a number to the log.
const STEP: &str = r"
Look == seen' = (\E m \in log : m = 1) /\ UNCHANGED log
Add(n) == log' = log \cup {n} /\ UNCHANGED seen
Init == log = {} /\ seen = FALSE
";

fn module(body: &str) -> Folder {
    Folder::new().module("M", &format!("{HEADER}{body}"))
}

/// Asserts that a variable is added and the behaviours stay the same. Gives what was said.
#[track_caller]
fn kept(folder: &Folder, options: &[&str]) -> String {
    let said = check_if_kept(folder, &[], options);
    assert!(said.contains("Added "), "{said}");
    said
}

/// Asserts that no variable is added, for this reason.
#[track_caller]
fn left_alone(folder: &Folder, reason: &str) {
    let said = check_if_kept(folder, &[], &[]);
    assert!(said.contains(reason) && !said.contains("Added "), "{said}");
}

#[test]
fn a_negative_number_from_any_caller_is_not_taken_for_none() {
    let entry = r"Entry(t) == [time |-> t]
Init == log = {Entry(-1)} /\ seen = FALSE
Next == \/ \E t \in 0..1 : log' = log \cup {Entry(t)} /\ UNCHANGED seen
        \/ seen' = (\E m \in log : m.time > -3) /\ UNCHANGED log";
    kept(&module(entry), &[]);

    let predicate = r"Later(t) == \A m \in log : t > m.time
Init == log = {} /\ seen = FALSE
Next == \E t \in 0..1 : Later(t) /\ log' = log \cup {[time |-> t]} /\ UNCHANGED seen";
    let folder = module(predicate).module("Goal", "EXTENDS New\nFirst == log = {} => Later(-4)");
    kept(&folder, &[]);
    succeed(&folder, &["eval", "Goal", "--inv", "First", "--no-deadlock"], &[]);
}

#[test]
fn a_configuration_may_replace_any_number() {
    let definitions = "Low == 0\nDown(t) == t\nMinus == -2\nSink(t) == t - 3\n\
                       Bad(t) == [time |-> t - 3]\nEntry(t) == [time |-> t]\nTimes == Low..1\n";
    for (added, replacement) in [
        ("[time |-> Low]", "Low <- Minus"),
        ("[time |-> Down(t)]", "Down <- Sink"),
        ("Entry(t)", "Entry <- Bad"),
        ("[time |-> u]", "Low <- Minus"),
    ] {
        let body = format!(
            r"{definitions}Init == log = {{}} /\ seen = FALSE
Next == \/ \E t \in 0..1, u \in Times : log' = log \cup {{{added}}} /\ UNCHANGED seen
        \/ seen' = (\E m \in log : m.time > -9) /\ UNCHANGED log"
        );
        let folder =
            module(&body).file("Other.cfg", format!("INIT Init NEXT Next CONSTANT {replacement}"));
        kept(&folder, &["--config", "Other.cfg"]);
    }
}

#[test]
fn what_the_configuration_replaces_is_not_looked_into() {
    let body = r"Some == {m \in log : m > 0}
Others == {m \in log : m < 1}
Best(S) == CHOOSE x \in S : \A y \in S : x >= y
Worst(S) == CHOOSE x \in S : \A y \in S : x <= y
Limit == 1
Size == Cardinality(log)
Times == 0..1
Early == -2..-1
Init == log = {} /\ seen = <<>>
Look == <<Some # {}, Best(log \cup {1}), \E m \in log : m = Limit>>
Next == \/ \E n \in 0..2 : log' = log \cup {n} /\ UNCHANGED seen
        \/ seen' = Look /\ UNCHANGED log";
    assert!(kept(&module(body), &[]).contains("no configuration may replace: Best, Some."));

    for replacement in ["Some <- Others", "Best <- Worst", "Limit <- Size"] {
        let config = format!("INIT Init NEXT Next CONSTANT {replacement}");
        kept(&module(body).file("M.cfg", &config), &[]);

        let options = ["--config", "Other.cfg"];
        let said = check_if_kept(&module(body).file("Other.cfg", &config), &options, &options);
        assert!(said.contains("Added "));
    }
}

#[test]
fn a_set_of_numbers_is_trusted_only_under_an_assumption() {
    let body = concat!(
        r"Times == 0..1
Early == -2..-1
Init == log = {} /\ seen = FALSE
Next == \E t \in Times : (\A m \in log : t > m.time) ",
        r"/\ log' = log \cup {[time |-> t]} /\ UNCHANGED seen"
    );
    let config = "INIT Init NEXT Next CONSTANT Times <- Early";
    kept(&module(body).file("M.cfg", config), &[]);

    let unforeseen = module(body).file("Other.cfg", config);
    kept(&unforeseen, &[]);
    assert_eq!(unforeseen.run_line("eval New --config Other.cfg").code, 10);
}

#[test]
fn the_behaviour_is_the_one_that_the_configuration_names() {
    let body = format!(
        "{STEP}Next == Look \\/ Add(1)\nLossy == Next \\/ (log' = {{}} /\\ UNCHANGED seen)"
    );
    kept(&module(&body), &[]);
    left_alone(&module(&body).file("M.cfg", "INIT Init NEXT Lossy"), "may change `log`");
}

#[test]
fn a_step_that_changes_the_set_out_of_sight_is_noticed() {
    for (definition, step) in [
        ("v := e == v' = e", "log := {}"),
        ("", "LET Set(v, e) == v' = e IN Set(log, {})"),
        ("", "LET alias == log IN alias' = {}"),
        ("Wipe(v) == LET w == v IN w' = {}", "Wipe(log)"),
        ("With(F(_), v) == F(v)", "With(LAMBDA v : v' = {}, log)"),
        ("INSTANCE Tools", "Assign(log, {})"),
        ("Stay(v) == UNCHANGED v", "Stay(log)"),
        ("Maybe(A) == A \\/ FALSE", "Maybe(Maybe(log' = {}))"),
        ("", r"log' \in SUBSET {1} /\ ~(log' = log \cup {1})"),
    ] {
        let body = format!(
            "{STEP}{definition}\nNext == Look \\/ Add(1) \\/ (UNCHANGED seen /\\ ({step}))"
        );
        left_alone(&module(&body).module("Tools", "Assign(v, e) == v' = e"), "may change `log`");
    }
}

#[test]
fn a_step_that_also_adds_may_prime_the_set_as_it_likes() {
    let body = r"Grows(e) == e' > e
When(p, A) == p /\ A
Next == Look \/ \E n \in 0..2 : When(n > 0, Add(n)) /\ Grows(Cardinality({m \in log : m < 2}))";
    kept(&module(&format!("{STEP}{body}")), &[]);
}

#[test]
fn an_action_that_is_taken_on_its_own_must_keep_the_answers_too() {
    let next = "Next == Look \\/ Add(1)\n";
    for other in [
        "Can == ENABLED (log' = {} /\\ ~Look)",
        "Fair == WF_log(log' = log \\cap {0})",
        "Can(A) == ENABLED A\nShrinks == Can(log' = {})",
        "Spec == Init /\\ [][Next]_seen",
    ] {
        left_alone(&module(&format!("{STEP}{next}{other}")), "may change `log`");
    }

    kept(
        &module(&format!("{STEP}{next}Fair == WF_log(Add(1)) /\\ WF_seen(seen' = TRUE)")),
        &[],
    );
}

#[test]
fn what_is_added_may_end_in_any_form() {
    for added in [
        "IF seen THEN {2} ELSE {1}",
        "CASE seen -> {2} [] OTHER -> {1}",
        "LET one == 1 IN {one}",
        "CHOOSE S \\in SUBSET {1} : /\\ S # {}\n                                                \
         /\\ TRUE",
    ] {
        for start in ["{}", "IF TRUE THEN {} ELSE {0}"] {
            let body = format!(
                r"Init == seen = FALSE /\ log = {start}
Next == \/ seen' = (\E m \in log : m = 1) /\ UNCHANGED log
        \/ /\ UNCHANGED seen
           /\ log' = log \cup {added}"
            );
            kept(&module(&body), &[]);
        }
    }

    let either = r"Next == \/ Look
        \/ /\ log' = log \cup {1} \/ log' = log
           /\ UNCHANGED seen";
    kept(&module(&format!("{STEP}{either}")), &[]);
}

#[test]
fn a_tuple_whose_value_is_used_keeps_its_value() {
    let body = concat!(
        r"vars == <<log, seen>>
history == log
Init == log = {} /\ seen = 0
Next == \/ log' = log \cup {1} /\ UNCHANGED seen
        \/ (\E m \in history : m = 1) /\ seen' = Len(vars) + Cardinality(history) ",
        r"/\ UNCHANGED history
        \/ UNCHANGED (vars)
Spec == Init /\ [][Next]_vars /\ WF_vars(Next)"
    );
    kept(&module(body), &[]);
}

#[test]
fn a_local_name_is_not_a_later_definition_or_variable() {
    let body = r"EXTENDS Integers, FiniteSets
Size(log) == Cardinality(log)
VARIABLES log, seen
Has(Ones) == \E m \in Ones : m = 1
Ones == {m \in log : m = 1}
Init == log = {} /\ seen = <<>>
Next == log' = log \cup {1} /\ seen' = <<Size({7, 8}), Has({1}), Ones # {}>>";
    kept(&Folder::new().module("M", body), &[]);
}

#[test]
fn a_query_that_cannot_be_moved_is_left_alone() {
    for (query, reason) in [
        (r#"\E m \in log : m = TLCGet("level")"#, "no function of its arguments"),
        (r"\E m \in log : m = RandomElement({0, 1})", "no function of its arguments"),
        (r"\E m \in log : Above(m)", "an instance"),
        (r"[<<1>> EXCEPT ![1] = \E m \in log : m = @]", "`@` cannot be moved"),
        (r"\E m \in log : m = CHOOSE k \in 0..1 : TRUE", "`CHOOSE` cannot be moved"),
    ] {
        let body = format!(
            "INSTANCE Bounds WITH Bound <- seen\nInit == log = {{}} /\\ seen = 0\n\
             Next == log' = log \\cup {{1}} /\\ seen' = ({query})"
        );
        let bounds = "EXTENDS Integers\nCONSTANT Bound\nAbove(n) == n > Bound";
        left_alone(&module(&body).module("Bounds", bounds), reason);
    }
}

#[test]
fn what_is_added_must_be_the_same_twice() {
    let body = format!("{STEP}Next == Look \\/ Add(RandomElement(0..2))");
    left_alone(&module(&body), "may differ when it is evaluated again");
}

#[test]
fn a_name_of_a_subexpression_stops_it() {
    let body = format!("{STEP}Next == Look \\/ Add(1)\nRest == Init!2");
    left_alone(&module(&body), "names a part of a definition");
}

#[test]
fn a_comparison_of_the_module_s_own_is_not_taken_for_an_order() {
    let body = concat!(
        r#"VARIABLES log, seen
a >= b == a = b \/ <<a, b>> \in "#,
        r#"{<<"rock", "scissors">>, <<"scissors", "paper">>, <<"paper", "rock">>}
Hands == {"rock", "scissors", "paper"}
Init == log = {} /\ seen = FALSE
Next == \E hand \in Hands : log' = log \cup {hand} /\ seen' = (\A m \in log : hand >= m)"#
    );
    assert!(kept(&Folder::new().module("M", body), &[]).contains("Added has[hand]"));
}

#[test]
fn a_result_with_errors_is_not_written() {
    let body = r"Add(n) == log' = log \cup {n}
RECURSIVE Sum(_)
Sum(n) == IF n = 0 THEN 0 ELSE n + Sum(n - 1)
Init == log = {} /\ seen = FALSE
Next == Add(1) /\ seen' = (\E m \in log : Sum(m) = 1)";
    let folder = module(body);

    let output = folder.run_line("translate M --to incremental --output New.tla");
    output.assert_exit(150, "nothing is written");
    assert!(!folder.path().join("New.tla").exists());
}
