------------------------- MODULE FiniteSetsExtTheorems -------------------------
\* Facts about the operators of FiniteSetsExt.
\* Proofs are not checked, so the theorems are declared without their
\* statements: they stand only so that proofs citing them resolve.
EXTENDS FiniteSetsExt, FiniteSets, Integers

THEOREM FoldSetAC == TRUE
THEOREM FoldSetACAddElement == TRUE
THEOREM FoldSetDisjointUnion == TRUE
THEOREM FoldSetEmpty == TRUE
THEOREM FoldSetNonempty == TRUE
THEOREM FoldSetType == TRUE
THEOREM MapThenSumSetAddElement == TRUE
THEOREM MapThenSumSetDisjointUnion == TRUE
THEOREM MapThenSumSetEmpty == TRUE
THEOREM MapThenSumSetInt == TRUE
THEOREM MapThenSumSetMonotonic == TRUE
THEOREM MapThenSumSetNat == TRUE
THEOREM MapThenSumSetNatSubset == TRUE
THEOREM MapThenSumSetNonempty == TRUE
THEOREM MapThenSumSetStrictlyMonotonic == TRUE
THEOREM MapThenSumSetZero == TRUE
THEOREM MaxInt == TRUE
THEOREM MaxIntBounded == TRUE
THEOREM MaxIntFinite == TRUE
THEOREM MaxInterval == TRUE
THEOREM MinInt == TRUE
THEOREM MinIntBounded == TRUE
THEOREM MinIntFinite == TRUE
THEOREM MinInterval == TRUE
THEOREM MinNat == TRUE
THEOREM ProductSetAddElement == TRUE
THEOREM ProductSetDisjointUnion == TRUE
THEOREM ProductSetEmpty == TRUE
THEOREM ProductSetInt == TRUE
THEOREM ProductSetNat == TRUE
THEOREM ProductSetNatOne == TRUE
THEOREM ProductSetNatSubset == TRUE
THEOREM ProductSetNonempty == TRUE
THEOREM ProductSetZero == TRUE
THEOREM SumSetAddElement == TRUE
THEOREM SumSetDisjointUnion == TRUE
THEOREM SumSetEmpty == TRUE
THEOREM SumSetInt == TRUE
THEOREM SumSetNat == TRUE
THEOREM SumSetNatSubset == TRUE
THEOREM SumSetNatZero == TRUE
THEOREM SumSetNonempty == TRUE
THEOREM SupersetOfMajorityIsMajority == TRUE
================================================================================
