-------------------------- MODULE LamportPaxosProp ---------------------------
(* The fifteen invariants that Basic Paxos needs when acceptors keep variables,
   under the paper's numbers. PaxosProp gets by with six: I2 to I10 are there
   only to tie the variables to the messages. *)
EXTENDS LamportPaxosSpec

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
  /\ maxBal[a] > b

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
I1 == sent \subseteq Messages

\* An acceptor's latest vote is in a ballot, or is still to come.
I2 == maxVBal \in [Acceptors -> Ballots \cup {-1}]

\* An acceptor is in a ballot, or has yet to join one.
I3 == maxBal \in [Acceptors -> Ballots \cup {-1}]

\* An acceptor's latest vote is for a value, or is still to come.
I4 == maxVal \in [Acceptors -> Values \cup {None}]

\* To vote in a ballot is to take part in it.
I5 == \A a \in Acceptors : maxBal[a] >= maxVBal[a]

\* The two ways of saying "no vote yet" go together.
I6 == \A a \in Acceptors : maxVal[a] = None <=> maxVBal[a] = -1

\* The vote that an acceptor remembers is one that it cast.
I7 ==
  \A a \in Acceptors : maxVBal[a] >= 0 => VotedForIn(a, maxVal[a], maxVBal[a])

\* It has cast none since.
I8 ==
  \A a \in Acceptors : \A b \in Ballots :
    b > maxVBal[a] => ~ \E v \in Values : VotedForIn(a, v, b)

\* An acceptor never falls back behind a ballot that it voted in.
I9 == \A m \in sent : m.type = "2b" => m.bal <= maxBal[m.acc]

\* Nor behind one that it joined.
I10 == \A m \in sent : m.type = "1b" => m.bal <= maxBal[m.acc]

\* A reply reports a vote that was cast, or says in both fields that there is none.
I11 ==
  \A m \in sent : m.type = "1b" =>
    \/ /\ m.maxVal \in Values /\ m.maxVBal \in Ballots
       /\ VotedForIn(m.acc, m.maxVal, m.maxVBal)
    \/ m.maxVBal = -1 /\ m.maxVal = None

\* An acceptor has no vote between the one it reports and the ballot it joins.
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

\* Each variable holds the kind of thing that it should.
TypeOK == I1 /\ I2 /\ I3 /\ I4

\* What an acceptor remembers is what it did.
AccInv == I5 /\ I6 /\ I7 /\ I8

\* Each message can be believed, however long ago it was sent.
MsgInv == I9 /\ I10 /\ I11 /\ I12 /\ I13 /\ I14 /\ I15

\* Inductive: no step leads from a state where it holds to one where it does not.
Inv == TypeOK /\ AccInv /\ MsgInv

\* The point of it all: several ballots may be won, but only by the same value.
Agree == \A v1, v2 \in Values : Chosen(v1) /\ Chosen(v2) => v1 = v2
==============================================================================
