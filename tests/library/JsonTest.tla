------------------------------- MODULE JsonTest --------------------------------
EXTENDS Json, Naturals, TLC
ASSUME ToJson(7) = "7" /\ ToJson(FALSE) = "false" /\ ToJson("a\"b") = "\"a\\\"b\""
ASSUME ToJson(<<1, <<>>, {3, 2}>>) = "[1,[],[2,3]]"
ASSUME ToJson([k |-> <<"v">>]) = "{\"k\":[\"v\"]}" /\ ToJson(5 :> 6) = "{\"5\":6}"
ASSUME ToJsonArray({2, 1}) = "[1,2]" /\ ToJsonObject([k |-> 1]) = "{\"k\":1}"
ASSUME ToJsonArray(0 :> 6) = "{\"0\":6}"

\* TLC tells a sequence from a function on 1..n by how it is written.
Squares == [i \in 1..2 |-> i * i]
Passed(f) == ToJsonObject(f)
ASSUME ToJsonObject(<<1, 4>>) = "{\"0\":1,\"1\":4}" /\ ToJsonObject(<<>>) = "{}"
ASSUME ToJsonObject(Squares) = "[1,4]" /\ Passed(Squares) = "[1,4]"
ASSUME ToJsonObject([Squares EXCEPT ![2] = 0]) = "[1,0]"
ASSUME ToJsonObject(2 :> 4 @@ 1 :> 1) = "[1,4]" /\ ToJsonObject([i \in {} |-> i]) = "[]"
ASSUME ToJsonObject([i \in 2..3 |-> i]) = "{\"2\":2,\"3\":3}"
================================================================================
