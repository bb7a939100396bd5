----------------------- MODULE WellFoundedInductionTest ------------------------
EXTENDS WellFoundedInduction
Below == OpToRel(<, 1..2)
ASSUME Below = {<<1, 2>>} /\ SetLessThan(2, Below, 1..2) = {1}
ASSUME PreImage(LAMBDA n : 3 - n, 1..2, Below) = {<<2, 1>>}
ASSUME IsTransitivelyClosedOn(OpToRel(<, 1..3), 1..3) /\ ~IsTransitivelyClosedOn({<<1, 2>>, <<2, 3>>}, 1..3)
ASSUME TransitiveClosureOn({<<1, 2>>, <<2, 1>>}, 1..2) = (1..2) \X (1..2)
ASSUME LexPairOrdering(Below, Below, 1..2, 1..2) = LexProductOrdering(Below, 1..2, 2)
ASSUME << <<1, 2>>, <<2, 1>> >> \in LexProductOrdering(Below, 1..2, 2)
================================================================================
