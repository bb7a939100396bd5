------------------------------- MODULE Relation --------------------------------
\* Properties of a binary relation on S. The operators ending in Under take it
\* as an operator; the others, as a Boolean function R on pairs.
EXTENDS Naturals, FiniteSets
LOCAL INSTANCE FiniteSetsExt

IsReflexiveUnder(Rel(_, _), S) == \A a \in S : Rel(a, a)
IsIrreflexiveUnder(Rel(_, _), S) == ~\E a \in S : Rel(a, a)
IsSymmetricUnder(Rel(_, _), S) == \A a, b \in S : Rel(a, b) => Rel(b, a)
IsAsymmetricUnder(Rel(_, _), S) == \A a, b \in S : Rel(a, b) => ~Rel(b, a)
IsAntiSymmetricUnder(Rel(_, _), S) == \A a, b \in S : (a # b /\ Rel(a, b)) => ~Rel(b, a)
IsTransitiveUnder(Rel(_, _), S) ==
    \A a, b \in S : Rel(a, b) => \A c \in S : Rel(b, c) => Rel(a, c)

LOCAL ComparesAll(Rel(_, _), S) == \A a, b \in S : a = b \/ Rel(a, b) \/ Rel(b, a)

IsPartiallyOrderedUnder(Rel(_, _), S) ==
    IsReflexiveUnder(Rel, S) /\ IsAntiSymmetricUnder(Rel, S) /\ IsTransitiveUnder(Rel, S)
IsStrictlyPartiallyOrderedUnder(Rel(_, _), S) ==
    IsIrreflexiveUnder(Rel, S) /\ IsTransitiveUnder(Rel, S)
IsTotallyOrderedUnder(Rel(_, _), S) == IsPartiallyOrderedUnder(Rel, S) /\ ComparesAll(Rel, S)
IsStrictlyTotallyOrderedUnder(Rel(_, _), S) ==
    IsStrictlyPartiallyOrderedUnder(Rel, S) /\ ComparesAll(Rel, S)

IsReflexive(R, S) == \A a \in S : R[a, a]
IsIrreflexive(R, S) == \A a \in S : ~R[a, a]
IsSymmetric(R, S) == \A a, b \in S : R[a, b] => R[b, a]
IsAsymmetric(R, S) == \A a, b \in S : R[a, b] => ~R[b, a]
IsAntiSymmetric(R, S) == \A a, b \in S : (a # b /\ R[a, b]) => ~R[b, a]
IsTransitive(R, S) == \A a, b \in S : R[a, b] => \A c \in S : R[b, c] => R[a, c]
IsPartiallyOrdered(R, S) == IsReflexive(R, S) /\ IsAntiSymmetric(R, S) /\ IsTransitive(R, S)
IsStrictlyPartiallyOrdered(R, S) == IsStrictlyPartiallyOrderedUnder(LAMBDA a, b : R[a, b], S)
IsTotallyOrdered(R, S) == IsTotallyOrderedUnder(LAMBDA a, b : R[a, b], S)
IsStrictlyTotallyOrdered(R, S) ==
    IsStrictlyPartiallyOrdered(R, S) /\ \A a, b \in S : a = b \/ R[a, b] \/ R[b, a]

\* Maps each element to those it reaches in one or more steps (Warshall's algorithm).
LOCAL Reach(R, S) ==
    LET Through(via, reach) ==
            [a \in S |-> IF via \in reach[a] THEN reach[a] \cup reach[via] ELSE reach[a]]
    IN FoldSet(Through, [a \in S |-> {b \in S : R[a, b]}], S)

TransitiveClosure(R, S) == LET reach == Reach(R, S) IN [a, b \in S |-> b \in reach[a]]
ReflexiveTransitiveClosure(R, S) ==
    LET reach == Reach(R, S) IN [a, b \in S |-> a = b \/ b \in reach[a]]

\* Does every element reach every other?
IsConnected(R, S) == LET reach == Reach(R, S) IN \A a \in S : S \ {a} \subseteq reach[a]

----
\* In a proof, BY DEF X reveals the text of X_Meaning, where there is one.

LOCAL IsStrictlyPartiallyOrdered_Meaning(R, S) ==
    IsIrreflexive(R, S) /\ IsAntiSymmetric(R, S) /\ IsTransitive(R, S)
LOCAL IsTotallyOrdered_Meaning(R, S) ==
    IsPartiallyOrdered(R, S) /\ \A a, b \in S : R[a, b] \/ R[b, a]

LOCAL Table(Rel(_, _), S) == [pair \in S \X S |-> Rel(pair[1], pair[2])]
LOCAL IsReflexiveUnder_Meaning(Rel(_, _), S) == IsReflexive(Table(Rel, S), S)
LOCAL IsIrreflexiveUnder_Meaning(Rel(_, _), S) == IsIrreflexive(Table(Rel, S), S)
LOCAL IsSymmetricUnder_Meaning(Rel(_, _), S) == IsSymmetric(Table(Rel, S), S)
LOCAL IsAsymmetricUnder_Meaning(Rel(_, _), S) == IsAsymmetric(Table(Rel, S), S)
LOCAL IsAntiSymmetricUnder_Meaning(Rel(_, _), S) == IsAntiSymmetric(Table(Rel, S), S)
LOCAL IsTransitiveUnder_Meaning(Rel(_, _), S) == IsTransitive(Table(Rel, S), S)
LOCAL IsPartiallyOrderedUnder_Meaning(Rel(_, _), S) == IsPartiallyOrdered(Table(Rel, S), S)
LOCAL IsStrictlyPartiallyOrderedUnder_Meaning(Rel(_, _), S) ==
    IsStrictlyPartiallyOrdered(Table(Rel, S), S)
LOCAL IsTotallyOrderedUnder_Meaning(Rel(_, _), S) == IsTotallyOrdered(Table(Rel, S), S)
LOCAL IsStrictlyTotallyOrderedUnder_Meaning(Rel(_, _), S) ==
    IsStrictlyTotallyOrdered(Table(Rel, S), S)

\* Each round joins two of the chains of the round before.
LOCAL TransitiveClosure_Meaning(R, S) ==
    LET round[n \in Nat] ==
            [a, c \in S |->
                IF n = 0 THEN R[a, c]
                ELSE round[n - 1][a, c] \/ \E b \in S : round[n - 1][a, b] /\ round[n - 1][b, c]]
    IN round[Cardinality(S)]
LOCAL ReflexiveTransitiveClosure_Meaning(R, S) ==
    [a, b \in S |-> a = b \/ TransitiveClosure(R, S)[a, b]]
LOCAL IsConnected_Meaning(R, S) == \A a, b \in S : ReflexiveTransitiveClosure(R, S)[a, b]
================================================================================
