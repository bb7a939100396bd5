------------------------------ MODULE GraphsTest -------------------------------
EXTENDS Graphs
Chain == [node |-> 1..3, edge |-> {<<1, 2>>, <<2, 3>>}]
Ring == GraphUnion(Chain, [node |-> {1, 3}, edge |-> {<<3, 1>>}])
Arrow == [node |-> 1..2, edge |-> {<<1, 2>>}]
ASSUME IsDirectedGraph(EmptyGraph) /\ ~IsDirectedGraph([node |-> {1}, edge |-> {<<1, 2>>}])
ASSUME Cardinality(Graphs(1..2)) = 16 /\ Arrow \in Graphs(1..2)
ASSUME IsUndirectedGraph(GraphUnion(Chain, Transpose(Chain))) /\ ~IsUndirectedGraph(Chain)
ASSUME Cardinality(DirectedSubgraph(Arrow)) = 5 /\ DirectedSubgraph(Arrow) \ UndirectedSubgraph(Arrow) = {Arrow}
ASSUME Successors(Chain, 1) = {2} /\ Predecessors(Chain, 1) = {}
ASSUME AllSuccessors(Chain, 1..3) = 2..3 /\ AllPredecessors(Chain, {3}) = {2}
ASSUME InDegree(Chain, 3) = 1 /\ OutDegree(Chain, 3) = 0 /\ Roots(Chain) = {1} /\ Leaves(Chain) = {3}
ASSUME <<1, 2, 3, 1>> \in Path(Ring) /\ <<2, 1>> \notin Path(Ring)
ASSUME SimplePath(Arrow) = {<<1>>, <<2>>, <<1, 2>>} /\ Cardinality(SimplePath(Ring)) = 9
ASSUME Descendants(Chain, 1) = 2..3 /\ Ancestors(Chain, 1) = {} /\ Ancestors(Ring, 1) = 1..3
ASSUME AreConnectedIn(1, 3, Chain) /\ AreConnectedIn(3, 3, Chain) /\ ~AreConnectedIn(3, 1, Chain)
ASSUME ConnectionsIn(Chain) = [u, v \in 1..3 |-> u =< v]
ASSUME IsStronglyConnected(Ring) /\ IsStronglyConnected(EmptyGraph) /\ ~IsStronglyConnected(Chain)
ASSUME HasCycle(Ring) /\ IsDag(Chain) /\ ~IsDag(Ring)
ASSUME IsTreeWithRoot(Chain, 3) /\ ~IsTreeWithRoot(Chain, 1)
ASSUME IsBipartiteWithPartitions(Chain, {1, 3}, {2}) /\ ~IsBipartiteWithPartitions(Ring, {1, 3}, {2})
================================================================================
