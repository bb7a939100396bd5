------------------------- MODULE SequencesExtTheorems --------------------------
\* Facts about the operators of SequencesExt.
\* Proofs are not checked, so the theorems are declared without their
\* statements: they stand only so that proofs citing them resolve.
EXTENDS Sequences, SequencesExt, Functions, Integers, WellFoundedInduction

\* Def(f, s) looks at f only on the strict prefixes, or suffixes, of s.
LOCAL LooksOnlyAt(Smaller(_, _), S, Def(_, _)) ==
    \A f, g : \A s \in Seq(S) :
        Def(f, s) # Def(g, s) => \E t \in Seq(S) : Smaller(t, s) /\ f[t] # g[t]
StrictPrefixesDetermineDef(S, Def(_, _)) == LooksOnlyAt(IsStrictPrefix, S, Def)
StrictSuffixesDetermineDef(S, Def(_, _)) == LooksOnlyAt(IsStrictSuffix, S, Def)

\* f is defined by recursion on Tail, or Front (Hypothesis), and so satisfies
\* its own equation (Conclusion).
LOCAL Unfold(f, Shorter(_), S, base, Def(_, _)) ==
    [s \in Seq(S) |-> IF s # <<>> THEN Def(f[Shorter(s)], s) ELSE base]
TailInductiveDefConclusion(f, S, base, Def(_, _)) == f = Unfold(f, Tail, S, base, Def)
TailInductiveDefHypothesis(f, S, base, Def(_, _)) ==
    f = CHOOSE g : TailInductiveDefConclusion(g, S, base, Def)
FrontInductiveDefConclusion(f, S, base, Def(_, _)) == f = Unfold(f, Front, S, base, Def)
FrontInductiveDefHypothesis(f, S, base, Def(_, _)) ==
    f = CHOOSE g : FrontInductiveDefConclusion(g, S, base, Def)

THEOREM AppendIsSuffix == TRUE
THEOREM AppendIsSuffixCancel == TRUE
THEOREM ConcatIsPrefix == TRUE
THEOREM ConcatIsPrefixCancel == TRUE
THEOREM ConcatIsSuffix == TRUE
THEOREM ConcatIsSuffixCancel == TRUE
THEOREM ConsAppend == TRUE
THEOREM ConsConcat == TRUE
THEOREM ConsEmpty == TRUE
THEOREM ConsHeadTail == TRUE
THEOREM ConsInjective == TRUE
THEOREM ConsIsPrefix == TRUE
THEOREM ConsIsPrefixCancel == TRUE
THEOREM ConsProperties == TRUE
THEOREM ContainsAppend == TRUE
THEOREM ContainsConcat == TRUE
THEOREM ContainsCons == TRUE
THEOREM ContainsEmpty == TRUE
THEOREM ContainsRange == TRUE
THEOREM ContainsSingleton == TRUE
THEOREM ContainsTail == TRUE
THEOREM ContainsTailExceptHead == TRUE
THEOREM EmptyIsPrefix == TRUE
THEOREM EmptyIsSuffix == TRUE
THEOREM FoldLeftAppend == TRUE
THEOREM FoldLeftConcat == TRUE
THEOREM FoldLeftDomainIsMFS == TRUE
THEOREM FoldLeftEmpty == TRUE
THEOREM FoldLeftNonempty == TRUE
THEOREM FoldLeftRecursion == TRUE
THEOREM FoldLeftType == TRUE
THEOREM FoldRightConcat == TRUE
THEOREM FoldRightCons == TRUE
THEOREM FoldRightDomainIsMFS == TRUE
THEOREM FoldRightEmpty == TRUE
THEOREM FoldRightNonempty == TRUE
THEOREM FoldRightRecursion == TRUE
THEOREM FoldRightType == TRUE
THEOREM FrontInductiveDef == TRUE
THEOREM FrontInductiveDefType == TRUE
THEOREM FrontInjectiveSeq == TRUE
THEOREM FrontIsPrefix == TRUE
THEOREM FrontLastAppend == TRUE
THEOREM FrontLastOfSubSeq == TRUE
THEOREM FrontOfEmpty == TRUE
THEOREM FrontProperties == TRUE
THEOREM InsertAtProperties == TRUE
THEOREM IsPrefixConcat == TRUE
THEOREM IsPrefixElts == TRUE
THEOREM IsPrefixPartialOrder == TRUE
THEOREM IsPrefixProperties == TRUE
THEOREM IsStrictPrefixAppend == TRUE
THEOREM IsStrictPrefixProperties == TRUE
THEOREM IsStrictPrefixStrictPartialOrder == TRUE
THEOREM IsStrictPrefixWellFounded == TRUE
THEOREM IsStrictSuffixCons == TRUE
THEOREM IsStrictSuffixProperties == TRUE
THEOREM IsStrictSuffixStrictPartialOrder == TRUE
THEOREM IsStrictSuffixWellFounded == TRUE
THEOREM IsSuffixConcat == TRUE
THEOREM IsSuffixElts == TRUE
THEOREM IsSuffixPartialOrder == TRUE
THEOREM IsSuffixProperties == TRUE
THEOREM LastEqualsHeadReverse == TRUE
THEOREM LastProperties == TRUE
THEOREM PrefixRecursiveSequenceFunctionDef == TRUE
THEOREM PrefixRecursiveSequenceFunctionType == TRUE
THEOREM PrefixRecursiveSequenceFunctionUnique == TRUE
THEOREM RangeReverse == TRUE
THEOREM RemoveAtProperties == TRUE
THEOREM ReverseAppend == TRUE
THEOREM ReverseConcat == TRUE
THEOREM ReverseCons == TRUE
THEOREM ReverseEmpty == TRUE
THEOREM ReverseEmptyIffEmpty == TRUE
THEOREM ReverseEqual == TRUE
THEOREM ReverseFrontEqualsTailReverse == TRUE
THEOREM ReversePalindrome == TRUE
THEOREM ReverseProperties == TRUE
THEOREM ReverseSingleton == TRUE
THEOREM ReverseSubSeq == TRUE
THEOREM SeqOfSeq == TRUE
THEOREM SeqStrictPrefixInduction == TRUE
THEOREM SeqStrictSuffixInduction == TRUE
THEOREM SequencesInductionCons == TRUE
THEOREM SequencesInductionFront == TRUE
THEOREM SortedAppend == TRUE
THEOREM SortedConcat == TRUE
THEOREM SortedEmpty == TRUE
THEOREM SortedInjective == TRUE
THEOREM SortedSingleton == TRUE
THEOREM SortedSubSeq == TRUE
THEOREM StrictPrefixesDetermineDef_WFDefOn == TRUE
THEOREM StrictSuffixesDetermineDef_WFDefOn == TRUE
THEOREM SuffixRecursiveSequenceFunctionDef == TRUE
THEOREM SuffixRecursiveSequenceFunctionType == TRUE
THEOREM SuffixRecursiveSequenceFunctionUnique == TRUE
THEOREM TailInductiveDef == TRUE
THEOREM TailInductiveDefType == TRUE
THEOREM TailIsSuffix == TRUE
================================================================================
