------------------------------- MODULE Apalache --------------------------------
\* The operators of specs annotated for Apalache, with the meaning they have in TLC.
LOCAL INSTANCE FiniteSetsExt

\* Hints to a symbolic checker, which change no value.
variable := value == variable = value
Skolem(formula) == formula
Expand(S) == S
ConstCardinality(formula) == formula

\* Apalache tries any value of that size, and any element; here each is one fixed value.
Gen(size) == {}
Guess(S) == CHOOSE x \in S : TRUE

\* The function given by a set of pairs <<key, value>>.
SetAsFun(pairs) ==
    [key \in {pair[1] : pair \in pairs} |-> (CHOOSE pair \in pairs : pair[1] = key)[2]]

\* <<Element(1), ..., Element(length)>>
MkSeq(length, Element(_)) == [i \in 1..length |-> Element(i)]

\* The first `length` values of f, where length is at most `capacity`.
FunAsSeq(f, length, capacity) == CASE length =< capacity -> [i \in 1..length |-> f[i]]

\* Folds in ascending order, the result so far being op's first operand.
ApaFoldSet(op(_, _), base, S) == FoldSet(LAMBDA x, result : op(result, x), base, S)
ApaFoldSeqLeft(op(_, _), base, s) == FoldFunction(LAMBDA x, result : op(result, x), base, s)
Repeat(op(_, _), times, base) == ApaFoldSet(op, base, 1..times)
================================================================================
