------------------------- MODULE FiniteSetsExtTheorems -------------------------
\* Facts about the operators of FiniteSetsExt.
EXTENDS FiniteSetsExt, FiniteSets, Integers

----
\* FoldSet

THEOREM FoldSetEmpty == ASSUME NEW op(_, _), NEW base PROVE FoldSet(op, base, {}) = base

THEOREM FoldSetNonempty ==
    ASSUME NEW op(_, _), NEW base, NEW S, S # {}, IsFiniteSet(S)
    PROVE \E a \in S : FoldSet(op, base, S) = op(a, FoldSet(op, base, S \ {a}))

THEOREM FoldSetType ==
    ASSUME NEW V, NEW op(_, _), NEW base \in V, NEW S \in SUBSET V, IsFiniteSet(S),
           \A a, b \in V : op(a, b) \in V
    PROVE FoldSet(op, base, S) \in V

\* If op is associative and commutative (AC), any element may come first.
THEOREM FoldSetAC ==
    ASSUME NEW V, NEW op(_, _), NEW base \in V,
           \A a, b \in V : op(a, b) \in V,
           \A a, b \in V : op(a, b) = op(b, a),
           \A a, b, c \in V : op(a, op(b, c)) = op(op(a, b), c),
           NEW S \in SUBSET V, IsFiniteSet(S), NEW x \in S
    PROVE FoldSet(op, base, S) = op(x, FoldSet(op, base, S \ {x}))

THEOREM FoldSetACAddElement ==
    ASSUME NEW V, NEW op(_, _), NEW base \in V,
           \A a, b \in V : op(a, b) \in V,
           \A a, b \in V : op(a, b) = op(b, a),
           \A a, b, c \in V : op(a, op(b, c)) = op(op(a, b), c),
           NEW S \in SUBSET V, IsFiniteSet(S), NEW x \in V \ S
    PROVE FoldSet(op, base, S \cup {x}) = op(x, FoldSet(op, base, S))

THEOREM FoldSetDisjointUnion ==
    ASSUME NEW V, NEW op(_, _), NEW base \in V,
           \A a, b \in V : op(a, b) \in V,
           \A a, b \in V : op(a, b) = op(b, a),
           \A a, b, c \in V : op(a, op(b, c)) = op(op(a, b), c),
           \A a \in V : op(base, a) = a,
           NEW S \in SUBSET V, IsFiniteSet(S), NEW T \in SUBSET V, IsFiniteSet(T), S \cap T = {}
    PROVE FoldSet(op, base, S \cup T) = op(FoldSet(op, base, S), FoldSet(op, base, T))

----
\* Sums and products, side by side

THEOREM SumSetEmpty == SumSet({}) = 0
THEOREM ProductSetEmpty == ProductSet({}) = 1

THEOREM SumSetInt == ASSUME NEW S \in SUBSET Int, IsFiniteSet(S) PROVE SumSet(S) \in Int
THEOREM SumSetNat == ASSUME NEW S \in SUBSET Nat, IsFiniteSet(S) PROVE SumSet(S) \in Nat
THEOREM ProductSetInt == ASSUME NEW S \in SUBSET Int, IsFiniteSet(S) PROVE ProductSet(S) \in Int
THEOREM ProductSetNat == ASSUME NEW S \in SUBSET Nat, IsFiniteSet(S) PROVE ProductSet(S) \in Nat

THEOREM SumSetNonempty ==
    ASSUME NEW S \in SUBSET Int, IsFiniteSet(S), NEW n \in S
    PROVE SumSet(S) = n + SumSet(S \ {n})

THEOREM ProductSetNonempty ==
    ASSUME NEW S \in SUBSET Int, IsFiniteSet(S), NEW n \in S
    PROVE ProductSet(S) = n * ProductSet(S \ {n})

THEOREM SumSetAddElement ==
    ASSUME NEW S \in SUBSET Int, IsFiniteSet(S), NEW n \in Int \ S
    PROVE SumSet(S \cup {n}) = n + SumSet(S)

THEOREM ProductSetAddElement ==
    ASSUME NEW S \in SUBSET Int, IsFiniteSet(S), NEW n \in Int \ S
    PROVE ProductSet(S \cup {n}) = n * ProductSet(S)

THEOREM SumSetDisjointUnion ==
    ASSUME NEW S \in SUBSET Int, IsFiniteSet(S), NEW T \in SUBSET Int, IsFiniteSet(T), S \cap T = {}
    PROVE SumSet(S \cup T) = SumSet(S) + SumSet(T)

THEOREM ProductSetDisjointUnion ==
    ASSUME NEW S \in SUBSET Int, IsFiniteSet(S), NEW T \in SUBSET Int, IsFiniteSet(T), S \cap T = {}
    PROVE ProductSet(S \cup T) = ProductSet(S) * ProductSet(T)

THEOREM SumSetNatSubset ==
    ASSUME NEW S \in SUBSET Nat, IsFiniteSet(S), NEW part \in SUBSET S
    PROVE SumSet(part) =< SumSet(S)

THEOREM ProductSetNatSubset ==
    ASSUME NEW S \in SUBSET (Nat \ {0}), IsFiniteSet(S), NEW part \in SUBSET S
    PROVE ProductSet(part) =< ProductSet(S)

THEOREM SumSetNatZero ==
    ASSUME NEW S \in SUBSET Nat, IsFiniteSet(S)
    PROVE SumSet(S) = 0 <=> S \subseteq {0}

THEOREM ProductSetNatOne ==
    ASSUME NEW S \in SUBSET Nat, IsFiniteSet(S)
    PROVE ProductSet(S) = 1 <=> S \subseteq {1}

THEOREM ProductSetZero ==
    ASSUME NEW S \in SUBSET Int, IsFiniteSet(S)
    PROVE ProductSet(S) = 0 <=> 0 \in S

----
\* Sums of images

THEOREM MapThenSumSetEmpty == ASSUME NEW F(_) PROVE MapThenSumSet(F, {}) = 0

THEOREM MapThenSumSetInt ==
    ASSUME NEW S, IsFiniteSet(S), NEW F(_), \A k \in S : F(k) \in Int
    PROVE MapThenSumSet(F, S) \in Int

THEOREM MapThenSumSetNat ==
    ASSUME NEW S, IsFiniteSet(S), NEW F(_), \A k \in S : F(k) \in Nat
    PROVE MapThenSumSet(F, S) \in Nat

THEOREM MapThenSumSetNonempty ==
    ASSUME NEW S, IsFiniteSet(S), NEW x \in S, NEW F(_), \A k \in S : F(k) \in Int
    PROVE MapThenSumSet(F, S) = F(x) + MapThenSumSet(F, S \ {x})

THEOREM MapThenSumSetAddElement ==
    ASSUME NEW S, IsFiniteSet(S), NEW x, x \notin S, NEW F(_), \A k \in S \cup {x} : F(k) \in Int
    PROVE MapThenSumSet(F, S \cup {x}) = F(x) + MapThenSumSet(F, S)

THEOREM MapThenSumSetDisjointUnion ==
    ASSUME NEW S, IsFiniteSet(S), NEW T, IsFiniteSet(T), S \cap T = {},
           NEW F(_), \A k \in S \cup T : F(k) \in Int
    PROVE MapThenSumSet(F, S \cup T) = MapThenSumSet(F, S) + MapThenSumSet(F, T)

THEOREM MapThenSumSetZero ==
    ASSUME NEW S, IsFiniteSet(S), NEW F(_), \A k \in S : F(k) \in Nat
    PROVE MapThenSumSet(F, S) = 0 <=> \A k \in S : F(k) = 0

THEOREM MapThenSumSetNatSubset ==
    ASSUME NEW S, IsFiniteSet(S), NEW part \in SUBSET S, NEW F(_), \A k \in S : F(k) \in Nat
    PROVE MapThenSumSet(F, part) =< MapThenSumSet(F, S)

THEOREM MapThenSumSetMonotonic ==
    ASSUME NEW S, IsFiniteSet(S),
           NEW F(_), \A k \in S : F(k) \in Int,
           NEW F2(_), \A k \in S : F2(k) \in Int,
           \A k \in S : F(k) =< F2(k)
    PROVE MapThenSumSet(F, S) =< MapThenSumSet(F2, S)

THEOREM MapThenSumSetStrictlyMonotonic ==
    ASSUME NEW S, IsFiniteSet(S),
           NEW F(_), \A k \in S : F(k) \in Int,
           NEW F2(_), \A k \in S : F2(k) \in Int,
           \A k \in S : F(k) =< F2(k),
           NEW x \in S, F(x) < F2(x)
    PROVE MapThenSumSet(F, S) < MapThenSumSet(F2, S)

----
\* Extremes

THEOREM MaxInt ==
    ASSUME NEW S \in SUBSET Int, NEW most \in S, \A n \in S : most >= n
    PROVE Max(S) = most

THEOREM MinInt ==
    ASSUME NEW S \in SUBSET Int, NEW least \in S, \A n \in S : least =< n
    PROVE Min(S) = least

THEOREM MaxInterval == ASSUME NEW i \in Int, NEW j \in Int, i =< j PROVE Max(i..j) = j
THEOREM MinInterval == ASSUME NEW i \in Int, NEW j \in Int, i =< j PROVE Min(i..j) = i

\* A non-empty set has the extreme if it is finite, or bounded on that side.
THEOREM MaxIntFinite ==
    ASSUME NEW S \in SUBSET Int, S # {}, IsFiniteSet(S)
    PROVE Max(S) \in S /\ \A n \in S : Max(S) >= n

THEOREM MinIntFinite ==
    ASSUME NEW S \in SUBSET Int, S # {}, IsFiniteSet(S)
    PROVE Min(S) \in S /\ \A n \in S : Min(S) =< n

THEOREM MaxIntBounded ==
    ASSUME NEW S \in SUBSET Int, S # {}, NEW bound \in Int, \A n \in S : bound >= n
    PROVE Max(S) \in S /\ \A n \in S : Max(S) >= n

THEOREM MinIntBounded ==
    ASSUME NEW S \in SUBSET Int, S # {}, NEW bound \in Int, \A n \in S : bound =< n
    PROVE Min(S) \in S /\ \A n \in S : Min(S) =< n

THEOREM MinNat ==
    ASSUME NEW S \in SUBSET Nat, S # {}
    PROVE Min(S) \in S /\ \A n \in S : Min(S) =< n

----
\* Majorities

THEOREM SupersetOfMajorityIsMajority ==
    ASSUME NEW S, IsFiniteSet(S), NEW small \in SUBSET S, NEW large \in SUBSET S,
           small \subseteq large, 2 * Cardinality(small) > Cardinality(S)
    PROVE 2 * Cardinality(large) > Cardinality(S)
================================================================================
