---- MODULE Auction ----
\* Bidders outbid each other until the auctioneer closes. Amounts may be negative: a lot can be a liability.
EXTENDS Integers, FiniteSets
VARIABLES log, open

Record(entries) == log' = log \cup entries

Bidders == {"ann", "bob"}
Amounts == -2..0
Max(S) == CHOOSE x \in S : \A y \in S : x >= y

BidsOf(b) == {e \in log : e.kind = "bid" /\ e.by = b}
HasLeft(b) == \E e \in log : e.kind = "leave" /\ e.by = b

Bid(b) == \E n \in Amounts : /\ open /\ ~HasLeft(b)
                             /\ \A e \in log : e.kind = "bid" => n > e.amount
                             /\ Cardinality(BidsOf(b)) < 2
                             /\ Record({[kind |-> "bid", by |-> b, amount |-> n]})
                             /\ UNCHANGED open

Leave(b) == /\ BidsOf(b) # {} => \/ ~open
                                 \/ Max({e.amount : e \in BidsOf(b)}) < 0
            /\ Record({[kind |-> "leave", by |-> b]})
            /\ UNCHANGED open

Close == /\ \E e \in log : e.kind = "leave" /\ open
         /\ open' = FALSE
         /\ UNCHANGED log

Init == log = {} /\ open = TRUE
Next == Close \/ \E b \in Bidders : Bid(b) \/ Leave(b)
Spec == Init /\ [][Next]_<<log, open>>
====
