----------------------------- MODULE PaxosProof ------------------------------
(* The steps by which the paper's appendix C gets from PaxosSpec to agreement,
   as statements without their proofs. *)
EXTENDS PaxosProp

\* A vote follows a proposal (I15), and proposals are safe (I13).
LEMMA VotedInv ==
  MsgInv /\ TypeOK =>
    \A a \in Acceptors, v \in Values, b \in Ballots :
      VotedForIn(a, v, b) => SafeAt(v, b)

\* A ballot has a single proposal (I14), so its votes cannot differ.
LEMMA VotedOnce ==
  MsgInv =>
    \A a1, a2 \in Acceptors, v1, v2 \in Values, b \in Ballots :
      VotedForIn(a1, v1, b) /\ VotedForIn(a2, v2, b) => v1 = v2

\* Neither votes nor promises are taken back, so what is safe stays safe.
LEMMA SafeAtStable ==
  Inv /\ Next =>
    \A v \in Values, b \in Ballots : SafeAt(v, b) => SafeAt(v, b)'

\* By induction: Inv holds at the start, and each step keeps it.
THEOREM Invariant == Spec => []Inv

(* The later of two winners is safe, so a quorum was lost to its rivals in the
   earlier ballot. That quorum meets the one that voted for the earlier winner. *)
THEOREM Agreement == Spec => []Agree
==============================================================================
