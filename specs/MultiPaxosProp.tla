--------------------------- MODULE MultiPaxosProp ----------------------------
(* What Multi-Paxos guarantees, Agree, and the reason that it does, Inv, with
   the numbers of the paper's appendix E. I17 to I25 speak of variables that
   MultiPaxosSpec does without; they are in ChandMultiPaxosProp. *)
EXTENDS MultiPaxosSpec

\* Acceptor a gave its vote in ballot b to value v for slot s.
VotedForIn(a, b, s, v) ==
  \E m \in sent :
    m.type = "2b" /\ m.from = a /\ m.bal = b /\ m.slot = s /\ m.val = v

\* Value v won slot s in ballot b.
ChosenIn(b, s, v) == \E Q \in Quorums : \A a \in Q : VotedForIn(a, b, s, v)

\* Value v won slot s. Votes from different ballots do not add up.
Chosen(s, v) == \E b \in Ballots : ChosenIn(b, s, v)

\* Acceptor a has gone past ballot b with no vote for slot s, and cannot go back.
WontVoteIn(a, b, s) ==
  /\ \A v \in Values : ~VotedForIn(a, b, s, v)
  /\ \E m \in sent : m.type \in {"1b", "2b"} /\ m.from = a /\ m.bal > b

\* In each ballot before b, a whole quorum is lost to every rival of v for slot s.
SafeAt(b, s, v) ==
  \A b2 \in 0..(b - 1) :
    \E Q \in Quorums : \A a \in Q : VotedForIn(a, b2, s, v) \/ WontVoteIn(a, b2, s)

Messages ==
  [type : {"1a"}, from : Proposers, bal : Ballots]
    \cup [type : {"1b"}, from : Acceptors, bal : Ballots,
          voted : SUBSET [bal : Ballots, slot : Slots, val : Values]]
    \cup [type : {"2a"}, from : Proposers, bal : Ballots,
          decrees : SUBSET [slot : Slots, val : Values]]
    \cup [type : {"2b"}, from : Acceptors, bal : Ballots, slot : Slots, val : Values]

\* Each message has one of the shapes above.
I16 == sent \subseteq Messages

\* A reply leaves out no earlier vote, unless for a later one in the same slot.
I26 ==
  \A m \in sent : m.type = "1b" =>
    \A b \in 0..(m.bal - 1), s \in Slots, v \in Values :
      VotedForIn(m.from, b, s, v) => \E r \in m.voted : r.slot = s /\ r.bal >= b

\* A reported vote is its acceptor's last in that slot before the ballot joined.
I27 ==
  \A m \in sent : m.type = "1b" =>
    \A r \in m.voted :
      \A b \in (r.bal + 1)..(m.bal - 1), v \in Values :
        ~VotedForIn(m.from, b, r.slot, v)

\* A vote that an acceptor reports is one that it cast.
I28 ==
  \A m \in sent : m.type = "1b" =>
    \A r \in m.voted : VotedForIn(m.from, r.bal, r.slot, r.val)

\* A decree cannot contradict the outcome of an earlier ballot.
I29 ==
  \A m \in sent : m.type = "2a" =>
    \A d \in m.decrees : SafeAt(m.bal, d.slot, d.val)

\* A proposal has one decree at most for a slot.
I30 ==
  \A m \in sent : m.type = "2a" =>
    \A d1, d2 \in m.decrees : d1.slot = d2.slot => d1 = d2

\* A ballot has one proposal at most.
I31 ==
  \A m \in sent : m.type = "2a" =>
    \A m2 \in sent : m2.type = "2a" /\ m2.bal = m.bal => m2 = m

\* Acceptors vote only for decrees that were proposed in that ballot.
I32 ==
  \A m \in sent : m.type = "2b" =>
    \E m2 \in sent :
      /\ m2.type = "2a" /\ m2.bal = m.bal
      /\ \E d \in m2.decrees : d.slot = m.slot /\ d.val = m.val

\* With one variable, one type invariant is enough.
TypeOK == I16

\* Each message can be believed, however long ago it was sent.
MsgInv == I26 /\ I27 /\ I28 /\ I29 /\ I30 /\ I31 /\ I32

\* Inductive: no step leads from a state where it holds to one where it does not.
Inv == TypeOK /\ MsgInv

\* The point of it all: no slot is ever won by two values.
Agree ==
  \A v1, v2 \in Values, s \in Slots : Chosen(s, v1) /\ Chosen(s, v2) => v1 = v2
==============================================================================
