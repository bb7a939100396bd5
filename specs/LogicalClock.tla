---------------------------- MODULE LogicalClock -----------------------------
(* Lamport's logical clocks for two processes, 0 and 1, that share memory. Each
   counts its events, so that an event is numbered higher than those that could
   have caused it. *)
EXTENDS Naturals

VARIABLE c  \* c[p] is the reading of the clock of process p.

Max(S) == CHOOSE e \in S : \A f \in S : e >= f

Init == c = [p \in {0, 1} |-> 0]

\* Process p does something on its own, and its clock ticks.
LocalEvent(p) == c' = [c EXCEPT ![p] = c[p] + 1]

\* Process p hears from the other, and its clock jumps past both readings.
ReceiveEvent(p) == c' = [c EXCEPT ![p] = Max({c[p], c[1 - p]}) + 1]

Next == \E p \in {0, 1} : LocalEvent(p) \/ ReceiveEvent(p)

Spec == Init /\ [][Next]_<<c>>

\* Both readings are natural numbers.
TypeOK == c \in [{0, 1} -> Nat]

THEOREM Inv == Spec => []TypeOK

\* The clocks never stop, so a search needs a place to give up.
Bounded == \A p \in {0, 1} : c[p] <= 5
==============================================================================
