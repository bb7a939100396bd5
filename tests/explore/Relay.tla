------------------------------- MODULE Relay --------------------------------
\* Nodes ask for a token, and one of them is granted it.
EXTENDS Naturals, FiniteSets
CONSTANT Nodes
VARIABLES mail, phase, granted

Init == mail = {} /\ phase = [n \in Nodes |-> "idle"] /\ granted = 0

\* An idle node asks for the token.
Ask(n) ==
  /\ phase[n] = "idle"
  /\ phase' = [phase EXCEPT ![n] = "waiting"]
  /\ mail' = mail \cup {[kind |-> "ask", node |-> n]}
  /\ UNCHANGED granted

Grant ==
  (* The keeper answers one request, once. *)
  /\ granted = 0
  /\ \E m \in mail :
       /\ m.kind = "ask"
       /\ mail' = mail \cup {[kind |-> "grant", to |-> m.node]}
  /\ granted' = 1
  /\ UNCHANGED phase

Enter(n) ==
  /\ [kind |-> "grant", to |-> n] \in mail
  /\ phase' = [phase EXCEPT ![n] = "inside"]
  /\ UNCHANGED <<mail, granted>>

Next == Grant \/ \E n \in Nodes : Ask(n) \/ Enter(n)

Inside == {n \in Nodes : phase[n] = "inside"}
Exclusive == \A a, b \in Inside : a = b
OneGrant == Cardinality({m \in mail : m.kind = "grant"}) <= 1
Empty == Inside = {}
=============================================================================
