--------------------------- MODULE SequenceTheorems ----------------------------
\* Facts about the operators of Sequences. D is the set of a sequence's elements.
EXTENDS Sequences, Functions

----
\* What a sequence is

THEOREM SeqDef == \A D : Seq(D) = UNION {[1..length -> D] : length \in Nat}

THEOREM IsASeq ==
    ASSUME NEW length \in Nat, NEW F(_), NEW D, \A k \in 1..length : F(k) \in D
    PROVE [k \in 1..length |-> F(k)] \in Seq(D)

THEOREM EmptySeq ==
    ASSUME NEW D
    PROVE /\ <<>> \in Seq(D)
          /\ Len(<<>>) = 0
          /\ \A s \in Seq(D) : s # <<>> => Len(s) \in Nat \ {0}

THEOREM LenProperties ==
    ASSUME NEW D, NEW s \in Seq(D)
    PROVE /\ Len(s) \in Nat
          /\ s \in [1..Len(s) -> D]
          /\ DOMAIN s = 1..Len(s)

THEOREM ElementOfSeq ==
    ASSUME NEW D, NEW s \in Seq(D), NEW k \in 1..Len(s)
    PROVE s[k] \in D

THEOREM SeqMonotonic ==
    ASSUME NEW D, NEW E, NEW s \in Seq(D), D \subseteq E
    PROVE s \in Seq(E)

THEOREM SeqEqual ==
    ASSUME NEW D, NEW s \in Seq(D), NEW t \in Seq(D),
           Len(s) = Len(t), \A k \in 1..Len(s) : s[k] = t[k]
    PROVE s = t

THEOREM ExceptSeq ==
    ASSUME NEW D, NEW s \in Seq(D), NEW at \in 1..Len(s), NEW x \in D
    PROVE /\ [s EXCEPT ![at] = x] \in Seq(D)
          /\ Len([s EXCEPT ![at] = x]) = Len(s)
          /\ \A k \in 1..Len(s) : [s EXCEPT ![at] = x][k] = IF k = at THEN x ELSE s[k]

----
\* Concatenation

THEOREM ConcatProperties ==
    ASSUME NEW D, NEW s \in Seq(D), NEW t \in Seq(D)
    PROVE /\ s \o t \in Seq(D)
          /\ Len(s \o t) = Len(s) + Len(t)
          /\ \A k \in 1..(Len(s) + Len(t)) :
                (s \o t)[k] = IF k =< Len(s) THEN s[k] ELSE t[k - Len(s)]

THEOREM ConcatEmptySeq ==
    ASSUME NEW D, NEW s \in Seq(D)
    PROVE s \o <<>> = s /\ <<>> \o s = s

THEOREM ConcatAssociative ==
    ASSUME NEW D, NEW r \in Seq(D), NEW s \in Seq(D), NEW t \in Seq(D)
    PROVE (r \o s) \o t = r \o (s \o t)

THEOREM ConcatEqualIffEmpty ==
    ASSUME NEW D, NEW s \in Seq(D), NEW t \in Seq(D)
    PROVE /\ s \o t = s <=> t = <<>>
          /\ s \o t = t <=> s = <<>>
          /\ s \o t = <<>> <=> (s = <<>> /\ t = <<>>)

THEOREM ConcatSimplifications ==
    /\ idRight :: \A D : \A s, t \in Seq(D) : s \o t = s => t = <<>>
    /\ idLeft :: \A D : \A s, t \in Seq(D) : s \o t = t => s = <<>>
    /\ concIsEmpty :: \A D : \A s, t \in Seq(D) : s \o t = <<>> => (s = <<>> /\ t = <<>>)
    /\ cancelLeft :: \A D : \A r, s, t \in Seq(D) : r \o s = r \o t => s = t
    /\ cancelRight :: \A D : \A r, s, t \in Seq(D) : r \o t = s \o t => r = s

----
\* Append, Head and Tail

THEOREM AppendProperties ==
    ASSUME NEW D, NEW s \in Seq(D), NEW x \in D
    PROVE /\ Append(s, x) \in Seq(D)
          /\ Append(s, x) # <<>>
          /\ Len(Append(s, x)) = Len(s) + 1
          /\ \A k \in 1..Len(s) : Append(s, x)[k] = s[k]
          /\ Append(s, x)[Len(s) + 1] = x
          /\ Range(Append(s, x)) = Range(s) \cup {x}

THEOREM AppendIsConcat ==
    ASSUME NEW D, NEW s \in Seq(D), NEW x \in D
    PROVE Append(s, x) = s \o <<x>>

THEOREM AppendInjective ==
    ASSUME NEW D, NEW x \in D, NEW s \in Seq(D), NEW y \in D, NEW t \in Seq(D)
    PROVE Append(s, x) = Append(t, y) <=> (s = t /\ x = y)

THEOREM SequenceEmptyOrAppend ==
    ASSUME NEW D, NEW s \in Seq(D), s # <<>>
    PROVE \E front \in Seq(D), last \in D : s = Append(front, last)

THEOREM HeadTailProperties ==
    ASSUME NEW D, NEW s \in Seq(D), s # <<>>
    PROVE /\ Head(s) \in D
          /\ Head(s) \in Range(s)
          /\ Tail(s) \in Seq(D)
          /\ Len(Tail(s)) = Len(s) - 1
          /\ \A k \in 1..Len(Tail(s)) : Tail(s)[k] = s[k + 1]
          /\ Range(Tail(s)) \subseteq Range(s)

THEOREM HeadTailAppend ==
    ASSUME NEW D, NEW s \in Seq(D), NEW x
    PROVE /\ Head(Append(s, x)) = IF s = <<>> THEN x ELSE Head(s)
          /\ Tail(Append(s, x)) = IF s = <<>> THEN <<>> ELSE Append(Tail(s), x)

----
\* SubSeq

THEOREM SubSeqProperties ==
    ASSUME NEW D, NEW s, NEW from \in Int, NEW to \in Int, \A k \in from..to : s[k] \in D
    PROVE /\ SubSeq(s, from, to) \in Seq(D)
          /\ Len(SubSeq(s, from, to)) = IF from =< to THEN to - from + 1 ELSE 0
          /\ \A k \in 1..(to - from + 1) : SubSeq(s, from, to)[k] = s[from + k - 1]

THEOREM SubSeqEmpty ==
    ASSUME NEW s, NEW from \in Int, NEW to \in Int, to < from
    PROVE SubSeq(s, from, to) = <<>>

THEOREM SubSeqRestrict ==
    ASSUME NEW D, NEW s \in Seq(D), NEW to \in 0..Len(s)
    PROVE SubSeq(s, 1, to) = Restrict(s, 1..to)

THEOREM TailIsSubSeq ==
    ASSUME NEW D, NEW s \in Seq(D), s # <<>>
    PROVE Tail(s) = SubSeq(s, 2, Len(s))

THEOREM HeadTailOfSubSeq ==
    ASSUME NEW D, NEW s \in Seq(D), NEW from \in 1..Len(s), NEW to \in from..Len(s)
    PROVE /\ Head(SubSeq(s, from, to)) = s[from]
          /\ Tail(SubSeq(s, from, to)) = SubSeq(s, from + 1, to)

THEOREM SubSeqRecursive ==
    ASSUME NEW D, NEW s \in Seq(D), NEW from \in 1..Len(s), NEW to \in from..Len(s)
    PROVE /\ SubSeq(s, from, to) = <<s[from]>> \o SubSeq(s, from + 1, to)
          /\ SubSeq(s, from, to) = SubSeq(s, from, to - 1) \o <<s[to]>>

THEOREM SubSeqOfSubSeq ==
    ASSUME NEW D, NEW s \in Seq(D), NEW from \in 1..Len(s), NEW to \in 1..Len(s),
           NEW i \in 1..(to - from + 1), NEW j \in 1..(to - from + 1)
    PROVE SubSeq(SubSeq(s, from, to), i, j) = SubSeq(s, from + i - 1, from + j - 1)

THEOREM ConcatAdjacentSubSeq ==
    ASSUME NEW D, NEW s \in Seq(D),
           NEW from \in 1..(Len(s) + 1), NEW cut \in (from - 1)..Len(s), NEW to \in cut..Len(s)
    PROVE SubSeq(s, from, cut) \o SubSeq(s, cut + 1, to) = SubSeq(s, from, to)

\* A part of s \o t that lies within s, and one that lies within t.
THEOREM SubSeqOfConcat1 ==
    ASSUME NEW D, NEW s \in Seq(D), NEW t \in Seq(D), NEW from \in 1..Len(s), NEW to \in 1..Len(s)
    PROVE SubSeq(s \o t, from, to) = SubSeq(s, from, to)

THEOREM SubSeqOfConcat2 ==
    ASSUME NEW D, NEW s \in Seq(D), NEW t \in Seq(D),
           NEW from \in (Len(s) + 1)..(Len(s) + Len(t)),
           NEW to \in (Len(s) + 1)..(Len(s) + Len(t))
    PROVE SubSeq(s \o t, from, to) = SubSeq(t, from - Len(s), to - Len(s))

\* Cited by specs that use older TLAPS libraries.
THEOREM SubSeqFull ==
    ASSUME NEW D, NEW s \in Seq(D)
    PROVE SubSeq(s, 1, Len(s)) = s

THEOREM SubSeqRecursiveFirst ==
    ASSUME NEW D, NEW s \in Seq(D), NEW from \in 1..Len(s), NEW to \in from..Len(s)
    PROVE SubSeq(s, from, to) = <<s[from]>> \o SubSeq(s, from + 1, to)

THEOREM SubSeqRecursiveSecond ==
    ASSUME NEW D, NEW s \in Seq(D), NEW from \in 1..Len(s), NEW to \in from..Len(s)
    PROVE SubSeq(s, from, to) = SubSeq(s, from, to - 1) \o <<s[to]>>

----
\* The set of the elements

THEOREM RangeOfSeq ==
    ASSUME NEW D, NEW s \in Seq(D)
    PROVE Range(s) \in SUBSET D

THEOREM RangeEquality ==
    ASSUME NEW D, NEW s \in Seq(D)
    PROVE Range(s) = {s[k] : k \in 1..Len(s)}

THEOREM SeqOfRange ==
    ASSUME NEW D, NEW s \in Seq(D)
    PROVE s \in Seq(Range(s))

THEOREM RangeConcatenation ==
    ASSUME NEW D, NEW s \in Seq(D), NEW t \in Seq(D)
    PROVE Range(s \o t) = Range(s) \cup Range(t)

THEOREM SubSeqRange ==
    ASSUME NEW D, NEW s \in Seq(D), NEW from \in 1..Len(s), NEW to \in 1..Len(s)
    PROVE Range(SubSeq(s, from, to)) \subseteq Range(s)

----
\* Sequences without repeats

THEOREM EmptySingletonIsInjective == IsInjective(<<>>) /\ \A x : IsInjective(<<x>>)

THEOREM AppendInjectiveSeq ==
    ASSUME NEW D, NEW s \in Seq(D), NEW x \in D
    PROVE IsInjective(Append(s, x)) <=> (IsInjective(s) /\ x \notin Range(s))

THEOREM ConcatInjectiveSeq ==
    ASSUME NEW D, NEW s \in Seq(D), NEW t \in Seq(D)
    PROVE IsInjective(s \o t) <=> (IsInjective(s) /\ IsInjective(t) /\ Range(s) \cap Range(t) = {})

THEOREM TailInjectiveSeq ==
    ASSUME NEW D, NEW s \in Seq(D), IsInjective(s), s # <<>>
    PROVE IsInjective(Tail(s)) /\ Range(Tail(s)) = Range(s) \ {Head(s)}

----
\* Induction

THEOREM SequencesInductionAppend ==
    ASSUME NEW Holds(_), NEW D, Holds(<<>>),
           \A s \in Seq(D), x \in D : Holds(s) => Holds(Append(s, x))
    PROVE \A s \in Seq(D) : Holds(s)

THEOREM SequencesInductionTail ==
    ASSUME NEW D, NEW Holds(_), Holds(<<>>),
           \A s \in Seq(D) : s # <<>> /\ Holds(Tail(s)) => Holds(s)
    PROVE \A s \in Seq(D) : Holds(s)
================================================================================
