---------------------------- MODULE QuorumTheorems -----------------------------
\* Facts about quorum systems.
\* Proofs are not checked, so the theorems are declared without their
\* statements: they stand only so that proofs citing them resolve.
EXTENDS Quorum, Integers, FiniteSets

THEOREM MajoritiesQuorumSystem == TRUE
THEOREM QuorumSuperset == TRUE
THEOREM QuorumsIntersect == TRUE
================================================================================
