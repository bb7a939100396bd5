//! What each thread of a search has to itself.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A worker for each thread of the current pool.
pub struct Workers<W>(Vec<Padded<W>>);

/// Keeps two workers out of one cache line.
#[repr(align(128))]
struct Padded<W>(Mutex<W>);

impl<W> Workers<W> {
    pub fn new(make_worker: impl Fn() -> W) -> Workers<W> {
        let threads = 0..rayon::current_num_threads();
        Workers(threads.map(|_| Padded(Mutex::new(make_worker()))).collect())
    }

    /// The worker of the calling thread.
    pub fn current(&self) -> MutexGuard<'_, W> {
        let thread = rayon::current_thread_index().unwrap_or(0);
        let Padded(worker) = &self.0[thread % self.0.len()];
        worker.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Every thread's worker.
    pub fn all(&mut self) -> impl Iterator<Item = &mut W> {
        self.0
            .iter_mut()
            .map(|Padded(worker)| worker.get_mut().unwrap_or_else(PoisonError::into_inner))
    }
}
