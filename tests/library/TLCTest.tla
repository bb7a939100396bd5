-------------------------------- MODULE TLCTest --------------------------------
EXTENDS TLC, Integers
ASSUME (1 :> "a") = <<"a">> /\ ("a" :> 1) = [a |-> 1]
ASSUME [a |-> 1, b |-> 2] @@ [b |-> 3, c |-> 4] = [a |-> 1, b |-> 2, c |-> 4]
ASSUME Permutations({1, 2}) = {<<1, 2>>, <<2, 1>>} /\ Permutations({}) = {<<>>}
ASSUME SortSeq(<<3, 1, 3, 2>>, <) = <<1, 2, 3, 3>> /\ SortSeq(<<>>, <) = <<>>
\* A strict order keeps ties in place; a reflexive one reverses them.
ASSUME SortSeq(<<21, 12, 11>>, LAMBDA a, b : a \div 10 < b \div 10) = <<12, 11, 21>>
ASSUME SortSeq(<<21, 12, 11>>, LAMBDA a, b : a \div 10 =< b \div 10) = <<11, 12, 21>>
ASSUME Assert(1 < 2, "unreachable") /\ TLCEval(1 + 1) = 2
ASSUME RandomElement(1..5) \in 1..5
ASSUME 3 \in Any /\ "three" \in Any
ASSUME JavaTime \in Nat
ASSUME TLCSet(4, "kept") /\ TLCGet(4) = "kept"
ASSUME ToString(-12) = "-12" /\ ToString(TRUE) = "TRUE" /\ ToString("a") = "\"a\""
ASSUME ToString(<<1, {2, 3}>>) = "<<1, {2, 3}>>" /\ ToString([a |-> 1]) = "[a |-> 1]"
================================================================================
