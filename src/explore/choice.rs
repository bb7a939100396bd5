//! The steps that can be taken from a state.

use std::cell::OnceCell;
use std::rc::Rc;

use super::Problem;
use crate::model::Transition;
use crate::value::Value;

/// The steps from one state, or to the initial states.
#[derive(Default)]
pub struct Menu {
    /// The steps that change the state.
    pub choices: Vec<Rc<Choice>>,
    /// The actions with a stuttering step.
    pub idle: Vec<String>,
    /// The error that ended the list early, if one did.
    pub problem: Option<Problem>,
}

/// A step that can be taken. A behaviour is a list of these, of which the first is an initial
/// state.
pub struct Choice {
    pub step: Transition,
    digest: OnceCell<String>,
    /// The values that the step read in the state before it, once they have been asked for.
    pub relied_on: OnceCell<Vec<Value>>,
}

const FNV_OFFSET_BASIS: u32 = 0x811c_9dc5;
const FNV_PRIME: u32 = 0x0100_0193;

impl Menu {
    /// The action of each step, stuttering ones included.
    pub fn enabled_actions(&self) -> impl Iterator<Item = &String> {
        self.choices.iter().map(|choice| &choice.step.action).chain(&self.idle)
    }
}

impl Choice {
    pub fn new(step: Transition) -> Choice {
        Choice {
            step,
            digest: OnceCell::new(),
            relied_on: OnceCell::new(),
        }
    }

    /// The state that this leads to.
    pub fn state(&self) -> &[Value] {
        &self.step.state
    }

    /// That state in the form that a machine loads.
    pub fn words(&self) -> Vec<u64> {
        self.state().iter().map(|value| value.word()).collect()
    }

    /// A short name for that state, the same in every run and version: FNV-1a of its text.
    pub fn digest(&self) -> &str {
        self.digest.get_or_init(|| {
            let values: Vec<String> = self.state().iter().map(Value::to_string).collect();
            let mut hash = FNV_OFFSET_BASIS;
            for byte in values.join("\n").bytes() {
                hash = (hash ^ u32::from(byte)).wrapping_mul(FNV_PRIME);
            }
            format!("{hash:08x}")
        })
    }
}

/// The state that a behaviour ends in, unless it is empty.
pub fn last_state(path: &[Rc<Choice>]) -> Option<&[Value]> {
    path.last().map(|choice| choice.state())
}
