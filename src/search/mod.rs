//! Searches of a state space. They see states as rows of words, and know nothing of TLA+.

mod batch;
pub mod breadth_first;
pub mod checkpoint;
pub mod cluster;
pub mod graph;
pub mod liveness;
mod marks;
mod reconstruct;
mod rows;
mod seen;
pub mod simulation;
mod spill;
mod state_list;
mod tableau;
#[cfg(test)]
mod tests;

pub use marks::Marks;
pub use tableau::Formula;

pub trait Model: Sync {
    /// What one thread needs to evaluate the model.
    type Worker: Send;
    type Failure: Send + Sync;

    fn worker(&self) -> Self::Worker;

    /// An empty list of this model's states.
    fn states(&self) -> States;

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

    /// A hint that this state is about to be expanded.
    fn foresee(&self, _state: &[u64]) {}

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

/// A model whose states can be given to another process. Words mean something only in the process
/// that made them.
pub trait Portable: Model {
    /// What the two ends of a stream remember of what has gone through it.
    type Packer: Default + Send;
    type Unpacker: Default + Send;

    fn pack(
        &self,
        worker: &mut Self::Worker,
        packer: &mut Self::Packer,
        part: Part,
        count: usize,
        rows: &[u64],
    ) -> Result<Vec<u8>, String>;

    /// How many rows there are, and their words.
    fn unpack(
        &self,
        worker: &mut Self::Worker,
        unpacker: &mut Self::Unpacker,
        part: Part,
        bytes: &[u8],
    ) -> Result<(usize, Vec<u64>), String>;

    /// Turns a key that an earlier run made into the one that this run makes for the same state.
    fn renew_key(&self, worker: &mut Self::Worker, key: &mut [u64]);

    /// A hash of a key that is the same in every process.
    fn home(&self, worker: &mut Self::Worker, key: &[u64]) -> u64;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    State,
    Key,
}

/// A failure while states were being made.
pub struct Stop<F> {
    pub failure: F,
    /// The state being made, if it is part of the failure.
    pub next: Option<Vec<u64>>,
}

/// How a state was reached. The numbers are the model's own.
#[derive(Clone, Copy, Default)]
pub struct Step {
    pub action: u32,
    /// The parts of the state that are as they were before.
    pub same: u32,
    /// Stands for the atoms that are true of the step.
    pub label: u32,
}

/// A list of states. Two are the same if their keys are; a row is a state, followed by its key
/// unless it is its own.
#[derive(Clone)]
pub struct States {
    pub width: usize,
    pub key_width: Option<usize>,
    pub words: Vec<u64>,
    pub steps: Vec<Step>,
    /// How many were made, with those left out.
    pub generated: u64,
}

impl States {
    pub fn new(width: usize, key_width: Option<usize>) -> States {
        States {
            width,
            key_width,
            words: Vec::new(),
            steps: Vec::new(),
            generated: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        self.width + self.key_width.unwrap_or(0)
    }

    #[inline(always)]
    fn row(&self, at: usize) -> &[u64] {
        &self.words[at * self.stride()..][..self.stride()]
    }

    #[inline(always)]
    pub fn state(&self, at: usize) -> &[u64] {
        &self.words[at * self.stride()..][..self.width]
    }

    #[inline(always)]
    pub fn key(&self, at: usize) -> &[u64] {
        let length = self.key_width.unwrap_or(self.width);
        &self.words[(at + 1) * self.stride() - length..][..length]
    }

    pub fn clear(&mut self) {
        self.words.clear();
        self.steps.clear();
        self.generated = 0;
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub distinct: u64,
    pub generated: u64,
    pub depth: usize,
    /// Every state up to this depth has been checked.
    pub covered: usize,
    /// States found and not yet expanded.
    pub queue: u64,
    /// Behaviours followed, in a simulation.
    pub traces: u64,
}

pub enum End<F> {
    Finished,
    /// The watcher asked for it, or another process has the result.
    Stopped,
    /// There is no room for more states.
    Full,
    /// A file or the network failed.
    Broken(String),
    /// With the states that lead to the failure.
    Failed(F, Vec<Vec<u64>>),
}

impl<F> From<std::io::Error> for End<F> {
    fn from(why: std::io::Error) -> Self {
        End::Broken(format!("cannot keep the states on disk: {why}"))
    }
}

impl<F> From<String> for End<F> {
    fn from(why: String) -> Self {
        End::Broken(why)
    }
}

/// Hears how far a search is, many times a second. It returns false to stop the search.
pub type Watcher<'a> = &'a mut (dyn FnMut(Counts) -> bool + Send);

/// A worker for each thread of the current pool.
pub struct Workers<W>(Vec<Padded<W>>);

#[repr(align(128))]
struct Padded<W>(std::sync::Mutex<W>);

impl<W> Workers<W> {
    pub fn new(worker: impl Fn() -> W) -> Workers<W> {
        Workers((0..rayon::current_num_threads()).map(|_| Padded(worker().into())).collect())
    }

    pub fn mine(&self) -> std::sync::MutexGuard<'_, W> {
        let at = rayon::current_thread_index().unwrap_or(0) % self.0.len();
        self.0[at].0.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
    }

    pub fn all(&mut self) -> impl Iterator<Item = &mut W> {
        self.0
            .iter_mut()
            .map(|worker| worker.0.get_mut().unwrap_or_else(std::sync::PoisonError::into_inner))
    }
}
