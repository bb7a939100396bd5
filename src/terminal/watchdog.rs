//! Stopping a search early: at a limit, or on Ctrl-C.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::search::Counts;

/// How long a search gets to notice that it must stop. One evaluation may take any time, and does
/// not look for a request to stop.
const GRACE: Duration = Duration::from_millis(600);
/// The same for a search that has a checkpoint to write, or other processes to tell. A second
/// Ctrl-C does not wait.
const LONG_GRACE: Duration = Duration::from_secs(30);
/// How often the watchdog's thread wakes.
const TICK: Duration = Duration::from_millis(50);

/// How many interrupts the process has received.
static INTERRUPTS: AtomicUsize = AtomicUsize::new(0);

/// Tells a search when to stop, and ends the process if it does not. Clones share their state.
#[derive(Clone)]
pub struct Watchdog {
    limits: Limits,
    started: Instant,
    shared: Arc<Shared>,
}

/// When to stop a search that has not ended.
#[derive(Clone, Copy, Default)]
pub struct Limits {
    /// Stop once more distinct states than this have been found.
    pub max_states: Option<u64>,
    /// Stop once every state up to this depth has been checked.
    pub max_depth: Option<usize>,
    pub timeout: Option<Duration>,
}

/// What the run tells the watchdog's thread and the progress line.
#[derive(Default)]
struct Shared {
    /// The latest counts, until the run is over.
    counts: Mutex<Option<Counts>>,
    /// The variable that may keep the search from ending.
    growing: Mutex<Option<String>>,
    is_slow_to_stop: AtomicBool,
    is_saving: AtomicBool,
}

impl Watchdog {
    /// Starts the clock, and listens for interrupts. If the run does not stop by itself when it
    /// should, `give_up` reports it and the process exits with its code.
    pub fn start(limits: Limits, give_up: impl FnOnce(Counts) -> u8 + Send + 'static) -> Watchdog {
        let shared = Shared {
            counts: Mutex::new(Some(Counts::default())),
            ..Shared::default()
        };
        let watchdog = Watchdog {
            limits,
            started: Instant::now(),
            shared: Arc::new(shared),
        };

        super::signals::on_interrupt(|| _ = INTERRUPTS.fetch_add(1, Relaxed));
        let background = watchdog.clone();
        let _ = std::thread::Builder::new().spawn(move || background.enforce(give_up));
        watchdog
    }

    /// The work of the watchdog's thread: ends the process if the run outlasts its grace period.
    fn enforce(&self, give_up: impl FnOnce(Counts) -> u8) {
        while !self.is_out_of_time() {
            std::thread::sleep(TICK);
        }

        // Give the run time to stop by itself.
        let asked = Instant::now();
        std::thread::sleep(GRACE);
        while self.deserves_more_time(asked) {
            std::thread::sleep(TICK);
        }

        // The lock is held to the end, so that the run cannot report as well.
        let counts = self.counts();
        if let Some(counts) = *counts {
            std::process::exit(give_up(counts).into());
        }
    }

    /// Whether to go on waiting for a run that was asked to stop at `asked`.
    fn deserves_more_time(&self, asked: Instant) -> bool {
        if INTERRUPTS.load(Relaxed) >= 2 {
            return false;
        }
        self.shared.is_saving.load(Relaxed)
            || (self.shared.is_slow_to_stop.load(Relaxed) && asked.elapsed() < LONG_GRACE)
    }

    /// Records the search's latest counts, and says whether it may go on.
    pub fn allows(&self, counts: Counts) -> bool {
        *self.counts() = Some(counts);
        !self.must_stop()
    }

    /// Whether the search has been interrupted, or has reached a limit.
    pub fn must_stop(&self) -> bool {
        let Limits { max_states, max_depth, .. } = self.limits;
        let counts = self.counts().unwrap_or_default();
        self.is_out_of_time()
            || max_states.is_some_and(|most| counts.distinct > most)
            || max_depth.is_some_and(|most| counts.covered >= most)
    }

    /// Disarms the watchdog. From here on, the run reports for itself.
    pub fn finish(&self) {
        self.counts().take();
    }

    /// Says whether the run needs [`LONG_GRACE`] to stop.
    pub fn set_slow_to_stop(&self, is_slow: bool) {
        self.shared.is_slow_to_stop.store(is_slow, Relaxed);
    }

    /// Says whether the run is writing a checkpoint, which only a second Ctrl-C cuts short.
    pub fn set_saving(&self, is_saving: bool) {
        self.shared.is_saving.store(is_saving, Relaxed);
    }

    /// Says which variable keeps growing, if any does.
    pub fn set_growing(&self, variable: Option<&str>) {
        *lock(&self.shared.growing) = variable.map(str::to_owned);
    }

    /// The variable that keeps growing, and so may keep the search from ending.
    pub fn growing(&self) -> Option<String> {
        lock(&self.shared.growing).clone()
    }

    fn counts(&self) -> MutexGuard<'_, Option<Counts>> {
        lock(&self.shared.counts)
    }

    /// Whether there has been an interrupt, or the timeout has passed.
    fn is_out_of_time(&self) -> bool {
        INTERRUPTS.load(Relaxed) > 0
            || self.limits.timeout.is_some_and(|timeout| self.started.elapsed() >= timeout)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
