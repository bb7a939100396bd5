------------------------------ MODULE PaxosProp ------------------------------
(* What Basic Paxos guarantees, Agree, and the reason that it does, Inv: the
   paper's appendix B. After them come the same facts one at a time, under the
   paper's numbers. I2 to I10 speak of variables that PaxosSpec does without;
   they are in LamportPaxosProp. *)
EXTENDS PaxosSpec

\* Acceptor a gave value v its vote in ballot b.
VotedForIn(a, v, b) ==
  \E m \in sent : m.type = "2b" /\ m.val = v /\ m.bal = b /\ m.acc = a

\* Value v won ballot b. No process need have noticed.
ChosenIn(v, b) == \E Q \in Quorums : \A a \in Q : VotedForIn(a, v, b)

\* Value v won a ballot. Votes from different ballots do not add up.
Chosen(v) == \E b \in Ballots : ChosenIn(v, b)

\* Acceptor a has gone past ballot b without voting, and cannot go back.
WontVoteIn(a, b) ==
  /\ \A v \in Values : ~VotedForIn(a, v, b)
  /\ \E m \in sent : m.type \in {"1b", "2b"} /\ m.acc = a /\ m.bal > b

\* In each ballot before b, a whole quorum is lost to every rival of v.
SafeAt(v, b) ==
  \A b2 \in 0..(b - 1) :
    \E Q \in Quorums : \A a \in Q : VotedForIn(a, v, b2) \/ WontVoteIn(a, b2)

Messages ==
  [type : {"1a"}, bal : Ballots]
    \cup [type : {"1b"}, bal : Ballots, maxVBal : Ballots \cup {-1},
          maxVal : Values \cup {None}, acc : Acceptors]
    \cup [type : {"2a"}, bal : Ballots, val : Values]
    \cup [type : {"2b"}, bal : Ballots, val : Values, acc : Acceptors]

\* Each message has one of the four shapes.
TypeOK == sent \subseteq Messages

(* Each message can be believed, however long ago it was sent. I11 to I15 below
   explain the five parts in turn. *)
MsgInv ==
  \A m \in sent :
    /\ m.type = "1b" =>
         /\ VotedForIn(m.acc, m.maxVal, m.maxVBal) \/ m.maxVBal = -1
         /\ \A b \in (m.maxVBal + 1)..(m.bal - 1) :
              ~ \E v \in Values : VotedForIn(m.acc, v, b)
    /\ m.type = "2a" =>
         /\ SafeAt(m.val, m.bal)
         /\ \A m2 \in sent : m2.type = "2a" /\ m2.bal = m.bal => m2 = m
    /\ m.type = "2b" =>
         \E m2 \in sent : m2.type = "2a" /\ m2.bal = m.bal /\ m2.val = m.val

\* Inductive: no step leads from a state where it holds to one where it does not.
Inv == TypeOK /\ MsgInv

\* The point of it all: several ballots may be won, but only by the same value.
Agree == \A v1, v2 \in Values : Chosen(v1) /\ Chosen(v2) => v1 = v2

------------------------------------------------------------------------------
\* With one variable, one type invariant is enough.
I1 == sent \subseteq Messages

\* A vote that an acceptor reports is one that it cast.
I11 ==
  \A m \in sent : m.type = "1b" =>
    VotedForIn(m.acc, m.maxVal, m.maxVBal) \/ m.maxVBal = -1

\* It has no vote between the one that it reports and the ballot that it joins.
I12 ==
  \A m \in sent : m.type = "1b" =>
    \A b2 \in (m.maxVBal + 1)..(m.bal - 1) :
      ~ \E v \in Values : VotedForIn(m.acc, v, b2)

\* A proposal cannot contradict the outcome of an earlier ballot.
I13 == \A m \in sent : m.type = "2a" => SafeAt(m.val, m.bal)

\* A ballot has one proposal at most.
I14 ==
  \A m \in sent : m.type = "2a" =>
    \A m2 \in sent : m2.type = "2a" /\ m2.bal = m.bal => m2 = m

\* Acceptors vote only for what was proposed in that ballot.
I15 ==
  \A m \in sent : m.type = "2b" =>
    \E m2 \in sent : m2.type = "2a" /\ m2.bal = m.bal /\ m2.val = m.val
==============================================================================
