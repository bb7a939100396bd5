---- MODULE Values ----
\* Equal values have one form, and one order.
EXTENDS Integers, Sequences, FiniteSets, TLC

ASSUME 1..3 = {3, 2, 1, 1} /\ 5..2 = {}
ASSUME [i \in 1..2 |-> i * i] = <<1, 4>> /\ [k \in {"a"} |-> 1] = [a |-> 1]
ASSUME Cardinality({<<>>, [i \in {} |-> 0], [i \in 3..1 |-> 1]}) = 1
ASSUME [{1} -> {}] = [a : {}] /\ [{} -> {}] = {<<>>} /\ [1..2 -> {0}] = {0} \X {0}
ASSUME (2 :> "b" @@ 1 :> "a" @@ 2 :> "c") = <<"a", "b">>
ASSUME [<<1, 2>> EXCEPT ![1] = @ + 1, ![1] = @ * 5, ![7] = 1 \div 0] = <<10, 2>>
ASSUME [[a |-> <<1, [b |-> 2]>>] EXCEPT !.a[2].b = @ + 1].a[2] = [b |-> 3]

ASSUME 2^64 = 18446744073709551616 /\ (2^64 + 1) - 2^64 = 1 /\ {2^61 \div 2} = {2^60}
ASSUME -(2^70) < -1 /\ (-(2^70) - 1) % 2 = 1 /\ (-7) \div 2 = -4 /\ (-7) % 2 = 1
ASSUME 2^60 - 1 + 1 = 2^60 /\ Cardinality((2^80)..(2^80 + 2)) = 3 /\ (2^80 + 1) \in {n : n \in (2^80)..(2^80 + 2)}
ASSUME (-1)^(2^40 + 1) = -1

First(S) == CHOOSE x \in S : TRUE
ASSUME First({3, -2, 2^70}) = -2 /\ First({"b", "ab", "abcdefghij"}) = "ab" /\ First(BOOLEAN) = FALSE
ASSUME First({"abcdefghz", "abcdefghb"}) = "abcdefghb"
ASSUME First({{1, 2}, {3}}) = {3} /\ First({<<2>>, <<1, 1>>}) = <<2>>
ASSUME First({[b |-> 0, a |-> 2], [b |-> 1, a |-> 1]}).a = 1
ASSUME (CHOOSE S \in SUBSET (1..3) : Cardinality(S) = 2 /\ 3 \in S) = {1, 3}

None == CHOOSE v : v \notin {1, 2}
Nothing == CHOOSE w : ~(w \in {2, 1})
ASSUME None \notin {1, 2} /\ None # "None" /\ None = Nothing /\ None \notin Nat

ASSUME ToString([b |-> {"q\"\\"}, a |-> <<TRUE>>]) = "[a |-> <<TRUE>>, b |-> {\"q\\\"\\\\\"}]"
ASSUME Len("abc") = 3 /\ "ab" \o "c" = "abc" /\ SubSeq("abc", 2, 3) = "bc"
====
