//! The liveness check against one that tries every short lasso.

use fixedbitset::FixedBitSet;
use proptest::prelude::*;

use super::fixed_cases;
use crate::search::Formula;
use crate::search::graph::{Edge, Graph};
use crate::search::liveness::satisfy;

const NODES: usize = 3;
/// The most nodes in a lasso that brute force tries.
const MAX_LASSO: usize = 8;

proptest! {
    #![proptest_config(fixed_cases(1500, 1))]

    #[test]
    fn liveness_agrees_with_brute_force(
        graph in graphs(), assumed in formulas(), wanted in formulas()
    ) {
        let found = satisfy(&graph, &labels(), &assumed, std::slice::from_ref(&wanted));
        let both = Formula::And(vec![assumed, wanted]);
        match found {
            Some((_, lasso)) => {
                let back = lasso.back.unwrap_or(lasso.nodes.len() - 1);
                prop_assert!(lasso_satisfies(&graph, &both, &lasso.nodes, back), "{lasso:?}");
            }
            None => prop_assert!(!some_lasso_satisfies(&graph, &both, &[0])),
        }
    }

    #[test]
    fn what_a_part_of_a_graph_satisfies_the_whole_does(
        graph in graphs(), wanted in formulas(), expanded in 0..NODES
    ) {
        let part = Graph {
            initial: graph.initial,
            ends: graph.ends[..expanded].to_vec(),
            edges: graph.edges.clone(),
        };
        let assumed = Formula::And(Vec::new());
        let found = satisfy(&part, &labels(), &assumed, std::slice::from_ref(&wanted));

        if let Some((_, found)) = found {
            // A path with no loop must do whichever way it goes on.
            let backs = found.back.map_or(0..found.nodes.len(), |back| back..back + 1);
            let last = found.nodes[found.nodes.len() - 1];
            for back in backs.filter(|&back| label(&graph, last, found.nodes[back]).is_some()) {
                prop_assert!(lasso_satisfies(&graph, &wanted, &found.nodes, back), "{found:?}");
            }
        }
    }
}

/// Atoms 0 and 1 are about a state, and atom 2 is about a step that changes it. A label is their
/// truths as bits.
fn labels() -> Vec<FixedBitSet> {
    (0..8).map(|label| FixedBitSet::with_capacity_and_blocks(3, [label])).collect()
}

fn graphs() -> impl Strategy<Value = Graph> {
    let states = any::<[[bool; 2]; NODES]>();
    let steps = any::<[[Option<bool>; NODES]; NODES]>();
    (states, steps).prop_map(|(states, steps)| graph_of(states, steps))
}

/// The graph with these truths of atoms 0 and 1 in each node, and of atom 2 on each edge that there
/// is between two nodes. Every node can stutter.
fn graph_of(states: [[bool; 2]; NODES], steps: [[Option<bool>; NODES]; NODES]) -> Graph {
    let mut graph = Graph { initial: 1, ..Graph::default() };
    for (from, [first, second]) in states.into_iter().enumerate() {
        for (to, step) in steps[from].into_iter().enumerate() {
            let step = if to == from { Some(false) } else { step };
            if let Some(third) = step {
                let label = u32::from(first) | u32::from(second) << 1 | u32::from(third) << 2;
                graph.edges.push(Edge { target: to as u32, label });
            }
        }
        graph.finish_node();
    }
    graph
}

/// Formulas that stuttering does not affect, as all of TLA+'s are.
fn formulas() -> impl Strategy<Value = Formula> {
    let state = || (0..2usize, any::<bool>()).prop_map(|(atom, truth)| Formula::Atom(atom, truth));
    let taken = || Formula::Atom(2, true);
    let weak_fairness = move |disabled| Formula::Or(vec![disabled, taken()]).eventually().always();
    let strong_fairness = move |disabled: Formula| {
        Formula::Or(vec![disabled.always().eventually(), taken().eventually().always()])
    };

    let leaves = prop_oneof![
        4 => state(),
        1 => Just(taken().eventually()),
        1 => Just(taken().negated().always()),
        1 => state().prop_map(weak_fairness),
        1 => state().prop_map(strong_fairness),
    ];
    leaves.prop_recursive(4, 10, 2, |inner| {
        prop_oneof![
            inner.clone().prop_map(Formula::always),
            inner.clone().prop_map(Formula::eventually),
            [inner.clone(), inner.clone()].prop_map(|parts| Formula::And(parts.into())),
            [inner.clone(), inner].prop_map(|parts| Formula::Or(parts.into())),
        ]
    })
}

/// The formula's truth at a place of the behaviour with these labels, which repeats from `back` on.
fn holds(formula: &Formula, labels: &[u32], back: usize, at: usize) -> bool {
    let mut later = at.min(back)..labels.len();
    match formula {
        Formula::Atom(atom, truth) => (labels[at] >> atom & 1 == 1) == *truth,
        Formula::And(parts) => parts.iter().all(|part| holds(part, labels, back, at)),
        Formula::Or(parts) => parts.iter().any(|part| holds(part, labels, back, at)),
        Formula::Always(inner) => later.all(|at| holds(inner, labels, back, at)),
        Formula::Eventually(inner) => later.any(|at| holds(inner, labels, back, at)),
    }
}

/// The label of the edge between two nodes, if there is one.
fn label(graph: &Graph, from: u32, to: u32) -> Option<u32> {
    graph.edges(from).iter().find(|edge| edge.target == to).map(|edge| edge.label)
}

/// Whether a lasso is a behaviour of the graph, and satisfies the formula.
fn lasso_satisfies(graph: &Graph, formula: &Formula, nodes: &[u32], back: usize) -> bool {
    let targets = nodes[1..].iter().chain([&nodes[back]]);
    let labels: Option<Vec<u32>> =
        nodes.iter().zip(targets).map(|(&from, &to)| label(graph, from, to)).collect();
    nodes[0] == 0 && labels.is_some_and(|labels| holds(formula, &labels, back, 0))
}

/// Whether a short lasso that starts with these nodes satisfies the formula.
fn some_lasso_satisfies(graph: &Graph, formula: &Formula, nodes: &[u32]) -> bool {
    if (0..nodes.len()).any(|back| lasso_satisfies(graph, formula, nodes, back)) {
        return true;
    }
    if nodes.len() >= MAX_LASSO {
        return false;
    }

    let last = nodes[nodes.len() - 1];
    let mut onward = graph.edges(last).iter().filter(|edge| edge.target != last);
    onward.any(|edge| some_lasso_satisfies(graph, formula, &[nodes, &[edge.target]].concat()))
}
