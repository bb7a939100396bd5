----------------------------- MODULE FunctionsTest -----------------------------
EXTENDS Functions
Ages == [ann |-> 30, bob |-> 8, cat |-> 30]
Digits(digit, number) == 10 * number + digit
ASSUME Range(Ages) = {8, 30} /\ Range(<<>>) = {}
ASSUME Restrict(Ages, {"bob"}) = [bob |-> 8]
ASSUME RestrictDomain(Ages, LAMBDA name : name = "cat") = [cat |-> 30]
ASSUME RestrictValues(Ages, LAMBDA age : age > 17) = [ann |-> 30, cat |-> 30]
ASSUME IsRestriction([bob |-> 8], Ages) /\ ~IsRestriction([bob |-> 9], Ages) /\ ~IsRestriction([dan |-> 8], Ages)
ASSUME Pointwise(<<5, 6>>, <<1, 3, 9>>, -) = <<4, 3>>
ASSUME Inverse(<<2, 3, 1>>, 1..3, 1..4) = <<3, 1, 2, 1>> /\ AntiFunction(<<2, 3, 1>>) = <<3, 1, 2>>
ASSUME IsInjective(<<>>) /\ IsInjective(<<4, 5>>) /\ ~IsInjective(<<4, 5, 4>>)
ASSUME Injection({1}, {7, 8}) = {<<7>>, <<8>>} /\ Surjection(1..2, {7}) = {<<7, 7>>}
ASSUME Bijection(1..2, {7, 8}) = {<<7, 8>>, <<8, 7>>}
ASSUME ExistsInjection(1..2, 1..3) /\ ~ExistsSurjection(1..2, 1..3) /\ ExistsBijection(1..2, 3..4)
ASSUME FoldFunction(Digits, 9, <<3, 1, 2>>) = 9312 /\ FoldFunctionOnSet(Digits, 0, <<3, 1, 2>>, {1, 3}) = 32
ASSUME SumFunction(Ages) = 68 /\ SumFunctionOnSet(Ages, {"ann", "bob"}) = 38
================================================================================
