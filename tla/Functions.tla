------------------------------- MODULE Functions -------------------------------
\* Restricting, inverting, classifying and folding functions.
\* FoldFunctionOnSet is native.
EXTENDS Integers, Folds
LOCAL INSTANCE FiniteSets

Range(f) == {f[k] : k \in DOMAIN f}

\* f on part of its domain: a given set, the keys that pass, the keys whose values pass.
Restrict(f, keys) == [k \in keys |-> f[k]]
RestrictDomain(f, Keep(_)) == Restrict(f, {k \in DOMAIN f : Keep(k)})
RestrictValues(f, Keep(_)) == Restrict(f, {k \in DOMAIN f : Keep(f[k])})

IsRestriction(part, whole) == \A k \in DOMAIN part : k \in DOMAIN whole /\ part[k] = whole[k]

\* f and g combined key by key, on the domain of f.
Pointwise(f, g, Combine(_, _)) == [k \in DOMAIN f |-> Combine(f[k], g[k])]

\* Maps each member of T to a preimage in S, or to any member of S if f never takes that value.
Inverse(f, S, T) ==
    LET taken == Range(f) IN [y \in T |-> CHOOSE x \in S : y \in taken => f[x] = y]
AntiFunction(f) == [y \in Range(f) |-> CHOOSE x \in DOMAIN f : f[x] = y]

IsInjective(f) == Cardinality(Range(f)) = Cardinality(DOMAIN f)

Injection(S, T) == {f \in [S -> T] : IsInjective(f)}
Surjection(S, T) == {f \in [S -> T] : T \subseteq Range(f)}
Bijection(S, T) == {f \in [S -> T] : T \subseteq Range(f) /\ IsInjective(f)}

ExistsInjection(S, T) == \E f \in [S -> T] : IsInjective(f)
ExistsSurjection(S, T) == \E f \in [S -> T] : T \subseteq Range(f)
ExistsBijection(S, T) == \E f \in [S -> T] : T \subseteq Range(f) /\ IsInjective(f)

\* op(f[kn], ... op(f[k1], base)), for the keys k1 to kn in ascending order.
FoldFunctionOnSet(op(_, _), base, f, keys) ==
    LET RECURSIVE Over(_, _)
        Over(rest, result) ==
            IF rest = {} THEN result
            ELSE LET k == CHOOSE key \in rest : TRUE IN Over(rest \ {k}, op(f[k], result))
    IN Over(keys, base)
FoldFunction(op(_, _), base, f) == FoldFunctionOnSet(op, base, f, DOMAIN f)

SumFunctionOnSet(f, keys) == FoldFunctionOnSet(+, 0, f, keys)
SumFunction(f) == SumFunctionOnSet(f, DOMAIN f)

----
\* In a proof, BY DEF X reveals the text of X_Meaning, where there is one.

LOCAL AntiFunction_Meaning(f) == Inverse(f, DOMAIN f, Range(f))

LOCAL IsInjective_Meaning(f) == \A j, k \in DOMAIN f : f[j] = f[k] => j = k

LOCAL Surjection_Meaning(S, T) == {f \in [S -> T] : \A y \in T : \E x \in S : f[x] = y}
LOCAL Bijection_Meaning(S, T) == Injection(S, T) \cap Surjection(S, T)

LOCAL ExistsInjection_Meaning(S, T) == Injection(S, T) # {}
LOCAL ExistsSurjection_Meaning(S, T) == Surjection(S, T) # {}
LOCAL ExistsBijection_Meaning(S, T) == Bijection(S, T) # {}

LOCAL FoldFunctionOnSet_Meaning(op(_, _), base, f, keys) ==
    MapThenFoldSet(op, base, LAMBDA k : f[k], LAMBDA rest : CHOOSE k \in rest : TRUE, keys)
================================================================================
