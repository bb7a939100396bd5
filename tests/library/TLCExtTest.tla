------------------------------ MODULE TLCExtTest -------------------------------
EXTENDS TLCExt, TLC, Integers
ASSUME AssertEq(2 + 2, 4)
ASSUME ~AssertError("nothing fails here", 1 + 1)
ASSUME {AssertError("a long list is no error", {<<S>> : S \in {SUBSET (1..9)}})} = {FALSE}
ASSUME TLCNoOp(5) = 5 /\ TLCCache(2 + 3, "five") = 5
ASSUME TLCGetOrDefault(8, "unset") = "unset"
ASSUME TLCGetAndSet(9, +, 5, 100) = 100 /\ TLCGetOrDefault(9, 0) = 105
ASSUME ToString(TLCModelValue("north")) = "north" /\ TLCModelValue("north") # TLCModelValue("south")
ASSUME TLCFP({1, 2}) = TLCFP({2, 1}) /\ TLCFP("a") \in Int
================================================================================
