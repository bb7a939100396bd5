----------------------------- MODULE RelationTest ------------------------------
EXTENDS Relation
S == 1..4
Table(Rel(_, _)) == [a, b \in S |-> Rel(a, b)]
Divides(a, b) == b % a = 0
Follows(a, b) == b = a + 1
Differs(a, b) == a # b
ASSUME IsReflexive(Table(Divides), S) /\ ~IsReflexiveUnder(<, S)
ASSUME IsIrreflexive(Table(<), S) /\ ~IsIrreflexiveUnder(Divides, S)
ASSUME IsSymmetric(Table(Differs), S) /\ ~IsSymmetricUnder(Divides, S)
ASSUME IsAntiSymmetric(Table(Divides), S) /\ ~IsAntiSymmetricUnder(Differs, S)
ASSUME IsAsymmetric(Table(Follows), S) /\ ~IsAsymmetricUnder(Divides, S)
ASSUME IsTransitive(Table(Divides), S) /\ ~IsTransitiveUnder(Follows, S)
ASSUME IsPartiallyOrdered(Table(Divides), S) /\ ~IsPartiallyOrderedUnder(<, S)
ASSUME IsStrictlyPartiallyOrdered(Table(<), S) /\ ~IsStrictlyPartiallyOrderedUnder(Divides, S)
ASSUME IsTotallyOrdered(Table(=<), S) /\ ~IsTotallyOrderedUnder(Divides, S)
ASSUME IsStrictlyTotallyOrdered(Table(>), S) /\ ~IsStrictlyTotallyOrderedUnder(Follows, S)
ASSUME TransitiveClosure(Table(Follows), S) = Table(<)
ASSUME ReflexiveTransitiveClosure(Table(Follows), S) = Table(=<)
ASSUME IsConnected(Table(Differs), S) /\ ~IsConnected(Table(Follows), S)
================================================================================
