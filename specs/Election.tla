------------------------------ MODULE Election -------------------------------
(* Leader election by terms, with the history of messages as its only variable.
   A node stands in a term, the others each give one vote a term, and a node
   with the votes of a quorum announces that it leads.

   No message invariant is written here: `tlars derive` finds those that make
   OneLeader inductive. *)
EXTENDS Integers

CONSTANTS Nodes, Quorums, Terms

ASSUME \A Q1, Q2 \in Quorums : Q1 \cap Q2 # {}

VARIABLE sent

Send(m) == sent' = sent \cup {m}

Stand(n) == \E t \in Terms : Send([type |-> "stand", from |-> n, term |-> t])

\* A node votes in later and later terms.
Vote(n) ==
  \E s \in sent :
    /\ s.type = "stand"
    /\ \A v \in sent : v.type = "vote" /\ v.from = n => v.term < s.term
    /\ Send([type |-> "vote", from |-> n, to |-> s.from, term |-> s.term])

Lead(n) ==
  \E t \in Terms, Q \in Quorums :
    /\ \A q \in Q : [type |-> "vote", from |-> q, to |-> n, term |-> t] \in sent
    /\ Send([type |-> "lead", from |-> n, term |-> t])

Init == sent = {}

Next == \E n \in Nodes : Stand(n) \/ Vote(n) \/ Lead(n)

Spec == Init /\ [][Next]_sent

TypeOK ==
  sent \subseteq [type : {"stand", "lead"}, from : Nodes, term : Terms]
                   \cup [type : {"vote"}, from : Nodes, to : Nodes, term : Terms]

\* No term has two leaders.
OneLeader ==
  \A a, b \in sent : a.type = "lead" /\ b.type = "lead" /\ a.term = b.term => a = b
==============================================================================
