--------------------------- MODULE UndirectedGraphs ----------------------------
\* Undirected graphs: records whose `node` is a set and whose `edge` is a set of
\* sets {u, v}. Searches ignore an edge with an end outside `node`.
LOCAL INSTANCE FiniteSetsExt
LOCAL INSTANCE Sequences

\* Every graph whose nodes are exactly S.
UndirectedGraphs(S) == [node : {S}, edge : SUBSET {{u, v} : u, v \in S}]

LOCAL IsEdgeOn(e, S) == e \subseteq S /\ Cardinality(e) \in {1, 2}

IsUndirectedGraph(G) == DOMAIN G = {"node", "edge"} /\ \A e \in G.edge : IsEdgeOn(e, G.node)
IsLoopFreeUndirectedGraph(G) == IsUndirectedGraph(G) /\ \A e \in G.edge : Cardinality(e) = 2

UndirectedSubgraph(G) ==
    UNION {[node : {S}, edge : SUBSET {e \in G.edge : IsEdgeOn(e, S)}] : S \in SUBSET G.node}

\* Infinite when there is an edge, so it serves only to test membership.
Path(G) == {p \in Seq(G.node) : Len(p) > 0 /\ \A i \in 2..Len(p) : {p[i - 1], p[i]} \in G.edge}

\* The paths that visit no node twice.
SimplePath(G) ==
    LET Onward(p) == {v \in G.node \ Range(p) : {p[Len(p)], v} \in G.edge}
        RECURSIVE Grow(_)
        Grow(paths) ==
            IF paths = {} THEN {}
            ELSE paths \cup Grow(UNION {{Append(p, v) : v \in Onward(p)} : p \in paths})
    IN Grow({<<v>> : v \in G.node})

\* Each node starts alone, and each edge merges the components that it touches.
ConnectedComponents(G) ==
    LET Merge(e, parts) ==
            LET touched == {part \in parts : part \cap e # {}}
            IN (parts \ touched) \cup {UNION touched}
    IN FoldSet(Merge, {{v} : v \in G.node}, {e \in G.edge : IsEdgeOn(e, G.node)})

AreConnectedIn(u, v, G) == \E part \in ConnectedComponents(G) : u \in part /\ v \in part

\* The graph without nodes is not connected.
IsStronglyConnected(G) == Cardinality(ConnectedComponents(G)) = 1
================================================================================
