--------------------------- MODULE MultiPaxosSpec ----------------------------
(* Multi-Paxos fills a whole log, where PaxosSpec settles one value. A place in
   the log is a slot, and a slot paired with a value is a decree. The rounds are
   those of PaxosSpec, but a ballot covers all slots at once.

   This is the spec of the paper's section on Multi-Paxos, with the history of
   messages as its only variable. The invariants are in MultiPaxosProp. *)
EXTENDS Integers

CONSTANTS Proposers,  \* Those who open ballots and name values.
          Acceptors,  \* Those who vote.
          Quorums,    \* The groups of acceptors large enough to decide.
          Values      \* What a slot can be filled with.

\* Every message ever sent. It can be read many times, in any order, or never.
VARIABLE sent

\* Two quorums share a member, who carries news from one ballot to a later one.
ASSUME QuorumAssumption ==
  /\ Quorums \subseteq SUBSET Acceptors
  /\ \A Q1, Q2 \in Quorums : Q1 \cap Q2 # {}

\* A configuration cuts these down to finite sets.
Ballots == Nat
Slots == Nat

vars == <<sent>>

\* Here m is a set of messages, since one step may vote in several slots.
Send(m) == sent' = sent \cup m

\* The paper's stand-in for no value. An empty set of votes does its job here.
None == CHOOSE v : v \notin Values

\* Proposer p may open any ballot at any time.
Phase1a(p) == \E b \in Ballots : Send({[type |-> "1a", from |-> p, bal |-> b]})

\* The messages by which acceptor a has taken part in a ballot.
sent1b2b(a) == {m \in sent : m.type \in {"1b", "2b"} /\ m.from = a}

\* Of the votes T, the latest in each slot.
PartialBmax(T) == {t \in T : \A t1 \in T : t.slot = t1.slot => t.bal >= t1.bal}

\* All the votes of acceptor a.
voteds(a) ==
  {[bal |-> m.bal, slot |-> m.slot, val |-> m.val] :
     m \in {m \in sent : m.type = "2b" /\ m.from = a}}

(* Acceptor a joins a ballot later than any it has taken part in. One reply
   serves for all slots, and carries its latest vote in each. *)
Phase1b(a) ==
  \E m \in sent :
    /\ m.type = "1a"
    /\ \A m2 \in sent1b2b(a) : m.bal > m2.bal
    /\ Send({[type |-> "1b", from |-> a, bal |-> m.bal,
              voted |-> PartialBmax(voteds(a))]})

\* The decrees that votes T force: a slot keeps the value of its latest vote.
Bmax(T) == {[slot |-> t.slot, val |-> t.val] : t \in PartialBmax(T)}

\* The slots in which T forces nothing.
FreeSlots(T) == {s \in Slots : ~ \E t \in T : t.slot = s}

(* Decrees for some of the free slots, no two for one slot. The empty set
   qualifies, and a checker that takes the first witness never sees a vote:
   run tlars with --choose-any NewProposals to try them all. *)
NewProposals(T) ==
  CHOOSE D \in SUBSET [slot : FreeSlots(T), val : Values] :
    \A d1, d2 \in D : d1.slot = d2.slot => d1 = d2

ProposeDecrees(T) == Bmax(T) \cup NewProposals(T)

\* The votes that the members of Q report in the replies S.
VS(S, Q) == UNION {m.voted : m \in {m \in S : m.from \in Q}}

(* Proposer p gives a ballot its one set of decrees, once a quorum has joined.
   Nothing requires that p be the one who opened the ballot. *)
Phase2a(p) ==
  \E b \in Ballots :
    /\ ~ \E m \in sent : m.type = "2a" /\ m.bal = b
    /\ \E Q \in Quorums, S \in SUBSET {m \in sent : m.type = "1b" /\ m.bal = b} :
         /\ \A a \in Q : \E m \in S : m.from = a
         /\ Send({[type |-> "2a", from |-> p, bal |-> b,
                   decrees |-> ProposeDecrees(VS(S, Q))]})

(* Acceptor a votes for all of a ballot's decrees, one message for each, unless
   it has moved on to a later ballot. *)
Phase2b(a) ==
  \E m \in sent :
    /\ m.type = "2a"
    /\ \A m2 \in sent1b2b(a) : m.bal >= m2.bal
    /\ Send({[type |-> "2b", from |-> a, bal |-> m.bal,
              slot |-> d.slot, val |-> d.val] : d \in m.decrees})

Init == sent = {}

Next ==
  \/ \E p \in Proposers : Phase1a(p) \/ Phase2a(p)
  \/ \E a \in Acceptors : Phase1b(a) \/ Phase2b(a)

Spec == Init /\ [][Next]_vars
==============================================================================
