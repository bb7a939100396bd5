--------------------------- MODULE NaturalsInduction ---------------------------
\* Induction and recursion on the natural numbers.
\* Proofs are not checked, so the theorems are declared without their
\* statements: they stand only so that proofs citing them resolve.
EXTENDS Integers

\* f is defined by recursion from `base` (Hypothesis), and so satisfies its own
\* equation (Conclusion): on Nat, and on low..high.
LOCAL Unfold(f, S, first, base, Def(_, _)) ==
    [n \in S |-> IF n # first THEN Def(f[n - 1], n) ELSE base]
NatInductiveDefConclusion(f, base, Def(_, _)) == f = Unfold(f, Nat, 0, base, Def)
NatInductiveDefHypothesis(f, base, Def(_, _)) ==
    f = CHOOSE g : NatInductiveDefConclusion(g, base, Def)
FiniteNatInductiveDefConclusion(f, base, Def(_, _), low, high) ==
    f = Unfold(f, low..high, low, base, Def)
FiniteNatInductiveDefHypothesis(f, base, Def(_, _), low, high) ==
    f = CHOOSE g : FiniteNatInductiveDefConclusion(g, base, Def, low, high)

THEOREM DownwardNatInduction == TRUE
THEOREM FiniteNatInductiveDef == TRUE
THEOREM FiniteNatInductiveDefType == TRUE
THEOREM FiniteNatInductiveUnique == TRUE
THEOREM GeneralNatInduction == TRUE
THEOREM NatInduction == TRUE
THEOREM NatInductiveDef == TRUE
THEOREM NatInductiveDefType == TRUE
THEOREM NatInductiveUnique == TRUE
THEOREM RecursiveFcnOfNat == TRUE
THEOREM RecursiveFcnOfNatType == TRUE
THEOREM RecursiveFcnOfNatUnique == TRUE
THEOREM SmallestNatural == TRUE
================================================================================
