--------------------------------- MODULE Bags ----------------------------------
\* Multisets. A bag maps each of its elements to a positive number of copies.
EXTENDS TLC
LOCAL INSTANCE Functions

EmptyBag == <<>>

IsABag(B) == \A x \in DOMAIN B : B[x] \in Nat /\ B[x] # 0

SetToBag(S) == [x \in S |-> 1]
BagToSet(B) == DOMAIN B

CopiesIn(x, B) == IF x \in DOMAIN B THEN B[x] ELSE 0
BagIn(x, B) == CopiesIn(x, B) > 0

\* The number of copies of all elements together.
BagCardinality(B) == SumFunction(B)

\* Copies are added, or taken away for as long as there are any.
A (+) B == [x \in DOMAIN A \cup DOMAIN B |-> CopiesIn(x, A) + CopiesIn(x, B)]
A (-) B == [x \in {y \in DOMAIN A : A[y] > CopiesIn(y, B)} |-> A[x] - CopiesIn(x, B)]

\* The (+) of a set of bags.
BagUnion(bags) ==
    [x \in UNION {DOMAIN B : B \in bags} |-> SumFunction([B \in bags |-> CopiesIn(x, B)])]

A \sqsubseteq B == \A x \in DOMAIN A : A[x] =< CopiesIn(x, B)

\* Every A with A \sqsubseteq B.
SubBag(B) ==
    LET Extend(x, bags) == bags \cup {(x :> n) @@ A : A \in bags, n \in 1..B[x]}
    IN FoldFunction(Extend, {EmptyBag}, [x \in DOMAIN B |-> x])

\* The bag that holds F(x) once for each copy of x in B.
BagOfAll(F(_), B) ==
    LET image == [x \in DOMAIN B |-> F(x)]
    IN [y \in Range(image) |-> SumFunctionOnSet(B, {x \in DOMAIN B : image[x] = y})]
================================================================================
