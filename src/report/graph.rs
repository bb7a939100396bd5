//! The state graph that a search found.

use super::Trace;
use crate::value::Value;

/// The states that a search found, in its order, and the steps between them.
#[derive(Default)]
pub struct StateGraph {
    pub variables: Vec<String>,
    pub states: Vec<Vec<Value>>,
    /// The initial states come first.
    pub initial: usize,
    /// From, by which action, to. Steps that change nothing are left out.
    pub edges: Vec<(usize, String, usize)>,
    /// Those steps: in which state, and by which action.
    pub idle: Vec<(usize, String)>,
    pub excluded: Vec<Excluded>,
}

/// A step that a constraint keeps the search from following.
pub struct Excluded {
    pub from: usize,
    pub action: String,
    pub constraint: String,
    pub state: Vec<Value>,
}

impl StateGraph {
    /// A trace as a graph with one path.
    pub fn of_trace(trace: &Trace) -> StateGraph {
        StateGraph {
            variables: trace.variables(),
            states: trace.steps.iter().map(|step| step.values()).collect(),
            initial: 1,
            edges: trace.edges().map(|(from, action, to)| (from, action.to_owned(), to)).collect(),
            ..StateGraph::default()
        }
    }
}
