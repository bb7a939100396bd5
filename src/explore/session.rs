//! What a user has done with a stepper, as plain data from which it can be restored.

use serde::{Deserialize, Serialize};

use super::choice::Choice;

/// A behaviour, a place in it, and the settings that go with them. The page keeps this in its
/// address.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Session {
    /// The whole behaviour, including the steps after the current state.
    pub steps: Vec<Mark>,
    /// The number of the current state, from 1; 0 before an initial state is chosen.
    pub at: usize,
    /// The expressions whose values are shown at every step.
    pub watches: Vec<String>,
    /// The names of the guards that are switched off.
    pub off: Vec<String>,
    /// The name of the lesson that is open.
    pub lesson: Option<String>,
    /// The number of the lesson's open page, from 1.
    pub page: usize,
}

/// A step in short, with enough to find it again among the choices of its state.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    pub action: String,
    /// A hash of the state that it leads to.
    pub digest: String,
}

impl Mark {
    pub(super) fn of(choice: &Choice) -> Mark {
        Mark {
            action: choice.step.action.clone(),
            digest: choice.digest().to_owned(),
        }
    }
}
