-------------------------- MODULE DyadicRationalsTest --------------------------
EXTENDS DyadicRationals
Quarter == Half(Half(One))
ASSUME Quarter = [num |-> 1, den |-> 4] /\ Half(Zero) = Zero
ASSUME Add(Quarter, Quarter) = Half(One) /\ Add(Zero, Quarter) = Quarter /\ Add(Quarter, Zero) = Quarter
ASSUME IsDyadicRational(Quarter) /\ ~IsDyadicRational([num |-> 1, den |-> 6])
ASSUME PrettyPrint(Add(One, Quarter)) = "5/4" /\ PrettyPrint(One) = "1" /\ PrettyPrint(Zero) = "0"
================================================================================
