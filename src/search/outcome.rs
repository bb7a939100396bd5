//! How far a search has come, and how it ends.

/// The size of a search so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// States found, each counted once.
    pub distinct: u64,
    /// States made, each counted as often as it was.
    pub generated: u64,
    /// The greatest depth of a state found.
    pub depth: usize,
    /// Every state up to this depth has been checked.
    pub covered: usize,
    /// States found and not yet expanded.
    pub queue: u64,
    /// Behaviours followed, in a simulation.
    pub traces: u64,
}

/// Hears how far a search is, many times a second. It returns false to stop the search.
pub type Watcher<'a> = &'a mut (dyn FnMut(Counts) -> bool + Send);

/// Why a search ended.
pub enum End<F> {
    /// There was nothing left to do.
    Finished,
    /// The watcher asked for it, or another process has the result.
    Stopped,
    /// There is no room for more states.
    Full,
    /// A file or the network failed.
    Broken(String),
    /// The model failed, at the end of these states.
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
