//! What a search needs to know of the thing that it searches.

use super::states::{States, Step};

/// A state space: its initial states, the successors of each state, and a check on each.
///
/// The *depth* of an initial state is 1.
pub trait Model: Sync {
    /// What one thread needs to evaluate the model.
    type Worker: Send;
    /// What can be wrong with a state or a step.
    type Failure: Send + Sync;

    /// Makes the worker for one thread.
    fn worker(&self) -> Self::Worker;

    /// An empty list of this model's states.
    fn states(&self) -> States;

    /// Appends the initial states, always in the same order.
    fn initial(
        &self,
        worker: &mut Self::Worker,
        out: &mut States,
    ) -> Result<(), Stop<Self::Failure>>;

    /// Appends the successors of a state, always in the same order. It may leave out the state
    /// itself.
    fn expand(
        &self,
        worker: &mut Self::Worker,
        state: &[u64],
        depth: usize,
        out: &mut States,
    ) -> Result<(), Stop<Self::Failure>>;

    /// A hint that this state is about to be expanded, so that its memory can be prefetched.
    fn prefetch(&self, _state: &[u64]) {}

    /// Checks a state that has just been reached.
    fn check(
        &self,
        worker: &mut Self::Worker,
        state: &[u64],
        depth: usize,
        step: Step,
    ) -> Result<(), Self::Failure>;

    /// Takes the failures that the worker has met and gone past since it was last asked.
    fn set_aside(&self, _: &mut Self::Worker) -> Vec<Stop<Self::Failure>> {
        Vec::new()
    }
}

/// A failure while states were being made.
pub struct Stop<F> {
    pub failure: F,
    /// The state being made, if it is part of the failure.
    pub next: Option<Vec<u64>>,
}

/// A model whose states can be given to another process. Words mean something only in the process
/// that made them.
pub trait Portable: Model {
    /// What the writing end of a stream remembers of what has gone through it.
    type Packer: Default + Send;
    /// What the reading end remembers.
    type Unpacker: Default + Send;

    /// Turns `count` rows into bytes that any process can read.
    fn pack(
        &self,
        worker: &mut Self::Worker,
        packer: &mut Self::Packer,
        part: Part,
        count: usize,
        rows: &[u64],
    ) -> Result<Vec<u8>, String>;

    /// Reads what [`Portable::pack`] wrote: how many rows there are, and their words.
    fn unpack(
        &self,
        worker: &mut Self::Worker,
        unpacker: &mut Self::Unpacker,
        part: Part,
        bytes: &[u8],
    ) -> Result<(usize, Vec<u64>), String>;

    /// Turns a key that an earlier run made into the one that this run makes for the same state.
    fn renew_key(&self, worker: &mut Self::Worker, key: &mut [u64]);

    /// A hash of a key that is the same in every process. It says which process owns the state.
    fn home(&self, worker: &mut Self::Worker, key: &[u64]) -> u64;
}

/// Whether some rows are states or their keys.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    State,
    Key,
}
