--------------------------- MODULE VectorClocksTest ----------------------------
EXTENDS VectorClocks
Ask == [at |-> "client", clock |-> [client |-> 1]]
Answer == [at |-> "server", clock |-> [client |-> 1, server |-> 1]]
Thank == [at |-> "client", clock |-> [client |-> 2, server |-> 1]]
ClockOf(entry) == entry.clock
ASSUME IsCausalOrder(<<Ask, Answer, Thank>>, ClockOf) /\ ~IsCausalOrder(<<Ask, Thank, Answer>>, ClockOf)
ASSUME CausalOrder(<<Thank, Answer, Ask>>, ClockOf, LAMBDA entry : entry.at, LAMBDA clock : DOMAIN clock)
         = <<Ask, Answer, Thank>>
================================================================================
