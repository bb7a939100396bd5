------------------------------ MODULE BagsExtTest ------------------------------
EXTENDS BagsExt, Bags, Naturals
Purse == (2 :> 2) @@ (5 :> 1)
ASSUME BagAdd(Purse, 5) = (2 :> 2) @@ (5 :> 2) /\ BagAdd(EmptyBag, 5) = 5 :> 1
ASSUME BagRemove(Purse, 2) = SetToBag({2, 5}) /\ BagRemove(Purse, 5) = 2 :> 2 /\ BagRemove(Purse, 9) = Purse
ASSUME BagRemoveAll(Purse, 2) = 5 :> 1
ASSUME FoldBag(LAMBDA number, digit : 10 * number + digit, 9, Purse) = 9225
ASSUME MapThenFoldBag(+, 0, LAMBDA n : n * n, LAMBDA S : CHOOSE n \in S : TRUE, Purse) = 33
ASSUME SumBag(Purse) = 9 /\ ProductBag(Purse) = 20 /\ ProductBag(EmptyBag) = 1
================================================================================
