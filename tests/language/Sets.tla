---- MODULE Sets ----
\* Sets that are infinite, or too large to list, can still be asked about.
EXTENDS Integers, Sequences, FiniteSets

Positive == {n \in Int : n > 0}
ASSUME 3 \in Positive /\ 0 \notin Positive /\ <<1, 2>> \in Seq(Positive) /\ <<1, 0>> \notin Seq(Nat \ {0})
ASSUME [a |-> {1}, b |-> "x"] \in [a : SUBSET Nat, b : STRING] /\ [a |-> 1] \notin [a : Nat, b : Nat]
ASSUME [data |-> "x", type |-> "b"] \notin [type : {"a"}, data : Nat]
ASSUME "none" \in Nat \cup {"none"} /\ "some" \notin Nat \cup {"none"}
ASSUME [i \in 1..50 |-> i] \in [1..50 -> 1..50] /\ <<1>> \notin [Nat -> Nat]
ASSUME <<1, 1>> \in UNION {[1..n -> Nat] : n \in 0..3}
ASSUME \A k \in 1..2 : <<k>> \in UNION {[1..1 -> {m \in 1..5 : m = n}] : n \in {k, 4}}
ASSUME {1, 5} \cap Nat = {1, 5} /\ Nat \cap {-1, 5} = {5} /\ {-1, 5} \ Nat = {-1}
ASSUME Cardinality(SUBSET (1..100)) = 2^100 /\ Cardinality([1..30 -> 1..30]) = 30^30
ASSUME IsFiniteSet(1..(10^15)) /\ ~IsFiniteSet(Nat \ {0}) /\ IsFiniteSet(Seq({})) /\ Nat # {}
ASSUME (CHOOSE n \in 0..(10^15) : n * n > 50) = 8
ASSUME \E S \in SUBSET (1..60) : 2 \in S
ASSUME <<Nat, Seq(Int)>>[2] = Seq(Int) /\ Nat # Int /\ 1..3 \subseteq Nat /\ Nat \subseteq Int

\* Enough temporaries for the loop to end some while a LET from outside it is in use.
ASSUME \A k \in {1} : LET late == <<k, {k}>> IN \A n \in 1..40000 : n > 20 => <<n, n, n, n, late>>[5] = <<1, {1}>>
====
