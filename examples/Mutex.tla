---- MODULE Mutex ----
EXTENDS Naturals, FiniteSets
CONSTANT Clients
VARIABLES waiting, holders

Init == waiting = {} /\ holders = {}

Ask(c) == /\ c \notin waiting \cup holders
          /\ waiting' = waiting \cup {c}
          /\ UNCHANGED holders

Grant(c) == /\ c \in waiting /\ holders = {}
            /\ waiting' = waiting \ {c}
            /\ holders' = {c}

Release(c) == /\ c \in holders
              /\ holders' = holders \ {c}
              /\ UNCHANGED waiting

Next == \E c \in Clients : Ask(c) \/ Grant(c) \/ Release(c)

Exclusion == Cardinality(holders) <= 1
====
