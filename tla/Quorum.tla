-------------------------------- MODULE Quorum ---------------------------------
\* Quorum systems.

\* The non-empty families of subsets of S in which any two members meet, and
\* which are closed under adding elements of S.
QuorumSystem(S) ==
    {quorums \in SUBSET (SUBSET S) :
        /\ quorums # {}
        /\ \A Q \in quorums : /\ \A other \in quorums : Q \cap other # {}
                              /\ \A x \in S : Q \cup {x} \in quorums}

----
\* In a proof, BY DEF X reveals the text of X_Meaning, where there is one.

LOCAL QuorumSystem_Meaning(S) ==
    {quorums \in SUBSET (SUBSET S) :
        /\ quorums # {}
        /\ \A Q, other \in quorums : Q \cap other # {}
        /\ \A Q, larger \in SUBSET S : Q \in quorums /\ Q \subseteq larger => larger \in quorums}
================================================================================
