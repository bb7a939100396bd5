//! Finds a behaviour of a graph that satisfies a temporal formula, as a path into a cycle or, if
//! that is enough, as a path alone.
//!
//! Conjuncts shaped like fairness become conditions on the cycle: if it has a *trigger* it must
//! have a *response*. Only the rest goes into a tableau, so fairness costs nothing in the size of
//! the product.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::graph::{Components, Edge, Graph};
use super::tableau::{Formula, Tableau};

/// A formula is split into at most about this many alternatives; the tableau takes the disjunctions
/// left over.
const MAX_ALTERNATIVES: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lasso {
    /// Nodes of the graph, with no stuttering steps.
    pub nodes: Vec<u32>,
    /// Where the last node leads back to. If that is itself, the behaviour stutters for ever.
    /// Nothing if the formula is satisfied whatever follows.
    pub back: Option<usize>,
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
    let common = Demands {
        conditions: 0,
        marks: vec![Marks::default(); labels.len()],
        rest: Vec::new(),
    }
    .and(&[assumed], labels);
    let cases: Vec<_> = wanted
        .iter()
        .enumerate()
        .flat_map(|(number, formula)| {
            alternatives(formula).into_iter().map(move |case| (number, case))
        })
        .collect();

    let product = |case: &[&Formula]| Product::new(graph, labels, common.clone().and(case, labels));

    // With nothing assumed, any finite behaviour can go on by stuttering, so one that settles a
    // formula is enough.
    let is_free = common.conditions == 0 && common.rest.is_empty();
    let finite = cases
        .par_iter()
        .filter(|(_, case)| is_free && case.iter().all(|part| can_be_settled(part)));
    let settled =
        finite.filter_map(|(number, case)| Some((*number, product(case).settling_path()?)));
    if let Some((number, nodes)) = settled.min_by_key(|(number, nodes)| (nodes.len(), *number)) {
        return Some((number, Lasso { nodes, back: None }));
    }

    cases
        .par_iter()
        .find_map_first(|(number, case)| Some((*number, product(case).lasso()?)))
}

/// Whether, by its shape, a finite behaviour can make the formula true whatever follows.
fn can_be_settled(formula: &Formula) -> bool {
    match formula {
        Formula::Atom(..) => true,
        Formula::And(parts) => parts.iter().all(can_be_settled),
        Formula::Or(parts) => parts.iter().any(can_be_settled),
        Formula::Eventually(inner) => can_be_settled(inner),
        Formula::Always(_) => false,
    }
}

/// A conjunction: its conditions, as what each label means for them, and its other conjuncts.
#[derive(Clone)]
struct Demands {
    conditions: usize,
    marks: Vec<Marks>,
    rest: Vec<Formula>,
}

impl Demands {
    fn and(mut self, formulas: &[&Formula], labels: &[FixedBitSet]) -> Demands {
        let mut pending = formulas.to_vec();
        while let Some(formula) = pending.pop() {
            match (formula, as_condition(formula)) {
                (Formula::And(parts), _) => pending.extend(parts),
                (_, Some([trigger, response])) => {
                    for (marks, atoms) in self.marks.iter_mut().zip(labels) {
                        marks.push(trigger.holds(atoms), response.holds(atoms));
                    }
                    self.conditions += 1;
                }
                _ => self.rest.push(formula.clone()),
            }
        }
        self
    }
}

/// The formula as a disjunction of conjunctions.
fn alternatives(formula: &Formula) -> Vec<Vec<&Formula>> {
    match formula {
        Formula::Or(parts) if formula.is_temporal() && as_condition(formula).is_none() => {
            parts.iter().flat_map(alternatives).collect()
        }
        Formula::And(parts) => parts.iter().fold(vec![vec![]], |known, part| {
            let more = Some(alternatives(part))
                .filter(|more| more.len() == 1 || known.len() * more.len() <= MAX_ALTERNATIVES);
            let more = more.unwrap_or_else(|| vec![vec![part]]);
            known
                .iter()
                .flat_map(|first| more.iter().map(move |second| [&first[..], second].concat()))
                .collect()
        }),
        _ => vec![vec![formula]],
    }
}

/// The trigger and the response of `[]<>q`, `<>[]p`, or a disjunction of the first kind with one of
/// the second.
fn as_condition(formula: &Formula) -> Option<[Formula; 2]> {
    let mut trigger = None;
    let mut responses = Vec::new();
    for part in if let Formula::Or(parts) = formula {
        parts
    } else {
        std::slice::from_ref(formula)
    } {
        match part {
            Formula::Always(inner) if let Formula::Eventually(response) = &**inner => {
                responses.push(Formula::clone(response))
            }
            Formula::Eventually(inner)
                if let (Formula::Always(stable), None) = (&**inner, &trigger) =>
            {
                trigger = Some(stable.negated())
            }
            _ => return None,
        }
    }

    Some([trigger.unwrap_or(Formula::And(Vec::new())), Formula::Or(responses)])
        .filter(|pair| !pair.iter().any(Formula::is_temporal))
}

/// The conditions that an edge triggers, and those that it responds to.
#[derive(Clone, Default)]
struct Marks {
    triggers: FixedBitSet,
    responses: FixedBitSet,
}

impl Marks {
    fn push(&mut self, triggers: bool, responds: bool) {
        for (set, bit) in [(&mut self.triggers, triggers), (&mut self.responses, responds)] {
            set.grow(set.len() + 1);
            set.set(set.len() - 1, bit);
        }
    }
}

/// The graph times the tableau. Its labels are places in `marks`.
struct Product {
    /// The node of the graph that each node is over.
    over: Vec<u32>,
    graph: Graph,
    parents: Vec<u32>,
    /// The first node at which the formula asks for nothing more.
    settled: Option<u32>,
    marks: Vec<Marks>,
    conditions: usize,
}

/// States of the tableau, each with the label of the edge to it.
type Moves = Vec<(usize, u32)>;

const NONE: u32 = u32::MAX;

impl Product {
    fn new(states: &Graph, labels: &[FixedBitSet], demands: Demands) -> Product {
        let rest = Formula::And(demands.rest);
        let mut tableau = Tableau::new(&rest);
        let initial = states.initial.min(states.len());
        let count = demands.conditions + tableau.promises();
        let graph = Graph { initial, ..Graph::default() };
        let mut product = Product {
            over: (0..initial as u32).collect(),
            graph,
            parents: vec![NONE; initial],
            settled: None,
            marks: Vec::new(),
            conditions: count,
        };

        let mut owed = vec![0; initial];
        // For each state of the tableau: its moves on each label, and its node for each state of
        // the graph.
        let mut moves: Vec<Vec<Option<Moves>>> = Vec::new();
        let mut nodes: Vec<Vec<u32>> = Vec::new();
        while product.graph.len() < owed.len() {
            let node = product.graph.len();
            let from = owed[product.graph.len()];
            moves.resize_with(moves.len().max(from + 1), || vec![None; labels.len()]);
            for edge in states
                .edges(product.over[node])
                .iter()
                .filter(|edge| (edge.target as usize) < states.len())
            {
                let atoms = &labels[edge.label as usize];
                let marked = |(to, postponed): (usize, FixedBitSet)| {
                    let mut marks = demands.marks[edge.label as usize].clone();
                    (0..count - demands.conditions)
                        .for_each(|promise| marks.push(true, !postponed.contains(promise)));
                    product.marks.push(marks);
                    (to, product.marks.len() as u32 - 1)
                };
                let known = &mut moves[from][edge.label as usize];
                for &(to, label) in &*known.get_or_insert_with(|| {
                    tableau.moves(from, atoms).into_iter().map(marked).collect()
                }) {
                    nodes.resize_with(nodes.len().max(to + 1), || vec![0; states.len()]);
                    let target = &mut nodes[to][edge.target as usize];
                    if *target == 0 {
                        *target = owed.len() as u32;
                        product.settled =
                            product.settled.or(tableau.owes_nothing(to).then_some(*target));
                        owed.push(to);
                        product.over.push(edge.target);
                        product.parents.push(node as u32);
                    }
                    product.graph.edges.push(Edge { target: *target, label });
                }
            }
            product.graph.ends.push(product.graph.edges.len());
        }
        product
    }

    fn allows(&self, banned: &FixedBitSet, edge: Edge) -> bool {
        self.marks[edge.label as usize].triggers.is_disjoint(banned)
    }

    /// The fair component nearest to an initial state, with the conditions whose triggers its cycle
    /// must avoid.
    fn fair_component(&self) -> Option<(Vec<u32>, FixedBitSet)> {
        let none = bits(self.conditions, []);
        let mut components = Components::new(&self.graph);
        let mut owner = vec![0u32; self.graph.len()];
        let mut serial = 0;
        let mut best = None::<(Vec<u32>, FixedBitSet)>;
        let mut pending = vec![((0..self.graph.len() as u32).collect::<Vec<_>>(), none.clone())];
        let mut triggers = none.clone();
        let mut responses = none;
        while let Some((nodes, banned)) = pending.pop() {
            let allowed: Vec<bool> =
                self.marks.iter().map(|marks| marks.triggers.is_disjoint(&banned)).collect();
            components.split(
                &self.graph,
                &nodes,
                |edge| allowed[edge.label as usize],
                |component| {
                    serial += 1;
                    component.iter().for_each(|&node| owner[node as usize] = serial);
                    let mut has_cycle = false;
                    let edges = component.iter().flat_map(|&node| self.graph.edges(node));
                    triggers.clear();
                    responses.clear();
                    for edge in edges.filter(|edge| {
                        owner[edge.target as usize] == serial && allowed[edge.label as usize]
                    }) {
                        triggers.union_with(&self.marks[edge.label as usize].triggers);
                        responses.union_with(&self.marks[edge.label as usize].responses);
                        has_cycle = true;
                    }

                    if !has_cycle
                        || best.as_ref().is_some_and(|best| best.0.first() < component.iter().min())
                    {
                        return;
                    }

                    triggers.difference_with(&responses);
                    if triggers.is_clear() {
                        let mut nodes = component.to_vec();
                        nodes.sort_unstable();
                        best = Some((nodes, banned.clone()));
                    } else if component.len() > 1
                        || self.graph.edges(component[0]).iter().any(|&edge| {
                            edge.target == component[0] && self.allows(&triggers, edge)
                        })
                    {
                        pending.push((component.to_vec(), &banned | &triggers));
                    }
                },
            );
        }
        best
    }

    fn lasso(&self) -> Option<Lasso> {
        let (component, banned) = self.fair_component()?;
        let inside = |edge: &Edge| {
            component.binary_search(&edge.target).is_ok() && self.allows(&banned, *edge)
        };
        let entry = component[0];

        // Each round goes to the nearest response that is still due, or home; the way there may
        // trigger more.
        let mut cycle = Vec::<Edge>::new();
        let mut triggers = bits(self.conditions, []);
        let mut responses = bits(self.conditions, []);
        loop {
            let here = cycle.last().map_or(entry, |edge| edge.target);
            let due = bits(self.conditions, triggers.difference(&responses));
            if due.is_clear() && here == entry && !cycle.is_empty() {
                break;
            }

            let serves = |edge: &Edge| {
                if due.is_clear() {
                    edge.target == entry
                } else {
                    !self.marks[edge.label as usize].responses.is_disjoint(&due)
                }
            };
            for edge in self.shortest_path(here, inside, serves)? {
                triggers.union_with(&self.marks[edge.label as usize].triggers);
                responses.union_with(&self.marks[edge.label as usize].responses);
                cycle.push(edge);
            }
        }

        let mut nodes = self.path_to(entry);
        let back = nodes.len() - 1;
        nodes.extend(cycle.iter().map(|edge| self.over[edge.target as usize]));
        nodes.dedup();
        nodes.truncate((nodes.len() - 1).max(back + 1));
        Some(Lasso::tightened(nodes, back))
    }

    fn settling_path(&self) -> Option<Vec<u32>> {
        Some(self.path_to(self.settled?))
    }

    /// The nodes of the graph on a shortest way to a node of the product, with no stuttering steps.
    fn path_to(&self, node: u32) -> Vec<u32> {
        let parent =
            |&node: &u32| Some(self.parents[node as usize]).filter(|&parent| parent != NONE);
        let mut nodes: Vec<u32> = std::iter::successors(Some(node), parent)
            .map(|node| self.over[node as usize])
            .collect();
        nodes.reverse();
        nodes.dedup();
        nodes
    }

    /// The fewest edges from `start` that end with a wanted one.
    fn shortest_path(
        &self,
        start: u32,
        allowed: impl Fn(&Edge) -> bool,
        wanted: impl Fn(&Edge) -> bool,
    ) -> Option<Vec<Edge>> {
        let mut reached = FxHashMap::from_iter([(start, None::<(u32, Edge)>)]);
        let mut queue = VecDeque::from([start]);
        while let Some(node) = queue.pop_front() {
            for &edge in self.graph.edges(node).iter().filter(|edge| allowed(edge)) {
                if wanted(&edge) {
                    let mut path: Vec<Edge> =
                        std::iter::successors(Some((node, edge)), |step| reached[&step.0])
                            .map(|step| step.1)
                            .collect();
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
}

impl Lasso {
    /// The behaviour with its cycle entered as early as it can be.
    fn tightened(mut nodes: Vec<u32>, mut back: usize) -> Lasso {
        while back > 0 && nodes.last() == Some(&nodes[back - 1]) {
            nodes.pop();
            back -= 1;
        }
        Lasso { nodes, back: Some(back) }
    }
}

fn bits(count: usize, ones: impl IntoIterator<Item = usize>) -> FixedBitSet {
    let mut set = FixedBitSet::with_capacity(count);
    set.extend(ones);
    set
}
