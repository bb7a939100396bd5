//! The graph of the states around the current one: the state before it, and all within two steps
//! after it.

use std::rc::Rc;

use serde::Serialize;

use super::spec::Choice;
use super::stepper::{Mark, Stepper};
use crate::value::Value;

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
    broken: bool,
}

const MAX_IN_COLUMN: usize = 12;
const SHORT_STATE: usize = 36;

impl Stepper {
    pub(super) fn graph(&mut self) -> Graph {
        let past = self.past();
        let mut graph = Graph::default();
        let mut paths: Vec<Vec<Rc<Choice>>> = (past.len().saturating_sub(1).max(1)..=past.len())
            .map(|length| past[..length].to_vec())
            .collect();
        let state = |path: &[Rc<Choice>]| path.last().map(|choice| choice.step.state.clone());
        let mut from = 0;
        while let Some(path) = paths.get(from).cloned() {
            for choice in &self.spec.menu(&path).choices {
                let mut to = paths
                    .iter()
                    .position(|other| state(other).as_ref() == Some(&choice.step.state));
                if to.is_none() && (past.len()..past.len() + 2).contains(&path.len()) {
                    let has_room = paths.iter().filter(|other| other.len() > path.len()).count()
                        < MAX_IN_COLUMN;
                    graph.partial |= !has_room;
                    to = has_room.then_some(paths.len());
                    paths.extend(
                        has_room.then(|| [&path[..], std::slice::from_ref(choice)].concat()),
                    );
                }
                graph.edges.extend(to.map(|to| (from, choice.step.action.clone(), to)));
            }
            from += 1;
        }

        for path in &paths {
            let now = state(path).unwrap_or_default();
            let before = state(&path[..path.len() - 1]);
            let whole = self.spec.changes(None, &now).join(", ");
            let broken = self
                .invariants()
                .iter()
                .any(|name| self.spec.watch(name, path).ok() == Some(Value::FALSE));
            graph.nodes.push(Node {
                distance: path.len() as i32 - past.len() as i32,
                label: if whole.len() <= SHORT_STATE {
                    whole
                } else {
                    self.spec.changes(before.as_deref(), &now).join(", ")
                },
                steps: path.iter().skip(past.len()).map(|choice| Mark::of(choice)).collect(),
                broken,
            });
        }
        graph
    }
}
