----------------------------- MODULE BagsTheorems ------------------------------
\* Facts about the operators of Bags.
EXTENDS Bags
LOCAL INSTANCE FiniteSets
LOCAL INSTANCE Functions
LOCAL INSTANCE Sequences

----
\* The empty bag

THEOREM Bags_EmptyBag ==
    ASSUME NEW A, IsABag(A)
    PROVE /\ IsABag(EmptyBag)
          /\ A = EmptyBag <=> DOMAIN A = {}
          /\ DOMAIN EmptyBag = {}
          /\ EmptyBag \sqsubseteq A
          /\ \A x : ~BagIn(x, EmptyBag)

THEOREM Bags_EmptyBagOperations ==
    ASSUME NEW A, IsABag(A)
    PROVE A (+) EmptyBag = A /\ A (-) EmptyBag = A

----
\* Bags from sets and sequences

THEOREM Bags_SetToBagIsABag == ASSUME NEW S PROVE IsABag(SetToBag(S))
THEOREM Bags_SetToBagEquality == ASSUME NEW S, NEW T PROVE S = T <=> SetToBag(S) = SetToBag(T)

THEOREM Bags_CopiesInSetToBag ==
    ASSUME NEW S, NEW x
    PROVE CopiesIn(x, SetToBag(S)) = IF x \in S THEN 1 ELSE 0

THEOREM Bags_Inverse == ASSUME NEW S PROVE BagToSet(SetToBag(S)) = S
THEOREM Bags_Inverse1 == ASSUME NEW A, IsABag(A) PROVE SetToBag(BagToSet(A)) \sqsubseteq A

\* The elements of s, without their order.
SeqToBag(s) == [x \in Range(s) |-> Cardinality({k \in DOMAIN s : s[k] = x})]

THEOREM Bags_IsABagSeqToBag == ASSUME NEW D, NEW s \in Seq(D) PROVE IsABag(SeqToBag(s))

----
\* Inclusion

THEOREM Bags_SqsubsetPO_Reflexivity == ASSUME NEW A, IsABag(A) PROVE A \sqsubseteq A

THEOREM Bags_SqsubseteqPO_AntiSymmetry ==
    ASSUME NEW A, NEW B, IsABag(A), IsABag(B), A \sqsubseteq B, B \sqsubseteq A
    PROVE A = B

THEOREM Bags_SqsubseteqPO_Transitivity ==
    ASSUME NEW A, NEW B, NEW C, IsABag(A), IsABag(B), IsABag(C), A \sqsubseteq B, B \sqsubseteq C
    PROVE A \sqsubseteq C

THEOREM Bags_CopiesInBagsInMonotone ==
    ASSUME NEW A, NEW B, NEW x, IsABag(A), IsABag(B), A \sqsubseteq B
    PROVE (BagIn(x, A) => BagIn(x, B)) /\ CopiesIn(x, A) =< CopiesIn(x, B)

----
\* Sums and differences

THEOREM Bags_Union ==
    ASSUME NEW A, NEW B, IsABag(A), IsABag(B)
    PROVE /\ IsABag(A (+) B)
          /\ DOMAIN (A (+) B) = DOMAIN A \cup DOMAIN B
          /\ \A x : CopiesIn(x, A (+) B) = CopiesIn(x, A) + CopiesIn(x, B)

THEOREM Bags_UnionCommutative ==
    ASSUME NEW A, NEW B, IsABag(A), IsABag(B)
    PROVE A (+) B = B (+) A

THEOREM Bags_UnionAssociative ==
    ASSUME NEW A, NEW B, NEW C, IsABag(A), IsABag(B), IsABag(C)
    PROVE (A (+) B) (+) C = A (+) (B (+) C)

THEOREM Bags_UnionSqSubset ==
    ASSUME NEW A, NEW B, IsABag(A), IsABag(B)
    PROVE A \sqsubseteq (A (+) B)

THEOREM Bags_Difference ==
    ASSUME NEW A, NEW B, IsABag(A), IsABag(B)
    PROVE /\ IsABag(A (-) B)
          /\ DOMAIN (A (-) B) = {x \in DOMAIN A : x \notin DOMAIN B \/ A[x] > B[x]}
          /\ \A x : CopiesIn(x, A (-) B) =
                IF BagIn(x, A (-) B) THEN CopiesIn(x, A) - CopiesIn(x, B) ELSE 0

THEOREM Bags_DifferenceSqsubset ==
    ASSUME NEW A, NEW B, IsABag(A), IsABag(B)
    PROVE (A (-) B) \sqsubseteq A

----
\* Multiples

\* B with `factor` times as many copies of everything.
Scaling(factor, B) == IF factor > 0 THEN [x \in DOMAIN B |-> factor * B[x]] ELSE EmptyBag

THEOREM Bags_Scaling ==
    ASSUME NEW A, IsABag(A), NEW j \in Nat, NEW k \in Nat
    PROVE /\ IsABag(Scaling(j, A))
          /\ Scaling(j, EmptyBag) = EmptyBag
          /\ Scaling(0, A) = EmptyBag
          /\ Scaling(1, A) = A
          /\ Scaling(j * k, A) = Scaling(j, Scaling(k, A))
          /\ j > 0 => DOMAIN Scaling(j, A) = DOMAIN A

THEOREM Bags_CopiesInScaling ==
    ASSUME NEW A, IsABag(A), NEW k \in Nat, NEW x
    PROVE CopiesIn(x, Scaling(k, A)) = k * CopiesIn(x, A)

THEOREM Bags_ScalingMonotonic ==
    ASSUME NEW A, IsABag(A), NEW more \in Nat, NEW fewer \in Nat, fewer =< more
    PROVE Scaling(fewer, A) \sqsubseteq Scaling(more, A)
================================================================================
