----------------------------- MODULE ApalacheTest ------------------------------
EXTENDS Apalache, Naturals
Push(number, digit) == 10 * number + digit
ASSUME (2 := 1 + 1) /\ Skolem(TRUE) /\ ConstCardinality(TRUE) /\ Expand({1}) = {1}
ASSUME Guess({4, 5}) \in {4, 5}
ASSUME SetAsFun({<<"a", 1>>, <<"b", 2>>}) = [a |-> 1, b |-> 2]
ASSUME MkSeq(3, LAMBDA i : i * i) = <<1, 4, 9>> /\ FunAsSeq([i \in 1..5 |-> 2 * i], 2, 5) = <<2, 4>>
ASSUME ApaFoldSet(Push, 9, 1..3) = 9123 /\ ApaFoldSeqLeft(Push, 9, <<3, 1>>) = 931
ASSUME Repeat(Push, 3, 9) = 9123 /\ Repeat(Push, 0, 9) = 9
================================================================================
