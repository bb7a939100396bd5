------------------------------ MODULE FiniteSets -------------------------------
\* Finiteness and size of sets. Both operators are native.
LOCAL INSTANCE Naturals

\* Can S be listed without repeats in exactly n places?
LOCAL HasSize(S, n) ==
    \E list \in [1..n -> S] :
        /\ S = {list[i] : i \in 1..n}
        /\ \A i, j \in 1..n : list[i] = list[j] => i = j

IsFiniteSet(S) == \E n \in Nat : HasSize(S, n)

Cardinality(S) == CHOOSE n \in Nat : HasSize(S, n)
================================================================================
