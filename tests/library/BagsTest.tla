------------------------------- MODULE BagsTest --------------------------------
EXTENDS Bags, Naturals
Purse == (5 :> 2) @@ (10 :> 1)
ASSUME IsABag(Purse) /\ IsABag(EmptyBag) /\ ~IsABag(5 :> 0)
ASSUME ~IsABag({1, 2}) /\ ~IsABag(3) /\ ~IsABag(5 :> "many") /\ IsABag(<<2, 2^70>>)
ASSUME BagToSet(Purse) = {5, 10} /\ SetToBag({"a"}) = [a |-> 1] /\ SetToBag({}) = EmptyBag
ASSUME BagIn(5, Purse) /\ ~BagIn(6, Purse) /\ CopiesIn(5, Purse) = 2 /\ CopiesIn(6, Purse) = 0
ASSUME BagCardinality(Purse) = 3 /\ BagCardinality(EmptyBag) = 0
ASSUME Purse (+) SetToBag({5, 20}) = (5 :> 3) @@ (10 :> 1) @@ (20 :> 1)
ASSUME Purse (-) ((5 :> 1) @@ (10 :> 4) @@ (20 :> 1)) = 5 :> 1
ASSUME BagUnion({Purse, 10 :> 2}) = (5 :> 2) @@ (10 :> 3) /\ BagUnion({}) = EmptyBag
ASSUME (5 :> 2) \sqsubseteq Purse /\ ~((5 :> 3) \sqsubseteq Purse)
ASSUME SubBag(Purse) = {EmptyBag, 5 :> 1, 5 :> 2, 10 :> 1, SetToBag({5, 10}), Purse}
ASSUME BagOfAll(LAMBDA n : n % 5, Purse) = 0 :> 3
================================================================================
