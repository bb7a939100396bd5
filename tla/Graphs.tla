-------------------------------- MODULE Graphs ---------------------------------
\* Directed graphs: records whose `node` is a set and whose `edge` is a set of
\* pairs <<from, to>>. Searches ignore an edge with an end outside `node`.
EXTENDS Naturals, Sequences, FiniteSets, SequencesExt, Relation

EmptyGraph == [node |-> {}, edge |-> {}]

\* Every graph whose nodes are exactly S.
Graphs(S) == [node : {S}, edge : SUBSET (S \X S)]

IsDirectedGraph(G) == DOMAIN G = {"node", "edge"} /\ \A e \in G.edge : e \in G.node \X G.node

\* A directed graph in which each edge has its reverse.
IsUndirectedGraph(G) == IsDirectedGraph(G) /\ \A e \in G.edge : Reverse(e) \in G.edge

Transpose(G) == [node |-> G.node, edge |-> {Reverse(e) : e \in G.edge}]
GraphUnion(G, H) == [node |-> G.node \cup H.node, edge |-> G.edge \cup H.edge]

DirectedSubgraph(G) ==
    UNION {[node : {S}, edge : SUBSET {e \in G.edge : e \in S \X S}] : S \in SUBSET G.node}
UndirectedSubgraph(G) == {part \in DirectedSubgraph(G) : IsUndirectedGraph(part)}

----
\* Neighbours

Successors(G, from) == {to \in G.node : <<from, to>> \in G.edge}
Predecessors(G, to) == {from \in G.node : <<from, to>> \in G.edge}
AllSuccessors(G, S) == {to \in G.node : \E from \in S : <<from, to>> \in G.edge}
AllPredecessors(G, S) == {from \in G.node : \E to \in S : <<from, to>> \in G.edge}

OutDegree(G, v) == Cardinality(Successors(G, v))
InDegree(G, v) == Cardinality(Predecessors(G, v))

Roots(G) == G.node \ AllSuccessors(G, G.node)
Leaves(G) == G.node \ AllPredecessors(G, G.node)

----
\* Paths

\* Infinite when there is a cycle, so it serves only to test membership.
Path(G) == {p \in Seq(G.node) : Len(p) > 0 /\ \A i \in 2..Len(p) : <<p[i - 1], p[i]>> \in G.edge}

\* The paths that visit no node twice.
SimplePath(G) ==
    LET RECURSIVE Grow(_)
        Grow(paths) ==
            IF paths = {} THEN {}
            ELSE paths \cup Grow(UNION {{Append(p, v) : v \in Successors(G, Last(p)) \ Range(p)} :
                                        p \in paths})
    IN Grow({<<v>> : v \in G.node})

\* What one or more applications of Step lead to from v, breadth first.
LOCAL Beyond(v, Step(_)) ==
    LET RECURSIVE Visit(_, _)
        Visit(seen, frontier) ==
            LET fresh == Step(frontier) \ seen
            IN IF fresh = {} THEN seen ELSE Visit(seen \cup fresh, fresh)
    IN Visit({}, {v})

\* A node is its own descendant, and ancestor, only when it lies on a cycle.
Descendants(G, v) == Beyond(v, LAMBDA S : AllSuccessors(G, S))
Ancestors(G, v) == Beyond(v, LAMBDA S : AllPredecessors(G, S))

AreConnectedIn(from, to, G) == from \in G.node /\ (from = to \/ to \in Descendants(G, from))

\* AreConnectedIn as a function on pairs of nodes.
ConnectionsIn(G) == ReflexiveTransitiveClosure([u, v \in G.node |-> <<u, v>> \in G.edge], G.node)

----
\* Shapes

IsStronglyConnected(G) ==
    \/ G.node = {}
    \/ LET hub == CHOOSE v \in G.node : TRUE
       IN G.node \ {hub} \subseteq Descendants(G, hub) \cap Ancestors(G, hub)

HasCycle(G) == \E v \in G.node : v \in Descendants(G, v)
IsDag(G) == IsDirectedGraph(G) /\ ~HasCycle(G)

\* Edges lead from child to parent.
IsTreeWithRoot(G, root) ==
    /\ IsDirectedGraph(G)
    /\ root \in G.node
    /\ \A v \in G.node : OutDegree(G, v) = IF v = root THEN 0 ELSE 1
    /\ Ancestors(G, root) = G.node \ {root}

\* Do the disjoint sets cover the nodes, with every edge crossing between them?
IsBipartiteWithPartitions(G, left, right) ==
    /\ left \cap right = {}
    /\ G.node \ left \subseteq right
    /\ \A e \in G.edge : e \in left \X right \/ e \in right \X left
================================================================================
