--------------------------- MODULE RandomizationTest ---------------------------
EXTENDS Randomization, FiniteSets, Naturals
ASSUME \A S \in {RandomSubset(3, 1..50)} : Cardinality(S) = 3 /\ S \subseteq 1..50
ASSUME RandomSubset(0, 1..3) = {} /\ RandomSubset(3, 1..3) = 1..3
ASSUME \A S \in {RandomSetOfSubsets(4, 2, 1..9)} : Cardinality(S) \in 1..4 /\ UNION S \subseteq 1..9
ASSUME TestRandomSetOfSubsets(4, 2, 1..9) \in [1..5 -> 1..4]
================================================================================
