---- MODULE Ring ----
\* Has each thing that a checkpoint must keep: a set stored as bits, every sort of value, symmetry and liveness.
EXTENDS Integers, Sequences, FiniteSets, TLC
CONSTANTS Nodes, Limit
VARIABLES posted, clock, log, scale
vars == <<posted, clock, log, scale>>

Init == posted = {} /\ clock = [n \in Nodes |-> 0] /\ log = <<>> /\ scale = [big |-> -(2 ^ 70), all |-> Nat, on |-> TRUE]

Tick(n) == /\ clock[n] < Limit
           /\ clock' = [clock EXCEPT ![n] = @ + 1]
           /\ UNCHANGED <<posted, log, scale>>
Post(n) == /\ ~\E note \in posted : note.from = n /\ note.at = clock[n]
           /\ posted' = posted \cup {[from |-> n, at |-> clock[n]]}
           /\ UNCHANGED <<clock, log, scale>>
\* Enabled only at the very start.
Open == /\ posted = {} /\ log = <<>> /\ \A n \in Nodes : clock[n] = 0
        /\ log' = Append(log, "opened") /\ scale' = [scale EXCEPT !.big = @ * 3]
        /\ UNCHANGED <<posted, clock>>
Idle == Limit < 0 /\ log' = <<"never">> /\ UNCHANGED <<posted, clock, scale>>

Next == Open \/ Idle \/ \E n \in Nodes : Tick(n) \/ Post(n)
Spec == Init /\ [][Next]_vars /\ WF_vars(Next)

Symmetry == Permutations(Nodes)
Sound == \A note \in posted : note.at <= clock[note.from]
AtFirst == (posted = {} /\ log = <<>> /\ \A n \in Nodes : clock[n] = 0) => scale.on
Few == Cardinality(posted) < 5
Ends == <>[](\A n \in Nodes : clock[n] = Limit)
Opens == <>(log # <<>>)
====
