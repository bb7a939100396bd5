------------------------------ MODULE PaxosSpec ------------------------------
(* Basic Paxos, by which a group of processes settles on one value although
   messages may be late, lost or repeated. This is appendix A of Chand and Liu,
   "Simpler Specifications and Easier Proofs of Distributed Algorithms Using
   History Variables".

   The work goes in numbered attempts, called ballots, of two rounds each:

     1a  a proposer opens a ballot
     1b  an acceptor joins it, and reports its latest vote
     2a  the proposer, having heard from a quorum, names a value
     2b  an acceptor votes for that value

   No process has any memory. What it needs to know about its past, it looks
   up among the messages sent so far. The invariants are in PaxosProp. *)
EXTENDS Integers

CONSTANTS Acceptors,  \* Those who vote.
          Quorums,    \* The groups of acceptors large enough to decide.
          Values      \* What there is to decide between.

(* Every message ever sent. Nothing is taken out, so a message can be read many
   times, in any order, or never: that is the whole model of the network. *)
VARIABLE sent

\* Two quorums share a member, who carries news from one ballot to a later one.
ASSUME QuorumAssumption ==
  /\ Quorums \subseteq SUBSET Acceptors
  /\ \A Q1, Q2 \in Quorums : Q1 \cap Q2 # {}

\* A configuration cuts this down to a finite set.
Ballots == Nat

vars == <<sent>>

Send(m) == sent' = sent \cup {m}

\* Stands where a value would, in the report of an acceptor that has not voted.
None == CHOOSE v : v \notin Values

\* Anyone may open any ballot at any time; safety does not depend on who or when.
Phase1a(b) == Send([type |-> "1a", bal |-> b])

\* The votes of acceptor a.
2bs(a) == {m \in sent : m.type = "2b" /\ m.acc = a}

\* A set holding the latest vote of a, or a dummy that is older than any ballot.
max_prop(a) ==
  IF 2bs(a) = {} THEN {[bal |-> -1, val |-> None]}
  ELSE {m \in 2bs(a) : \A m2 \in 2bs(a) : m.bal >= m2.bal}

(* Acceptor a joins a ballot later than any it has taken part in. Its reply
   carries its latest vote, and shuts it out of all earlier ballots. *)
Phase1b(a) ==
  \E m \in sent, r \in max_prop(a) :
    /\ m.type = "1a"
    /\ \A m2 \in sent : m2.type \in {"1b", "2b"} /\ m2.acc = a => m.bal > m2.bal
    /\ Send([type |-> "1b", bal |-> m.bal,
             maxVBal |-> r.bal, maxVal |-> r.val, acc |-> a])

(* Ballot b gets its one value, once replies S cover a quorum. If they report
   votes, the latest might have won already, so its value must be kept. Only
   if they report none is the choice free. *)
Phase2a(b) ==
  /\ ~ \E m \in sent : m.type = "2a" /\ m.bal = b
  /\ \E v \in Values, Q \in Quorums,
        S \in SUBSET {m \in sent : m.type = "1b" /\ m.bal = b} :
       /\ \A a \in Q : \E m \in S : m.acc = a
       /\ \/ \A m \in S : m.maxVBal = -1
          \/ \E b2 \in 0..(b - 1) :
               /\ \A m \in S : m.maxVBal <= b2
               /\ \E m \in S : m.maxVBal = b2 /\ m.maxVal = v
       /\ Send([type |-> "2a", bal |-> b, val |-> v])

\* Acceptor a votes for a ballot's value, unless it has moved on to a later ballot.
Phase2b(a) ==
  \E m \in sent :
    /\ m.type = "2a"
    /\ \A m2 \in sent : m2.type \in {"1b", "2b"} /\ m2.acc = a => m.bal >= m2.bal
    /\ Send([type |-> "2b", bal |-> m.bal, val |-> m.val, acc |-> a])

Init == sent = {}

Next ==
  \/ \E b \in Ballots : Phase1a(b) \/ Phase2a(b)
  \/ \E a \in Acceptors : Phase1b(a) \/ Phase2b(a)

Spec == Init /\ [][Next]_vars
==============================================================================
