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
    /// The names of the variables, in an allocation that the spec shares.
    pub(super) variables: Arc<[String]>,
    pub(super) values: Arc<[stored::Value]>,
    /// The value of `TLCGet("level")` in this state. Equality ignores it.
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
        let names = self.variables.iter().map(String::as_str);
        let values = self.values.iter().copied().map(Value::new);
        names.zip(values)
    }
}

impl Step {
    /// A step to the state with these values, which are made permanent.
    pub(super) fn new(
        action: String,
        variables: &Arc<[String]>,
        values: Vec<stored::Value>,
        depth: usize,
    ) -> Step {
        let values = values.into_iter().map(stored::Value::keep).collect();
        let state = State { variables: variables.clone(), values, depth };
        Step { action, state }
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
        for (index, (name, value)) in self.variables().enumerate() {
            let separator = if index == 0 { "" } else { " /\\ " };
            write!(out, "{separator}{name} = {value}")?;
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
