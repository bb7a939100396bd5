--------------------------- MODULE FunctionTheorems ----------------------------
\* Facts about the operators of Functions.
EXTENDS Functions, Integers, FiniteSets

----
\* Range, Restrict and Inverse

THEOREM Fun_RangeProperties ==
    ASSUME NEW S, NEW T, NEW f \in [S -> T]
    PROVE /\ Range(f) \subseteq T
          /\ \A b \in Range(f) : \E a \in S : f[a] = b
          /\ f \in Surjection(S, Range(f))

THEOREM Fun_RestrictProperties ==
    ASSUME NEW S, NEW T, NEW f \in [S -> T], NEW keys \in SUBSET S
    PROVE /\ Restrict(f, keys) \in [keys -> T]
          /\ \A k \in keys : Restrict(f, keys)[k] = f[k]

THEOREM Fun_InverseProperties ==
    ASSUME NEW S, NEW T, NEW f \in [S -> T]
    PROVE /\ (S = {} => T = {}) => Inverse(f, S, T) \in [T -> S]
          /\ \A b \in Range(f) : f[Inverse(f, S, T)[b]] = b

----
\* Injections

THEOREM Fun_IsInj ==
    ASSUME NEW S, NEW T, NEW f \in [S -> T], \A x, y \in S : f[x] = f[y] => x = y
    PROVE f \in Injection(S, T)

THEOREM Fun_InjectionProperties ==
    ASSUME NEW S, NEW T, NEW f \in Injection(S, T)
    PROVE f \in [S -> T] /\ \A x, y \in S : f[x] = f[y] => x = y

THEOREM Fun_InjTransitive ==
    ASSUME NEW S, NEW T, NEW U, NEW f \in Injection(S, T), NEW g \in Injection(T, U)
    PROVE [x \in S |-> g[f[x]]] \in Injection(S, U)

THEOREM Fun_InjInverse ==
    ASSUME NEW S, NEW T, NEW f \in Injection(S, T), S = {} => T = {}
    PROVE Inverse(f, S, T) \in Surjection(T, S)

THEOREM Fun_InjMeansBijImage ==
    ASSUME NEW S, NEW T, NEW f \in Injection(S, T)
    PROVE f \in Bijection(S, Range(f))

----
\* Surjections

THEOREM Fun_IsSurj ==
    ASSUME NEW S, NEW T, NEW f \in [S -> T], \A b \in T : \E a \in S : f[a] = b
    PROVE f \in Surjection(S, T)

THEOREM Fun_SurjectionProperties ==
    ASSUME NEW S, NEW T, NEW f \in Surjection(S, T)
    PROVE /\ f \in [S -> T]
          /\ \A b \in T : \E a \in S : f[a] = b
          /\ Range(f) = T

THEOREM Fun_SurjTransitive ==
    ASSUME NEW S, NEW T, NEW U, NEW f \in Surjection(S, T), NEW g \in Surjection(T, U)
    PROVE [x \in S |-> g[f[x]]] \in Surjection(S, U)

THEOREM Fun_SurjInverse ==
    ASSUME NEW S, NEW T, NEW f \in Surjection(S, T)
    PROVE Inverse(f, S, T) \in Injection(T, S)

THEOREM Fun_SmallestSurjectionIsBijection ==
    ASSUME NEW S, NEW T, NEW f \in Surjection(S, T),
           \A part \in SUBSET S : part # S => Surjection(part, T) = {}
    PROVE f \in Bijection(S, T)

----
\* Bijections

THEOREM Fun_IsBij ==
    ASSUME NEW S, NEW T, NEW f,
           f \in Injection(S, T) \/ (f \in [S -> T] /\ \A x, y \in S : f[x] = f[y] => x = y),
           f \in Surjection(S, T) \/ (f \in [S -> T] /\ \A b \in T : \E a \in S : f[a] = b)
    PROVE f \in Bijection(S, T)

THEOREM Fun_BijectionProperties ==
    ASSUME NEW S, NEW T, NEW f \in Bijection(S, T)
    PROVE /\ f \in [S -> T]
          /\ f \in Injection(S, T)
          /\ f \in Surjection(S, T)
          /\ \A x, y \in S : f[x] = f[y] => x = y
          /\ \A b \in T : \E a \in S : f[a] = b

THEOREM Fun_BijTransitive ==
    ASSUME NEW S, NEW T, NEW U, NEW f \in Bijection(S, T), NEW g \in Bijection(T, U)
    PROVE [x \in S |-> g[f[x]]] \in Bijection(S, U)

THEOREM Fun_BijInverse ==
    ASSUME NEW S, NEW T, NEW f \in Bijection(S, T)
    PROVE /\ Inverse(f, S, T) \in Bijection(T, S)
          /\ \A x \in S : Inverse(f, S, T)[f[x]] = x
          /\ Inverse(Inverse(f, S, T), T, S) = f

THEOREM Fun_BijRestrict ==
    ASSUME NEW S, NEW T, NEW f \in Bijection(S, T), NEW keys \in SUBSET S
    PROVE Restrict(f, keys) \in Bijection(keys, Range(Restrict(f, keys)))

----
\* When such functions exist

THEOREM Fun_ExistsInj == \A S, T : ExistsInjection(S, T) <=> Injection(S, T) # {}
THEOREM Fun_ExistsSurj == \A S, T : ExistsSurjection(S, T) <=> Surjection(S, T) # {}
THEOREM Fun_ExistsBij == \A S, T : ExistsBijection(S, T) <=> Bijection(S, T) # {}

THEOREM Fun_ExistsInjReflexive == ASSUME NEW S PROVE ExistsInjection(S, S)
THEOREM Fun_ExistsSurjReflexive == ASSUME NEW S PROVE ExistsSurjection(S, S)
THEOREM Fun_ExistsBijReflexive == ASSUME NEW S PROVE ExistsBijection(S, S)

THEOREM Fun_ExistsInjTransitive ==
    ASSUME NEW S, NEW T, NEW U, ExistsInjection(S, T), ExistsInjection(T, U)
    PROVE ExistsInjection(S, U)

THEOREM Fun_ExistsSurjTransitive ==
    ASSUME NEW S, NEW T, NEW U, ExistsSurjection(S, T), ExistsSurjection(T, U)
    PROVE ExistsSurjection(S, U)

THEOREM Fun_ExistsBijTransitive ==
    ASSUME NEW S, NEW T, NEW U, ExistsBijection(S, T), ExistsBijection(T, U)
    PROVE ExistsBijection(S, U)

THEOREM Fun_ExistsBijSymmetric ==
    ASSUME NEW S, NEW T, ExistsBijection(S, T)
    PROVE ExistsBijection(T, S)

THEOREM Fun_ExistsSurjSubset ==
    ASSUME NEW S, NEW part \in SUBSET S, part # {}
    PROVE ExistsSurjection(S, part)

THEOREM Fun_ExistsSurjMeansExistsRevInj ==
    ASSUME NEW S, NEW T, ExistsSurjection(S, T)
    PROVE ExistsInjection(T, S)

\* Two sets of which neither is larger than the other have one size.
THEOREM Fun_CantorBernsteinSchroeder ==
    ASSUME NEW S, NEW T, ExistsInjection(S, T), ExistsInjection(T, S)
    PROVE ExistsBijection(S, T)

THEOREM Fun_CantorBernsteinSchroeder_Lemma ==
    ASSUME NEW S, NEW T, T \subseteq S, ExistsInjection(S, T)
    PROVE ExistsBijection(S, T)

THEOREM Fun_ExistInjAndSurjThenBij ==
    ASSUME NEW S, NEW T, ExistsInjection(S, T), ExistsSurjection(S, T)
    PROVE ExistsBijection(S, T)

THEOREM Fun_ExistSurjAndSurjThenBij ==
    ASSUME NEW S, NEW T, ExistsSurjection(S, T), ExistsSurjection(T, S)
    PROVE ExistsBijection(S, T)

THEOREM Fun_ExistsBijEquiv ==
    ASSUME NEW S, NEW T
    PROVE /\ ExistsBijection(S, T) <=> ExistsBijection(T, S)
          /\ ExistsBijection(S, T) <=> (ExistsInjection(S, T) /\ ExistsInjection(T, S))
          /\ ExistsBijection(S, T) <=> (ExistsInjection(S, T) /\ ExistsSurjection(S, T))
          /\ ExistsBijection(S, T) <=> (ExistsInjection(T, S) /\ ExistsSurjection(T, S))
          /\ ExistsBijection(S, T) <=> (ExistsSurjection(S, T) /\ ExistsSurjection(T, S))

----
\* Functions from 1..n

THEOREM Fun_NatBijEmpty == ASSUME NEW S PROVE ExistsBijection(1..0, S) <=> S = {}
THEOREM Fun_NatBijSingleton == ASSUME NEW S PROVE ExistsBijection(1..1, S) <=> \E x : S = {x}

THEOREM Fun_ExistsBijInterval ==
    ASSUME NEW low \in Int, NEW high \in Int, low =< high
    PROVE ExistsBijection(1..(high - low + 1), low..high)

THEOREM Fun_NatInjLeq ==
    ASSUME NEW j \in Nat, NEW k \in Nat
    PROVE ExistsInjection(1..j, 1..k) <=> j =< k

THEOREM Fun_NatBijSame ==
    ASSUME NEW S, NEW j \in Nat, ExistsBijection(1..j, S), NEW k \in Nat, ExistsBijection(1..k, S)
    PROVE j = k

THEOREM Fun_NatSurjImpliesNatBij ==
    ASSUME NEW S, NEW bound \in Nat, ExistsSurjection(1..bound, S)
    PROVE \E size \in Nat : ExistsBijection(1..size, S) /\ size =< bound

THEOREM Fun_NatSurjEquivNatBij ==
    ASSUME NEW S
    PROVE (\E k \in Nat : ExistsSurjection(1..k, S)) <=> (\E k \in Nat : ExistsBijection(1..k, S))

THEOREM Fun_NatBijSubset ==
    ASSUME NEW S, NEW size \in Nat, ExistsBijection(1..size, S), NEW part \in SUBSET S
    PROVE \E k \in Nat : ExistsBijection(1..k, part) /\ k =< size

THEOREM Fun_NatBijAddElem ==
    ASSUME NEW S, NEW size \in Nat, ExistsBijection(1..size, S), NEW x, x \notin S
    PROVE ExistsBijection(1..(size + 1), S \cup {x})

THEOREM Fun_NatBijSubElem ==
    ASSUME NEW S, NEW size \in Nat, ExistsBijection(1..size, S), NEW x, x \in S
    PROVE ExistsBijection(1..(size - 1), S \ {x})

----
\* Folds over a set S of keys, with values in V

THEOREM FoldFunctionOnSetEmpty ==
    ASSUME NEW op(_, _), NEW base, NEW f
    PROVE FoldFunctionOnSet(op, base, f, {}) = base

THEOREM FoldFunctionOnSetNonempty ==
    ASSUME NEW op(_, _), NEW base, NEW f, NEW S, S # {}, IsFiniteSet(S)
    PROVE \E k \in S :
            FoldFunctionOnSet(op, base, f, S) = op(f[k], FoldFunctionOnSet(op, base, f, S \ {k}))

THEOREM FoldFunctionOnSetType ==
    ASSUME NEW V, NEW op(_, _), NEW base \in V, \A a, b \in V : op(a, b) \in V,
           NEW S, IsFiniteSet(S), NEW f, \A k \in S : f[k] \in V
    PROVE FoldFunctionOnSet(op, base, f, S) \in V

THEOREM FoldFunctionOnSetEqual ==
    ASSUME NEW op(_, _), NEW base, NEW f, NEW g, NEW S, IsFiniteSet(S), \A k \in S : f[k] = g[k]
    PROVE FoldFunctionOnSet(op, base, f, S) = FoldFunctionOnSet(op, base, g, S)

\* If op is associative and commutative (AC), any key may come first.
THEOREM FoldFunctionOnSetAC ==
    ASSUME NEW V, NEW op(_, _), NEW base \in V,
           \A a, b \in V : op(a, b) \in V,
           \A a, b \in V : op(a, b) = op(b, a),
           \A a, b, c \in V : op(a, op(b, c)) = op(op(a, b), c),
           NEW S, IsFiniteSet(S), NEW x \in S, NEW f, \A k \in S : f[k] \in V
    PROVE FoldFunctionOnSet(op, base, f, S) = op(f[x], FoldFunctionOnSet(op, base, f, S \ {x}))

THEOREM FoldFunctionOnSetACAddIndex ==
    ASSUME NEW V, NEW op(_, _), NEW base \in V,
           \A a, b \in V : op(a, b) \in V,
           \A a, b \in V : op(a, b) = op(b, a),
           \A a, b, c \in V : op(a, op(b, c)) = op(op(a, b), c),
           NEW S, IsFiniteSet(S), NEW x, x \notin S, NEW f, \A k \in S \cup {x} : f[k] \in V
    PROVE FoldFunctionOnSet(op, base, f, S \cup {x}) = op(f[x], FoldFunctionOnSet(op, base, f, S))

THEOREM FoldFunctionOnSetACExcept ==
    ASSUME NEW V, NEW op(_, _), NEW base \in V,
           \A a, b \in V : op(a, b) \in V,
           \A a, b \in V : op(a, b) = op(b, a),
           \A a, b, c \in V : op(a, op(b, c)) = op(op(a, b), c),
           NEW f, NEW x, NEW new \in V,
           NEW S \in SUBSET (DOMAIN f), IsFiniteSet(S), \A k \in S : f[k] \in V
    PROVE FoldFunctionOnSet(op, base, [f EXCEPT ![x] = new], S) =
            IF x \in S THEN op(new, FoldFunctionOnSet(op, base, f, S \ {x}))
            ELSE FoldFunctionOnSet(op, base, f, S)

THEOREM FoldFunctionOnSetDisjointUnion ==
    ASSUME NEW V, NEW op(_, _), NEW base \in V,
           \A a, b \in V : op(a, b) \in V,
           \A a, b \in V : op(a, b) = op(b, a),
           \A a, b, c \in V : op(a, op(b, c)) = op(op(a, b), c),
           \A a \in V : op(base, a) = a,
           NEW S, IsFiniteSet(S), NEW T, IsFiniteSet(T), S \cap T = {},
           NEW f, \A k \in S \cup T : f[k] \in V
    PROVE FoldFunctionOnSet(op, base, f, S \cup T) =
            op(FoldFunctionOnSet(op, base, f, S), FoldFunctionOnSet(op, base, f, T))

----
\* Folds over the whole domain

THEOREM FoldFunctionEmpty ==
    ASSUME NEW op(_, _), NEW base, NEW f, DOMAIN f = {}
    PROVE FoldFunction(op, base, f) = base

THEOREM FoldFunctionNonempty ==
    ASSUME NEW op(_, _), NEW base, NEW f, DOMAIN f # {}, IsFiniteSet(DOMAIN f)
    PROVE \E k \in DOMAIN f :
            FoldFunction(op, base, f) = op(f[k], FoldFunctionOnSet(op, base, f, (DOMAIN f) \ {k}))

THEOREM FoldFunctionType ==
    ASSUME NEW V, NEW op(_, _), NEW base \in V, \A a, b \in V : op(a, b) \in V,
           NEW f, IsFiniteSet(DOMAIN f), \A k \in DOMAIN f : f[k] \in V
    PROVE FoldFunction(op, base, f) \in V

THEOREM FoldFunctionAC ==
    ASSUME NEW V, NEW op(_, _), NEW base \in V,
           \A a, b \in V : op(a, b) \in V,
           \A a, b \in V : op(a, b) = op(b, a),
           \A a, b, c \in V : op(a, op(b, c)) = op(op(a, b), c),
           NEW f, IsFiniteSet(DOMAIN f), NEW x \in DOMAIN f, \A k \in DOMAIN f : f[k] \in V
    PROVE FoldFunction(op, base, f) = op(f[x], FoldFunctionOnSet(op, base, f, (DOMAIN f) \ {x}))

THEOREM FoldFunctionACExcept ==
    ASSUME NEW V, NEW op(_, _), NEW base \in V,
           \A a, b \in V : op(a, b) \in V,
           \A a, b \in V : op(a, b) = op(b, a),
           \A a, b, c \in V : op(a, op(b, c)) = op(op(a, b), c),
           NEW f, NEW x, NEW new \in V, IsFiniteSet(DOMAIN f), \A k \in DOMAIN f : f[k] \in V
    PROVE FoldFunction(op, base, [f EXCEPT ![x] = new]) =
            IF x \in DOMAIN f THEN op(new, FoldFunctionOnSet(op, base, f, (DOMAIN f) \ {x}))
            ELSE FoldFunction(op, base, f)

----
\* Sums over a set of keys

THEOREM SumFunctionOnSetEmpty == ASSUME NEW f PROVE SumFunctionOnSet(f, {}) = 0

THEOREM SumFunctionOnSetInt ==
    ASSUME NEW f, NEW S, IsFiniteSet(S), \A k \in S : f[k] \in Int
    PROVE SumFunctionOnSet(f, S) \in Int

THEOREM SumFunctionOnSetNat ==
    ASSUME NEW f, NEW S, IsFiniteSet(S), \A k \in S : f[k] \in Nat
    PROVE SumFunctionOnSet(f, S) \in Nat

THEOREM SumFunctionOnSetNonempty ==
    ASSUME NEW f, NEW S, IsFiniteSet(S), NEW x \in S, \A k \in S : f[k] \in Int
    PROVE SumFunctionOnSet(f, S) = f[x] + SumFunctionOnSet(f, S \ {x})

THEOREM SumFunctionOnSetAddIndex ==
    ASSUME NEW f, NEW S, IsFiniteSet(S), NEW x, x \notin S, \A k \in S \cup {x} : f[k] \in Int
    PROVE SumFunctionOnSet(f, S \cup {x}) = f[x] + SumFunctionOnSet(f, S)

THEOREM SumFunctionOnSetRemoveIndex ==
    ASSUME NEW f, NEW S, IsFiniteSet(S), NEW x \in S, \A k \in S : f[k] \in Int
    PROVE SumFunctionOnSet(f, S \ {x}) = SumFunctionOnSet(f, S) - f[x]

THEOREM SumFunctionOnSetDisjointUnion ==
    ASSUME NEW S, IsFiniteSet(S), NEW T, IsFiniteSet(T), S \cap T = {},
           NEW f, \A k \in S \cup T : f[k] \in Int
    PROVE SumFunctionOnSet(f, S \cup T) = SumFunctionOnSet(f, S) + SumFunctionOnSet(f, T)

THEOREM SumFunctionOnSetExcept ==
    ASSUME NEW f, NEW x, NEW new \in Int,
           NEW S \in SUBSET (DOMAIN f), IsFiniteSet(S), \A k \in S : f[k] \in Int
    PROVE SumFunctionOnSet([f EXCEPT ![x] = new], S) =
            IF x \in S THEN SumFunctionOnSet(f, S) + new - f[x] ELSE SumFunctionOnSet(f, S)

THEOREM SumFunctionOnSetConst ==
    ASSUME NEW D, NEW S \in SUBSET D, IsFiniteSet(S), NEW f \in [D -> Int],
           NEW n \in Int, \A k \in S : f[k] = n
    PROVE SumFunctionOnSet(f, S) = n * Cardinality(S)

THEOREM SumFunctionOnSetZero ==
    ASSUME NEW S, IsFiniteSet(S), NEW f, \A k \in S : f[k] \in Nat
    PROVE SumFunctionOnSet(f, S) = 0 <=> \A k \in S : f[k] = 0

THEOREM SumFunctionOnSetEqual ==
    ASSUME NEW f, NEW g, NEW S, IsFiniteSet(S), \A k \in S : f[k] = g[k]
    PROVE SumFunctionOnSet(f, S) = SumFunctionOnSet(g, S)

THEOREM SumFunctionNatOnSubset ==
    ASSUME NEW S, IsFiniteSet(S), NEW part \in SUBSET S, NEW f, \A k \in S : f[k] \in Nat
    PROVE SumFunctionOnSet(f, part) =< SumFunctionOnSet(f, S)

THEOREM SumFunctionOnSetMonotonic ==
    ASSUME NEW S, IsFiniteSet(S),
           NEW f, \A k \in S : f[k] \in Int,
           NEW g, \A k \in S : g[k] \in Int,
           \A k \in S : f[k] =< g[k]
    PROVE SumFunctionOnSet(f, S) =< SumFunctionOnSet(g, S)

THEOREM SumFunctionOnSetStrictlyMonotonic ==
    ASSUME NEW S, IsFiniteSet(S),
           NEW f, \A k \in S : f[k] \in Int,
           NEW g, \A k \in S : g[k] \in Int,
           \A k \in S : f[k] =< g[k],
           NEW x \in S, f[x] < g[x]
    PROVE SumFunctionOnSet(f, S) < SumFunctionOnSet(g, S)

----
\* Sums over the whole domain

THEOREM SumFunctionEmpty == ASSUME NEW f, DOMAIN f = {} PROVE SumFunction(f) = 0

THEOREM SumFunctionInt ==
    ASSUME NEW f, IsFiniteSet(DOMAIN f), \A k \in DOMAIN f : f[k] \in Int
    PROVE SumFunction(f) \in Int

THEOREM SumFunctionNat ==
    ASSUME NEW f, IsFiniteSet(DOMAIN f), \A k \in DOMAIN f : f[k] \in Nat
    PROVE SumFunction(f) \in Nat

THEOREM SumFunctionNonempty ==
    ASSUME NEW f, IsFiniteSet(DOMAIN f), NEW x \in DOMAIN f, \A k \in DOMAIN f : f[k] \in Int
    PROVE SumFunction(f) = f[x] + SumFunctionOnSet(f, (DOMAIN f) \ {x})

THEOREM SumFunctionExcept ==
    ASSUME NEW f, NEW x, NEW new \in Int, IsFiniteSet(DOMAIN f), \A k \in DOMAIN f : f[k] \in Int
    PROVE SumFunction([f EXCEPT ![x] = new]) =
            IF x \in DOMAIN f THEN SumFunction(f) + new - f[x] ELSE SumFunction(f)

THEOREM SumFunctionConst ==
    ASSUME NEW S, IsFiniteSet(S), NEW n \in Int
    PROVE SumFunction([k \in S |-> n]) = n * Cardinality(S)

THEOREM SumFunctionZero ==
    ASSUME NEW f, IsFiniteSet(DOMAIN f), \A k \in DOMAIN f : f[k] \in Nat
    PROVE SumFunction(f) = 0 <=> \A k \in DOMAIN f : f[k] = 0

THEOREM SumFunctionMonotonic ==
    ASSUME NEW f, IsFiniteSet(DOMAIN f), NEW g, DOMAIN g = DOMAIN f,
           \A k \in DOMAIN f : f[k] \in Int,
           \A k \in DOMAIN f : g[k] \in Int,
           \A k \in DOMAIN f : f[k] =< g[k]
    PROVE SumFunction(f) =< SumFunction(g)

THEOREM SumFunctionStrictlyMonotonic ==
    ASSUME NEW f, IsFiniteSet(DOMAIN f), NEW g, DOMAIN g = DOMAIN f,
           \A k \in DOMAIN f : f[k] \in Int,
           \A k \in DOMAIN f : g[k] \in Int,
           \A k \in DOMAIN f : f[k] =< g[k],
           NEW x \in DOMAIN f, f[x] < g[x]
    PROVE SumFunction(f) < SumFunction(g)
================================================================================
