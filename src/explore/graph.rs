//! The graph of the states around the current one: the state before it, and all within two steps
//! after it.

use std::rc::Rc;

use serde::Serialize;

use super::choice::{Choice, last_state};
use super::session::Mark;
use super::stepper::Stepper;
use crate::value::Value;

/// A small part of the state graph, which the page draws with a column for each distance.
#[derive(Default, Serialize)]
pub struct Graph {
    nodes: Vec<Node>,
    /// From a node, by an action, to a node.
    edges: Vec<(usize, String, usize)>,
    /// Whether some states were left out for want of room.
    partial: bool,
}

#[derive(Serialize)]
struct Node {
    /// Steps from the current state; -1 for the one before it.
    distance: i32,
    /// The whole state if that is short, or else what differs from the state that first led to it.
    label: String,
    /// The steps that lead to it from the current state.
    steps: Vec<Mark>,
    /// Whether it violates an invariant.
    broken: bool,
}

const MAX_DISTANCE: usize = 2;
const MAX_IN_COLUMN: usize = 12;

/// A state whose text has at most this many bytes is its own label.
const SHORT_STATE: usize = 36;

impl Stepper {
    /// The graph around the current state, found breadth first.
    pub(super) fn graph(&mut self) -> Graph {
        let past = self.past();
        let current = past.len();

        // Each node is known by the behaviour that first led to it.
        let earliest = current.saturating_sub(1).max(1);
        let mut paths: Vec<Vec<Rc<Choice>>> =
            (earliest..=current).map(|length| past[..length].to_vec()).collect();

        let mut graph = Graph::default();
        let mut from = 0;
        while let Some(path) = paths.get(from).cloned() {
            // The first and last columns add no node, only their edges to those that there are.
            let adds_nodes = (current..current + MAX_DISTANCE).contains(&path.len());

            for choice in &self.spec.menu(&path).choices {
                let known =
                    paths.iter().position(|other| last_state(other) == Some(choice.state()));
                if let Some(to) = known {
                    graph.edges.push((from, choice.step.action.clone(), to));
                } else if adds_nodes {
                    let next_column = paths.iter().filter(|other| other.len() > path.len());
                    if next_column.count() < MAX_IN_COLUMN {
                        graph.edges.push((from, choice.step.action.clone(), paths.len()));
                        paths.push([&path[..], std::slice::from_ref(choice)].concat());
                    } else {
                        graph.partial = true;
                    }
                }
            }
            from += 1;
        }

        graph.nodes = paths.iter().map(|path| self.node(path)).collect();
        graph
    }

    /// The node for the state at the end of `path`.
    fn node(&mut self, path: &[Rc<Choice>]) -> Node {
        let state = last_state(path).unwrap_or_default();
        let whole = self.spec.changes(None, state).join(", ");

        let invariants = self.invariants();
        let broken = invariants
            .iter()
            .any(|name| self.spec.watch(name, path).ok() == Some(Value::FALSE));

        let label = if whole.len() <= SHORT_STATE {
            whole
        } else {
            let before = last_state(&path[..path.len() - 1]);
            self.spec.changes(before, state).join(", ")
        };

        let current = self.session.at;
        Node {
            distance: path.len() as i32 - current as i32,
            label,
            steps: path.iter().skip(current).map(|choice| Mark::of(choice)).collect(),
            broken,
        }
    }
}
