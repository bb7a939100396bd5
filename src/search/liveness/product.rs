//! The product of a graph of states with the tableau of a formula.

use fixedbitset::FixedBitSet;

use super::conditions::{Conjunction, Marks};
use super::formula::Formula;
use super::tableau::{self, Move, Tableau};
use crate::search::graph::{Edge, Graph};

/// A graph whose nodes each pair a node of the graph of states with a state of the tableau. A cycle
/// in it that meets all the conditions is a behaviour that satisfies the formula.
pub(super) struct Product {
    /// The label of an edge is an index into `marks`.
    pub graph: Graph,
    pub marks: Vec<Marks>,
    /// How many conditions there are: those of the conjunction, and then one for each subformula of
    /// the tableau, which a cycle must not put off at every step.
    pub conditions: usize,
    /// For each node, its node in the graph of states.
    pub state_of: Vec<u32>,
    /// For each node, the one that it was first reached from, or [`NONE`].
    parents: Vec<u32>,
    /// The first node at which the formula asks for nothing more.
    settled: Option<u32>,
}

const NONE: u32 = u32::MAX;

/// States of the tableau, each with the label of the product's edge to it.
type LabelledMoves = Vec<(usize, u32)>;

impl Product {
    /// Builds the part of the product that can be reached, breadth first.
    pub fn new(states: &Graph, labels: &[FixedBitSet], conjunction: Conjunction) -> Product {
        let rest = Formula::And(conjunction.rest);
        let mut tableau = Tableau::new(&rest);
        let subformulas = tableau.subformula_count();
        let initial = states.initial.min(states.len());
        let mut product = Product {
            graph: Graph { initial, ..Graph::default() },
            marks: Vec::new(),
            conditions: conjunction.conditions + subformulas,
            state_of: (0..initial as u32).collect(),
            parents: vec![NONE; initial],
            settled: None,
        };

        // For each node, its state of the tableau.
        let mut tableau_states = vec![tableau::START; initial];
        // For each state of the tableau, its moves on each label, once they have been needed.
        let mut moves: Vec<Vec<Option<LabelledMoves>>> = Vec::new();
        // For each state of the tableau, its node for each state of the graph. 0 stands for none:
        // node 0 is at the tableau's start, to which no move leads.
        let mut nodes: Vec<Vec<u32>> = Vec::new();

        while product.graph.len() < tableau_states.len() {
            let node = product.graph.len();
            let from = tableau_states[node];
            moves.resize_with(moves.len().max(from + 1), || vec![None; labels.len()]);

            for edge in states.edges(product.state_of[node]) {
                if edge.target as usize >= states.len() {
                    continue;
                }

                let label = edge.label as usize;
                let known = moves[from][label].get_or_insert_with(|| {
                    let moves = tableau.moves(from, &labels[label]);
                    product.label_moves(moves, &conjunction.marks[label], subformulas)
                });

                for &(to, label) in &*known {
                    nodes.resize_with(nodes.len().max(to + 1), || vec![0; states.len()]);
                    let target = &mut nodes[to][edge.target as usize];
                    if *target == 0 {
                        *target = tableau_states.len() as u32;
                        tableau_states.push(to);
                        product.state_of.push(edge.target);
                        product.parents.push(node as u32);
                        if product.settled.is_none() && tableau.is_settled(to) {
                            product.settled = Some(*target);
                        }
                    }
                    product.graph.edges.push(Edge { target: *target, label });
                }
            }
            product.graph.finish_node();
        }
        product
    }

    /// Makes a label for each move of the tableau on a step that has these marks.
    fn label_moves(&mut self, moves: Vec<Move>, step: &Marks, subformulas: usize) -> LabelledMoves {
        let mut labelled = Vec::new();
        for Move { target, postponed } in moves {
            // Every step triggers a subformula's condition; one that does not put it off responds.
            let mut marks = step.clone();
            let triggers = true;
            for subformula in 0..subformulas {
                marks.push(triggers, !postponed.contains(subformula));
            }

            labelled.push((target, self.marks.len() as u32));
            self.marks.push(marks);
        }
        labelled
    }

    #[inline]
    pub fn marks_of(&self, edge: Edge) -> &Marks {
        &self.marks[edge.label as usize]
    }

    /// Whether an edge triggers none of these conditions.
    pub fn avoids(&self, edge: Edge, banned: &FixedBitSet) -> bool {
        self.marks_of(edge).triggers.is_disjoint(banned)
    }

    /// A shortest path of states that satisfies the formula whatever follows.
    pub fn settling_path(&self) -> Option<Vec<u32>> {
        Some(self.path_to(self.settled?))
    }

    /// The states on a shortest way to a node of the product, with no stuttering steps.
    pub fn path_to(&self, mut node: u32) -> Vec<u32> {
        let mut states = Vec::new();
        while node != NONE {
            states.push(self.state_of[node as usize]);
            node = self.parents[node as usize];
        }

        states.reverse();
        states.dedup();
        states
    }
}
