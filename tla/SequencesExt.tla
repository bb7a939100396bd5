----------------------------- MODULE SequencesExt ------------------------------
\* More operators on sequences. SetToSeq, FoldLeft and FoldRight are native.
\* Those built on Len, SubSeq and \o alone, with no s[i], also take strings.
EXTENDS Sequences, Naturals, FiniteSets, FiniteSetsExt, Folds, Functions, Bags, TLC

----
\* Folds

\* op(... op(base, s[1]) ..., s[n])
FoldLeft(op(_, _), base, s) ==
    FoldFunctionOnSet(LAMBDA x, result : op(result, x), base, s, 1..Len(s))

\* op(s[1], ... op(s[n], base))
FoldRight(op(_, _), s, base) ==
    FoldSet(LAMBDA k, result : op(s[Len(s) - k], result), base, 0..(Len(s) - 1))

\* The same two over positions instead of elements.
FoldLeftDomain(op(_, _), base, s) == FoldSet(LAMBDA i, result : op(result, i), base, 1..Len(s))
FoldRightDomain(op(_, _), s, base) ==
    FoldSet(LAMBDA k, result : op(Len(s) - k, result), base, 0..(Len(s) - 1))

\* op(s[n], ... op(s[1], base))
FoldSeq(op(_, _), base, s) == FoldFunction(op, base, s)

----
\* Between sets and sequences

ToSet(s) == {s[i] : i \in DOMAIN s}
ToBag(s) == [x \in Range(s) |-> Quantify(DOMAIN s, LAMBDA i : s[i] = x)]

\* The elements in ascending order.
SetToSeq(S) == FoldSet(LAMBDA x, s : Append(s, x), <<>>, S)
SetToSortSeq(S, Before(_, _)) == SortSeq(SetToSeq(S), Before)

\* Every ordering of S; every ordering of every subset of S.
SetToSeqs(S) == LET s == SetToSeq(S) IN {[i \in DOMAIN s |-> p[s[i]]] : p \in Permutations(S)}
SetToAllKPermutations(S) == UNION {SetToSeqs(T) : T \in SUBSET S}

\* The sequences over S of length n; of length at most n.
TupleOf(S, n) == [1..n -> S]
SeqOf(S, n) == UNION {[1..length -> S] : length \in 0..n}
BoundedSeq(S, n) == SeqOf(S, n)

----
\* Searching

Contains(s, x) == \E i \in 1..Len(s) : x = s[i]

IsSorted(s, Before(_, _)) == \A i \in 1..Len(s) : \A j \in (i + 1)..Len(s) : Before(s[i], s[j])

\* The first, or last, position in from..to whose element passes Test, or 0.
\* Positions count from the start of s. CHOOSE stops at the least witness, so
\* Test never sees an element beyond the match.
SelectInSubSeq(s, from, to, Test(_)) ==
    IF from > to THEN 0
    ELSE LET found == CHOOSE i \in from..(to + 1) : i > to \/ Test(s[i])
         IN IF found > to THEN 0 ELSE found
SelectLastInSubSeq(s, from, to, Test(_)) ==
    IF from > to THEN 0
    ELSE LET found == to - CHOOSE k \in 0..(to - from + 1) : to - k < from \/ Test(s[to - k])
         IN IF found < from THEN 0 ELSE found

SelectInSeq(s, Test(_)) == SelectInSubSeq(s, 1, Len(s), Test)
SelectLastInSeq(s, Test(_)) == SelectLastInSubSeq(s, 1, Len(s), Test)

----
\* Adding, removing and rearranging elements

LOCAL Take(s, n) == SubSeq(s, 1, n)
LOCAL Drop(s, n) == SubSeq(s, n + 1, Len(s))

Cons(x, s) == <<x>> \o s
Snoc(x, s) == Append(s, x)

Last(s) == s[Len(s)]
Front(s) == Take(s, Len(s) - 1)

Reverse(s) == [i \in 1..Len(s) |-> s[Len(s) - i + 1]]

InsertAt(s, i, x) == Append(Take(s, i - 1), x) \o Drop(s, i - 1)
ReplaceAt(s, i, x) == [s EXCEPT ![i] = x]
RemoveAt(s, i) == Take(s, i - 1) \o Drop(s, i)

Remove(s, x) == SelectSeq(s, LAMBDA y : y # x)
RemoveFirstMatch(s, Test(_)) == LET i == SelectInSeq(s, Test) IN IF i = 0 THEN s ELSE RemoveAt(s, i)
RemoveFirst(s, x) == RemoveFirstMatch(s, LAMBDA y : y = x)

ReplaceAll(s, old, new) == [i \in 1..Len(s) |-> IF s[i] = old THEN new ELSE s[i]]

\* Starts from the first part, not from <<>>, so that the parts may be strings.
FlattenSeq(parts) ==
    IF Len(parts) = 0 THEN parts
    ELSE FoldLeft(LAMBDA whole, part : whole \o part, Head(parts), Tail(parts))

\* Pairs, for as long as both last.
Zip(s, t) == [i \in DOMAIN s \cap DOMAIN t |-> <<s[i], t[i]>>]

\* << <<s[1]>>, <<t[1]>>, <<s[2]>>, ... >>, for sequences of one length.
Interleave(s, t) ==
    CASE Len(s) = Len(t) ->
        IF Len(s) = 0 THEN << <<>>, <<>> >>
        ELSE [k \in 1..(2 * Len(s)) |-> <<IF k % 2 = 0 THEN t[k \div 2] ELSE s[(k + 1) \div 2]>>]

\* i wrapped into 1..n.
SeqMod(i, n) == 1 + ((i - 1) % n)

----
\* Prefixes and suffixes

IsPrefix(s, t) == Len(s) =< Len(t) /\ s = Take(t, Len(s))
IsSuffix(s, t) == Len(s) =< Len(t) /\ s = Drop(t, Len(t) - Len(s))
IsStrictPrefix(s, t) == Len(s) < Len(t) /\ IsPrefix(s, t)
IsStrictSuffix(s, t) == Len(s) < Len(t) /\ IsSuffix(s, t)

Prefixes(s) == {Take(s, n) : n \in 0..Len(s)}
Suffixes(s) == {Drop(s, n) : n \in 0..Len(s)}

LongestCommonPrefix(S) ==
    LET s == CHOOSE t \in S : TRUE
        PartAfter(n) ==
            \/ \E t \in S : Len(t) =< n
            \/ \E t \in S : SubSeq(t, n + 1, n + 1) # SubSeq(s, n + 1, n + 1)
    IN Take(s, CHOOSE n \in 0..Len(s) : PartAfter(n))
CommonPrefixes(S) == IF S = {} THEN {} ELSE Prefixes(LongestCommonPrefix(S))

----
\* Subsequences

\* Runs of adjacent elements; selections with gaps allowed.
SubSeqs(s) == UNION {Prefixes(Drop(s, n)) : n \in 0..Len(s)}
AllSubSeqs(s) == FoldLeft(LAMBDA found, x : found \cup {Append(t, x) : t \in found}, {<<>>}, s)

LOCAL Starts(run, s) == 1..(Len(s) - Len(run) + 1)
LOCAL OccursAt(run, s, i) == run = SubSeq(s, i, i + Len(run) - 1)
LOCAL Occurs(run, s) == \E i \in Starts(run, s) : OccursAt(run, s, i)

\* Where `run` first starts in s; an error if it does not occur.
IndexFirstSubSeq(run, s) == CHOOSE i \in Starts(run, s) : OccursAt(run, s, i)

\* s with `new` in place of the Len(old) elements from position i on.
ReplaceSubSeqAt(i, new, old, s) == Take(s, i - 1) \o new \o SubSeq(s, i + Len(old), Len(s))

ReplaceFirstSubSeq(new, old, s) ==
    IF Occurs(old, s) THEN ReplaceSubSeqAt(IndexFirstSubSeq(old, s), new, old, s) ELSE s

\* Replaces from left to right, without overlaps. An empty `old` occurs before each element.
ReplaceAllSubSeqs(new, old, s) ==
    LET Step(i, scan) ==
            IF i < scan.next THEN scan
            ELSE IF Len(old) = 0 THEN [out |-> scan.out \o new \o SubSeq(s, i, i), next |-> i + 1]
            ELSE IF i \in Starts(old, s) /\ OccursAt(old, s, i)
                THEN [out |-> scan.out \o new, next |-> i + Len(old)]
            ELSE [out |-> scan.out \o SubSeq(s, i, i), next |-> i + 1]
    IN IF old = s THEN new ELSE FoldSet(Step, [out |-> Take(s, 0), next |-> 1], 1..Len(s)).out

----
\* In a proof, BY DEF X reveals the text of X_Meaning, where there is one.

LOCAL FoldLeft_Meaning(op(_, _), base, s) ==
    MapThenFoldSet(LAMBDA x, result : op(result, x), base, LAMBDA i : s[i],
                   LAMBDA rest : Max(rest), DOMAIN s)
LOCAL FoldRight_Meaning(op(_, _), s, base) ==
    MapThenFoldSet(op, base, LAMBDA i : s[i], LAMBDA rest : Min(rest), DOMAIN s)
LOCAL FoldLeftDomain_Meaning(op(_, _), base, s) == FoldLeft(op, base, [i \in DOMAIN s |-> i])
LOCAL FoldRightDomain_Meaning(op(_, _), s, base) == FoldRight(op, [i \in DOMAIN s |-> i], base)

LOCAL ToBag_Meaning(s) == [x \in Range(s) |-> Cardinality({i \in DOMAIN s : s[i] = x})]
LOCAL SetToSeq_Meaning(S) == CHOOSE s \in [1..Cardinality(S) -> S] : IsInjective(s)
LOCAL SetToSeqs_Meaning(S) ==
    {s \in [1..Cardinality(S) -> S] : \A i, j \in 1..Cardinality(S) : i # j => s[i] # s[j]}

LOCAL IsSorted_Meaning(s, Before(_, _)) == \A i, j \in 1..Len(s) : i < j => Before(s[i], s[j])

LOCAL Passing(s, Test(_)) == {i \in 1..Len(s) : Test(s[i])}
LOCAL SelectInSeq_Meaning(s, Test(_)) == IF Passing(s, Test) # {} THEN Min(Passing(s, Test)) ELSE 0
LOCAL SelectLastInSeq_Meaning(s, Test(_)) ==
    IF Passing(s, Test) # {} THEN Max(Passing(s, Test)) ELSE 0

\* The standard definitions count positions from `from`. Evaluation, as in TLC, counts from 1.
LOCAL SelectInSubSeq_Meaning(s, from, to, Test(_)) == SelectInSeq(SubSeq(s, from, to), Test)
LOCAL SelectLastInSubSeq_Meaning(s, from, to, Test(_)) == SelectLastInSeq(SubSeq(s, from, to), Test)

LOCAL InsertAt_Meaning(s, i, x) == Take(s, i - 1) \o <<x>> \o SubSeq(s, i, Len(s))
LOCAL RemoveFirstMatch_Meaning(s, Test(_)) ==
    IF \E i \in 1..Len(s) : Test(s[i]) THEN RemoveAt(s, SelectInSeq(s, Test)) ELSE s
LOCAL RemoveFirst_Meaning(s, x) ==
    IF \E i \in 1..Len(s) : s[i] = x THEN RemoveAt(s, SelectInSeq(s, LAMBDA y : y = x)) ELSE s

LOCAL FlattenSeq_Meaning(parts) ==
    IF Len(parts) = 0 THEN parts
    ELSE LET upTo[k \in 1..Len(parts)] == IF k = 1 THEN parts[k] ELSE upTo[k - 1] \o parts[k]
         IN upTo[Len(parts)]
LOCAL Zip_Meaning(s, t) ==
    [i \in 1..(IF Len(s) =< Len(t) THEN Len(s) ELSE Len(t)) |-> <<s[i], t[i]>>]
LOCAL Interleave_Meaning(s, t) ==
    LET upTo[k \in 1..Len(s)] ==
            IF k = 1 THEN << <<s[k]>> >> \o << <<t[k]>> >>
            ELSE upTo[k - 1] \o << <<s[k]>> >> \o << <<t[k]>> >>
    IN CASE Len(s) = Len(t) /\ Len(s) > 0 -> Last(upTo)
         [] Len(s) = Len(t) /\ Len(s) = 0 -> << <<>>, <<>> >>
LOCAL SeqMod_Meaning(i, n) == IF i % n = 0 THEN n ELSE i % n

LOCAL IsPrefix_Meaning(s, t) == Len(s) =< Len(t) /\ Take(s, Len(s)) = Take(t, Len(s))
LOCAL IsSuffix_Meaning(s, t) == IsPrefix(Reverse(s), Reverse(t))
LOCAL IsStrictPrefix_Meaning(s, t) == IsPrefix(s, t) /\ s # t
LOCAL IsStrictSuffix_Meaning(s, t) == IsSuffix(s, t) /\ s # t
LOCAL Suffixes_Meaning(s) == {SubSeq(s, from, Len(s)) : from \in 1..Len(s)} \cup {<<>>}
LOCAL CommonPrefixes_Meaning(S) ==
    {r \in UNION {Prefixes(s) : s \in S} : \A s \in S : IsPrefix(r, s)}
LOCAL LongestCommonPrefix_Meaning(S) ==
    CHOOSE s \in CommonPrefixes(S) : \A r \in CommonPrefixes(S) : Len(r) =< Len(s)

LOCAL SubSeqs_Meaning(s) == {SubSeq(s, skipped + 1, to) : skipped, to \in 0..Len(s)}
LOCAL AllSubSeqs_Meaning(s) ==
    {FoldFunction(Snoc, <<>>, [i \in kept |-> s[i]]) : kept \in SUBSET (DOMAIN s)}
LOCAL IndexFirstSubSeq_Meaning(run, s) ==
    LET EndsBy(n) == run \in SubSeqs(Take(s, n))
        end == CHOOSE n \in 0..Len(s) : EndsBy(n) /\ \A k \in 0..(n - 1) : ~EndsBy(k)
    IN end - (Len(run) - 1)
LOCAL ReplaceFirstSubSeq_Meaning(new, old, s) ==
    IF old \in SubSeqs(s) THEN ReplaceSubSeqAt(IndexFirstSubSeq(old, s), new, old, s) ELSE s

\* Of the ways to cut s into pieces, `best` has the most pieces that are `old`, the earliest.
LOCAL ReplaceAllSubSeqs_Meaning(new, old, s) ==
    LET Hits(cut) == {i \in 1..Len(cut) : old = cut[i]}
        Places(cut) == SetToSortSeq(Hits(cut), <)
        cuts == {cut \in BoundedSeq(BoundedSeq(Range(s), Len(s)), Len(s)) : FlattenSeq(cut) = s}
        fullest == {cut \in cuts : \A c \in cuts : Cardinality(Hits(c)) =< Cardinality(Hits(cut))}
        best == CHOOSE cut \in fullest :
                    \A c \in fullest : \A i \in 1..Len(Places(cut)) : Places(cut)[i] =< Places(c)[i]
        spaced == Interleave([i \in 1..Len(s) |-> new], [i \in 1..Len(s) |-> <<s[i]>>])
    IN CASE old = s -> new
         [] new = old -> s
         [] old # s /\ Len(old) = 0 -> FlattenSeq(FlattenSeq(spaced))
         [] old # s /\ Len(old) > 0 /\ old \in SubSeqs(s) ->
                FlattenSeq([i \in 1..Len(best) |-> IF old = best[i] THEN new ELSE best[i]])
         [] OTHER -> s
================================================================================
