//! `tlars derive`.

use crate::harness::{Folder, Output, ROOT, run, snapshot};

/// Copies a file of the project's `specs/` into the folder.
fn copy(folder: Folder, name: &str) -> Folder {
    let bytes = std::fs::read(format!("{ROOT}/specs/{name}")).unwrap();
    folder.file(name, bytes)
}

/// Derives from a spec alone, then checks the result with the spec's own invariants beside it.
fn derives(spec: &str, options: &str, goal: &str, more: &str) {
    let succeeds = |folder: &Folder, args: String| {
        let output = folder.run_line(&args);
        assert_eq!(output.code, 0, "{args}\n{}", output.text());
    };

    let folder = copy(Folder::new(), &format!("{spec}Spec.tla"));
    let folder = copy(folder, &format!("{spec}Spec.cfg"));
    succeeds(&folder, format!("derive {spec}Spec --output Out.tla {options}"));

    let folder = copy(folder, &format!("{spec}Prop.tla"))
        .module("Goal", &format!("EXTENDS {spec}Prop\nGoal == {goal}"));
    let induct =
        format!("induct {spec}Spec --with Out.tla --with Goal.tla --inv Derived {options}");
    succeeds(&folder, format!("{induct} --implies Goal"));
    succeeds(&folder, format!("{induct} {more} --implies Agree"));
}

#[test]
fn paxos_yields_all_its_message_invariants_but_one() {
    derives(
        "Paxos",
        "--const Acceptors={a1} --const Quorums={{a1}}",
        "I11 /\\ I12 /\\ I14 /\\ I15",
        "--inv I13",
    );
}

#[test]
fn the_whole_guard_of_a_proposal_makes_agreement_follow() {
    let folder = copy(copy(Folder::new(), "PaxosSpec.tla"), "PaxosSpec.cfg");
    let folder = copy(folder, "PaxosProp.tla");
    let small = "--const Acceptors={a1,a2} --const Quorums={{a1,a2}} --const Ballots=0..1";
    assert_eq!(folder.run_line(&format!("derive PaxosSpec --output Out.tla {small}")).code, 0);

    let induct = format!("induct PaxosSpec --with Out.tla --inv Derived --implies Agree {small}");
    assert_eq!(folder.run_line(&induct).code, 0);
}

#[test]
fn multi_paxos_yields_its_invariants_about_replies_and_votes() {
    let options =
        "--const Acceptors={a1} --const Quorums={{a1}} --const Proposers={p1} --const Slots={0}";
    derives(
        "MultiPaxos",
        options,
        "I26 /\\ I27 /\\ I28 /\\ I31 /\\ I32",
        "--inv I29 --inv I30",
    );
}

#[test]
fn an_election_yields_what_makes_its_safety_inductive() {
    assert_eq!(run(&["induct", "specs/Election", "--inv", "OneLeader"]).code, 12);
    snapshot(
        "derive_election",
        &run(&["derive", "specs/Election", "--inv", "OneLeader"]).text(),
    );
}

const COMMIT: &str = concat!(
    r#"
VARIABLES log, open
Nodes == {1, 2}
Say(m) == log' = log \cup {m}
Vote(n) == \E v \in {"yes", "no"} :
  /\ ~ \E m \in log : m[1] \in {"yes", "no"} /\ m[2] = n
  /\ Say(<<v, n>>) /\ UNCHANGED open
Decide == open /\ open' = FALSE /\ "#,
    r#"IF \A n \in Nodes : <<"yes", n>> \in log THEN Say(<<"commit">>) ELSE Say(<<"abort">>)
Init == log = {} /\ open = TRUE
Next == Decide \/ \E n \in Nodes : Vote(n)
Safe == <<"commit">> \in log => \A n \in Nodes : <<"no", n>> \notin log
Never == <<"abort">> \notin log
"#
);

#[test]
fn tuples_and_other_variables_take_part() {
    let folder = Folder::new().module("Commit", COMMIT);
    assert_eq!(folder.run_line("derive Commit --inv Safe --output Facts").code, 0);
    snapshot("derive_module", &folder.read("Facts.tla"));

    let checked = folder.run_line("eval Commit --with Facts.tla --inv Derived --no-deadlock");
    assert_eq!(checked.code, 0);

    let refuted = folder.run_line("derive Commit --inv Never --json");
    assert_eq!((refuted.code, refuted.json()["violated"].as_str()), (12, Some("Never")));
}

#[test]
fn a_spec_with_no_growing_set_is_told_so() {
    let spec = "VARIABLE s\nInit == s = {}\nAdd == s' = s \\cup {1}\nDrop == s' = s \\ {1}\n\
         Next == Add \\/ Drop";

    let output = Folder::new().module("M", spec).run_line("derive M");
    snapshot("derive_nothing_grows", &output.text());
}

const NOTES: &str = r"EXTENDS Naturals
VARIABLES notes, muted
Any(S) == CHOOSE n \in S : TRUE
Init == notes = {} /\ muted = FALSE
Next == notes' = notes \cup {[pitch |-> Any(0..2)]} /\ UNCHANGED muted
Low == \A note \in notes : note.pitch = 0
";

fn derive_from_notes(more: &str, options: &[&str]) -> Output {
    Folder::new()
        .module("M", &format!("{NOTES}{more}"))
        .run(&[&["derive", "M"], options].concat())
}

#[test]
fn what_is_derived_holds_for_every_witness_of_a_choose() {
    assert_eq!(derive_from_notes("", &["--inv", "Low"]).code, 0);
    assert_eq!(derive_from_notes("", &["--inv", "Low", "--choose-any", "Any"]).code, 12);
}

#[test]
fn a_false_assumption_stops_it_even_in_the_module_of_the_type() {
    assert_eq!(derive_from_notes("ASSUME 1 > 2", &[]).code, 10);

    let types =
        "EXTENDS M\nASSUME 1 > 2\nTypes == notes \\subseteq [pitch : 0..2] /\\ muted \\in BOOLEAN";
    let folder = Folder::new().module("M", NOTES).module("Typing", types);
    assert_eq!(folder.run_line("derive M --type Types").code, 10);
}

#[test]
fn nothing_is_derived_under_a_subscript_that_lacks_a_variable() {
    let output = derive_from_notes("Spec == Init /\\ [][Next]_muted", &[]);
    output.assert_exit(151, "the subscript lacks notes");
}

#[test]
fn a_spec_with_no_initial_state_is_told_so() {
    let spec = "Spec == Init /\\ muted = TRUE /\\ [][Next]_<<notes, muted>>\n";
    let types = "TypeOK == notes \\subseteq [pitch : 0..2] /\\ muted \\in BOOLEAN";

    for more in [spec.to_owned(), format!("{spec}{types}")] {
        let output = derive_from_notes(&more, &[]);
        output.assert_exit(0, "no state satisfies the initial");
    }
}

const OFFERS: &str = r#"EXTENDS Naturals
CONSTANTS Seller, Price
VARIABLES sent, status
Init == sent = {} /\ status = [s \in Seller |-> "new"]
Offer(s, p) == /\ \A q \in Price : [type |-> "offer", by |-> s, price |-> q] \notin sent
               /\ sent' = sent \cup {[type |-> "offer", by |-> s, price |-> p]}
               /\ UNCHANGED status
Sell(s, p) == /\ [type |-> "offer", by |-> s, price |-> p] \in sent
              /\ status[s] = "new"
              /\ status' = [status EXCEPT ![s] = "sold"]
              /\ sent' = sent \cup {[type |-> "sale", by |-> s, price |-> p]}
Restock(s) == status' = [status EXCEPT ![s] = "new"] /\ UNCHANGED sent
Next == \E s \in Seller : Restock(s) \/ \E p \in Price : Offer(s, p) \/ Sell(s, p)
OnePrice == \A a, b \in sent : a.by = b.by => a.price = b.price
Cheap == \A m \in sent : m.price < 2
Endless == \A n \in Nat : n >= 0"#;

fn offers(invariant: &str) -> Folder {
    let constants = "CONSTANTS Seller = {a, b} Price = {1, 2}";
    let config = format!("INIT Init NEXT Next {constants} INVARIANT {invariant}");
    Folder::new().module("M", OFFERS).file("M.cfg", config)
}

#[test]
fn tests_of_membership_are_understood_and_each_guard_is_accounted_for() {
    snapshot("derive_offers", &offers("OnePrice").run_line("derive M").text());
}

#[test]
fn the_inferred_type_is_written_and_serves_at_other_constants() {
    let folder = offers("OnePrice");
    assert_eq!(folder.run_line("derive M --output Facts").code, 0);

    let induct = "induct M --with Facts.tla --inv Derived --inv OnePrice";
    let output = folder.run_line(&format!("{induct} --const Seller={{x,y,z}} --const Price=5..7"));
    assert_eq!(output.code, 0, "{}", output.text());
}

#[test]
fn a_type_with_arithmetic_is_written_from_its_values() {
    let spec = "EXTENDS Naturals\nCONSTANT Node\nVARIABLES log, n\nInit == log = {} /\\ n = 0\n\
        Next == n < 3 /\\ n' = n + 1 /\\ \\E p \\in Node : log' = log \\cup {[by |-> p, at |-> n]}";
    let report = Folder::new()
        .module("M", spec)
        .run_line("derive M --const Node={a,b} --json")
        .json();

    let expected = "/\\ log \\in SUBSET [at : 0 .. 2, by : Node]\n/\\ n \\in 0 .. 3";
    assert_eq!(report["inferred_type"], expected);
}

#[test]
fn a_large_type_gives_way_to_the_values_that_steps_can_give() {
    let spec = "CONSTANT Item\nVARIABLE sent\nInit == sent = {}\n\
        Next == \\E S \\in SUBSET Item : S \\subseteq {1} /\\ sent' = sent \\cup {[items |-> S]}";
    let inferred = |items: &str| {
        let command = format!("derive M --const Item={items} --json");
        Folder::new().module("M", spec).run_line(&command).json()["inferred_type"].clone()
    };

    assert_eq!(inferred("{1,2}"), "sent \\subseteq [items : SUBSET Item]");
    assert_eq!(inferred("{1,2,3,4,5,6,7,8,9,10}"), "sent \\in SUBSET [items : SUBSET {1}]");
}

#[test]
fn two_ifs_with_one_condition_give_two_messages() {
    let spec = "VARIABLE sent\nInit == sent = {}\nNext == \\E p \\in BOOLEAN :\n\
        sent' = sent \\cup {[a |-> IF p THEN 1 ELSE 2, b |-> IF p THEN 3 ELSE 4]}";
    let text = Folder::new().module("M", spec).run_line("derive M").text();

    assert!(
        text.contains("[a |-> 1, b |-> 3]") && text.contains("[a |-> 2, b |-> 4]"),
        "{text}"
    );
    assert_eq!(text.matches("Next adds").count(), 2, "{text}");
}

#[test]
fn the_invariants_of_the_configuration_are_the_goal() {
    let broken = offers("Cheap").run_line("derive M --json");
    assert_eq!((broken.code, broken.json()["violated"].as_str()), (12, Some("Cheap")));

    offers("Endless").run_line("derive M").assert_exit(0, "invariants are left out");
}

#[test]
fn a_message_with_a_part_that_cannot_be_written_is_no_obstacle() {
    let spec = "VARIABLE sent\nInit == sent = {}\n\
        Next == sent' = sent \\cup {[v |-> IF [a, b \\in {1} |-> TRUE][1, 1] THEN 1 ELSE 2]}";
    assert_eq!(Folder::new().module("M", spec).run_line("derive M").code, 0);
}
