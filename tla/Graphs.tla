-------------------------------- MODULE Graphs ---------------------------------
\* Directed graphs: records whose `node` is a set and whose `edge` is a set of
\* pairs <<from, to>>. Searches ignore an edge with an end outside `node`.
EXTENDS Naturals, Sequences, FiniteSets, SequencesExt, Relation

EmptyGraph == [node |-> {}, edge |-> {}]

\* Every graph whose nodes are exactly S.
Graphs(S) == [node : {S}, edge : SUBSET (S \X S)]

IsDirectedGraph(G) == DOMAIN G = {"node", "edge"} /\ \A e \in G.edge : e \in G.node \X G.node

\* A directed graph in which each edge has its reverse.
IsUndirectedGraph(G) == IsDirectedGraph(G) /\ \A e \in G.edge : <<e[2], e[1]>> \in G.edge

Transpose(G) == [node |-> G.node, edge |-> {<<e[2], e[1]>> : e \in G.edge}]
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
Path(G) ==
    {p \in Seq(G.node) : p # <<>> /\ \A i \in 1..(Len(p) - 1) : <<p[i], p[i + 1]>> \in G.edge}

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
    /\ \A e \in G.edge : (e[1] \in left /\ e[2] \in right) \/ (e[2] \in left /\ e[1] \in right)

----
\* In a proof, BY DEF X reveals the text of X_Meaning, where there is one.

LOCAL IsDirectedGraph_Meaning(G) ==
    G = [node |-> G.node, edge |-> G.edge] /\ G.edge \subseteq G.node \X G.node
LOCAL DirectedSubgraph_Meaning(G) ==
    {part \in [node : SUBSET G.node, edge : SUBSET (G.node \X G.node)] :
        IsDirectedGraph(part) /\ part.edge \subseteq G.edge}

LOCAL AllSuccessors_Meaning(G, S) == UNION {Successors(G, v) : v \in S}
LOCAL AllPredecessors_Meaning(G, S) == UNION {Predecessors(G, v) : v \in S}
LOCAL Roots_Meaning(G) == {v \in G.node : Predecessors(G, v) = {}}
LOCAL Leaves_Meaning(G) == {v \in G.node : Successors(G, v) = {}}

LOCAL SimplePath_Meaning(G) == {p \in Path(G) : \A i, j \in 1..Len(p) : p[i] = p[j] => i = j}
LOCAL AreConnectedIn_Meaning(from, to, G) == \E p \in Path(G) : p[1] = from /\ p[Len(p)] = to
LOCAL IsStronglyConnected_Meaning(G) == \A u, v \in G.node : AreConnectedIn(u, v, G)

LOCAL Reaches(G) ==
    TransitiveClosure([e \in G.node \X G.node |-> <<e[1], e[2]>> \in G.edge], G.node)
LOCAL Descendants_Meaning(G, v) == {to \in G.node : Reaches(G)[v, to]}
LOCAL Ancestors_Meaning(G, v) == {from \in G.node : Reaches(G)[from, v]}

\* through[inner] counts only the paths that pass through no node outside `inner`.
LOCAL ConnectionsIn_Meaning(G) ==
    LET through[inner \in SUBSET G.node] ==
            IF inner = {} THEN [u, v \in G.node |-> u = v \/ <<u, v>> \in G.edge]
            ELSE LET via == CHOOSE v \in inner : TRUE
                     known == through[inner \ {via}]
                 IN [u, v \in G.node |-> known[u, v] \/ (known[u, via] /\ known[via, v])]
    IN through[G.node]

LOCAL HasCycle_Meaning(G) ==
    \/ \E v \in G.node : <<v, v>> \in G.edge
    \/ \E u, v \in G.node : u # v /\ ConnectionsIn(G)[u, v] /\ ConnectionsIn(G)[v, u]

LOCAL IsTreeWithRoot_Meaning(G, root) ==
    /\ IsDirectedGraph(G)
    /\ root \in G.node
    /\ \A e \in G.edge : e[1] # root /\ \A other \in G.edge : e[1] = other[1] => e = other
    /\ \A v \in G.node : AreConnectedIn(v, root, G)
================================================================================
