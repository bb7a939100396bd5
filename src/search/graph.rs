//! A graph with labelled edges, and its strongly connected components.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub target: u32,
    pub label: u32,
}

/// Nodes are numbered in the order of a breadth-first search, from the first `initial`.
#[derive(Debug, Default)]
pub struct Graph {
    pub initial: usize,
    pub(super) ends: Vec<usize>,
    pub(super) edges: Vec<Edge>,
}

impl Graph {
    /// Adds nodes, each with the end of its share of `edges`.
    pub(super) fn append(
        &mut self,
        ends: impl Iterator<Item = usize>,
        edges: impl Iterator<Item = Edge>,
    ) {
        self.ends.extend(ends.map(|end| self.edges.len() + end));
        self.edges.extend(edges);
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn edges(&self, node: u32) -> &[Edge] {
        &self.edges
            [if node == 0 { 0 } else { self.ends[node as usize - 1] }..self.ends[node as usize]]
    }
}

/// Tarjan's algorithm, without recursion, with room that is reused from one call to the next.
pub(super) struct Components {
    /// When each node was reached; [`DONE`] for those outside the part being split.
    reached: Vec<u32>,
    stack: Vec<u32>,
    /// Nodes being explored, with the next edge to try and the earliest node known to be reachable.
    path: Vec<(u32, usize, u32)>,
}

const NEW: u32 = 0;
const DONE: u32 = u32::MAX;

impl Components {
    pub fn new(graph: &Graph) -> Components {
        Components {
            reached: vec![DONE; graph.len()],
            stack: Vec::new(),
            path: Vec::new(),
        }
    }

    /// Calls `found` with each component of the part of the graph that has these nodes and the
    /// allowed edges.
    pub fn split(
        &mut self,
        graph: &Graph,
        nodes: &[u32],
        allowed: impl Fn(Edge) -> bool,
        mut found: impl FnMut(&[u32]),
    ) {
        nodes.iter().for_each(|&node| self.reached[node as usize] = NEW);
        let mut clock = NEW;
        for &root in nodes {
            let mut entering = Some(root).filter(|&root| self.reached[root as usize] == NEW);
            loop {
                if let Some(node) = entering.take() {
                    clock += 1;
                    self.reached[node as usize] = clock;
                    self.stack.push(node);
                    self.path.push((node, 0, clock));
                }

                let Some((node, tried, low)) = self.path.last_mut() else { break };
                for &edge in &graph.edges(*node)[*tried..] {
                    *tried += 1;
                    match self.reached[edge.target as usize] {
                        _ if !allowed(edge) => {}
                        NEW => {
                            entering = Some(edge.target);
                            break;
                        }
                        time => *low = time.min(*low),
                    }
                }

                if entering.is_none() {
                    self.leave(&mut found);
                }
            }
        }
    }

    fn leave(&mut self, found: &mut impl FnMut(&[u32])) {
        let Some((node, _, low)) = self.path.pop() else { return };
        if low == self.reached[node as usize] {
            let start = self.stack.iter().rposition(|&member| member == node).unwrap_or(0);
            found(&self.stack[start..]);
            self.stack
                .drain(start..)
                .for_each(|member| self.reached[member as usize] = DONE);
        } else if let Some(parent) = self.path.last_mut() {
            parent.2 = parent.2.min(low);
        }
    }
}
