//! The one type of trace. Counterexamples, the stepper's behaviours and traces read from files all
//! take this form.

use serde::{Deserialize, Serialize};

use crate::value::{Value, set};

/// A behaviour: a sequence of states, which may end in a loop.
///
/// `V` is what is known of a variable's value. It is the value itself after an evaluation, TLA+
/// text in a saved behaviour, and a pattern in a trace that has yet to be matched with a spec.
#[derive(Clone)]
pub struct Trace<V = Value> {
    /// One step for each state. The first one leads to the initial state.
    pub steps: Vec<Step<V>>,
    /// The step that closes the loop, if the behaviour goes on for ever.
    pub lasso: Option<Lasso>,
}

/// An action, and the state that it leads to.
#[derive(Clone)]
pub struct Step<V = Value> {
    /// The action with its arguments, such as `Send(a1, 2)`. It is empty where a file does not name
    /// the action.
    pub action: String,
    /// Each variable's name and value.
    pub state: Vec<(String, V)>,
    /// The fields of the configuration's ALIAS in that state, if it has one.
    pub alias: Option<Vec<(String, V)>>,
}

/// The step from the last state of a trace back to an earlier one, or to itself.
#[derive(Clone, Serialize, Deserialize)]
pub struct Lasso {
    /// The number of the state that it leads to, from 1.
    pub to: usize,
    pub action: String,
}

impl<V> Trace<V> {
    /// The number of states.
    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    /// The names of the variables, as the first state has them.
    pub fn variables(&self) -> Vec<String> {
        let Some(first) = self.steps.first() else { return Vec::new() };
        first.state.iter().map(|(name, _)| name.clone()).collect()
    }

    /// Each step between two states as `(from, action, to)`, with indices into `steps`. The step
    /// that closes a loop comes last.
    pub fn edges(&self) -> impl Iterator<Item = (usize, &str, usize)> {
        let forward = (1..self.len()).map(|to| (to - 1, &*self.steps[to].action, to));
        let closing =
            self.lasso.iter().map(|lasso| (self.len() - 1, &*lasso.action, lasso.index()));
        forward.chain(closing)
    }
}

impl<V> Default for Trace<V> {
    fn default() -> Self {
        Trace { steps: Vec::new(), lasso: None }
    }
}

impl Trace {
    /// The trace with the alias in place of each state that has one.
    pub fn aliased(&self) -> Trace {
        let aliased = |step: &Step| Step::new(&step.action, step.shown().to_vec());
        Trace {
            steps: self.steps.iter().map(aliased).collect(),
            lasso: self.lasso.clone(),
        }
    }

    /// The trace with its values as TLA+ text, which stays meaningful when the spec changes.
    pub fn to_text(&self) -> Trace<String> {
        Trace {
            steps: self.steps.iter().map(Step::to_text).collect(),
            lasso: self.lasso.clone(),
        }
    }

    /// The trace as `TLCExt!CounterExample` gives it: a set of numbered states, and a set of steps
    /// between them. `actions` has a record that describes each of [`Trace::edges`].
    pub fn to_counterexample(&self, actions: impl Iterator<Item = Value>) -> Value {
        let numbered = |index: usize| {
            let variables = self.steps[index].state.iter().map(|(name, value)| (&**name, *value));
            Value::tuple(&[Value::count(index + 1), Value::record(variables)])
        };
        let edge = |((from, _, to), action)| Value::tuple(&[numbered(from), action, numbered(to)]);

        let states = (0..self.len()).map(numbered);
        let edges = self.edges().zip(actions).map(edge);
        Value::record([
            ("action", set::from_items(edges.collect())),
            ("state", set::from_items(states.collect())),
        ])
    }
}

impl<V> Step<V> {
    /// A step with no alias.
    pub fn new(action: &str, state: Vec<(String, V)>) -> Step<V> {
        Step { action: action.to_owned(), state, alias: None }
    }

    /// What to show of the state: the alias if there is one, or else the variables.
    pub fn shown(&self) -> &[(String, V)] {
        self.alias.as_deref().unwrap_or(&self.state)
    }
}

impl Step {
    /// A step to the state in which these variables have these values.
    pub fn of(action: &str, variables: &[String], values: &[Value]) -> Step {
        let state = variables.iter().cloned().zip(values.iter().copied());
        Step::new(action, state.collect())
    }

    /// The values of the variables, without their names.
    pub fn values(&self) -> Vec<Value> {
        self.state.iter().map(|(_, value)| *value).collect()
    }

    /// The step with its values as TLA+ text, in which the fields of records are in alphabetical
    /// order.
    pub fn to_text(&self) -> Step<String> {
        let state = self.state.iter().map(|(name, value)| (name.clone(), value.to_string()));
        Step::new(&self.action, state.collect())
    }
}

impl Lasso {
    /// A step back to the state at this index of a trace's `steps`.
    pub fn back_to(index: usize, action: &str) -> Lasso {
        Lasso {
            to: index.saturating_add(1),
            action: action.to_owned(),
        }
    }

    /// The index in the trace's `steps` of the state that it leads to.
    pub fn index(&self) -> usize {
        self.to - 1
    }
}
