----------------------------- MODULE SequencesTest -----------------------------
EXTENDS Naturals, Sequences
ASSUME <<>> \in Seq({}) /\ <<4, 4>> \in Seq(Nat) /\ <<4, 5>> \notin Seq({4})
ASSUME Len(<<>>) = 0 /\ Len([i \in 1..3 |-> 0]) = 3
ASSUME <<7>> \o <<>> \o <<8, 9>> = <<7, 8, 9>>
ASSUME Append(<<7>>, 8) = <<7, 8>>
ASSUME Head(<<7, 8>>) = 7 /\ Tail(<<7, 8>>) = <<8>> /\ Tail(<<7>>) = <<>>
ASSUME SubSeq(<<7, 8, 9>>, 2, 3) = <<8, 9>> /\ SubSeq(<<7>>, 5, 4) = <<>>
ASSUME SelectSeq(<<9, 2, 7, 4>>, LAMBDA n : n > 3) = <<9, 7, 4>>
ASSUME Len("oak") = 3 /\ "oa" \o "k" = "oak" /\ Tail("oak") = "ak"
ASSUME SubSeq("oak", 2, 2) = "a" /\ SubSeq("oak", 1, 0) = "" /\ SubSeq("oak", 4, 3) = ""
================================================================================
