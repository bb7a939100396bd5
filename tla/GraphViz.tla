------------------------------- MODULE GraphViz --------------------------------
\* Drawing the graphs of the module Graphs.
LOCAL INSTANCE SequencesExt

\* G in the DOT language, its nodes numbered from 1 in ascending order.
DotDiGraph(G, NodeLabel(_), EdgeLabel(_)) ==
    LET order == SetToSeq(G.node)
        Id(v) == ToString(SelectInSeq(order, LAMBDA other : other = v))
        Labelled(label) == "[label=" \o ToString(label) \o "];"
        AddNode(v, text) == text \o Id(v) \o Labelled(NodeLabel(v))
        AddEdge(e, text) == text \o Id(e[1]) \o "->" \o Id(e[2]) \o Labelled(EdgeLabel(e))
    IN FoldSet(AddEdge, FoldSet(AddNode, "digraph MyGraph {", G.node), G.edge) \o "}"
================================================================================
