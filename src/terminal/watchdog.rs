//! Stopping a search early: at a limit, or on Ctrl-C.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::search::Counts;

/// How long a search gets to notice that it must stop. One evaluation may take any time, and cannot
/// be asked.
const GRACE: Duration = Duration::from_millis(600);
/// The same for one that has a checkpoint to write, or other processes to tell. A second Ctrl-C
/// does not wait.
const LONG_GRACE: Duration = Duration::from_secs(30);
const TICK: Duration = Duration::from_millis(50);

/// When to stop a search that has not ended.
#[derive(Clone, Copy, Default)]
pub struct Limits {
    pub max_states: Option<u64>,
    pub max_depth: Option<usize>,
    pub timeout: Option<Duration>,
}

static INTERRUPTS: AtomicUsize = AtomicUsize::new(0);

#[derive(Clone)]
pub struct Watchdog {
    limits: Limits,
    started: Instant,
    /// The latest counts, until the run is over.
    counts: Arc<Mutex<Option<Counts>>>,
    patience: Arc<Patience>,
    /// The variable that may keep the search from ending.
    growing: Arc<Mutex<Option<String>>>,
}

#[derive(Default)]
struct Patience {
    is_long: AtomicBool,
    is_saving: AtomicBool,
}

impl Watchdog {
    /// If the run does not stop by itself when it should, `give_up` reports it and the process
    /// exits with its code.
    pub fn start(limits: Limits, give_up: impl FnOnce(Counts) -> u8 + Send + 'static) -> Watchdog {
        let counts = Arc::new(Mutex::new(Some(Counts::default())));
        let watch = Watchdog {
            limits,
            started: Instant::now(),
            counts,
            patience: Arc::default(),
            growing: Arc::default(),
        };

        super::signals::on_interrupt(|| _ = INTERRUPTS.fetch_add(1, Relaxed));
        let timer = watch.clone();
        let _ = std::thread::Builder::new().spawn(move || {
            while !timer.is_out_of_time() {
                std::thread::sleep(TICK);
            }

            let asked = Instant::now();
            let Patience { is_long, is_saving } = &*timer.patience;
            std::thread::sleep(GRACE);
            while INTERRUPTS.load(Relaxed) < 2
                && (is_saving.load(Relaxed)
                    || is_long.load(Relaxed) && asked.elapsed() < LONG_GRACE)
            {
                std::thread::sleep(TICK);
            }

            // Held to the end, so that the run cannot report as well.
            let counts = timer.counts();
            if let Some(counts) = *counts {
                std::process::exit(give_up(counts).into());
            }
        });
        watch
    }

    fn counts(&self) -> std::sync::MutexGuard<'_, Option<Counts>> {
        self.counts.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_out_of_time(&self) -> bool {
        INTERRUPTS.load(Relaxed) > 0
            || self.limits.timeout.is_some_and(|timeout| self.started.elapsed() >= timeout)
    }

    pub fn note_growing(&self, variable: Option<&str>) {
        *self.growing.lock().unwrap_or_else(PoisonError::into_inner) = variable.map(str::to_owned);
    }

    /// Says whether the run needs [`LONG_GRACE`] to stop.
    pub fn set_slow_to_stop(&self, is_slow: bool) {
        self.patience.is_long.store(is_slow, Relaxed);
    }

    /// Says whether the run is writing a checkpoint, which only a second Ctrl-C cuts short.
    pub fn set_saving(&self, is_saving: bool) {
        self.patience.is_saving.store(is_saving, Relaxed);
    }

    pub fn growing(&self) -> Option<String> {
        self.growing.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn allows(&self, counts: Counts) -> bool {
        *self.counts() = Some(counts);
        !self.has_stopped()
    }

    pub fn has_stopped(&self) -> bool {
        let Limits { max_states, max_depth, .. } = self.limits;
        let counts = self.counts().unwrap_or_default();
        self.is_out_of_time()
            || max_states.is_some_and(|most| counts.distinct > most)
            || max_depth.is_some_and(|most| counts.covered >= most)
    }

    /// From here on, the run reports for itself.
    pub fn finish(&self) {
        self.counts().take();
    }
}
