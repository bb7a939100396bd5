------------------------- MODULE SequencesExtTheorems --------------------------
\* Facts about the operators of SequencesExt. D is the set of a sequence's elements.
EXTENDS Sequences, SequencesExt, Functions, Integers, WellFoundedInduction

THEOREM SeqOfSeq ==
    ASSUME NEW D, NEW bound \in Int
    PROVE SeqOf(D, bound) = {s \in Seq(D) : Len(s) =< bound}

----
\* Cons

THEOREM ConsProperties ==
    ASSUME NEW D, NEW s \in Seq(D), NEW x \in D
    PROVE /\ Cons(x, s) \in Seq(D)
          /\ Cons(x, s) # <<>>
          /\ Len(Cons(x, s)) = Len(s) + 1
          /\ Head(Cons(x, s)) = x
          /\ Tail(Cons(x, s)) = s
          /\ Cons(x, s)[1] = x
          /\ \A k \in 1..Len(s) : Cons(x, s)[k + 1] = s[k]
          /\ \A k \in 2..(Len(s) + 1) : Cons(x, s)[k] = s[k - 1]

THEOREM ConsEmpty == \A x : Cons(x, <<>>) = <<x>>

THEOREM ConsHeadTail ==
    ASSUME NEW D, NEW s \in Seq(D), s # <<>>
    PROVE Cons(Head(s), Tail(s)) = s

THEOREM ConsInjective ==
    ASSUME NEW D, NEW x \in D, NEW s \in Seq(D), NEW y \in D, NEW t \in Seq(D)
    PROVE Cons(x, s) = Cons(y, t) <=> (x = y /\ s = t)

THEOREM ConsAppend ==
    ASSUME NEW D, NEW s \in Seq(D), NEW first \in D, NEW last \in D
    PROVE Cons(first, Append(s, last)) = Append(Cons(first, s), last)

THEOREM ConsConcat ==
    ASSUME NEW D, NEW x \in D, NEW s \in Seq(D), NEW t \in Seq(D)
    PROVE Cons(x, s) \o t = Cons(x, s \o t)

----
\* Front and Last

THEOREM FrontProperties ==
    ASSUME NEW D, NEW s \in Seq(D)
    PROVE /\ Front(s) \in Seq(D)
          /\ Len(Front(s)) = IF s = <<>> THEN 0 ELSE Len(s) - 1
          /\ \A k \in 1..(Len(s) - 1) : Front(s)[k] = s[k]

THEOREM FrontOfEmpty == Front(<<>>) = <<>>

THEOREM LastProperties ==
    ASSUME NEW D, NEW s \in Seq(D), s # <<>>
    PROVE Last(s) \in D /\ Append(Front(s), Last(s)) = s

THEOREM FrontLastAppend ==
    ASSUME NEW D, NEW s \in Seq(D), NEW x \in D
    PROVE Front(Append(s, x)) = s /\ Last(Append(s, x)) = x

THEOREM FrontLastOfSubSeq ==
    ASSUME NEW D, NEW s \in Seq(D), NEW from \in 1..Len(s), NEW to \in from..Len(s)
    PROVE /\ Front(SubSeq(s, from, to)) = SubSeq(s, from, to - 1)
          /\ Last(SubSeq(s, from, to)) = s[to]

THEOREM FrontInjectiveSeq ==
    ASSUME NEW D, NEW s \in Seq(D), IsInjective(s), s # <<>>
    PROVE IsInjective(Front(s)) /\ Range(Front(s)) = Range(s) \ {Last(s)}

----
\* Inserting and removing

THEOREM InsertAtProperties ==
    ASSUME NEW D, NEW s \in Seq(D), NEW at \in 1..(Len(s) + 1), NEW x \in D
    PROVE /\ InsertAt(s, at, x) \in Seq(D)
          /\ Len(InsertAt(s, at, x)) = Len(s) + 1
          /\ \A k \in 1..(Len(s) + 1) :
                InsertAt(s, at, x)[k] = IF k < at THEN s[k] ELSE IF k = at THEN x ELSE s[k - 1]

THEOREM RemoveAtProperties ==
    ASSUME NEW D, NEW s \in Seq(D), NEW at \in 1..Len(s)
    PROVE /\ RemoveAt(s, at) \in Seq(D)
          /\ Len(RemoveAt(s, at)) = Len(s) - 1
          /\ \A k \in 1..(Len(s) - 1) : RemoveAt(s, at)[k] = IF k < at THEN s[k] ELSE s[k + 1]

----
\* Reverse

THEOREM ReverseProperties ==
    ASSUME NEW D, NEW s \in Seq(D)
    PROVE /\ Reverse(s) \in Seq(D)
          /\ Len(Reverse(s)) = Len(s)
          /\ Reverse(Reverse(s)) = s

THEOREM RangeReverse ==
    ASSUME NEW D, NEW s \in Seq(D)
    PROVE DOMAIN Reverse(s) = DOMAIN s /\ Range(Reverse(s)) = Range(s)

THEOREM ReverseEmpty == Reverse(<<>>) = <<>>

THEOREM ReverseSingleton == \A x : Reverse(<<x>>) = <<x>>

THEOREM ReverseEmptyIffEmpty ==
    ASSUME NEW D, NEW s \in Seq(D), Reverse(s) = <<>>
    PROVE s = <<>>

THEOREM ReverseEqual ==
    ASSUME NEW D, NEW s \in Seq(D), NEW t \in Seq(D), Reverse(s) = Reverse(t)
    PROVE s = t

THEOREM ReverseCons ==
    ASSUME NEW D, NEW s \in Seq(D), NEW x \in D
    PROVE Reverse(Cons(x, s)) = Append(Reverse(s), x)

THEOREM ReverseAppend ==
    ASSUME NEW D, NEW s \in Seq(D), NEW x \in D
    PROVE Reverse(Append(s, x)) = Cons(x, Reverse(s))

THEOREM ReverseConcat ==
    ASSUME NEW D, NEW s \in Seq(D), NEW t \in Seq(D)
    PROVE Reverse(s \o t) = Reverse(t) \o Reverse(s)

THEOREM ReversePalindrome ==
    ASSUME NEW D, NEW s \in Seq(D), Reverse(s) = s
    PROVE Reverse(s \o s) = s \o s

THEOREM ReverseSubSeq ==
    ASSUME NEW D, NEW s \in Seq(D), NEW from \in 1..Len(s), NEW to \in 0..Len(s)
    PROVE Reverse(SubSeq(s, from, to)) = SubSeq(Reverse(s), Len(s) - to + 1, Len(s) - from + 1)

THEOREM LastEqualsHeadReverse ==
    ASSUME NEW D, NEW s \in Seq(D), s # <<>>
    PROVE Last(s) = Head(Reverse(s))

THEOREM ReverseFrontEqualsTailReverse ==
    ASSUME NEW D, NEW s \in Seq(D), s # <<>>
    PROVE Reverse(Front(s)) = Tail(Reverse(s))

----
\* Contains

THEOREM ContainsEmpty == ASSUME NEW x PROVE ~Contains(<<>>, x)

THEOREM ContainsSingleton == ASSUME NEW y PROVE \A x : Contains(<<y>>, x) <=> x = y

THEOREM ContainsRange ==
    ASSUME NEW D, NEW s \in Seq(D), NEW x
    PROVE Contains(s, x) <=> x \in Range(s)

THEOREM ContainsCons ==
    ASSUME NEW D, NEW s \in Seq(D), NEW y, NEW x
    PROVE Contains(Cons(y, s), x) <=> (x = y \/ Contains(s, x))

THEOREM ContainsAppend ==
    ASSUME NEW D, NEW s \in Seq(D), NEW y, NEW x
    PROVE Contains(Append(s, y), x) <=> (Contains(s, x) \/ x = y)

THEOREM ContainsConcat ==
    ASSUME NEW D, NEW s \in Seq(D), NEW E, NEW t \in Seq(E), NEW x
    PROVE Contains(s \o t, x) <=> (Contains(s, x) \/ Contains(t, x))

THEOREM ContainsTail ==
    ASSUME NEW D, NEW s \in Seq(D), s # <<>>, NEW x
    PROVE Contains(Tail(s), x) => Contains(s, x)

THEOREM ContainsTailExceptHead ==
    ASSUME NEW D, NEW s \in Seq(D), s # <<>>, NEW x, Contains(s, x), x # Head(s)
    PROVE Contains(Tail(s), x)

----
\* IsSorted

THEOREM SortedEmpty == ASSUME NEW Before(_, _) PROVE IsSorted(<<>>, Before)

THEOREM SortedSingleton == ASSUME NEW D, NEW x \in D, NEW Before(_, _) PROVE IsSorted(<<x>>, Before)

THEOREM SortedSubSeq ==
    ASSUME NEW D, NEW Before(_, _), NEW s \in Seq(D), IsSorted(s, Before),
           NEW from \in 1..(Len(s) + 1), NEW to \in 0..Len(s)
    PROVE IsSorted(SubSeq(s, from, to), Before)

THEOREM SortedInjective ==
    ASSUME NEW D, NEW Before(_, _), \A a \in D : ~Before(a, a),
           NEW s \in Seq(D), IsSorted(s, Before)
    PROVE IsInjective(s)

\* With a transitive order, only the two elements at the join need comparing.
THEOREM SortedAppend ==
    ASSUME NEW D, NEW Before(_, _),
           \A a, b, c \in D : Before(a, b) /\ Before(b, c) => Before(a, c),
           NEW s \in Seq(D), IsSorted(s, Before),
           NEW x \in D, s # <<>> => Before(s[Len(s)], x)
    PROVE IsSorted(Append(s, x), Before)

THEOREM SortedConcat ==
    ASSUME NEW D, NEW Before(_, _),
           \A a, b, c \in D : Before(a, b) /\ Before(b, c) => Before(a, c),
           NEW s \in Seq(D), NEW t \in Seq(D), IsSorted(s, Before), IsSorted(t, Before),
           Len(s) > 0 /\ Len(t) > 0 => Before(s[Len(s)], t[1])
    PROVE IsSorted(s \o t, Before)

----
\* Prefixes

THEOREM IsPrefixProperties ==
    ASSUME NEW D, NEW s \in Seq(D), NEW t \in Seq(D)
    PROVE /\ IsPrefix(s, t) <=> \E rest \in Seq(D) : t = s \o rest
          /\ IsPrefix(s, t) <=> (Len(s) =< Len(t) /\ s = SubSeq(t, 1, Len(s)))
          /\ IsPrefix(s, t) <=> (Len(s) =< Len(t) /\ s = Restrict(t, DOMAIN s))

THEOREM IsStrictPrefixProperties ==
    ASSUME NEW D, NEW s \in Seq(D), NEW t \in Seq(D)
    PROVE /\ IsStrictPrefix(s, t) <=> \E rest \in Seq(D) : rest # <<>> /\ t = s \o rest
          /\ IsStrictPrefix(s, t) <=> (Len(s) < Len(t) /\ s = SubSeq(t, 1, Len(s)))
          /\ IsStrictPrefix(s, t) <=> (Len(s) < Len(t) /\ s = Restrict(t, DOMAIN s))
          /\ IsStrictPrefix(s, t) <=> (IsPrefix(s, t) /\ Len(s) < Len(t))

THEOREM IsPrefixElts ==
    ASSUME NEW D, NEW s \in Seq(D), NEW t \in Seq(D), NEW k \in 1..Len(s), IsPrefix(s, t)
    PROVE s[k] = t[k]

THEOREM IsPrefixPartialOrder ==
    ASSUME NEW D
    PROVE /\ \A s \in Seq(D) : IsPrefix(s, s)
          /\ \A s, t \in Seq(D) : IsPrefix(s, t) /\ IsPrefix(t, s) => s = t
          /\ \A r, s, t \in Seq(D) : IsPrefix(r, s) /\ IsPrefix(s, t) => IsPrefix(r, t)

THEOREM IsStrictPrefixStrictPartialOrder ==
    ASSUME NEW D
    PROVE /\ \A s \in Seq(D) : ~IsStrictPrefix(s, s)
          /\ \A s, t \in Seq(D) : IsStrictPrefix(s, t) => ~IsStrictPrefix(t, s)
          /\ \A r, s, t \in Seq(D) :
                IsStrictPrefix(r, s) /\ IsStrictPrefix(s, t) => IsStrictPrefix(r, t)

THEOREM IsStrictPrefixWellFounded ==
    ASSUME NEW D
    PROVE IsWellFoundedOn(OpToRel(IsStrictPrefix, Seq(D)), Seq(D))

THEOREM EmptyIsPrefix ==
    ASSUME NEW D, NEW s \in Seq(D)
    PROVE /\ IsPrefix(<<>>, s)
          /\ IsPrefix(s, <<>>) <=> s = <<>>
          /\ IsStrictPrefix(<<>>, s) <=> s # <<>>
          /\ ~IsStrictPrefix(s, <<>>)

THEOREM FrontIsPrefix ==
    ASSUME NEW D, NEW s \in Seq(D)
    PROVE IsPrefix(Front(s), s) /\ (s # <<>> => IsStrictPrefix(Front(s), s))

THEOREM IsStrictPrefixAppend ==
    ASSUME NEW D, NEW s \in Seq(D), NEW x \in D
    PROVE IsStrictPrefix(s, Append(s, x))

THEOREM IsPrefixConcat ==
    ASSUME NEW D, NEW s \in Seq(D), NEW t \in Seq(D)
    PROVE IsPrefix(s, s \o t)

THEOREM ConcatIsPrefix ==
    ASSUME NEW D, NEW r \in Seq(D), NEW s \in Seq(D), NEW t \in Seq(D), IsPrefix(r \o s, t)
    PROVE IsPrefix(r, t)

THEOREM ConcatIsPrefixCancel ==
    ASSUME NEW D, NEW r \in Seq(D), NEW s \in Seq(D), NEW t \in Seq(D)
    PROVE IsPrefix(r \o s, r \o t) <=> IsPrefix(s, t)

THEOREM ConsIsPrefix ==
    ASSUME NEW D, NEW x \in D, NEW s \in Seq(D), NEW t \in Seq(D), IsPrefix(Cons(x, s), t)
    PROVE x = Head(t) /\ IsPrefix(s, Tail(t))

THEOREM ConsIsPrefixCancel ==
    ASSUME NEW D, NEW x \in D, NEW s \in Seq(D), NEW t \in Seq(D)
    PROVE IsPrefix(Cons(x, s), Cons(x, t)) <=> IsPrefix(s, t)

----
\* Suffixes

THEOREM IsSuffixProperties ==
    ASSUME NEW D, NEW s \in Seq(D), NEW t \in Seq(D)
    PROVE /\ IsSuffix(s, t) <=> \E rest \in Seq(D) : t = rest \o s
          /\ IsSuffix(s, t) <=> (Len(s) =< Len(t) /\ s = SubSeq(t, Len(t) - Len(s) + 1, Len(t)))

THEOREM IsStrictSuffixProperties ==
    ASSUME NEW D, NEW s \in Seq(D), NEW t \in Seq(D)
    PROVE /\ IsStrictSuffix(s, t) <=> \E rest \in Seq(D) : rest # <<>> /\ t = rest \o s
          /\ IsStrictSuffix(s, t) <=> (Len(s) < Len(t) /\ IsSuffix(s, t))
          /\ IsStrictSuffix(s, t) <=>
                (Len(s) < Len(t) /\ s = SubSeq(t, Len(t) - Len(s) + 1, Len(t)))
          /\ IsStrictSuffix(s, t) <=> IsStrictPrefix(Reverse(s), Reverse(t))

THEOREM IsSuffixElts ==
    ASSUME NEW D, NEW s \in Seq(D), NEW t \in Seq(D), NEW k \in 1..Len(s), IsSuffix(s, t)
    PROVE s[k] = t[Len(t) - Len(s) + k]

THEOREM IsSuffixPartialOrder ==
    ASSUME NEW D
    PROVE /\ \A s \in Seq(D) : IsSuffix(s, s)
          /\ \A s, t \in Seq(D) : IsSuffix(s, t) /\ IsSuffix(t, s) => s = t
          /\ \A r, s, t \in Seq(D) : IsSuffix(r, s) /\ IsSuffix(s, t) => IsSuffix(r, t)

THEOREM IsStrictSuffixStrictPartialOrder ==
    ASSUME NEW D
    PROVE /\ \A s \in Seq(D) : ~IsStrictSuffix(s, s)
          /\ \A s, t \in Seq(D) : IsStrictSuffix(s, t) => ~IsStrictSuffix(t, s)
          /\ \A r, s, t \in Seq(D) :
                IsStrictSuffix(r, s) /\ IsStrictSuffix(s, t) => IsStrictSuffix(r, t)

THEOREM IsStrictSuffixWellFounded ==
    ASSUME NEW D
    PROVE IsWellFoundedOn(OpToRel(IsStrictSuffix, Seq(D)), Seq(D))

THEOREM EmptyIsSuffix ==
    ASSUME NEW D, NEW s \in Seq(D)
    PROVE /\ IsSuffix(<<>>, s)
          /\ IsSuffix(s, <<>>) <=> s = <<>>
          /\ IsStrictSuffix(<<>>, s) <=> s # <<>>
          /\ ~IsStrictSuffix(s, <<>>)

THEOREM TailIsSuffix ==
    ASSUME NEW D, NEW s \in Seq(D), s # <<>>
    PROVE IsStrictSuffix(Tail(s), s)

THEOREM IsStrictSuffixCons ==
    ASSUME NEW D, NEW s \in Seq(D), NEW x \in D
    PROVE IsStrictSuffix(s, Cons(x, s))

THEOREM IsSuffixConcat ==
    ASSUME NEW D, NEW s \in Seq(D), NEW t \in Seq(D)
    PROVE IsSuffix(s, t \o s)

THEOREM ConcatIsSuffix ==
    ASSUME NEW D, NEW r \in Seq(D), NEW s \in Seq(D), NEW t \in Seq(D), IsSuffix(r \o s, t)
    PROVE IsSuffix(s, t)

THEOREM ConcatIsSuffixCancel ==
    ASSUME NEW D, NEW r \in Seq(D), NEW s \in Seq(D), NEW t \in Seq(D)
    PROVE IsSuffix(r \o s, t \o s) <=> IsSuffix(r, t)

THEOREM AppendIsSuffix ==
    ASSUME NEW D, NEW x \in D, NEW s \in Seq(D), NEW t \in Seq(D), IsSuffix(Append(s, x), t)
    PROVE x = Last(t) /\ IsSuffix(s, Front(t))

THEOREM AppendIsSuffixCancel ==
    ASSUME NEW D, NEW x \in D, NEW s \in Seq(D), NEW t \in Seq(D)
    PROVE IsSuffix(Append(s, x), Append(t, x)) <=> IsSuffix(s, t)

----
\* Induction

THEOREM SequencesInductionCons ==
    ASSUME NEW Holds(_), NEW D, Holds(<<>>),
           \A s \in Seq(D), x \in D : Holds(s) => Holds(Cons(x, s))
    PROVE \A s \in Seq(D) : Holds(s)

THEOREM SequencesInductionFront ==
    ASSUME NEW D, NEW Holds(_), Holds(<<>>),
           \A s \in Seq(D) : s # <<>> /\ Holds(Front(s)) => Holds(s)
    PROVE \A s \in Seq(D) : Holds(s)

THEOREM SeqStrictPrefixInduction ==
    ASSUME NEW Holds(_), NEW D,
           \A s \in Seq(D) : (\A r \in Seq(D) : IsStrictPrefix(r, s) => Holds(r)) => Holds(s)
    PROVE \A s \in Seq(D) : Holds(s)

THEOREM SeqStrictSuffixInduction ==
    ASSUME NEW Holds(_), NEW D,
           \A s \in Seq(D) : (\A r \in Seq(D) : IsStrictSuffix(r, s) => Holds(r)) => Holds(s)
    PROVE \A s \in Seq(D) : Holds(s)

----
\* Recursion on prefixes and suffixes

\* Def(f, s) looks at f only on the strict prefixes, or suffixes, of s.
LOCAL LooksOnlyAt(Smaller(_, _), D, Def(_, _)) ==
    \A f, g : \A s \in Seq(D) :
        (\A r \in Seq(D) : Smaller(r, s) => f[r] = g[r]) => Def(f, s) = Def(g, s)
StrictPrefixesDetermineDef(D, Def(_, _)) == LooksOnlyAt(IsStrictPrefix, D, Def)
StrictSuffixesDetermineDef(D, Def(_, _)) == LooksOnlyAt(IsStrictSuffix, D, Def)

THEOREM StrictPrefixesDetermineDef_WFDefOn ==
    ASSUME NEW D, NEW Def(_, _), StrictPrefixesDetermineDef(D, Def)
    PROVE WFDefOn(OpToRel(IsStrictPrefix, Seq(D)), Seq(D), Def)

THEOREM StrictSuffixesDetermineDef_WFDefOn ==
    ASSUME NEW D, NEW Def(_, _), StrictSuffixesDetermineDef(D, Def)
    PROVE WFDefOn(OpToRel(IsStrictSuffix, Seq(D)), Seq(D), Def)

THEOREM PrefixRecursiveSequenceFunctionDef ==
    ASSUME NEW D, NEW Def(_, _), NEW f,
           StrictPrefixesDetermineDef(D, Def), OpDefinesFcn(f, Seq(D), Def)
    PROVE WFInductiveDefines(f, Seq(D), Def)

THEOREM SuffixRecursiveSequenceFunctionDef ==
    ASSUME NEW D, NEW Def(_, _), NEW f,
           StrictSuffixesDetermineDef(D, Def), OpDefinesFcn(f, Seq(D), Def)
    PROVE WFInductiveDefines(f, Seq(D), Def)

THEOREM PrefixRecursiveSequenceFunctionType ==
    ASSUME NEW D, NEW V, NEW Def(_, _), NEW f, V # {},
           StrictPrefixesDetermineDef(D, Def), WFInductiveDefines(f, Seq(D), Def),
           \A g \in [Seq(D) -> V], s \in Seq(D) : Def(g, s) \in V
    PROVE f \in [Seq(D) -> V]

THEOREM SuffixRecursiveSequenceFunctionType ==
    ASSUME NEW D, NEW V, NEW Def(_, _), NEW f, V # {},
           StrictSuffixesDetermineDef(D, Def), WFInductiveDefines(f, Seq(D), Def),
           \A g \in [Seq(D) -> V], s \in Seq(D) : Def(g, s) \in V
    PROVE f \in [Seq(D) -> V]

THEOREM PrefixRecursiveSequenceFunctionUnique ==
    ASSUME NEW D, NEW Def(_, _), StrictPrefixesDetermineDef(D, Def)
    PROVE WFInductiveUnique(Seq(D), Def)

THEOREM SuffixRecursiveSequenceFunctionUnique ==
    ASSUME NEW D, NEW Def(_, _), StrictSuffixesDetermineDef(D, Def)
    PROVE WFInductiveUnique(Seq(D), Def)

----
\* Recursion on Tail and Front

\* f is defined by recursion from `base` (Hypothesis), and so satisfies its own
\* equation (Conclusion).
LOCAL Unfold(f, Shorter(_), D, base, Step(_, _)) ==
    [s \in Seq(D) |-> IF s = <<>> THEN base ELSE Step(f[Shorter(s)], s)]
TailInductiveDefHypothesis(f, D, base, Step(_, _)) ==
    f = CHOOSE g : g = Unfold(g, Tail, D, base, Step)
TailInductiveDefConclusion(f, D, base, Step(_, _)) == f = Unfold(f, Tail, D, base, Step)
FrontInductiveDefHypothesis(f, D, base, Step(_, _)) ==
    f = CHOOSE g : g = Unfold(g, Front, D, base, Step)
FrontInductiveDefConclusion(f, D, base, Step(_, _)) == f = Unfold(f, Front, D, base, Step)

THEOREM TailInductiveDef ==
    ASSUME NEW D, NEW Step(_, _), NEW f, NEW base, TailInductiveDefHypothesis(f, D, base, Step)
    PROVE TailInductiveDefConclusion(f, D, base, Step)

THEOREM FrontInductiveDef ==
    ASSUME NEW D, NEW Step(_, _), NEW f, NEW base, FrontInductiveDefHypothesis(f, D, base, Step)
    PROVE FrontInductiveDefConclusion(f, D, base, Step)

THEOREM TailInductiveDefType ==
    ASSUME NEW D, NEW Step(_, _), NEW f, NEW base, NEW V,
           TailInductiveDefConclusion(f, D, base, Step),
           base \in V,
           \A x \in V, s \in Seq(D) : s # <<>> => Step(x, s) \in V
    PROVE f \in [Seq(D) -> V]

THEOREM FrontInductiveDefType ==
    ASSUME NEW D, NEW Step(_, _), NEW f, NEW base, NEW V,
           FrontInductiveDefConclusion(f, D, base, Step),
           base \in V,
           \A x \in V, s \in Seq(D) : s # <<>> => Step(x, s) \in V
    PROVE f \in [Seq(D) -> V]

----
\* FoldLeft

THEOREM FoldLeftEmpty == ASSUME NEW op(_, _), NEW base PROVE FoldLeft(op, base, <<>>) = base

THEOREM FoldLeftNonempty ==
    ASSUME NEW op(_, _), NEW base, NEW D, NEW s \in Seq(D), s # <<>>
    PROVE FoldLeft(op, base, s) = op(FoldLeft(op, base, Front(s)), Last(s))

THEOREM FoldLeftRecursion ==
    ASSUME NEW op(_, _), NEW base, NEW D, NEW s \in Seq(D)
    PROVE FoldLeft(op, base, s) =
            IF s = <<>> THEN base ELSE op(FoldLeft(op, base, Front(s)), Last(s))

THEOREM FoldLeftAppend ==
    ASSUME NEW op(_, _), NEW base, NEW D, NEW s \in Seq(D), NEW x \in D
    PROVE FoldLeft(op, base, Append(s, x)) = op(FoldLeft(op, base, s), x)

THEOREM FoldLeftType ==
    ASSUME NEW D, NEW op(_, _), NEW base \in D, NEW s \in Seq(D), \A a, b \in D : op(a, b) \in D
    PROVE FoldLeft(op, base, s) \in D

THEOREM FoldLeftConcat ==
    ASSUME NEW D, NEW op(_, _), NEW base \in D,
           \A a, b \in D : op(a, b) \in D,
           \A a, b, c \in D : op(a, op(b, c)) = op(op(a, b), c),
           \A a \in D : op(a, base) = a,
           NEW s \in Seq(D), NEW t \in Seq(D)
    PROVE FoldLeft(op, base, s \o t) = op(FoldLeft(op, base, s), FoldLeft(op, base, t))

THEOREM FoldLeftDomainIsMFS ==
    ASSUME NEW op(_, _), NEW base, NEW D, NEW s \in Seq(D)
    PROVE FoldLeftDomain(op, base, s) =
            MapThenFoldSet(LAMBDA k, result : op(result, k), base, LAMBDA k : k,
                           LAMBDA rest : Max(rest), 1..Len(s))

----
\* FoldRight

THEOREM FoldRightEmpty == ASSUME NEW op(_, _), NEW base PROVE FoldRight(op, <<>>, base) = base

THEOREM FoldRightNonempty ==
    ASSUME NEW op(_, _), NEW base, NEW D, NEW s \in Seq(D), s # <<>>
    PROVE FoldRight(op, s, base) = op(Head(s), FoldRight(op, Tail(s), base))

THEOREM FoldRightRecursion ==
    ASSUME NEW op(_, _), NEW base, NEW D, NEW s \in Seq(D)
    PROVE FoldRight(op, s, base) =
            IF s = <<>> THEN base ELSE op(Head(s), FoldRight(op, Tail(s), base))

THEOREM FoldRightCons ==
    ASSUME NEW op(_, _), NEW base, NEW D, NEW s \in Seq(D), NEW x \in D
    PROVE FoldRight(op, Cons(x, s), base) = op(x, FoldRight(op, s, base))

THEOREM FoldRightType ==
    ASSUME NEW D, NEW op(_, _), NEW base \in D, NEW s \in Seq(D), \A a, b \in D : op(a, b) \in D
    PROVE FoldRight(op, s, base) \in D

THEOREM FoldRightConcat ==
    ASSUME NEW D, NEW op(_, _), NEW base \in D,
           \A a, b \in D : op(a, b) \in D,
           \A a, b, c \in D : op(a, op(b, c)) = op(op(a, b), c),
           \A a \in D : op(base, a) = a,
           NEW s \in Seq(D), NEW t \in Seq(D)
    PROVE FoldRight(op, s \o t, base) = op(FoldRight(op, s, base), FoldRight(op, t, base))

THEOREM FoldRightDomainIsMFS ==
    ASSUME NEW op(_, _), NEW base, NEW D, NEW s \in Seq(D)
    PROVE FoldRightDomain(op, s, base) =
            MapThenFoldSet(op, base, LAMBDA k : k, LAMBDA rest : Min(rest), 1..Len(s))
================================================================================
