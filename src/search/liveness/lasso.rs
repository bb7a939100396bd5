//! Finding in a product a *fair* cycle, which responds to every condition that it triggers, and a
//! way into it.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::components::Components;
use super::conditions::Marks;
use super::product::Product;
use crate::search::graph::{Edge, Graph};

/// A behaviour of a graph: a path, and the loop in which it ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lasso {
    /// Nodes of the graph, with no stuttering steps.
    pub nodes: Vec<u32>,
    /// The place in `nodes` that the last one leads back to. If that is itself, the behaviour
    /// stutters for ever. `None` if the formula is satisfied whatever follows.
    pub back: Option<usize>,
}

/// Some nodes of a product, and the edges between them that trigger no banned condition.
struct Subgraph {
    nodes: Vec<u32>,
    banned: FixedBitSet,
}

/// A lasso of states over a fair cycle of the product, if it has one.
pub(super) fn find(product: &Product) -> Option<Lasso> {
    let component = fair_component(product)?;
    let cycle = fair_cycle(product, &component)?;

    let mut nodes = product.path_to(component.nodes[0]);
    let mut back = nodes.len() - 1;
    nodes.extend(cycle.iter().map(|edge| product.state_of[edge.target as usize]));
    nodes.dedup();
    // The cycle ends with the state that it began with, unless that is all of it.
    nodes.truncate((nodes.len() - 1).max(back + 1));

    // Enter the cycle as early as possible.
    while back > 0 && nodes.last() == Some(&nodes[back - 1]) {
        nodes.pop();
        back -= 1;
    }
    Some(Lasso { nodes, back: Some(back) })
}

/// The strongly connected subgraph nearest to an initial state whose edges together are fair. Its
/// nodes are sorted.
///
/// No fair cycle in a component triggers a condition that the component has no response to. So the
/// edges that do are taken out, and what is left is split again.
fn fair_component(product: &Product) -> Option<Subgraph> {
    let graph = &product.graph;
    let mut components = Components::new(graph);
    // For each node, the serial number of the last component that it was found in.
    let mut component_of = vec![0u32; graph.len()];
    let mut serial = 0;
    let mut marks = Marks::empty(product.conditions);

    let mut best = None::<Subgraph>;
    let mut pending = vec![Subgraph {
        nodes: (0..graph.len() as u32).collect(),
        banned: FixedBitSet::with_capacity(product.conditions),
    }];
    while let Some(Subgraph { nodes, banned }) = pending.pop() {
        let allowed_labels: Vec<bool> =
            product.marks.iter().map(|marks| marks.triggers.is_disjoint(&banned)).collect();
        let is_allowed = |edge: Edge| allowed_labels[edge.label as usize];

        components.split(graph, &nodes, is_allowed, |component| {
            serial += 1;
            for &node in component {
                component_of[node as usize] = serial;
            }

            let is_inside =
                |edge: Edge| component_of[edge.target as usize] == serial && is_allowed(edge);
            let has_cycle = gather_marks(product, component, is_inside, &mut marks);
            // Nodes are numbered breadth first, so a lesser one is no further from the start.
            let is_further = |best: &Subgraph| best.nodes.first() < component.iter().min();
            if !has_cycle || best.as_ref().is_some_and(is_further) {
                return;
            }

            marks.triggers.difference_with(&marks.responses);
            let unanswered = &marks.triggers;
            if unanswered.is_clear() {
                let mut nodes = component.to_vec();
                nodes.sort_unstable();
                best = Some(Subgraph { nodes, banned: banned.clone() });
            } else if may_keep_a_cycle(product, component, unanswered) {
                pending.push(Subgraph {
                    nodes: component.to_vec(),
                    banned: &banned | unanswered,
                });
            }
        });
    }
    best
}

/// Sets `marks` to those of all the edges inside a component. Returns whether there are any edges.
#[inline]
fn gather_marks(
    product: &Product,
    component: &[u32],
    is_inside: impl Fn(Edge) -> bool,
    marks: &mut Marks,
) -> bool {
    marks.clear();
    let mut has_edges = false;
    for &node in component {
        for &edge in product.graph.edges(node) {
            if is_inside(edge) {
                marks.union_with(product.marks_of(edge));
                has_edges = true;
            }
        }
    }
    has_edges
}

/// False for a single node that has no loop left once these conditions are banned.
fn may_keep_a_cycle(product: &Product, component: &[u32], banned: &FixedBitSet) -> bool {
    let &[node] = component else { return true };
    let edges = product.graph.edges(node);
    edges.iter().any(|&edge| edge.target == node && product.avoids(edge, banned))
}

/// A fair cycle through the first node of a fair component.
fn fair_cycle(product: &Product, component: &Subgraph) -> Option<Vec<Edge>> {
    let entry = component.nodes[0];
    let is_inside = |edge: Edge| {
        component.nodes.binary_search(&edge.target).is_ok()
            && product.avoids(edge, &component.banned)
    };

    // Each round goes to the nearest response that is still due, or back to the entry; the way
    // there may trigger more.
    let mut cycle = Vec::<Edge>::new();
    let mut marks = Marks::empty(product.conditions);
    loop {
        let here = cycle.last().map_or(entry, |edge| edge.target);
        let mut due = marks.triggers.clone();
        due.difference_with(&marks.responses);
        if due.is_clear() && here == entry && !cycle.is_empty() {
            return Some(cycle);
        }

        let is_wanted = |edge: Edge| {
            if due.is_clear() {
                edge.target == entry
            } else {
                !product.marks_of(edge).responses.is_disjoint(&due)
            }
        };
        for edge in shortest_path(&product.graph, here, is_inside, is_wanted)? {
            marks.union_with(product.marks_of(edge));
            cycle.push(edge);
        }
    }
}

/// The fewest allowed edges from `start` that end with a wanted one.
fn shortest_path(
    graph: &Graph,
    start: u32,
    is_allowed: impl Fn(Edge) -> bool,
    is_wanted: impl Fn(Edge) -> bool,
) -> Option<Vec<Edge>> {
    // For each node but the start, the node and the edge by which it was reached.
    let mut reached = FxHashMap::from_iter([(start, None::<(u32, Edge)>)]);
    let mut queue = VecDeque::from([start]);

    while let Some(node) = queue.pop_front() {
        for &edge in graph.edges(node).iter().filter(|&&edge| is_allowed(edge)) {
            if is_wanted(edge) {
                let backwards =
                    std::iter::successors(Some((node, edge)), |(from, _)| reached[from]);
                let mut path: Vec<Edge> = backwards.map(|(_, edge)| edge).collect();
                path.reverse();
                return Some(path);
            }

            reached.entry(edge.target).or_insert_with(|| {
                queue.push_back(edge.target);
                Some((node, edge))
            });
        }
    }
    None
}
