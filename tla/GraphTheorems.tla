----------------------------- MODULE GraphTheorems -----------------------------
\* Facts about the operators of Graphs.
EXTENDS Graphs, Sequences

----
\* Paths

THEOREM SubPath ==
    ASSUME NEW G, NEW p \in Path(G), NEW from \in 1..Len(p), NEW to \in from..Len(p)
    PROVE SubSeq(p, from, to) \in Path(G)

THEOREM PathConcatenation ==
    ASSUME NEW G, NEW p \in Path(G), NEW onward \in Path(G), p[Len(p)] = onward[1]
    PROVE p \o Tail(onward) \in Path(G)

THEOREM ExistsPathIffExistsSimplePath ==
    ASSUME NEW G, NEW x \in G.node, NEW y \in G.node
    PROVE (\E p \in Path(G) : p[1] = x /\ p[Len(p)] = y) <=>
            (\E p \in SimplePath(G) : p[1] = x /\ p[Len(p)] = y)

THEOREM ConnectedReflexive == ASSUME NEW G, NEW x \in G.node PROVE AreConnectedIn(x, x, G)

THEOREM ConnectedTransitive ==
    ASSUME NEW G, NEW x \in G.node, NEW y \in G.node, NEW z \in G.node,
           AreConnectedIn(x, y, G), AreConnectedIn(y, z, G)
    PROVE AreConnectedIn(x, z, G)

----
\* From a graph to its transpose

THEOREM TransposeIsDirectedGraph ==
    ASSUME NEW G, IsDirectedGraph(G)
    PROVE IsDirectedGraph(Transpose(G))

THEOREM PathTranspose ==
    ASSUME NEW G, NEW p \in Path(G)
    PROVE Reverse(p) \in Path(Transpose(G))

THEOREM SimplePathTranspose ==
    ASSUME NEW G, NEW p \in SimplePath(G)
    PROVE Reverse(p) \in SimplePath(Transpose(G))

THEOREM AreConnectedInTranspose ==
    ASSUME NEW G, NEW x, NEW y, AreConnectedIn(x, y, G)
    PROVE AreConnectedIn(y, x, Transpose(G))

THEOREM IsStronglyConnectedTranspose ==
    ASSUME NEW G, IsStronglyConnected(G)
    PROVE IsStronglyConnected(Transpose(G))

----
\* From the transpose back

THEOREM TransposeTranspose ==
    ASSUME NEW G, IsDirectedGraph(G)
    PROVE Transpose(Transpose(G)) = G

THEOREM TransposePath ==
    ASSUME NEW G, IsDirectedGraph(G), NEW p \in Path(Transpose(G))
    PROVE Reverse(p) \in Path(G)

THEOREM TransposeSimplePath ==
    ASSUME NEW G, IsDirectedGraph(G), NEW p \in SimplePath(Transpose(G))
    PROVE Reverse(p) \in SimplePath(G)

THEOREM TransposeAreConnectedIn ==
    ASSUME NEW G, NEW x, NEW y, IsDirectedGraph(G), AreConnectedIn(x, y, Transpose(G))
    PROVE AreConnectedIn(y, x, G)

THEOREM TransposeIsStronglyConnected ==
    ASSUME NEW G, IsDirectedGraph(G), IsStronglyConnected(Transpose(G))
    PROVE IsStronglyConnected(G)

----
\* Trees have no cycles

THEOREM TreeIrreflexive ==
    ASSUME NEW G, NEW root, IsTreeWithRoot(G, root), NEW x \in G.node
    PROVE <<x, x>> \notin G.edge

THEOREM TreeConnectedAntisymmetric ==
    ASSUME NEW G, NEW root, IsTreeWithRoot(G, root), NEW x \in G.node, NEW y \in G.node,
           AreConnectedIn(x, y, G), AreConnectedIn(y, x, G)
    PROVE x = y

THEOREM TreeSimplePath ==
    ASSUME NEW G, NEW root, IsTreeWithRoot(G, root), NEW p \in Path(G)
    PROVE p \in SimplePath(G)

\* Any non-empty set of nodes has one whose parent is not in it.
THEOREM TreeAcyclic ==
    ASSUME NEW G, NEW root, IsTreeWithRoot(G, root), NEW part \in SUBSET G.node, part # {}
    PROVE \E top \in part : \A e \in G.edge : e[1] = top => e[2] \notin part

----
\* Growing and pruning a tree, whose edges lead to the root

THEOREM SingletonIsTreeWithRoot ==
    ASSUME NEW root
    PROVE IsTreeWithRoot([node |-> {root}, edge |-> {}], root)

THEOREM AddLeafToTree ==
    ASSUME NEW G, NEW root, NEW x, NEW y, IsTreeWithRoot(G, root), x \notin G.node, y \in G.node
    PROVE IsTreeWithRoot([node |-> G.node \cup {x}, edge |-> G.edge \cup {<<x, y>>}], root)

THEOREM AttachTree ==
    ASSUME NEW G, NEW root, IsTreeWithRoot(G, root), NEW y \in G.node,
           NEW H, NEW x, IsTreeWithRoot(H, x), G.node \cap H.node = {}
    PROVE IsTreeWithRoot([node |-> G.node \cup H.node,
                          edge |-> G.edge \cup H.edge \cup {<<x, y>>}], root)

THEOREM RemoveLeafFromTree ==
    ASSUME NEW G, NEW root, IsTreeWithRoot(G, root),
           NEW x \in G.node, Predecessors(G, x) = {}, NEW y \in G.node, <<x, y>> \in G.edge
    PROVE IsTreeWithRoot([node |-> G.node \ {x}, edge |-> G.edge \ {<<x, y>>}], root)

THEOREM RemoveSubtree ==
    ASSUME NEW G, NEW root, IsTreeWithRoot(G, root), NEW cut \in G.node \ {root}
    PROVE LET kept == G.node \ {x \in G.node : AreConnectedIn(x, cut, G)}
          IN IsTreeWithRoot([node |-> kept, edge |-> G.edge \cap (kept \X kept)], root)

----
\* The same for a tree whose edges lead away from the root

THEOREM SingletonIsTransposedTreeWithRoot ==
    ASSUME NEW root
    PROVE IsTreeWithRoot(Transpose([node |-> {root}, edge |-> {}]), root)

THEOREM AddLeafToTransposedTree ==
    ASSUME NEW G, NEW root, NEW x, NEW y, IsDirectedGraph(G), IsTreeWithRoot(Transpose(G), root),
           x \notin G.node, y \in G.node
    PROVE IsTreeWithRoot(Transpose([node |-> G.node \cup {x},
                                    edge |-> G.edge \cup {<<y, x>>}]), root)

THEOREM AttachTransposedTree ==
    ASSUME NEW G, NEW root, IsDirectedGraph(G), IsTreeWithRoot(Transpose(G), root),
           NEW H, NEW x, IsDirectedGraph(H), IsTreeWithRoot(Transpose(H), x),
           G.node \cap H.node = {}, NEW y \in G.node
    PROVE IsTreeWithRoot(Transpose([node |-> G.node \cup H.node,
                                    edge |-> G.edge \cup H.edge \cup {<<y, x>>}]), root)

THEOREM RemoveLeafFromTransposedTree ==
    ASSUME NEW G, IsDirectedGraph(G), NEW root, IsTreeWithRoot(Transpose(G), root),
           NEW x \in G.node, Successors(G, x) = {}, NEW y \in G.node, <<y, x>> \in G.edge
    PROVE IsTreeWithRoot(Transpose([node |-> G.node \ {x}, edge |-> G.edge \ {<<y, x>>}]), root)

THEOREM RemoveTransposedSubtree ==
    ASSUME NEW G, NEW root, IsDirectedGraph(G), IsTreeWithRoot(Transpose(G), root),
           NEW cut \in G.node \ {root}
    PROVE LET kept == G.node \ {x \in G.node : AreConnectedIn(cut, x, G)}
          IN IsTreeWithRoot(Transpose([node |-> kept, edge |-> G.edge \cap (kept \X kept)]), root)
================================================================================
