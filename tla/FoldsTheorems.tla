----------------------------- MODULE FoldsTheorems -----------------------------
\* Facts about MapThenFoldSet, where `pick` takes a member of each non-empty subset.
EXTENDS Folds, FiniteSets

----
\* One step of the fold

THEOREM MapThenFoldSetEmpty ==
    ASSUME NEW op(_, _), NEW base, NEW F(_), NEW pick(_)
    PROVE MapThenFoldSet(op, base, F, pick, {}) = base

THEOREM MapThenFoldSetNonempty ==
    ASSUME NEW op(_, _), NEW base, NEW F(_), NEW pick(_), NEW S, S # {}, IsFiniteSet(S),
           \A rest \in SUBSET S : rest # {} => pick(rest) \in rest
    PROVE MapThenFoldSet(op, base, F, pick, S) =
            op(F(pick(S)), MapThenFoldSet(op, base, F, pick, S \ {pick(S)}))

THEOREM MapThenFoldSetDef ==
    ASSUME NEW op(_, _), NEW base, NEW F(_), NEW pick(_), NEW S, IsFiniteSet(S),
           \A rest \in SUBSET S : rest # {} => pick(rest) \in rest
    PROVE MapThenFoldSet(op, base, F, pick, S) =
            IF S = {} THEN base
            ELSE op(F(pick(S)), MapThenFoldSet(op, base, F, pick, S \ {pick(S)}))

----
\* The result

THEOREM MapThenFoldSetType ==
    ASSUME NEW S, IsFiniteSet(S), NEW V, NEW op(_, _), NEW base \in V, NEW F(_), NEW pick(_),
           \A a, b \in V : op(a, b) \in V,
           \A k \in S : F(k) \in V,
           \A rest \in SUBSET S : rest # {} => pick(rest) \in rest
    PROVE MapThenFoldSet(op, base, F, pick, S) \in V

THEOREM MapThenFoldSetEqual ==
    ASSUME NEW op(_, _), NEW base, NEW pick(_), NEW S, IsFiniteSet(S),
           \A rest \in SUBSET S : rest # {} => pick(rest) \in rest,
           NEW F(_), NEW F2(_), \A k \in S : F(k) = F2(k)
    PROVE MapThenFoldSet(op, base, F, pick, S) = MapThenFoldSet(op, base, F2, pick, S)

\* Renaming the elements changes nothing, if the values and the order follow them.
THEOREM MapThenFoldSetBijection ==
    ASSUME NEW op(_, _), NEW base,
           NEW S, IsFiniteSet(S), NEW F(_), NEW pick(_),
           \A rest \in SUBSET S : rest # {} => pick(rest) \in rest,
           NEW T, IsFiniteSet(T), NEW F2(_), NEW pick2(_),
           \A rest \in SUBSET T : rest # {} => pick2(rest) \in rest,
           NEW Rename(_),
           \A a \in S : Rename(a) \in T,
           \A b \in T : \E a \in S : Rename(a) = b,
           \A a, b \in S : Rename(a) = Rename(b) => a = b,
           \A a \in S : F(a) = F2(Rename(a)),
           \A rest \in SUBSET S : rest # {} => Rename(pick(rest)) = pick2({Rename(a) : a \in rest})
    PROVE MapThenFoldSet(op, base, F, pick, S) = MapThenFoldSet(op, base, F2, pick2, T)

----
\* If op is associative and commutative (AC), the order does not matter

THEOREM MapThenFoldSetAC ==
    ASSUME NEW V, NEW op(_, _), NEW base \in V, NEW F(_),
           \A a, b \in V : op(a, b) \in V,
           \A a, b \in V : op(a, b) = op(b, a),
           \A a, b, c \in V : op(a, op(b, c)) = op(op(a, b), c),
           NEW S, IsFiniteSet(S), NEW x \in S, NEW pick(_),
           \A rest \in SUBSET S : rest # {} => pick(rest) \in rest,
           \A k \in S : F(k) \in V
    PROVE MapThenFoldSet(op, base, F, pick, S) =
            op(F(x), MapThenFoldSet(op, base, F, pick, S \ {x}))

THEOREM MapThenFoldSetACAddElement ==
    ASSUME NEW V, NEW op(_, _), NEW base \in V, NEW F(_),
           \A a, b \in V : op(a, b) \in V,
           \A a, b \in V : op(a, b) = op(b, a),
           \A a, b, c \in V : op(a, op(b, c)) = op(op(a, b), c),
           NEW S, IsFiniteSet(S), NEW x, x \notin S, NEW pick(_),
           \A rest \in SUBSET (S \cup {x}) : rest # {} => pick(rest) \in rest,
           \A k \in S \cup {x} : F(k) \in V
    PROVE MapThenFoldSet(op, base, F, pick, S \cup {x}) =
            op(F(x), MapThenFoldSet(op, base, F, pick, S))

THEOREM MapThenFoldSetDisjointUnion ==
    ASSUME NEW V, NEW op(_, _), NEW base \in V, NEW F(_),
           \A a, b \in V : op(a, b) \in V,
           \A a, b \in V : op(a, b) = op(b, a),
           \A a, b, c \in V : op(a, op(b, c)) = op(op(a, b), c),
           \A a \in V : op(base, a) = a,
           NEW S, IsFiniteSet(S), NEW T, IsFiniteSet(T), S \cap T = {}, NEW pick(_),
           \A rest \in SUBSET (S \cup T) : rest # {} => pick(rest) \in rest,
           \A k \in S \cup T : F(k) \in V
    PROVE MapThenFoldSet(op, base, F, pick, S \cup T) =
            op(MapThenFoldSet(op, base, F, pick, S), MapThenFoldSet(op, base, F, pick, T))
================================================================================
