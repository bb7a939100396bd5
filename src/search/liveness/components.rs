//! The strongly connected components of a part of a graph.

use crate::search::graph::{Edge, Graph};

/// Tarjan's algorithm, without recursion, with room that is reused from one call to the next.
pub(super) struct Components {
    /// When each node was reached: [`NEW`] if not yet, and [`DONE`] if it has its component or is
    /// outside the part being split.
    reached: Vec<u32>,
    /// The nodes that have been reached and have no component yet.
    stack: Vec<u32>,
    /// The nodes being explored, from the root on.
    path: Vec<Frame>,
}

/// A node whose edges are being tried.
struct Frame {
    node: u32,
    /// How many of them have been.
    tried: usize,
    /// The earliest time of a node on the stack that it is known to reach.
    low: u32,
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
        for &node in nodes {
            self.reached[node as usize] = NEW;
        }

        let mut clock = NEW;
        for &root in nodes {
            let mut entering = (self.reached[root as usize] == NEW).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    clock += 1;
                    self.reached[node as usize] = clock;
                    self.stack.push(node);
                    self.path.push(Frame { node, tried: 0, low: clock });
                }

                // Go on through the deepest node's edges, up to one that leads to a new node.
                let Some(frame) = self.path.last_mut() else { break };
                for &edge in &graph.edges(frame.node)[frame.tried..] {
                    frame.tried += 1;
                    if !allowed(edge) {
                        continue;
                    }

                    let time = self.reached[edge.target as usize];
                    if time == NEW {
                        entering = Some(edge.target);
                        break;
                    }
                    frame.low = frame.low.min(time);
                }

                if entering.is_none() {
                    self.leave(&mut found);
                }
            }
        }
    }

    /// Steps back from the deepest node. If it reaches none before it, it closes a component.
    fn leave(&mut self, found: &mut impl FnMut(&[u32])) {
        let Some(Frame { node, low, .. }) = self.path.pop() else { return };
        if low == self.reached[node as usize] {
            let start = self.stack.iter().rposition(|&member| member == node).unwrap_or(0);
            found(&self.stack[start..]);
            for member in self.stack.drain(start..) {
                self.reached[member as usize] = DONE;
            }
        } else if let Some(parent) = self.path.last_mut() {
            parent.low = parent.low.min(low);
        }
    }
}
