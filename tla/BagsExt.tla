-------------------------------- MODULE BagsExt --------------------------------
\* Single-element updates and folds for bags.
LOCAL INSTANCE Bags
LOCAL INSTANCE FiniteSetsExt

\* One copy more, one copy fewer, no copies.
BagAdd(B, x) == IF x \in DOMAIN B THEN [B EXCEPT ![x] = @ + 1] ELSE B @@ (x :> 1)
BagRemove(B, x) == B (-) (x :> 1)
BagRemoveAll(B, x) == [y \in DOMAIN B \ {x} |-> B[y]]

\* op(... op(start, x) ..., x), with x given `copies` times.
LOCAL FoldCopies(op(_, _), start, x, copies) ==
    FoldSet(LAMBDA copy, result : op(result, x), start, 1..copies)

\* Folds every copy in ascending order, the result so far being op's first operand.
FoldBag(op(_, _), base, B) ==
    FoldSet(LAMBDA x, result : FoldCopies(op, result, x, B[x]), base, DOMAIN B)

\* As in TLC, each element's copies are folded from `base` afresh, and `pick`
\* is ignored: op should be associative and commutative, with identity `base`.
MapThenFoldBag(op(_, _), base, f(_), pick(_), B) ==
    MapThenFoldSet(op, base, LAMBDA x : FoldCopies(op, base, f(x), B[x]),
                   LAMBDA rest : CHOOSE x \in rest : TRUE, DOMAIN B)

SumBag(B) == MapThenSumSet(LAMBDA n : n * B[n], DOMAIN B)
ProductBag(B) == FoldBag(LAMBDA product, n : product * n, 1, B)

----
\* In a proof, BY DEF X reveals the text of X_Meaning, where there is one.

LOCAL BagAdd_Meaning(B, x) ==
    IF x \in DOMAIN B THEN [y \in DOMAIN B |-> IF y = x THEN B[y] + 1 ELSE B[y]]
    ELSE [y \in DOMAIN B \cup {x} |-> IF y = x THEN 1 ELSE B[y]]
LOCAL BagRemove_Meaning(B, x) ==
    IF x \in DOMAIN B
    THEN IF B[x] = 1 THEN [y \in DOMAIN B \ {x} |-> B[y]]
         ELSE [y \in DOMAIN B |-> IF y = x THEN B[y] - 1 ELSE B[y]]
    ELSE B

LOCAL MapThenFoldBag_Meaning(op(_, _), base, f(_), pick(_), B) ==
    LET AllCopies(x) ==
            LET upTo[n \in Nat \ {0}] == op(IF n = 1 THEN base ELSE upTo[n - 1], f(x)) IN upTo[B[x]]
    IN MapThenFoldSet(op, base, AllCopies, LAMBDA rest : CHOOSE x \in rest : TRUE, DOMAIN B)
LOCAL FoldBag_Meaning(op(_, _), base, B) ==
    MapThenFoldBag(op, base, LAMBDA x : x, LAMBDA rest : CHOOSE x \in rest : TRUE, B)
LOCAL SumBag_Meaning(B) == FoldBag(LAMBDA sum, n : sum + n, 0, B)
================================================================================
