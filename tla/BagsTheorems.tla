----------------------------- MODULE BagsTheorems ------------------------------
\* Facts about the operators of Bags.
\* Proofs are not checked, so the theorems are declared without their
\* statements: they stand only so that proofs citing them resolve.
EXTENDS Bags
LOCAL INSTANCE FiniteSetsExt

\* B with `factor` times as many copies of everything.
Scaling(factor, B) == IF factor =< 0 THEN EmptyBag ELSE [x \in DOMAIN B |-> factor * B[x]]

\* The elements of s, without their order.
SeqToBag(s) == [x \in Range(s) |-> Quantify(DOMAIN s, LAMBDA i : s[i] = x)]

THEOREM Bags_CopiesInBagsInMonotone == TRUE
THEOREM Bags_CopiesInScaling == TRUE
THEOREM Bags_CopiesInSetToBag == TRUE
THEOREM Bags_Difference == TRUE
THEOREM Bags_DifferenceSqsubset == TRUE
THEOREM Bags_EmptyBag == TRUE
THEOREM Bags_EmptyBagOperations == TRUE
THEOREM Bags_Inverse == TRUE
THEOREM Bags_Inverse1 == TRUE
THEOREM Bags_IsABagSeqToBag == TRUE
THEOREM Bags_Scaling == TRUE
THEOREM Bags_ScalingMonotonic == TRUE
THEOREM Bags_SetToBagEquality == TRUE
THEOREM Bags_SetToBagIsABag == TRUE
THEOREM Bags_SqsubsetPO_Reflexivity == TRUE
THEOREM Bags_SqsubseteqPO_AntiSymmetry == TRUE
THEOREM Bags_SqsubseteqPO_Transitivity == TRUE
THEOREM Bags_Union == TRUE
THEOREM Bags_UnionAssociative == TRUE
THEOREM Bags_UnionCommutative == TRUE
THEOREM Bags_UnionSqSubset == TRUE
================================================================================
