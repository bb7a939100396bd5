//! A graph with labelled edges, which is what a search keeps to check liveness.

/// Nodes are numbered in the order of a breadth-first search. Edges may lead to nodes that have not
/// been added yet.
#[derive(Debug, Default)]
pub struct Graph {
    /// How many nodes are initial. Those come first.
    pub initial: usize,
    /// For each node, where its edges end in `edges`.
    pub(super) ends: Vec<usize>,
    pub(super) edges: Vec<Edge>,
}

/// A step from the node that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub target: u32,
    /// Stands for what is true of the step.
    pub label: u32,
}

impl Graph {
    /// Adds nodes, each given by the end of its share of `edges`.
    pub(super) fn append(
        &mut self,
        ends: impl Iterator<Item = usize>,
        edges: impl Iterator<Item = Edge>,
    ) {
        self.ends.extend(ends.map(|end| self.edges.len() + end));
        self.edges.extend(edges);
    }

    /// Adds a node, whose edges are those pushed since the node before.
    #[inline]
    pub(super) fn finish_node(&mut self) {
        self.ends.push(self.edges.len());
    }

    /// How many nodes there are.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The edges from a node.
    #[inline]
    pub fn edges(&self, node: u32) -> &[Edge] {
        let node = node as usize;
        let start = if node == 0 { 0 } else { self.ends[node - 1] };
        &self.edges[start..self.ends[node]]
    }
}
