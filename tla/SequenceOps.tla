------------------------------ MODULE SequenceOps ------------------------------
\* The sequence operators of older TLAPS libraries, since moved to SequencesExt.
EXTENDS Sequences, Integers, Functions

LOCAL Ext == INSTANCE SequencesExt

Cons(x, s) == Ext!Cons(x, s)
InsertAt(s, i, x) == Ext!InsertAt(s, i, x)
RemoveAt(s, i) == Ext!RemoveAt(s, i)
Front(s) == Ext!Front(s)
Last(s) == Ext!Last(s)
Reverse(s) == Ext!Reverse(s)
IsPrefix(s, t) == Ext!IsPrefix(s, t)
IsStrictPrefix(s, t) == Ext!IsStrictPrefix(s, t)
IsSuffix(s, t) == Ext!IsSuffix(s, t)
IsStrictSuffix(s, t) == Ext!IsStrictSuffix(s, t)
================================================================================
