//! The options that stop a search early.

use std::time::Duration;

use clap::Args;

use crate::terminal::watchdog::Limits;

/// The options that bound a search in states, depth and time.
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
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    timeout: Option<Duration>,
}

impl LimitOptions {
    /// The limits, as the watchdog takes them.
    pub fn limits(self) -> Limits {
        let LimitOptions { max_states, max_depth, timeout } = self;
        Limits { max_states, max_depth, timeout }
    }
}

/// Reads a number of seconds, or a time with units, such as `5m`.
pub fn parse_duration(text: &str) -> Result<Duration, String> {
    if let Ok(seconds) = text.parse()
        && let Ok(duration) = Duration::try_from_secs_f64(seconds)
    {
        return Ok(duration);
    }
    humantime::parse_duration(text).map_err(|why| why.to_string())
}
