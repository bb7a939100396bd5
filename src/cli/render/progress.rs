//! How far a long search is: a live line on a terminal, a plain one now and then in a log.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use crate::search::Counts;
use crate::terminal::output::{self, counted, number};

const FIRST_SHOWN: Duration = Duration::from_millis(700);
const LIVE_INTERVAL: Duration = Duration::from_millis(200);
const LOG_INTERVAL: Duration = Duration::from_secs(30);

pub struct Progress {
    started: Instant,
    due: Duration,
    live: Option<ProgressBar>,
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

    /// As a search's watcher, it lets the search go on.
    pub fn show(&mut self, counts: Counts) -> bool {
        self.show_with(counts, || None)
    }

    /// The live line also names a variable that keeps growing, and is gone when the search has
    /// ended.
    pub fn show_with(&mut self, counts: Counts, growing: impl FnOnce() -> Option<String>) -> bool {
        let elapsed = self.started.elapsed();
        if elapsed < self.due {
            return true;
        }

        self.due = elapsed
            + if self.live.is_some() {
                LIVE_INTERVAL
            } else {
                LOG_INTERVAL
            };
        let text = if counts.traces > 0 {
            format!(
                "{}, {}",
                counted(counts.traces, "behaviour"),
                counted(counts.generated, "state")
            )
        } else {
            let rate = number((counts.distinct as f64 / elapsed.as_secs_f64()) as u64);
            format!(
                "{} ({rate} a second), {} queued, depth {}",
                counted(counts.distinct, "state"),
                number(counts.queue),
                counts.depth
            )
        };

        let memory = memory_stats::memory_stats()
            .map(|used| format!(", {}", indicatif::HumanBytes(used.physical_mem as u64)));
        let text = format!("{} s: {text}{}", elapsed.as_secs(), memory.unwrap_or_default());
        match &self.live {
            Some(line) => {
                let hint = growing()
                    .map(|variable| format!("; {variable} keeps growing, so this may not end"));
                line.set_message(text + &hint.unwrap_or_default());
            }
            None => output::note(&text),
        }
        true
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.live.iter().for_each(ProgressBar::finish_and_clear);
    }
}
