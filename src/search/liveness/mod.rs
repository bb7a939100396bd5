//! Finds a behaviour of a graph that satisfies a temporal formula, as a path into a cycle or, if
//! that is enough, as a path alone.
//!
//! Conjuncts shaped like fairness become conditions on the cycle: if it has a *trigger* it must
//! have a *response*. Only the rest goes into a tableau, so fairness costs nothing in the size of
//! the product.

mod components;
mod conditions;
mod formula;
mod lasso;
mod product;
mod tableau;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

pub use formula::Formula;
pub use lasso::Lasso;

use super::graph::Graph;
use conditions::{Conjunction, alternatives};
use product::Product;

/// One alternative of a wanted formula.
struct Case<'a> {
    /// The place of that formula among those wanted.
    number: usize,
    conjuncts: Vec<&'a Formula>,
}

/// The first of the `wanted` formulas that some behaviour satisfies along with `assumed`, and that
/// behaviour.
///
/// `labels` gives the true atoms for each label of an edge. A node may stutter only if it has an
/// edge to itself. Edges to nodes that the graph does not have yet are passed over, so what is
/// found in a part of a graph is in the whole.
pub fn satisfy(
    graph: &Graph,
    labels: &[FixedBitSet],
    assumed: &Formula,
    wanted: &[Formula],
) -> Option<(usize, Lasso)> {
    let assumed = Conjunction::new(labels).and(&[assumed], labels);
    let product =
        |case: &Case| Product::new(graph, labels, assumed.clone().and(&case.conjuncts, labels));

    let mut cases = Vec::new();
    for (number, formula) in wanted.iter().enumerate() {
        for conjuncts in alternatives(formula) {
            cases.push(Case { number, conjuncts });
        }
    }

    // With nothing assumed, any finite behaviour can go on by stuttering, so one that settles a
    // formula is enough. The shortest of those comes before any lasso.
    if assumed.is_empty() {
        let shortest = cases
            .par_iter()
            .filter(|case| case.conjuncts.iter().all(|part| part.can_be_settled()))
            .filter_map(|case| Some((case.number, product(case).settling_path()?)))
            .min_by_key(|(number, nodes)| (nodes.len(), *number));
        if let Some((number, nodes)) = shortest {
            return Some((number, Lasso { nodes, back: None }));
        }
    }

    cases
        .par_iter()
        .find_map_first(|case| Some((case.number, lasso::find(&product(case))?)))
}
