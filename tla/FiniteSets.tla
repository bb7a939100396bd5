------------------------------ MODULE FiniteSets -------------------------------
\* Finiteness and size of sets. Both operators are native.
LOCAL INSTANCE Naturals
LOCAL INSTANCE Sequences

\* Can S be listed without repeats in exactly n places?
LOCAL HasSize(S, n) ==
    \E list \in [1..n -> S] :
        /\ S = {list[i] : i \in 1..n}
        /\ \A i, j \in 1..n : list[i] = list[j] => i = j

IsFiniteSet(S) == \E n \in Nat : HasSize(S, n)

Cardinality(S) == CHOOSE n \in Nat : HasSize(S, n)

----
\* In a proof, BY DEF X reveals the text of X_Meaning, where there is one.

LOCAL IsFiniteSet_Meaning(S) ==
    \E list \in Seq(S) : \A x \in S : \E i \in 1..Len(list) : list[i] = x

LOCAL Cardinality_Meaning(S) ==
    LET size[rest \in SUBSET S] == IF rest = {} THEN 0 ELSE 1 + size[rest \ {CHOOSE x : x \in rest}]
    IN size[S]
================================================================================
