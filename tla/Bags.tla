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

----
\* In a proof, BY DEF X reveals the text of X_Meaning, where there is one.
\* Those of (+), (-) and \sqsubseteq are named BagSum, BagDifference and BagIncluded.

LOCAL EmptyBag_Meaning == SetToBag({})
LOCAL IsABag_Meaning(B) == B \in [DOMAIN B -> {copies \in Nat : copies > 0}]

LOCAL BagIn_Meaning(x, B) == x \in BagToSet(B)
LOCAL CopiesIn_Meaning(x, B) == IF BagIn(x, B) THEN B[x] ELSE 0

LOCAL BagSum_Meaning(A, B) ==
    [x \in DOMAIN A \cup DOMAIN B |->
        (IF x \in DOMAIN A THEN A[x] ELSE 0) + (IF x \in DOMAIN B THEN B[x] ELSE 0)]
LOCAL BagDifference_Meaning(A, B) ==
    LET left == [x \in DOMAIN A |-> IF x \in DOMAIN B THEN A[x] - B[x] ELSE A[x]]
    IN [x \in {y \in DOMAIN left : left[y] > 0} |-> left[x]]
LOCAL BagIncluded_Meaning(A, B) == DOMAIN A \subseteq DOMAIN B /\ \A x \in DOMAIN A : A[x] =< B[x]

\* The sum of the values of f.
LOCAL Total(f) ==
    LET over[rest \in SUBSET (DOMAIN f)] ==
            LET k == CHOOSE key \in rest : TRUE IN IF rest = {} THEN 0 ELSE f[k] + over[rest \ {k}]
    IN over[DOMAIN f]

LOCAL BagCardinality_Meaning(B) == Total(B)
LOCAL BagUnion_Meaning(bags) ==
    [x \in UNION {BagToSet(B) : B \in bags} |->
        Total([B \in bags |-> IF BagIn(x, B) THEN B[x] ELSE 0])]
LOCAL BagOfAll_Meaning(F(_), B) ==
    [y \in {F(x) : x \in BagToSet(B)} |->
        Total([x \in BagToSet(B) |-> IF F(x) = y THEN B[x] ELSE 0])]

LOCAL SubBag_Meaning(B) ==
    LET counts == {B[x] : x \in DOMAIN B}
        most == IF counts = {} THEN 0 ELSE CHOOSE n \in counts : \A k \in counts : n >= k
        With(A, x, n) == [y \in DOMAIN A \cup {x} |-> IF y = x THEN n ELSE A[y]]
        within[rest \in UNION {[keys -> 1..most] : keys \in SUBSET (DOMAIN B)}] ==
            IF rest = <<>> THEN {<<>>}
            ELSE LET x == CHOOSE key \in DOMAIN rest : TRUE
                     without == within[[y \in (DOMAIN rest) \ {x} |-> rest[y]]]
                 IN without \cup {With(A, x, n) : A \in without, n \in 1..B[x]}
    IN within[B]
================================================================================
