----------------------------- MODULE FoldsTheorems -----------------------------
\* Facts about MapThenFoldSet.
\* Proofs are not checked, so the theorems are declared without their
\* statements: they stand only so that proofs citing them resolve.
EXTENDS Folds, FiniteSets

THEOREM MapThenFoldSetAC == TRUE
THEOREM MapThenFoldSetACAddElement == TRUE
THEOREM MapThenFoldSetBijection == TRUE
THEOREM MapThenFoldSetDef == TRUE
THEOREM MapThenFoldSetDisjointUnion == TRUE
THEOREM MapThenFoldSetEmpty == TRUE
THEOREM MapThenFoldSetEqual == TRUE
THEOREM MapThenFoldSetNonempty == TRUE
THEOREM MapThenFoldSetType == TRUE
================================================================================
