-------------------------------- MODULE Quorum ---------------------------------
\* Quorum systems.

\* The non-empty families of subsets of S in which any two members meet, and
\* which are closed under adding elements of S.
QuorumSystem(S) ==
    {quorums \in SUBSET (SUBSET S) :
        /\ quorums # {}
        /\ \A Q \in quorums : /\ \A other \in quorums : Q \cap other # {}
                              /\ \A x \in S : Q \cup {x} \in quorums}
================================================================================
