--------------------------- MODULE NaturalsInduction ---------------------------
\* Induction and recursion on the natural numbers.
EXTENDS Integers

----
\* Induction

THEOREM NatInduction ==
    ASSUME NEW P(_), P(0), \A k \in Nat : P(k) => P(k + 1)
    PROVE \A k \in Nat : P(k)

\* The step may use every smaller number.
THEOREM GeneralNatInduction ==
    ASSUME NEW P(_), \A k \in Nat : (\A j \in 0..(k - 1) : P(j)) => P(k)
    PROVE \A k \in Nat : P(k)

THEOREM DownwardNatInduction ==
    ASSUME NEW P(_), NEW top \in Nat, P(top), \A k \in 1..top : P(k) => P(k - 1)
    PROVE P(0)

THEOREM SmallestNatural ==
    ASSUME NEW P(_), NEW k \in Nat, P(k)
    PROVE \E least \in Nat : P(least) /\ \A j \in 0..(least - 1) : ~P(j)

----
\* Recursion in which Def(f, k) may look at f anywhere below k

THEOREM RecursiveFcnOfNat ==
    ASSUME NEW Def(_, _),
           ASSUME NEW k \in Nat, NEW g, NEW h, \A j \in 0..(k - 1) : g[j] = h[j]
           PROVE Def(g, k) = Def(h, k)
    PROVE LET f[k \in Nat] == Def(f, k) IN f = [k \in Nat |-> Def(f, k)]

THEOREM RecursiveFcnOfNatType ==
    ASSUME NEW f, NEW V, NEW Def(_, _),
           f = [k \in Nat |-> Def(f, k)],
           ASSUME NEW k \in Nat, NEW g, \A j \in 0..(k - 1) : g[j] \in V
           PROVE Def(g, k) \in V
    PROVE f \in [Nat -> V]

THEOREM RecursiveFcnOfNatUnique ==
    ASSUME NEW Def(_, _), NEW f1, NEW f2,
           f1 = [k \in Nat |-> Def(f1, k)],
           f2 = [k \in Nat |-> Def(f2, k)],
           ASSUME NEW k \in Nat, NEW g, NEW h, \A j \in 0..(k - 1) : g[j] = h[j]
           PROVE Def(g, k) = Def(h, k)
    PROVE f1 = f2

----
\* Recursion in which Step makes each value from the one before

\* f is defined by recursion from `base` (Hypothesis), and so satisfies its own
\* equation (Conclusion).
LOCAL Unfold(f, S, first, base, Step(_, _)) ==
    [k \in S |-> IF k = first THEN base ELSE Step(f[k - 1], k)]
NatInductiveDefHypothesis(f, base, Step(_, _)) == f = CHOOSE g : g = Unfold(g, Nat, 0, base, Step)
NatInductiveDefConclusion(f, base, Step(_, _)) == f = Unfold(f, Nat, 0, base, Step)

THEOREM NatInductiveDef ==
    ASSUME NEW Step(_, _), NEW f, NEW base, NatInductiveDefHypothesis(f, base, Step)
    PROVE NatInductiveDefConclusion(f, base, Step)

THEOREM NatInductiveDefType ==
    ASSUME NEW Step(_, _), NEW V, NEW f, NEW base \in V,
           NatInductiveDefConclusion(f, base, Step),
           base \in V,
           \A x \in V, k \in Nat \ {0} : Step(x, k) \in V
    PROVE f \in [Nat -> V]

THEOREM NatInductiveUnique ==
    ASSUME NEW Step(_, _), NEW f1, NEW f2, NEW base,
           NatInductiveDefConclusion(f1, base, Step),
           NatInductiveDefConclusion(f2, base, Step)
    PROVE f1 = f2

\* The same on low..high.
FiniteNatInductiveDefHypothesis(f, base, Step(_, _), low, high) ==
    f = CHOOSE g : g = Unfold(g, low..high, low, base, Step)
FiniteNatInductiveDefConclusion(f, base, Step(_, _), low, high) ==
    f = Unfold(f, low..high, low, base, Step)

THEOREM FiniteNatInductiveDef ==
    ASSUME NEW Step(_, _), NEW f, NEW base, NEW low \in Nat, NEW high \in Nat,
           FiniteNatInductiveDefHypothesis(f, base, Step, low, high)
    PROVE FiniteNatInductiveDefConclusion(f, base, Step, low, high)

THEOREM FiniteNatInductiveDefType ==
    ASSUME NEW V, NEW Step(_, _), NEW f, NEW base \in V, NEW low \in Nat, NEW high \in Nat,
           FiniteNatInductiveDefConclusion(f, base, Step, low, high),
           \A x \in V, k \in (low + 1)..high : Step(x, k) \in V
    PROVE f \in [low..high -> V]

THEOREM FiniteNatInductiveUnique ==
    ASSUME NEW Step(_, _), NEW f1, NEW f2, NEW base, NEW low \in Nat, NEW high \in Nat,
           FiniteNatInductiveDefConclusion(f1, base, Step, low, high),
           FiniteNatInductiveDefConclusion(f2, base, Step, low, high)
    PROVE f1 = f2
================================================================================
