---------------------------- MODULE PaxosLiveness ----------------------------
(* Does Basic Paxos ever decide? Spec only limits what may happen, and is content
   if nothing does. With fairness and a single ballot, a value is chosen.

   The bound matters. With ballots without end, each can be overtaken by the next
   before it has its votes, and no fairness of this kind prevents that. *)
EXTENDS PaxosProp

\* The system does not halt for good while it has a new message to send.
FairSpec == Spec /\ WF_vars(Next)

\* Sooner or later, some value wins a ballot.
EventuallyChosen == <>(\E v \in Values : Chosen(v))
==============================================================================
