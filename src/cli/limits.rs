//! When to stop a search early: at a limit, or on Ctrl-C.

mod long_run;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use clap::Args;

use crate::search::Counts;
pub use long_run::LongRun;

/// How long a search gets to notice that it must stop. One evaluation may take any time, and cannot
/// be asked.
const GRACE: Duration = Duration::from_millis(600);
/// The same for one that has a checkpoint to write, or other processes to tell. A second Ctrl-C
/// does not wait.
const LONG_GRACE: Duration = Duration::from_secs(30);
const TICK: Duration = Duration::from_millis(50);

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// Stop soon after finding more than this many states
    #[arg(long, value_name = "N")]
    max_states: Option<u64>,
    /// Check the states up to this depth, and stop
    #[arg(long, value_name = "N")]
    max_depth: Option<usize>,
    /// Stop after this long: seconds, or a time such as 90s, 5m or 2h
    #[arg(long, value_name = "TIME", value_parser = duration)]
    timeout: Option<Duration>,
}

impl Limits {
    pub fn of_time(timeout: Option<Duration>) -> Limits {
        Limits { timeout, ..Limits::default() }
    }
}

pub fn duration(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.map_or_else(|| humantime::parse_duration(text).map_err(|why| why.to_string()), Ok)
}

static INTERRUPTS: AtomicUsize = AtomicUsize::new(0);

#[derive(Clone)]
pub struct Watch {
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

impl Watch {
    /// If the run does not stop by itself when it should, `give_up` reports it and the process
    /// exits with its code.
    pub fn start(limits: Limits, give_up: impl FnOnce(Counts) -> u8 + Send + 'static) -> Watch {
        let counts = Arc::new(Mutex::new(Some(Counts::default())));
        let watch = Watch {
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

    fn note_growing(&self, variable: Option<&str>) {
        *self.growing.lock().unwrap_or_else(PoisonError::into_inner) = variable.map(str::to_owned);
    }

    pub fn growing(&self) -> Option<String> {
        self.growing.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn allows(&self, counts: Counts) -> bool {
        *self.counts() = Some(counts);
        !self.has_stopped()
    }

    fn has_stopped(&self) -> bool {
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
