---------------------------- MODULE QuorumTheorems -----------------------------
\* Facts about quorum systems.
EXTENDS Quorum, Integers, FiniteSets

THEOREM MajoritiesQuorumSystem ==
    ASSUME NEW S, IsFiniteSet(S), S # {}
    PROVE {part \in SUBSET S : 2 * Cardinality(part) > Cardinality(S)} \in QuorumSystem(S)

THEOREM QuorumsIntersect ==
    ASSUME NEW S, NEW quorums \in QuorumSystem(S), NEW Q \in quorums, NEW other \in quorums
    PROVE \E x \in S : x \in Q \cap other

THEOREM QuorumSuperset ==
    ASSUME NEW S, NEW quorums \in QuorumSystem(S), NEW Q \in quorums,
           NEW larger \in SUBSET S, Q \subseteq larger
    PROVE larger \in quorums
================================================================================
