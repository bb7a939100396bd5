//! The rules on the steps of proofs and on what they name. SANY gives each of these verdicts too.

/// Checks `units` after a variable `y`.
#[track_caller]
fn check(units: &str, expected: &[&str]) {
    super::check(&format!("VARIABLE y  {units}"), expected);
}

#[test]
fn a_temporal_goal_takes_only_constant_assumptions() {
    let steps = [("CASE y", "CASE 1"), ("HAVE y", "HAVE 1"), ("TAKE a \\in y", "TAKE a \\in {}")];
    for (step, constant) in steps {
        check(
            &format!("THEOREM []y <1> {step} <1> QED"),
            &["must be constant when the goal is temporal"],
        );
        check(&format!("THEOREM []y <1> {constant} <1> QED"), &[]);
        check(&format!("THEOREM y' <1> {step} <1> QED"), &[]);
    }
    check("THEOREM []y <1> WITNESS 1, y <1> QED", &["a WITNESS step must be constant"]);
}

#[test]
fn a_goal_stays_temporal_under_case_and_qed() {
    let refused = ["<2> CASE y | a CASE step must be constant"];
    check("THEOREM []y <1> QED <2> CASE y <2> QED", &refused);
    check("THEOREM []y <1> CASE TRUE <2> CASE y <2> QED <1> QED", &refused);
    check(
        "THEOREM y <1> ASSUME NEW TEMPORAL F PROVE y <2> CASE y <2> QED <1> QED",
        &refused,
    );
    check("THEOREM []y <1> y' <2> CASE y <2> QED <1> QED", &[]);
}

#[test]
fn sets_and_witnesses_are_not_temporal() {
    check(
        "THEOREM ASSUME NEW a \\in []y PROVE y",
        &["[]y | a temporal formula cannot be used here"],
    );
    check(
        "THEOREM y <1> WITNESS []y <1> QED",
        &["[]y | a temporal formula cannot be used here"],
    );
    check("THEOREM y <1> PICK a \\in y : []a <1> QED", &["must pick from a constant set"]);
    check("THEOREM y <1> PICK a \\in {} : []a <1> QED", &[]);
}

#[test]
fn only_facts_are_hidden() {
    let hide = |fact: &str, expected: &[&str]| {
        check(
            &format!("D == y  THEOREM T == y = y  THEOREM y <1>1. CASE y <1> HIDE {fact} <1> QED"),
            expected,
        );
    };
    hide("T, <1>1 DEF D", &[]);
    for expression in ["D", "y = y", "T!1", "TRUE"] {
        hide(expression, &["HIDE takes only the names"]);
    }
}

#[test]
fn only_definitions_follow_def() {
    for name in ["y", "TRUE", "D(1)", "E!1", "<1>1"] {
        let proof = format!("D(a) == a  E == {{y}}  THEOREM y <1>1. y <1> QED BY DEF {name}");
        check(&proof, &["only the name of a definition can follow DEF"]);
    }
    check(
        "E == LET F == y IN F  THEOREM y <1>1. DEFINE G == y <1> QED BY DEF E!:!F, <1>1, G",
        &[],
    );
}

#[test]
fn a_step_is_used_as_what_it_is() {
    check("THEOREM y <1>1. PICK a : a <1> ~<1>1 <1> QED", &["`<1>1` is not a formula"]);
    check("THEOREM y <1>1. USE y <1> QED BY <1>1", &["the step <1>1 asserts nothing"]);
    check(
        "THEOREM T == ASSUME y PROVE y  THEOREM ASSUME T PROVE y",
        &["`T` is not a formula"],
    );
    check("THEOREM y <1>1. y <1> ~<1>1 <1> QED", &[]);
    check("THEOREM y <*>a. y <*> QED", &["must give its level as a number"]);
}

#[test]
fn a_step_continues_only_an_infix_step() {
    check("THEOREM y <1> y = 1 <1> @ = 2 <1> QED", &[]);
    check("THEOREM y <1> y = 1 <1> 2 = @ <1> QED", &["`@` has no meaning here"]);
    check("THEOREM y <1> ~y <1> @ = 2 <1> QED", &["`@` has no meaning here"]);
}

#[test]
fn a_label_needs_a_name_to_be_reached_by() {
    let unnamed =
        ["ASSUME here :: TRUE", "THEOREM here :: y", "THEOREM T == y <1> here :: y <1> QED"];
    for unit in unnamed {
        check(unit, &["here | a label must be inside a definition"]);
    }
    check("ASSUME A == here :: TRUE  THEOREM y <1>1. here :: y <1> QED", &[]);
    check(
        "THEOREM T == ASSUME ASSUME NEW a PROVE here :: a PROVE y",
        &["cannot follow a NEW in a nested"],
    );
}

#[test]
fn a_selected_clause_must_have_a_meaning() {
    check("THEOREM T == ASSUME NEW a PROVE a  It == T!1", &["selects a NEW declaration"]);
    check(
        "THEOREM y <1>1. ASSUME NEW a PROVE a <1> <1>1!2 <1> QED",
        &["in the scope of a NEW"],
    );
    check("THEOREM y <1>1. ASSUME NEW a PROVE a BY <1>1!2 <1> QED", &[]);
    check("D == CASE y -> 1 [] OTHER -> 2  It == D!2!1", &["selects the word OTHER"]);
}
