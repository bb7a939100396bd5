----------------------------- MODULE FiniteSetsExt -----------------------------
\* Folds, extremes and selections over finite sets. FoldSet and kSubset are native.
EXTENDS Integers, FiniteSets, Folds, Functions

\* op(xn, ... op(x1, base)), for the elements x1 to xn in ascending order.
FoldSet(op(_, _), base, S) == FoldFunctionOnSet(op, base, [x \in S |-> x], S)
ReduceSet(op(_, _), S, base) == FoldSet(op, base, S)

SumSet(S) == FoldSet(+, 0, S)
ProductSet(S) == FoldSet(LAMBDA n, product : n * product, 1, S)
MapThenSumSet(Weight(_), S) == FoldSet(LAMBDA x, sum : Weight(x) + sum, 0, S)

\* CHOOSE tries elements in ascending order, so it is linear for Min but not for Max.
Min(S) == CHOOSE least \in S : \A n \in S : least =< n
Max(S) == FoldSet(LAMBDA n, most : IF n > most THEN n ELSE most, CHOOSE n \in S : TRUE, S)

FlattenSet(sets) == UNION sets

\* The elements of exactly one of the two.
SymDiff(S, T) == (S \ T) \cup (T \ S)

\* How many elements pass Test.
Quantify(S, Test(_)) == FoldSet(LAMBDA x, count : IF Test(x) THEN count + 1 ELSE count, 0, S)

\* The subsets of k elements.
kSubset(k, S) == {T \in SUBSET S : k = Cardinality(T)}

\* Every set made by picking one element from each of `sets`.
Choices(sets) == FoldSet(LAMBDA S, partial : {P \cup {x} : P \in partial, x \in S}, {{}}, sets)

\* The only element that passes Test; an error if none or several do.
ChooseUnique(S, Test(_)) ==
    LET passing == {x \in S : Test(x)} IN CHOOSE x \in passing : passing = {x}

----
\* In a proof, BY DEF X reveals the text of X_Meaning, where there is one.

LOCAL FoldSet_Meaning(op(_, _), base, S) ==
    MapThenFoldSet(op, base, LAMBDA x : x, LAMBDA rest : CHOOSE x \in rest : TRUE, S)
LOCAL MapThenSumSet_Meaning(Weight(_), S) ==
    MapThenFoldSet(+, 0, Weight, LAMBDA rest : CHOOSE x \in rest : TRUE, S)

LOCAL Max_Meaning(S) == CHOOSE most \in S : \A n \in S : most >= n

LOCAL Quantify_Meaning(S, Test(_)) == Cardinality({x \in S : Test(x)})
LOCAL kSubset_Meaning(k, S) == {T \in SUBSET S : Cardinality(T) = k}

LOCAL Choices_Meaning(sets) ==
    {Range(choice) : choice \in {f \in [sets -> UNION sets] : \A S \in sets : f[S] \in S}}
LOCAL ChooseUnique_Meaning(S, Test(_)) ==
    CHOOSE only \in S : Test(only) /\ \A x \in S : Test(x) => x = only
================================================================================
