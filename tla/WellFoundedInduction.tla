------------------------- MODULE WellFoundedInduction --------------------------
\* Well-founded relations, as sets of pairs <<smaller, larger>>.
EXTENDS NaturalsInduction

\* The members of S directly below `top`.
SetLessThan(top, R, S) == {x \in S : <<x, top>> \in R}

\* No chain in S descends for ever.
IsWellFoundedOn(R, S) == ~\E chain \in [Nat -> S] : \A k \in Nat : <<chain[k + 1], chain[k]>> \in R

THEOREM EmptyIsWellFounded == \A S : IsWellFoundedOn({}, S)

THEOREM IsWellFoundedOnSubset ==
    ASSUME NEW R, NEW S, NEW part \in SUBSET S, IsWellFoundedOn(R, S)
    PROVE IsWellFoundedOn(R, part)

THEOREM IsWellFoundedOnSubrelation ==
    ASSUME NEW S, NEW R, NEW Q, Q \cap (S \X S) \subseteq R, IsWellFoundedOn(R, S)
    PROVE IsWellFoundedOn(Q, S)

THEOREM WellFoundedIsIrreflexive ==
    ASSUME NEW R, NEW S, NEW a \in S, IsWellFoundedOn(R, S)
    PROVE <<a, a>> \notin R

THEOREM WellFoundedIsAsymmetric ==
    ASSUME NEW R, NEW S, NEW a \in S, NEW b \in S,
           IsWellFoundedOn(R, S), <<a, b>> \in R, <<b, a>> \in R
    PROVE FALSE

THEOREM WFSetLessThanIrreflexive ==
    ASSUME NEW R, NEW S, NEW a \in S, IsWellFoundedOn(R, S)
    PROVE a \notin SetLessThan(a, R, S)

----
\* Minimal elements and induction

THEOREM WFMin ==
    ASSUME NEW R, NEW S, IsWellFoundedOn(R, S), NEW T, T \subseteq S, T # {}
    PROVE \E low \in T : \A a \in T : ~(<<a, low>> \in R)

THEOREM MinWF ==
    ASSUME NEW R, NEW S,
           \A T \in SUBSET S : T # {} => \E low \in T : \A a \in T : ~(<<a, low>> \in R)
    PROVE IsWellFoundedOn(R, S)

THEOREM WFInduction ==
    ASSUME NEW P(_), NEW R, NEW S,
           IsWellFoundedOn(R, S),
           \A a \in S : (\A b \in SetLessThan(a, R, S) : P(b)) => P(a)
    PROVE \A a \in S : P(a)

----
\* Transitivity

IsTransitivelyClosedOn(R, S) ==
    \A a, b, c \in S : <<a, b>> \in R /\ <<b, c>> \in R => <<a, c>> \in R

\* The least transitive relation on S that holds wherever R does.
TransitiveClosureOn(R, S) ==
    {pair \in S \X S :
        \A Q \in SUBSET (S \X S) :
            R \cap (S \X S) \subseteq Q /\ IsTransitivelyClosedOn(Q, S) => pair \in Q}

THEOREM SetLessTransitive ==
    ASSUME NEW R, NEW S, NEW a \in S, NEW b \in SetLessThan(a, R, S), IsTransitivelyClosedOn(R, S)
    PROVE SetLessThan(b, R, S) \subseteq SetLessThan(a, R, S)

THEOREM TransitiveClosureThm ==
    \A R, S :
        /\ R \cap (S \X S) \subseteq TransitiveClosureOn(R, S)
        /\ IsTransitivelyClosedOn(TransitiveClosureOn(R, S), S)

THEOREM TransitiveClosureMinimal ==
    ASSUME NEW R, NEW S, NEW Q \in SUBSET (S \X S),
           R \cap (S \X S) \subseteq Q, IsTransitivelyClosedOn(Q, S)
    PROVE TransitiveClosureOn(R, S) \subseteq Q

\* Two steps, each of the closure (TC) or of R, make one of the closure.
THEOREM TCTCTC ==
    ASSUME NEW R, NEW S, NEW a \in S, NEW b \in S, NEW c \in S,
           <<a, b>> \in TransitiveClosureOn(R, S), <<b, c>> \in TransitiveClosureOn(R, S)
    PROVE <<a, c>> \in TransitiveClosureOn(R, S)

THEOREM TCRTC ==
    ASSUME NEW R, NEW S, NEW a \in S, NEW b \in S, NEW c \in S,
           <<a, b>> \in TransitiveClosureOn(R, S), <<b, c>> \in R
    PROVE <<a, c>> \in TransitiveClosureOn(R, S)

THEOREM RTCTC ==
    ASSUME NEW R, NEW S, NEW a \in S, NEW b \in S, NEW c \in S,
           <<a, b>> \in R, <<b, c>> \in TransitiveClosureOn(R, S)
    PROVE <<a, c>> \in TransitiveClosureOn(R, S)

THEOREM TransitiveClosureChopLast ==
    ASSUME NEW R, NEW S, NEW a \in S, NEW c \in S, <<a, c>> \in TransitiveClosureOn(R, S)
    PROVE \E b \in S : <<b, c>> \in R /\ (a = b \/ <<a, b>> \in TransitiveClosureOn(R, S))

THEOREM TransitiveClosureWF ==
    ASSUME NEW R, NEW S, IsWellFoundedOn(R, S)
    PROVE IsWellFoundedOn(TransitiveClosureOn(R, S), S)

----
\* Recursion

\* Def(f, a) looks at f only below a.
WFDefOn(R, S, Def(_, _)) ==
    \A f, g : \A a \in S : (\A b \in SetLessThan(a, R, S) : f[b] = g[b]) => Def(f, a) = Def(g, a)

\* f solves the equation that Def gives; f is the chosen solution; there is at most one.
WFInductiveDefines(f, S, Def(_, _)) == f = [a \in S |-> Def(f, a)]
OpDefinesFcn(f, S, Def(_, _)) == f = CHOOSE g : g = [a \in S |-> Def(g, a)]
WFInductiveUnique(S, Def(_, _)) ==
    \A f, g : WFInductiveDefines(f, S, Def) /\ WFInductiveDefines(g, S, Def) => f = g

THEOREM WFInductiveDef ==
    ASSUME NEW Def(_, _), NEW R, NEW S, NEW f,
           IsWellFoundedOn(R, S), WFDefOn(R, S, Def), OpDefinesFcn(f, S, Def)
    PROVE WFInductiveDefines(f, S, Def)

\* The special case of a transitive relation.
THEOREM WFInductiveDefLemma ==
    ASSUME NEW Def(_, _), NEW R, NEW S, NEW f,
           IsWellFoundedOn(R, S), IsTransitivelyClosedOn(R, S),
           WFDefOn(R, S, Def), OpDefinesFcn(f, S, Def)
    PROVE WFInductiveDefines(f, S, Def)

THEOREM WFInductiveDefType ==
    ASSUME NEW Def(_, _), NEW f, NEW R, NEW S, NEW V, V # {},
           IsWellFoundedOn(R, S), WFDefOn(R, S, Def), WFInductiveDefines(f, S, Def),
           \A g \in [S -> V], a \in S : Def(g, a) \in V
    PROVE f \in [S -> V]

THEOREM WFDefOnUnique ==
    ASSUME NEW Def(_, _), NEW R, NEW S, IsWellFoundedOn(R, S), WFDefOn(R, S, Def)
    PROVE WFInductiveUnique(S, Def)

----
\* Making well-founded relations

\* Relations on S, from an operator and from R on the images under F.
OpToRel(Less(_, _), S) == {pair \in S \X S : Less(pair[1], pair[2])}
PreImage(F(_), S, R) == {pair \in S \X S : <<F(pair[1]), F(pair[2])>> \in R}

\* Dictionary order on S \X T, and on sequences of length n.
LexPairOrdering(onS, onT, S, T) ==
    {pair \in (S \X T) \X (S \X T) :
        \/ <<pair[1][1], pair[2][1]>> \in onS
        \/ pair[1][1] = pair[2][1] /\ <<pair[1][2], pair[2][2]>> \in onT}
LexProductOrdering(R, S, n) ==
    {pair \in [1..n -> S] \X [1..n -> S] :
        \E k \in 1..n :
            /\ \A i \in 1..(k - 1) : pair[1][i] = pair[2][i]
            /\ <<pair[1][k], pair[2][k]>> \in R}

THEOREM NatLessThanWellFounded == IsWellFoundedOn(OpToRel(<, Nat), Nat)

THEOREM PreImageWellFounded ==
    ASSUME NEW S, NEW T, NEW R, NEW F(_), \A a \in S : F(a) \in T, IsWellFoundedOn(R, T)
    PROVE IsWellFoundedOn(PreImage(F, S, R), S)

THEOREM WFLexPairOrdering ==
    ASSUME NEW R, NEW Q, NEW S, NEW T, IsWellFoundedOn(R, S), IsWellFoundedOn(Q, T)
    PROVE IsWellFoundedOn(LexPairOrdering(R, Q, S, T), S \X T)

THEOREM WFLexProductOrdering ==
    ASSUME NEW R, NEW D, NEW n \in Nat, IsWellFoundedOn(R, D)
    PROVE IsWellFoundedOn(LexProductOrdering(R, D, n), [1..n -> D])
================================================================================
