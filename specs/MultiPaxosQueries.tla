-------------------------- MODULE MultiPaxosQueries --------------------------
(* The variables of ChandMultiPaxosSpec, worked out from the history alone.

   Unlike the two specs of Basic Paxos, these two are not the same. A proposer of
   MultiPaxosSpec may use a ballot other than its latest, even another's. And an
   acceptor that accepts a proposal without decrees sends nothing, so there the
   variable aBal moves on and the query does not. *)
EXTENDS MultiPaxosSpec

\* The greatest of a set of ballots, or -1 if there are none.
max(S) == CHOOSE e \in S \cup {-1} : \A f \in S : e >= f

\* The latest ballot that each acceptor is on record as taking part in.
aBal == [a \in Acceptors |-> max({m.bal : m \in sent1b2b(a)})]

\* Its latest vote in each slot.
aVoted == [a \in Acceptors |-> PartialBmax(voteds(a))]

\* The latest ballot that each proposer has opened.
pBal ==
  [p \in Proposers |->
     max({m.bal : m \in {m \in sent : m.type = "1a" /\ m.from = p}})]
==============================================================================
