--------------------------- MODULE FiniteSetTheorems ---------------------------
\* Facts about finite sets and their sizes.
EXTENDS FiniteSets, Integers, Functions, WellFoundedInduction

----
\* Small sets and intervals

THEOREM FS_EmptySet ==
    /\ IsFiniteSet({})
    /\ Cardinality({}) = 0
    /\ \A S : IsFiniteSet(S) => (Cardinality(S) = 0 <=> S = {})

THEOREM FS_Singleton ==
    /\ \A x : IsFiniteSet({x}) /\ Cardinality({x}) = 1
    /\ \A S : IsFiniteSet(S) => (Cardinality(S) = 1 <=> \E x : S = {x})

THEOREM FS_Interval ==
    ASSUME NEW low \in Int, NEW high \in Int
    PROVE /\ IsFiniteSet(low..high)
          /\ Cardinality(low..high) = IF low > high THEN 0 ELSE high - low + 1

THEOREM FS_BoundedSetOfNaturals ==
    ASSUME NEW S \in SUBSET Nat, NEW top \in Nat, \A k \in S : k =< top
    PROVE IsFiniteSet(S) /\ Cardinality(S) =< top + 1

----
\* Operations on sets

THEOREM FS_AddElement ==
    ASSUME NEW S, NEW x, IsFiniteSet(S)
    PROVE /\ IsFiniteSet(S \cup {x})
          /\ Cardinality(S \cup {x}) = IF x \in S THEN Cardinality(S) ELSE Cardinality(S) + 1

THEOREM FS_RemoveElement ==
    ASSUME NEW S, NEW x, IsFiniteSet(S)
    PROVE /\ IsFiniteSet(S \ {x})
          /\ Cardinality(S \ {x}) = IF x \in S THEN Cardinality(S) - 1 ELSE Cardinality(S)

THEOREM FS_Subset ==
    ASSUME NEW S, IsFiniteSet(S), NEW part \in SUBSET S
    PROVE /\ IsFiniteSet(part)
          /\ Cardinality(part) =< Cardinality(S)
          /\ Cardinality(S) = Cardinality(part) => S = part

THEOREM FS_Union ==
    ASSUME NEW S, IsFiniteSet(S), NEW T, IsFiniteSet(T)
    PROVE /\ IsFiniteSet(S \cup T)
          /\ Cardinality(S \cup T) = Cardinality(S) + Cardinality(T) - Cardinality(S \cap T)

THEOREM FS_Intersection ==
    ASSUME NEW S, IsFiniteSet(S), NEW T
    PROVE /\ IsFiniteSet(S \cap T)
          /\ IsFiniteSet(T \cap S)
          /\ Cardinality(S \cap T) =< Cardinality(S)
          /\ Cardinality(T \cap S) =< Cardinality(S)

THEOREM FS_Difference ==
    ASSUME NEW S, NEW T, IsFiniteSet(S)
    PROVE IsFiniteSet(S \ T) /\ Cardinality(S \ T) = Cardinality(S) - Cardinality(S \cap T)

THEOREM FS_Product ==
    ASSUME NEW S, IsFiniteSet(S), NEW T, IsFiniteSet(T)
    PROVE IsFiniteSet(S \X T) /\ Cardinality(S \X T) = Cardinality(S) * Cardinality(T)

THEOREM FS_SUBSET ==
    ASSUME NEW S, IsFiniteSet(S)
    PROVE IsFiniteSet(SUBSET S) /\ Cardinality(SUBSET S) = 2^Cardinality(S)

THEOREM FS_UNION ==
    ASSUME NEW sets, IsFiniteSet(sets), \A S \in sets : IsFiniteSet(S)
    PROVE IsFiniteSet(UNION sets)

THEOREM FS_Image ==
    ASSUME NEW S, IsFiniteSet(S), NEW F(_)
    PROVE IsFiniteSet({F(x) : x \in S}) /\ Cardinality({F(x) : x \in S}) =< Cardinality(S)

THEOREM FS_MajoritiesIntersect ==
    ASSUME NEW U, NEW S, NEW T, IsFiniteSet(U), S \subseteq U, T \subseteq U,
           Cardinality(S) + Cardinality(T) > Cardinality(U)
    PROVE S \cap T # {}

----
\* Counting with 1..n

THEOREM FS_CardinalityType ==
    ASSUME NEW S, IsFiniteSet(S)
    PROVE Cardinality(S) \in Nat /\ ExistsBijection(1..Cardinality(S), S)

THEOREM FS_NatBijection ==
    ASSUME NEW S
    PROVE IsFiniteSet(S) <=> \E size \in Nat : ExistsBijection(1..size, S)

THEOREM FS_NatSurjection ==
    ASSUME NEW S
    PROVE IsFiniteSet(S) <=> \E bound \in Nat : ExistsSurjection(1..bound, S)

THEOREM FS_CountingElements ==
    ASSUME NEW S, NEW size \in Nat, ExistsBijection(1..size, S)
    PROVE Cardinality(S) = size

THEOREM FS_SurjCardinalityBound ==
    ASSUME NEW S, NEW bound \in Nat, ExistsSurjection(1..bound, S)
    PROVE Cardinality(S) =< bound

----
\* Comparing sizes by functions

THEOREM FS_Injection ==
    ASSUME NEW S, NEW T, NEW f \in Injection(S, T), IsFiniteSet(T)
    PROVE /\ IsFiniteSet(S)
          /\ Cardinality(S) =< Cardinality(T)
          /\ Cardinality(S) = Cardinality(T) <=> f \in Surjection(S, T)

THEOREM FS_Surjection ==
    ASSUME NEW S, NEW T, NEW f \in Surjection(S, T), IsFiniteSet(S)
    PROVE /\ IsFiniteSet(T)
          /\ Cardinality(T) =< Cardinality(S)
          /\ Cardinality(T) = Cardinality(S) <=> f \in Injection(S, T)

THEOREM FS_Bijection ==
    ASSUME NEW S, NEW T, IsFiniteSet(S), ExistsBijection(S, T)
    PROVE IsFiniteSet(T) /\ Cardinality(T) = Cardinality(S)

THEOREM FS_SameCardinalityBij ==
    ASSUME NEW S, NEW T, IsFiniteSet(S), IsFiniteSet(T), Cardinality(S) = Cardinality(T)
    PROVE ExistsBijection(S, T)

THEOREM FS_SurjSameCardinalityImpliesInj ==
    ASSUME NEW S, NEW T, IsFiniteSet(S), Cardinality(S) = Cardinality(T),
           NEW f \in Surjection(S, T)
    PROVE f \in Injection(S, T)

THEOREM FS_PigeonHole ==
    ASSUME NEW S, IsFiniteSet(S), NEW T, IsFiniteSet(T), Cardinality(T) < Cardinality(S),
           NEW hole \in [S -> T]
    PROVE \E a, b \in S : a # b /\ hole[a] = hole[b]

----
\* Induction

\* The step adds one element.
THEOREM FS_Induction ==
    ASSUME NEW S, IsFiniteSet(S), NEW Holds(_), Holds({}),
           ASSUME NEW part \in SUBSET S, IsFiniteSet(part), Holds(part), NEW x \in S \ part
           PROVE Holds(part \cup {x})
    PROVE Holds(S)

\* The step may use every proper subset.
THEOREM FS_WFInduction ==
    ASSUME NEW Holds(_), NEW S, IsFiniteSet(S),
           ASSUME NEW part \in SUBSET S, \A less \in (SUBSET part) \ {part} : Holds(less)
           PROVE Holds(part)
    PROVE Holds(S)

FiniteSubsetsOf(S) == {part \in SUBSET S : IsFiniteSet(part)}

\* Proper inclusion, as a set of pairs of subsets of S.
StrictSubsetOrdering(S) ==
    {pair \in (SUBSET S) \X (SUBSET S) : pair[1] \subseteq pair[2] /\ pair[1] # pair[2]}

THEOREM FS_FiniteSubsetsOfFinite ==
    ASSUME NEW S, IsFiniteSet(S)
    PROVE FiniteSubsetsOf(S) = SUBSET S

THEOREM FS_StrictSubsetOrderingWellFounded ==
    ASSUME NEW S
    PROVE IsWellFoundedOn(StrictSubsetOrdering(S), FiniteSubsetsOf(S))
================================================================================
