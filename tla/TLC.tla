---------------------------------- MODULE TLC ----------------------------------
\* Printing, assertions, registers and function literals. Everything is native
\* except SortSeq and TLCEval.
LOCAL INSTANCE Naturals
LOCAL INSTANCE Sequences

\* Both write `message` as a side effect.
Print(message, result) == result
PrintT(message) == TRUE

\* Stops the run with `message` unless the condition holds.
Assert(condition, message) == CASE condition -> TRUE

\* Seconds since 1970.
JavaTime == CHOOSE x : TRUE

\* Read and write a numbered register, or a named fact about the run.
TLCGet(register) == CHOOSE x : TRUE
TLCSet(register, value) == TRUE

\* The function of one point.
key :> value == [k \in {key} |-> value]

\* The union of two functions; the left one wins where both are defined.
f @@ g == [k \in DOMAIN f \cup DOMAIN g |-> IF k \notin DOMAIN f THEN g[k] ELSE f[k]]

\* The bijections from S to itself.
Permutations(S) == {p \in [S -> S] : {p[x] : x \in S} = S}

\* An insertion sort: each element moves left past those that it is Before.
\* No other method gives TLC's order for ties and for partial orders.
SortSeq(s, Before(_, _)) ==
    LET sorted[n \in 0..Len(s)] ==
            IF n = 0 THEN <<>>
            ELSE LET done == sorted[n - 1]
                     next == s[n]
                     RECURSIVE Stop(_)
                     Stop(k) == IF k > 0 /\ Before(next, done[k]) THEN Stop(k - 1) ELSE k
                     stop == Stop(n - 1)
                 IN Append(SubSeq(done, 1, stop), next) \o SubSeq(done, stop + 1, n - 1)
    IN sorted[Len(s)]

\* An element drawn afresh at each evaluation.
RandomElement(S) == CHOOSE x \in S : TRUE

\* A set that every value is a member of.
Any == CHOOSE x : TRUE

\* The value written in TLA+. The body mentions it so as to have its level.
ToString(value) == CHOOSE text \in STRING : text # value

\* A hint to evaluate eagerly, which cannot change the value.
TLCEval(value) == value

----
\* In a proof, BY DEF X reveals the text of X_Meaning, where there is one.
\* Those of :> and @@ are named MapsTo and Merge.

LOCAL Print_Meaning(message, result) == result
LOCAL PrintT_Meaning(message) == TRUE
LOCAL Assert_Meaning(condition, message) == IF condition = TRUE THEN TRUE ELSE CHOOSE x : TRUE

LOCAL MapsTo_Meaning(key, value) == [k \in {key} |-> value]
LOCAL Merge_Meaning(f, g) ==
    [k \in DOMAIN f \cup DOMAIN g |-> IF k \in DOMAIN f THEN f[k] ELSE g[k]]

LOCAL Permutations_Meaning(S) == {p \in [S -> S] : \A y \in S : \E x \in S : p[x] = y}

LOCAL SortSeq_Meaning(s, Before(_, _)) ==
    LET Sorts(p) == \A i, j \in 1..Len(s) : i < j => Before(s[p[i]], s[p[j]]) \/ s[p[i]] = s[p[j]]
        order == CHOOSE p \in Permutations(1..Len(s)) : Sorts(p)
    IN [i \in 1..Len(s) |-> s[order[i]]]
================================================================================
