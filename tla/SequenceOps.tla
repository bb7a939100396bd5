------------------------------ MODULE SequenceOps ------------------------------
\* The sequence operators of older TLAPS libraries, since moved to SequencesExt.
EXTENDS Sequences, Integers, Functions

LOCAL Ext == INSTANCE SequencesExt

Cons(x, s) == <<x>> \o s
InsertAt(s, i, x) == Ext!InsertAt(s, i, x)
RemoveAt(s, i) == SubSeq(s, 1, i - 1) \o SubSeq(s, i + 1, Len(s))
Front(s) == SubSeq(s, 1, Len(s) - 1)
Last(s) == s[Len(s)]
Reverse(s) == [i \in 1..Len(s) |-> s[Len(s) - i + 1]]
IsPrefix(s, t) == Ext!IsPrefix(s, t)
IsStrictPrefix(s, t) == Ext!IsStrictPrefix(s, t)
IsSuffix(s, t) == Ext!IsSuffix(s, t)
IsStrictSuffix(s, t) == Ext!IsStrictSuffix(s, t)

----
\* In a proof, BY DEF X reveals the text of X_Meaning, where there is one.

LOCAL InsertAt_Meaning(s, i, x) == SubSeq(s, 1, i - 1) \o <<x>> \o SubSeq(s, i, Len(s))
LOCAL IsPrefix_Meaning(s, t) == \E rest \in Seq(Range(t)) : t = s \o rest
LOCAL IsStrictPrefix_Meaning(s, t) == IsPrefix(s, t) /\ s # t
LOCAL IsSuffix_Meaning(s, t) == \E rest \in Seq(Range(t)) : t = rest \o s
LOCAL IsStrictSuffix_Meaning(s, t) == IsSuffix(s, t) /\ s # t
================================================================================
