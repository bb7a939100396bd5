------------------------------ MODULE Awkward ------------------------------
\* Every kind of value, and strings that mean something in DOT, Mermaid or ITF.
EXTENDS Integers, TLC
CONSTANT Node
VARIABLES mail, store

Text == "a\"b\\n\nc #1; <b> --> &lt; %%"

Init == /\ mail = {}
        /\ store = [big |-> -(2^30), none |-> <<>>, tagged |-> "#set" :> TRUE, keyed |-> <<1, Node>> :> {{}}]

Send(who) == /\ mail = {}
             /\ mail' = {[kind |-> Text, to |-> Node]}
             /\ UNCHANGED store

Take == \E m \in mail : store' = [store EXCEPT !.none = <<m.to>>] /\ UNCHANGED mail

Next == Send(Text) \/ Take

Untaken == store.none = <<>>
=============================================================================
