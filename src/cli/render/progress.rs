//! How far a long search or proof is: a live line on a terminal, a plain one now and then in a log.

use std::io::IsTerminal;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, ProgressBar, ProgressStyle};

use crate::search::Counts;
use crate::terminal::output::{self, counted, number};

/// A search that ends sooner than this shows no live line.
const FIRST_SHOWN: Duration = Duration::from_millis(700);
const LIVE_INTERVAL: Duration = Duration::from_millis(200);
const LOG_INTERVAL: Duration = Duration::from_secs(30);

/// Shows a search's counts on standard error. Dropping it clears the live line.
pub struct Progress {
    started: Instant,
    /// The time since `started` at which to show the counts next.
    due: Duration,
    /// The line that is redrawn in place, if standard error is a terminal.
    live: Option<ProgressBar>,
}

/// Shows how many obligations are done, as a bar. Dropping it clears the bar.
pub struct ObligationProgress {
    /// It draws only if standard error is a terminal, and counts in any case.
    bar: ProgressBar,
    /// The time since the start at which to write the next line of a log.
    due: Mutex<Duration>,
}

impl ObligationProgress {
    pub fn new() -> ObligationProgress {
        let style = ProgressStyle::with_template("{bar:40} {pos} of {len} obligations, {elapsed}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::no_length().with_style(style);
        ObligationProgress { bar, due: Mutex::new(LOG_INTERVAL) }
    }

    /// Counts one more of so many obligations as done.
    pub fn advance(&self, total: usize) {
        self.bar.set_length(total as u64);
        self.bar.inc(1);

        let mut due = self.due.lock().unwrap_or_else(PoisonError::into_inner);
        if self.bar.is_hidden() && self.bar.elapsed() >= *due {
            *due = self.bar.elapsed() + LOG_INTERVAL;
            output::note(&format!("{} of {total} obligations are done", self.bar.position()));
        }
    }
}

impl Drop for ObligationProgress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

impl Progress {
    pub fn new() -> Progress {
        let live = std::io::stderr().is_terminal().then(ProgressBar::new_spinner);
        Progress {
            started: Instant::now(),
            due: if live.is_some() { FIRST_SHOWN } else { LOG_INTERVAL },
            live,
        }
    }

    /// Shows the counts, if it is time to.
    pub fn show(&mut self, counts: Counts) {
        self.show_with(counts, || None);
    }

    /// The same, with a warning about the variable that `growing` names. Only the live line has
    /// the warning, as that line is gone when the search has ended.
    pub fn show_with(&mut self, counts: Counts, growing: impl FnOnce() -> Option<String>) {
        let elapsed = self.started.elapsed();
        if elapsed < self.due {
            return;
        }

        let mut text = describe(counts, elapsed);
        if let Some(line) = &self.live {
            self.due = elapsed + LIVE_INTERVAL;
            if let Some(variable) = growing() {
                text += &format!("; {variable} keeps growing, so this may not end");
            }
            line.set_message(text);
        } else {
            self.due = elapsed + LOG_INTERVAL;
            output::note(&text);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(line) = &self.live {
            line.finish_and_clear();
        }
    }
}

/// The time, the counts and the memory in use, on one line.
fn describe(counts: Counts, elapsed: Duration) -> String {
    let is_simulation = counts.traces > 0;
    let work = if is_simulation {
        super::text::simulated(counts)
    } else {
        let states = counted(counts.distinct, "state");
        let rate = number((counts.distinct as f64 / elapsed.as_secs_f64()) as u64);
        let queued = number(counts.queue);
        format!("{states} ({rate} a second), {queued} queued, depth {}", counts.depth)
    };

    let mut text = format!("{} s: {work}", elapsed.as_secs());
    if let Some(used) = memory_stats::memory_stats() {
        text += &format!(", {}", HumanBytes(used.physical_mem as u64));
    }
    text
}
