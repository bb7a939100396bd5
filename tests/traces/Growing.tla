------------------------------ MODULE Growing ------------------------------
\* Functions whose domains pass through {} and 1..n, at several depths.
\* growing-0.1.itf.json is the trace that tlars 0.1 wrote for Short.
EXTENDS Naturals, Sequences, TLC
VARIABLES slots, names, log, nested, pair

Init == /\ slots = <<>>
        /\ names = <<>>
        /\ log = <<>>
        /\ nested = [all |-> {}, first |-> <<>>]
        /\ pair = <<[size |-> 0], <<>> >>

Next == /\ slots' = slots @@ (2 * Len(log) + 1 :> TRUE)
        /\ names' = names @@ ("n" \o ToString(Len(log)) :> TRUE)
        /\ log' = Append(log, slots')
        /\ nested' = [all |-> nested.all \cup {slots'}, first |-> <<TRUE>>]
        /\ pair' = <<[size |-> Len(log')], Append(pair[2], TRUE)>>

Short == Len(log) < 2
=============================================================================
