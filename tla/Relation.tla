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

IsReflexive(R, S) == IsReflexiveUnder(LAMBDA a, b : R[a, b], S)
IsIrreflexive(R, S) == IsIrreflexiveUnder(LAMBDA a, b : R[a, b], S)
IsSymmetric(R, S) == IsSymmetricUnder(LAMBDA a, b : R[a, b], S)
IsAsymmetric(R, S) == IsAsymmetricUnder(LAMBDA a, b : R[a, b], S)
IsAntiSymmetric(R, S) == IsAntiSymmetricUnder(LAMBDA a, b : R[a, b], S)
IsTransitive(R, S) == IsTransitiveUnder(LAMBDA a, b : R[a, b], S)
IsPartiallyOrdered(R, S) == IsPartiallyOrderedUnder(LAMBDA a, b : R[a, b], S)
IsStrictlyPartiallyOrdered(R, S) == IsStrictlyPartiallyOrderedUnder(LAMBDA a, b : R[a, b], S)
IsTotallyOrdered(R, S) == IsTotallyOrderedUnder(LAMBDA a, b : R[a, b], S)
IsStrictlyTotallyOrdered(R, S) == IsStrictlyTotallyOrderedUnder(LAMBDA a, b : R[a, b], S)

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
================================================================================
