------------------------------- MODULE JsonTest --------------------------------
EXTENDS Json, TLC
ASSUME ToJson(7) = "7" /\ ToJson(FALSE) = "false" /\ ToJson("a\"b") = "\"a\\\"b\""
ASSUME ToJson(<<1, <<>>, {3, 2}>>) = "[1,[],[2,3]]"
ASSUME ToJson([k |-> <<"v">>]) = "{\"k\":[\"v\"]}" /\ ToJson(5 :> 6) = "{\"5\":6}"
ASSUME ToJsonArray({2, 1}) = "[1,2]" /\ ToJsonObject([k |-> 1]) = "{\"k\":1}"
================================================================================
