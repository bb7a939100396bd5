//! Searches of a state space. They see states as rows of words, and know nothing of TLA+.

pub mod breadth_first;
pub mod graph;
pub mod liveness;
mod seen;
pub mod simulation;
mod tableau;
#[cfg(test)]
mod tests;

pub use tableau::Formula;

pub trait Model: Sync {
    /// What one thread needs to evaluate the model.
    type Worker: Send;
    type Failure: Send + Sync;

    fn worker(&self) -> Self::Worker;

    /// An empty list of this model's states.
    fn states(&self) -> States;

    fn initial(&self, worker: &mut Self::Worker, out: &mut States) -> Result<(), Stop<Self::Failure>>;

    /// Appends the successors of a state, always in the same order. It may leave out the state itself.
    fn expand(
        &self,
        worker: &mut Self::Worker,
        state: &[u64],
        depth: usize,
        out: &mut States,
    ) -> Result<(), Stop<Self::Failure>>;

    /// Checks a state that has just been reached.
    fn check(&self, worker: &mut Self::Worker, state: &[u64], depth: usize, step: Step) -> Result<(), Self::Failure>;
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

/// A list of states. Two are the same if their keys are; a row is a state, followed by its key unless it is its own.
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
        States { width, key_width, words: Vec::new(), steps: Vec::new(), generated: 0 }
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        self.width + self.key_width.unwrap_or(0)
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
    /// The watcher asked for it, or the store can number no more states.
    Stopped,
    /// With the states that lead to the failure.
    Failed(F, Vec<Vec<u64>>),
}

/// Hears how far a search is, many times a second. It returns false to stop the search.
pub type Watcher<'a> = &'a mut (dyn FnMut(Counts) -> bool + Send);

/// A worker for each thread of the current pool.
pub struct Crew<W>(Vec<Padded<W>>);

#[repr(align(128))]
struct Padded<W>(std::sync::Mutex<W>);

impl<W> Crew<W> {
    pub fn new(worker: impl Fn() -> W) -> Crew<W> {
        Crew((0..rayon::current_num_threads()).map(|_| Padded(worker().into())).collect())
    }

    pub fn mine(&self) -> std::sync::MutexGuard<'_, W> {
        let at = rayon::current_thread_index().unwrap_or(0) % self.0.len();
        self.0[at].0.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
    }

    pub fn all(&mut self) -> impl Iterator<Item = &mut W> {
        self.0.iter_mut().map(|worker| worker.0.get_mut().unwrap_or_else(std::sync::PoisonError::into_inner))
    }
}
