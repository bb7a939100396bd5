--------------------------- MODULE PaxosUnguarded ----------------------------
(* The paper's appendix F: what goes wrong if a ballot may have two proposals.
   Put UnguardedPhase2a in place of Phase2a, as PaxosUnguarded.cfg does, and
   Agree fails within a single ballot. *)
EXTENDS PaxosProp

(* Phase2a without its first conjunct. Replies that report no vote leave the
   value free, so they can be used once for each of two values, and nothing in
   Phase2b stops an acceptor from voting for both. *)
UnguardedPhase2a(b) ==
  \E v \in Values, Q \in Quorums,
     S \in SUBSET {m \in sent : m.type = "1b" /\ m.bal = b} :
    /\ \A a \in Q : \E m \in S : m.acc = a
    /\ \/ \A m \in S : m.maxVBal = -1
       \/ \E b2 \in 0..(b - 1) :
            /\ \A m \in S : m.maxVBal <= b2
            /\ \E m \in S : m.maxVBal = b2 /\ m.maxVal = v
    /\ Send([type |-> "2a", bal |-> b, val |-> v])
==============================================================================
