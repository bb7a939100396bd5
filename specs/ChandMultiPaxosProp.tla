------------------------- MODULE ChandMultiPaxosProp -------------------------
(* The invariants that Multi-Paxos needs when acceptors keep variables, with the
   numbers of the paper's appendix E. I17 to I25 are there only to tie the
   variables to the messages, and MultiPaxosProp does without them. *)
EXTENDS ChandMultiPaxosSpec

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
  /\ aBal[a] > b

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

\* An acceptor's memory is a set of votes.
I17 == aVoted \in [Acceptors -> SUBSET [bal : Ballots, slot : Slots, val : Values]]

\* An acceptor is in a ballot, or has yet to join one.
I18 == aBal \in [Acceptors -> Ballots \cup {-1}]

\* To vote in a ballot is to take part in it.
I19 == \A a \in Acceptors : \A r \in aVoted[a] : aBal[a] >= r.bal

\* An acceptor that has been in no ballot has no votes.
I20 == \A a \in Acceptors : aBal[a] = -1 => aVoted[a] = {}

\* The votes that an acceptor remembers are ones that it cast.
I21 == \A a \in Acceptors : \A r \in aVoted[a] : VotedForIn(a, r.bal, r.slot, r.val)

\* The greatest of a set of ballots, or -1 if there are none.
max(S) == CHOOSE e \in S \cup {-1} : \A f \in S : e >= f

\* The latest ballot in which D has a vote for slot s, or -1.
MaxBalInSlot(D, s) == max({d.bal : d \in {d \in D : d.slot = s}})

\* In no slot has an acceptor voted later than it remembers.
I22 ==
  \A a \in Acceptors : \A b \in Ballots, s \in Slots, v \in Values :
    b > MaxBalInSlot(aVoted[a], s) => ~VotedForIn(a, b, s, v)

\* It forgets a vote only for a later one in the same slot.
I23 ==
  \A a \in Acceptors : \A b \in Ballots, s \in Slots, v \in Values :
    VotedForIn(a, b, s, v) => \E r \in aVoted[a] : r.slot = s /\ r.bal >= b

\* An acceptor never falls back behind a ballot that it voted in.
I24 == \A m \in sent : m.type = "2b" => m.bal <= aBal[m.from]

\* Nor behind one that it joined.
I25 == \A m \in sent : m.type = "1b" => m.bal <= aBal[m.from]

(* In any slot, an acceptor has no vote between the latest that it reports and
   the ballot that it joins. Slots with no reported vote are covered too, which
   is why there is no I26 here. *)
I27 ==
  \A m \in sent : m.type = "1b" =>
    \A b \in Ballots, s \in Slots, v \in Values :
      b \in (MaxBalInSlot(m.voted, s) + 1)..(m.bal - 1) =>
        ~VotedForIn(m.from, b, s, v)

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

\* Each variable holds the kind of thing that it should. pBal's part has no number.
TypeOK == I16 /\ I17 /\ I18 /\ pBal \in [Proposers -> Ballots \cup {-1}]

\* What an acceptor remembers is what it did.
AccInv == I19 /\ I20 /\ I21 /\ I22 /\ I23

\* Each message can be believed, however long ago it was sent.
MsgInv == I24 /\ I25 /\ I27 /\ I28 /\ I29 /\ I30 /\ I31 /\ I32

\* All that the proof of Agree carries from one state to the next.
Inv == TypeOK /\ AccInv /\ MsgInv

\* The point of it all: no slot is ever won by two values.
Agree ==
  \A v1, v2 \in Values, s \in Slots : Chosen(s, v1) /\ Chosen(s, v2) => v1 = v2
==============================================================================
