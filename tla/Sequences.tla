------------------------------- MODULE Sequences -------------------------------
\* Finite sequences: functions on 1..n. Every operator here is native, and
\* Len, \o, SubSeq and Tail also take strings.
LOCAL INSTANCE Naturals

Seq(S) == UNION {[1..length -> S] : length \in Nat}

Len(s) == CHOOSE length \in Nat : 1..length = DOMAIN s

\* Positions `from` to `to`, both included; empty when to < from.
SubSeq(s, from, to) == [k \in 1..(to - from + 1) |-> s[from + k - 1]]

s \o t == [k \in 1..(Len(s) + Len(t)) |-> IF k > Len(s) THEN t[k - Len(s)] ELSE s[k]]

Append(s, last) == s \o <<last>>

\* Neither is defined on the empty sequence.
Head(s) == s[1]
Tail(s) == CASE Len(s) > 0 -> SubSeq(s, 2, Len(s))

\* The elements that pass Keep, in their order.
SelectSeq(s, Keep(_)) ==
    LET from[k \in 1..(Len(s) + 1)] ==
            IF k > Len(s) THEN <<>> ELSE (IF Keep(s[k]) THEN <<s[k]>> ELSE <<>>) \o from[k + 1]
    IN from[1]

----
\* In a proof, BY DEF X reveals the text of X_Meaning, where there is one.

LOCAL SelectSeq_Meaning(s, Keep(_)) ==
    LET upTo[k \in 0..Len(s)] ==
            IF k = 0 THEN <<>> ELSE IF Keep(s[k]) THEN Append(upTo[k - 1], s[k]) ELSE upTo[k - 1]
    IN upTo[Len(s)]
================================================================================
