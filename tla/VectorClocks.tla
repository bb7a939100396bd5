----------------------------- MODULE VectorClocks ------------------------------
\* Ordering a log whose entries carry vector clocks: functions from nodes to
\* counts of events, in which an absent node counts as 0.
EXTENDS Naturals, Sequences, Functions
LOCAL INSTANCE SequencesExt

\* Is each entry ahead of every earlier one on at least one node?
IsCausalOrder(log, Clock(_)) ==
    LET At(clock, node) == IF node \in DOMAIN clock THEN clock[node] ELSE 0
        Ahead(late, early) == \E node \in DOMAIN late : late[node] > At(early, node)
    IN \A i \in 1..Len(log) : \A j \in (i + 1)..Len(log) : Ahead(Clock(log[j]), Clock(log[i]))

\* The log rearranged so that causes come first. Node(entry) is where the entry
\* happened, and Keys(clock) are the nodes that a clock speaks of. The nodes
\* take turns, each emitting its next entry once all that it has seen is out.
CausalOrder(log, Clock(_), Node(_), Keys(_)) ==
    LET nodes == {Node(log[i]) : i \in DOMAIN log}
        queue == [node \in nodes |->
                    SortSeq(SelectSeq(log, LAMBDA entry : Node(entry) = node),
                            LAMBDA a, b : Clock(a)[node] < Clock(b)[node])]
        Turn(node, state) ==
            LET entry == queue[node][state.sent[node] + 1]
                clock == Clock(entry)
            IN IF /\ state.sent[node] < Len(queue[node])
                  /\ \A other \in Keys(clock) \ {node} : clock[other] =< state.sent[other]
               THEN [state EXCEPT !.out = Append(@, entry), !.sent[node] = @ + 1]
               ELSE state
        start == [out |-> <<>>, sent |-> [node \in nodes |-> 0]]
    IN FoldSet(LAMBDA round, state : FoldSet(Turn, state, nodes), start, DOMAIN log).out
================================================================================
