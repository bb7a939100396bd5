//! The state graph that a search found.

use super::{Step, Trace};
use crate::value::Value;

/// The states that a search found, in its order, and the steps between them.
#[derive(Default)]
pub struct StateGraph {
    /// The names of the variables.
    pub variables: Vec<String>,
    /// Each state, as a value for each variable. The other fields refer to states by index.
    pub states: Vec<Vec<Value>>,
    /// The number of initial states. They come first in `states`.
    pub initial: usize,
    /// The steps that change the state, as `(from, action, to)`.
    pub edges: Vec<(usize, String, usize)>,
    /// The steps that change nothing, as `(state, action)`.
    pub idle: Vec<(usize, String)>,
    /// The steps that the search did not follow, because of a constraint.
    pub excluded: Vec<Excluded>,
}

/// A step that a constraint keeps the search from following.
pub struct Excluded {
    /// The index of the state that the step starts from.
    pub from: usize,
    pub action: String,
    /// The name of the constraint.
    pub constraint: String,
    /// The state that the step leads to.
    pub state: Vec<Value>,
}

impl StateGraph {
    /// A trace as a graph with one path.
    pub fn of_trace(trace: &Trace) -> StateGraph {
        let edges = trace.edges().map(|(from, action, to)| (from, action.to_owned(), to));
        StateGraph {
            variables: trace.variables(),
            states: trace.steps.iter().map(Step::values).collect(),
            initial: 1,
            edges: edges.collect(),
            ..StateGraph::default()
        }
    }
}
