--------------------- MODULE MultiPaxosPreemptionQueries ---------------------
(* The variables of ChandPreemptionSpec, worked out from the history alone.

   The two specs differ as those without preemption do (see MultiPaxosQueries),
   and in one more way: only ChandPreemptionSpec answers a repeated 1a message
   with a preempt message. *)
EXTENDS MultiPaxosPreemptionSpec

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
