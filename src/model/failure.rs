//! What a search can find wrong with a model.

use crate::eval::Fault;

/// What is wrong with a state, a step or a behaviour. The numbers are places in the lists of the
/// [`Model`](super::Model).
pub enum Failure {
    /// The last state has no successor.
    Deadlock,
    /// This one of `invariants` is false in the last state.
    Invariant(usize),
    /// This one of `initial_properties` is false in an initial state.
    InitialProperty(usize),
    /// This one of `step_properties` is false of the last step.
    StepProperty(usize),
    /// A behaviour violates a temporal property.
    Temporal {
        /// Its place among the properties of `liveness`.
        property: usize,
        /// The state of the trace that the last leads back to, unless the trace itself is enough.
        back: Option<usize>,
    },
    /// Evaluation failed, at this stage.
    Fault(Box<Fault>, Stage),
}

/// What was being evaluated when a fault came.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// Making the successors of the last state of the trace, or the initial states.
    Generating,
    /// Checking the last state.
    State,
    /// Checking the last step.
    Step,
}

/// For `map_err`: turns a fault into the failure of a stage.
pub(super) fn at(stage: Stage) -> impl Fn(Box<Fault>) -> Failure {
    move |fault| Failure::Fault(fault, stage)
}
