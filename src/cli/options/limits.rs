//! The options that stop a search early.

use std::time::Duration;

use clap::Args;

use crate::terminal::watchdog::Limits;

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Limits")]
pub struct LimitOptions {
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

impl LimitOptions {
    pub fn limits(self) -> Limits {
        let LimitOptions { max_states, max_depth, timeout } = self;
        Limits { max_states, max_depth, timeout }
    }
}

pub fn duration(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.map_or_else(|| humantime::parse_duration(text).map_err(|why| why.to_string()), Ok)
}
