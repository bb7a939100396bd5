---------------------------- MODULE FiniteSetsTest -----------------------------
EXTENDS FiniteSets, Naturals
ASSUME Cardinality({}) = 0 /\ Cardinality({5, 5, 6}) = 2 /\ Cardinality(3..9) = 7
ASSUME Cardinality(SUBSET (1..4)) = 16 /\ Cardinality([1..2 -> 1..3]) = 9
ASSUME IsFiniteSet({}) /\ IsFiniteSet(1..9) /\ ~IsFiniteSet(Nat)
================================================================================
