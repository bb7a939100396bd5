//! `--profile`: timing evaluation while a search runs.

use std::sync::Arc;

use clap::Args;

use crate::eval::Profile;
use crate::terminal::output;

/// The option that turns the profiler on.
#[derive(Args)]
pub struct Profiling {
    /// Show the time that evaluation took, by definition and by line
    #[arg(long)]
    profile: bool,
}

impl Profiling {
    /// Starts the profiler, if it is wanted. If it cannot start, the run goes on without it.
    pub fn start(&self) -> Option<Arc<Profile>> {
        if !self.profile {
            return None;
        }
        Profile::start()
            .inspect_err(|why| output::note(&format!("cannot start the profile's thread: {why}")))
            .ok()
    }
}
