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
Path(G) == {p \in Seq(G.node) : p # <<>> /\ \A i \in 1..(Len(p) - 1) : {p[i], p[i + 1]} \in G.edge}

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
IsStronglyConnected(G) == ConnectedComponents(G) = {G.node}

----
\* In a proof, BY DEF X reveals the text of X_Meaning, where there is one.

LOCAL IsUndirectedGraph_Meaning(G) ==
    /\ G = [node |-> G.node, edge |-> G.edge]
    /\ \A e \in G.edge : \E u, v \in G.node : e = {u, v}
LOCAL IsLoopFreeUndirectedGraph_Meaning(G) ==
    /\ G = [node |-> G.node, edge |-> G.edge]
    /\ \A e \in G.edge : \E u, v \in G.node : u # v /\ e = {u, v}
LOCAL UndirectedSubgraph_Meaning(G) ==
    {part \in [node : SUBSET G.node, edge : SUBSET G.edge] : IsUndirectedGraph(part)}

LOCAL SimplePath_Meaning(G) == {p \in Path(G) : \A i, j \in 1..Len(p) : p[i] = p[j] => i = j}
LOCAL AreConnectedIn_Meaning(u, v, G) == \E p \in Path(G) : p[1] = u /\ p[Len(p)] = v

\* The largest sets in which any two nodes are joined by a path that stays inside.
LOCAL ConnectedComponents_Meaning(G) ==
    LET Joins(p, u, v) ==
            /\ p # <<>>
            /\ p[1] = u
            /\ p[Len(p)] = v
            /\ \A i \in 1..(Len(p) - 1) : {p[i], p[i + 1]} \in G.edge
        IsJoined(S) == S # {} /\ \A u, v \in S : \E p \in Seq(S) : Joins(p, u, v)
    IN {S \in SUBSET G.node :
            IsJoined(S) /\ \A T \in SUBSET G.node : S \subseteq T /\ S # T => ~IsJoined(T)}
================================================================================
