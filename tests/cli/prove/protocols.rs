//! Proofs of the paper's specs, and of other protocols that keep a history of messages.

use super::prove_in;
use crate::harness::run;
use crate::small_spec::folder;

/// Proves something of one of the project's specs, and gives the formulas that the proof found.
#[track_caller]
fn found_facts(line: &str) -> Vec<String> {
    let line = format!("prove specs/{line} --solver builtin --json");
    let output = run(&line.split(' ').collect::<Vec<_>>());
    let report = output.json();

    assert_eq!(output.code, 0, "{}", output.text());
    assert_eq!(report["obligations"]["proved"], report["obligations"]["total"]);
    assert_eq!(report["warnings"], serde_json::json!([]));
    report["facts"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it.as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn the_papers_invariants_are_inductive_and_imply_agreement() {
    for spec in ["Paxos", "MultiPaxos", "MultiPaxosPreemption", "LamportPaxos", "ChandMultiPaxos"] {
        assert_eq!(found_facts(&format!("{spec}Prop --inv Inv --implies Agree")), [""; 0]);
    }
}

#[test]
fn agreement_follows_from_the_guards_alone() {
    for spec in ["Paxos", "MultiPaxos"] {
        let facts = found_facts(&format!("{spec}Prop --inv Agree"));
        assert!(facts.iter().any(|fact| fact.contains("\\E S \\in SUBSET")), "{facts:?}");
        assert!(facts.iter().all(|fact| !fact.contains("SafeAt")), "{facts:?}");
    }
}

const HISTORY: &str = "VARIABLE sent\nSend(m) == sent' = sent \\cup {m}\nInit == sent = {}";

/// As [`whole_holds_but_not_with`], for a protocol with a history that starts empty.
#[track_caller]
fn holds_but_not_with(protocol: &str, right: &str, wrong: &str) {
    whole_holds_but_not_with(&format!("{HISTORY}\n{protocol}"), right, wrong);
}

/// Checks that a protocol's invariant is proved, and refuted once `right` is changed to `wrong`.
#[track_caller]
fn whole_holds_but_not_with(protocol: &str, right: &str, wrong: &str) {
    assert!(protocol.contains(right));
    for (text, result) in
        [(protocol.to_owned(), "ok"), (protocol.replacen(right, wrong, 1), "invariant")]
    {
        let report = prove_in(&folder(&text, ""), &[]);
        assert_eq!(report["result"], result, "{text}\n{report:#}");
    }
}

#[test]
fn messages_may_be_tested_for_by_value() {
    let protocol = r#"CONSTANT Site
Say(kind, s) == [type |-> kind, site |-> s]
Ready(s) == Say("busy", s) \notin sent /\ Send(Say("ready", s))
Busy(s) == Say("ready", s) \notin sent /\ Send(Say("busy", s))
Go == (\A s \in Site : Say("ready", s) \in sent) /\ Send([type |-> "go"])
Next == Go \/ \E s \in Site : Ready(s) \/ Busy(s)
Inv == [type |-> "go"] \in sent => \A s \in Site : Say("busy", s) \notin sent"#;
    holds_but_not_with(protocol, r"(\A s \in Site : Say", r"(\E s \in Site : Say");
}

#[test]
fn messages_may_be_tuples() {
    let protocol = r#"CONSTANT Node, Quorum, Value
ASSUME \A P, Q \in Quorum : P \cap Q # {}
Vote(n, v) == (\A w \in Value : <<"vote", n, w>> \notin sent) /\ Send(<<"vote", n, v>>)
Win(v) == (\E Q \in Quorum : \A q \in Q : <<"vote", q, v>> \in sent) /\ Send(<<"won", v>>)
Next == \E v \in Value : Win(v) \/ \E n \in Node : Vote(n, v)
Inv == \A v, w \in Value : <<"won", v>> \in sent /\ <<"won", w>> \in sent => v = w"#;
    holds_but_not_with(protocol, r"P \cap Q # {}", r"P # {}");
}

#[test]
fn a_majority_may_be_counted_in_messages() {
    let protocol = r#"CONSTANT N, Value
Vote(n, r, v) == /\ ~ \E m \in sent : m.type = "vote" /\ m.from = n /\ m.round = r
                 /\ Send([type |-> "vote", from |-> n, round |-> r, value |-> v])
Votes(r, v) == {m \in sent : m.type = "vote" /\ m.round = r /\ m.value = v}
Win(r, v) == Cardinality(Votes(r, v)) > N \div 2 /\ Send([type |-> "won", round |-> r, value |-> v])
Next == \E r \in Nat, v \in Value : Win(r, v) \/ \E n \in 1..N : Vote(n, r, v)
Inv == \A a, b \in sent : a.type = "won" /\ b.type = "won" /\ a.round = b.round => a = b
ASSUME N \in Nat"#;
    holds_but_not_with(protocol, r"> N \div 2", r">= N \div 2");
}

#[test]
fn quorums_may_have_to_meet_outside_the_liars() {
    let protocol = r#"CONSTANT Honest, Liars, Value
F == Cardinality(Liars)
ASSUME Cardinality(Honest) <= 2 * F + 1
Signers(v) == {n \in Honest \cup Liars : [type |-> "sign", by |-> n, value |-> v] \in sent}
Sign(n, v) == /\ n \in Liars \/ ~ \E m \in sent : m.type = "sign" /\ m.by = n
              /\ Send([type |-> "sign", by |-> n, value |-> v])
Certify(v) == Cardinality(Signers(v)) > 2 * F /\ Send([type |-> "certificate", value |-> v])
Next == \E v \in Value : Certify(v) \/ \E n \in Honest \cup Liars : Sign(n, v)
Inv == \A a, b \in sent : a.type = "certificate" /\ b.type = "certificate" => a = b"#;
    holds_but_not_with(protocol, "<= 2 * F + 1", "<= 2 * F + 2");
}

#[test]
fn the_induction_may_be_on_the_messages_of_the_invariant() {
    let protocol = r#"CONSTANT Value
Start(v) == (\A m \in sent : m.hop # 0) /\ Send([hop |-> 0, value |-> v])
Pass == \E m \in sent : Send([hop |-> m.hop + 1, value |-> m.value])
Next == Pass \/ \E v \in Value : Start(v)
Inv == \A m, n \in sent : m.value = n.value"#;
    holds_but_not_with(protocol, "m.hop # 0", "m.hop # 1");
}

#[test]
fn a_history_may_start_with_a_message() {
    let protocol = r#"CONSTANT Client
VARIABLE sent
Free(e) == [type |-> "free", epoch |-> e]
Init == sent = {Free(0)}
Grant(c, e) == /\ Free(e) \in sent
               /\ \A g \in sent : g.type = "grant" => g.epoch # e
               /\ sent' = sent \cup {[type |-> "grant", to |-> c, epoch |-> e]}
Release == \E m \in sent : m.type = "grant" /\ sent' = sent \cup {Free(m.epoch + 1)}
Next == Release \/ \E c \in Client, e \in Nat : Grant(c, e)
Holds(m) == m.type = "grant" /\ Free(m.epoch + 1) \notin sent
Inv == \A a, b \in sent : Holds(a) /\ Holds(b) => a = b"#;
    whole_holds_but_not_with(protocol, "{Free(0)}", "{Free(0), Free(2)}");
}

#[test]
fn a_guard_may_be_about_a_computed_field() {
    let protocol = r#"CONSTANT Node
Claim(n) == \E m \in sent :
  /\ m.type = "tick"
  /\ ~ \E c \in sent : c.type = "claim" /\ c.turn = m.turn + 1
  /\ Send([type |-> "claim", by |-> n, turn |-> m.turn + 1])
Tick(t) == Send([type |-> "tick", turn |-> t])
Use == \E c \in sent : c.type = "claim" /\ Send([type |-> "use", by |-> c.by, turn |-> c.turn])
Next == Use \/ (\E n \in Node : Claim(n)) \/ \E t \in Nat : Tick(t)
Inv == \A a, b \in sent : a.type = "use" /\ b.type = "use" /\ a.turn = b.turn => a = b"#;
    holds_but_not_with(protocol, "c.turn = m.turn + 1", "c.turn = m.turn");
}

#[test]
fn replies_may_list_all_votes_and_decisions_be_bare_values() {
    let protocol = r#"CONSTANT Node, Quorum, Value
ASSUME Quorum # {} /\ \A P, Q \in Quorum : P \cap Q # {}
VARIABLES joins, offers, votes, decided
Init == joins = {} /\ offers = {} /\ votes = {} /\ decided = {}
Join(n, r) ==
  /\ \A m \in joins \cup votes : m.n = n => m.r < r
  /\ joins' = joins \cup {[n |-> n, r |-> r, past |-> {x \in votes : x.n = n}]}
  /\ UNCHANGED <<offers, votes, decided>>
Offer(r, v) == \E Q \in Quorum :
  LET past == UNION {j.past : j \in {j \in joins : j.r = r /\ j.n \in Q}} IN
  /\ \A o \in offers : o.r # r
  /\ \A n \in Q : \E j \in joins : j.r = r /\ j.n = n
  /\ past = {} \/ \E x \in past : x.v = v /\ \A y \in past : y.r <= x.r
  /\ offers' = offers \cup {[r |-> r, v |-> v]}
  /\ UNCHANGED <<joins, votes, decided>>
Vote(n) == \E o \in offers :
  /\ \A j \in joins : j.n = n => j.r <= o.r
  /\ votes' = votes \cup {[n |-> n, r |-> o.r, v |-> o.v]}
  /\ UNCHANGED <<joins, offers, decided>>
Decide(r, v) == \E Q \in Quorum :
  /\ \A n \in Q : [n |-> n, r |-> r, v |-> v] \in votes
  /\ decided' = decided \cup {v}
  /\ UNCHANGED <<joins, offers, votes>>
Next == \E n \in Node, r \in Nat, v \in Value : Join(n, r) \/ Offer(r, v) \/ Vote(n) \/ Decide(r, v)
Inv == \A a, b \in decided : a = b"#;
    whole_holds_but_not_with(protocol, "past = {} \\/", "TRUE \\/");
}

#[test]
fn only_the_rounds_after_a_decision_may_have_to_agree_with_it() {
    let protocol = r#"CONSTANT Node, Chief, Value
Say(n, r, v) == [n |-> n, r |-> r, v |-> v]
Speak(n, r, v) == /\ ~ \E m \in sent : m.n = n /\ m.r = r
                  /\ r = 0 \/ Say(Chief, r - 1, v) \in sent
                  /\ Send(Say(n, r, v))
Next == \E n \in Node, r \in Nat, v \in Value : Speak(n, r, v)
Decided(v) == \E r \in Nat : Say(Chief, r, v) \in sent
Inv == \A v, w \in Value : Decided(v) /\ Decided(w) => v = w"#;
    holds_but_not_with(protocol, "r = 0", "r <= 1");
}
