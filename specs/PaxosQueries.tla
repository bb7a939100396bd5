---------------------------- MODULE PaxosQueries -----------------------------
(* The variables of LamportPaxosSpec, worked out from the history alone. Read
   through these, PaxosSpec reaches the same states and takes the same steps:
   the variables only save looking things up. *)
EXTENDS PaxosSpec

\* The greatest of a set of ballots, or -1 if there are none.
max(S) == CHOOSE e \in S \cup {-1} : \A f \in S : e >= f

\* The latest ballot that each acceptor has joined or voted in.
maxBal ==
  [a \in Acceptors |->
     max({m.bal : m \in {m \in sent : m.type \in {"1b", "2b"} /\ m.acc = a}})]

\* The latest ballot that it has voted in.
maxVBal == [a \in Acceptors |-> max({m.bal : m \in 2bs(a)})]

\* The value of that vote. There is only one to choose, by I14 and I15.
maxVal == [a \in Acceptors |-> (CHOOSE r \in max_prop(a) : TRUE).val]
==============================================================================
