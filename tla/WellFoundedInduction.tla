------------------------- MODULE WellFoundedInduction --------------------------
\* Well-founded relations, as sets of pairs <<smaller, larger>>.
\* Proofs are not checked, so the theorems are declared without their
\* statements: they stand only so that proofs citing them resolve.
EXTENDS NaturalsInduction

\* The members of S directly below `top`.
SetLessThan(top, R, S) == {x \in S : <<x, top>> \in R}

\* No chain in S descends for ever.
IsWellFoundedOn(R, S) == \A chain \in [Nat -> S] : \E n \in Nat : <<chain[n + 1], chain[n]>> \notin R

IsTransitivelyClosedOn(R, S) ==
    \A a, b \in S : <<a, b>> \in R => SetLessThan(a, R, S) \subseteq SetLessThan(b, R, S)

\* The least transitive relation on S that holds wherever R does.
TransitiveClosureOn(R, S) ==
    LET covers == {T \in SUBSET (S \X S) : R \cap (S \X S) \subseteq T /\ IsTransitivelyClosedOn(T, S)}
    IN {pair \in S \X S : \A T \in covers : pair \in T}

\* Def(f, x) looks at f only below x.
WFDefOn(R, S, Def(_, _)) ==
    \A f, g : \A x \in S : Def(f, x) # Def(g, x) => \E y \in SetLessThan(x, R, S) : f[y] # g[y]

\* f solves the equation that Def gives; f is the chosen solution; there is at most one.
WFInductiveDefines(f, S, Def(_, _)) == f = [x \in S |-> Def(f, x)]
OpDefinesFcn(f, S, Def(_, _)) == f = CHOOSE g : WFInductiveDefines(g, S, Def)
WFInductiveUnique(S, Def(_, _)) == \E only : \A f : WFInductiveDefines(f, S, Def) => f = only

\* Relations on S, from an operator and from R on the images under F.
OpToRel(Less(_, _), S) == {<<a, b>> \in S \X S : Less(a, b)}
PreImage(F(_), S, R) == OpToRel(LAMBDA a, b : <<F(a), F(b)>> \in R, S)

\* Dictionary order on S \X T, and on sequences of length n.
LexPairOrdering(onS, onT, S, T) ==
    OpToRel(LAMBDA a, b : <<a[1], b[1]>> \in onS \/ (a[1] = b[1] /\ <<a[2], b[2]>> \in onT), S \X T)
LexProductOrdering(R, S, n) ==
    OpToRel(LAMBDA a, b : \E k \in 1..n : <<a[k], b[k]>> \in R /\ \A i \in 1..(k - 1) : a[i] = b[i],
            [1..n -> S])

THEOREM EmptyIsWellFounded == TRUE
THEOREM IsWellFoundedOnSubrelation == TRUE
THEOREM IsWellFoundedOnSubset == TRUE
THEOREM MinWF == TRUE
THEOREM NatLessThanWellFounded == TRUE
THEOREM PreImageWellFounded == TRUE
THEOREM RTCTC == TRUE
THEOREM SetLessTransitive == TRUE
THEOREM TCRTC == TRUE
THEOREM TCTCTC == TRUE
THEOREM TransitiveClosureChopLast == TRUE
THEOREM TransitiveClosureMinimal == TRUE
THEOREM TransitiveClosureThm == TRUE
THEOREM TransitiveClosureWF == TRUE
THEOREM WFDefOnUnique == TRUE
THEOREM WFInduction == TRUE
THEOREM WFInductiveDef == TRUE
THEOREM WFInductiveDefLemma == TRUE
THEOREM WFInductiveDefType == TRUE
THEOREM WFLexPairOrdering == TRUE
THEOREM WFLexProductOrdering == TRUE
THEOREM WFMin == TRUE
THEOREM WFSetLessThanIrreflexive == TRUE
THEOREM WellFoundedIsAsymmetric == TRUE
THEOREM WellFoundedIsIrreflexive == TRUE
================================================================================
