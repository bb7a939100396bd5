//! Ending an evaluation from outside: at a person's wish, or when its time is up.

use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::fault::Outcome;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;

/// A request to stop, which compiled code polls wherever evaluation can repeat.
#[derive(Default)]
pub struct Interrupt {
    cancelled: AtomicBool,
    /// Whether the time or the polls that were allowed have run out.
    expired: AtomicBool,
    deadline: Mutex<Option<Instant>>,
    /// How many more polls there may be, plus one; 0 for any number.
    polls_left: AtomicU64,
}

/// The clock is read once in this many polls.
const CLOCK_INTERVAL: u32 = 256;

thread_local!(static POLLS: Cell<u32> = const { Cell::new(0) });

impl Interrupt {
    /// Ends every evaluation until [`Interrupt::resume`].
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Takes back [`Interrupt::cancel`].
    pub fn resume(&self) {
        self.cancelled.store(false, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// Whether evaluation is cancelled, or has gone over the limit that was last set.
    pub fn has_fired(&self) -> bool {
        self.is_cancelled() || self.expired.load(Relaxed)
    }

    /// Limits what follows to this much time. With `None` it has all that it needs.
    pub fn allow(&self, time: Option<Duration>) {
        *self.deadline.lock().unwrap_or_else(PoisonError::into_inner) =
            time.and_then(|time| Instant::now().checked_add(time));
        self.expired.store(false, Relaxed);
    }

    /// Gives what follows this many polls: a limit that, unlike time, is the same in every run. For
    /// one thread only.
    pub fn allow_polls(&self, polls: u64) {
        self.polls_left.store(polls.saturating_add(1), Relaxed);
        self.expired.store(false, Relaxed);
    }

    /// Fails, pointing at `span`, if evaluation must end.
    #[inline]
    pub(super) fn poll(&self, span: Span) -> Outcome<()> {
        match self.polls_left.load(Relaxed) {
            0 => {}
            1 => self.expired.store(true, Relaxed),
            left => self.polls_left.store(left - 1, Relaxed),
        }

        let polls = POLLS.get();
        POLLS.set(polls.wrapping_add(1));
        if polls.is_multiple_of(CLOCK_INTERVAL) {
            let deadline = *self.deadline.lock().unwrap_or_else(PoisonError::into_inner);
            if deadline.is_some_and(|deadline| deadline < Instant::now()) {
                self.expired.store(true, Relaxed);
            }
        }

        if !self.has_fired() {
            return Ok(());
        }

        let diagnostic = if self.is_cancelled() {
            Diagnostic::new("the evaluation was cancelled")
        } else {
            Diagnostic::new("the evaluation took too long and was cut off")
                .help("--time-limit allows more")
        };
        Err(diagnostic.at(span).into())
    }
}
