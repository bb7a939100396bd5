//! States, and the steps that lead to them.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::Value;
use crate::value as stored;

/// A value for each variable. It prints as a TLA+ formula, and equals any state with the same
/// variables and values.
#[derive(Clone)]
pub struct State {
    pub(super) variables: Arc<[String]>,
    pub(super) values: Arc<[stored::Value]>,
    /// What `TLCGet("level")` is there.
    pub(super) depth: usize,
}

/// An action, and the state that it leads to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    action: String,
    pub(super) state: State,
}

impl State {
    /// The value of a variable, if the spec has one of that name.
    pub fn get(&self, variable: &str) -> Option<Value> {
        self.variables().find(|(name, _)| *name == variable).map(|(_, value)| value)
    }

    /// Each variable with its value, in the order of their declarations.
    pub fn variables(&self) -> impl Iterator<Item = (&str, Value)> {
        self.variables
            .iter()
            .zip(&*self.values)
            .map(|(name, &value)| (name.as_str(), Value::new(value)))
    }
}

impl Step {
    pub(super) fn new(
        action: String,
        variables: &Arc<[String]>,
        values: Vec<stored::Value>,
        depth: usize,
    ) -> Step {
        let values = values.into_iter().map(stored::Value::keep).collect();
        Step {
            action,
            state: State { variables: variables.clone(), values, depth },
        }
    }

    /// The action with its arguments, such as `Send(a1, 2)`. The first step of a trace is `Init`.
    pub fn action(&self) -> &str {
        &self.action
    }

    /// The state after the step.
    pub fn state(&self) -> &State {
        &self.state
    }
}

impl PartialEq for State {
    fn eq(&self, other: &State) -> bool {
        self.values == other.values && self.variables == other.variables
    }
}

impl Eq for State {}

impl Hash for State {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.values.hash(hasher);
    }
}

impl fmt::Display for State {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for (at, (name, value)) in self.variables().enumerate() {
            write!(out, "{}{name} = {value}", if at == 0 { "" } else { " /\\ " })?;
        }
        Ok(())
    }
}

impl fmt::Debug for State {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_map().entries(self.variables()).finish()
    }
}

impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}: {}", self.action, self.state)
    }
}
