------------------------- MODULE UndirectedGraphsTest --------------------------
EXTENDS UndirectedGraphs, FiniteSets
Islands == [node |-> {1, 2, 3, 4}, edge |-> {{1, 3}, {3, 4}, {2}}]
Link == [node |-> {1, 2}, edge |-> {{1, 2}}]
ASSUME IsUndirectedGraph(Islands) /\ ~IsUndirectedGraph([node |-> {1}, edge |-> {{1, 2}}])
ASSUME IsLoopFreeUndirectedGraph(Link) /\ ~IsLoopFreeUndirectedGraph(Islands)
ASSUME Cardinality(UndirectedGraphs({1, 2})) = 8 /\ Cardinality(UndirectedSubgraph(Link)) = 5
ASSUME <<4, 3, 4>> \in Path(Islands) /\ <<1, 4>> \notin Path(Islands)
ASSUME SimplePath(Link) = {<<1>>, <<2>>, <<1, 2>>, <<2, 1>>}
ASSUME ConnectedComponents(Islands) = {{1, 3, 4}, {2}}
ASSUME AreConnectedIn(4, 1, Islands) /\ ~AreConnectedIn(1, 2, Islands)
ASSUME IsStronglyConnected(Link) /\ ~IsStronglyConnected(Islands)
================================================================================
