--------------------------------- MODULE Folds ---------------------------------
\* The general fold over a finite set, with the caller deciding the order.

\* op(f(x1), op(f(x2), ... base)), where pick takes x1 from S, x2 from the rest, and so on.
MapThenFoldSet(op(_, _), base, f(_), pick(_), S) ==
    LET RECURSIVE Over(_)
        Over(rest) ==
            IF rest = {} THEN base
            ELSE LET first == pick(rest) IN op(f(first), Over(rest \ {first}))
    IN Over(S)

----
\* In a proof, BY DEF X reveals the text of X_Meaning, where there is one.

LOCAL MapThenFoldSet_Meaning(op(_, _), base, f(_), pick(_), S) ==
    LET over[rest \in SUBSET S] ==
            IF rest = {} THEN base ELSE op(f(pick(rest)), over[rest \ {pick(rest)}])
    IN over[S]
================================================================================
