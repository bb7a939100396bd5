//! `--profile`.

use std::sync::Arc;

use clap::Args;

use crate::eval::Profile;
use crate::load::Loader;

#[derive(Args)]
pub struct Profiling {}

impl Profiling {
    pub fn start(&self) -> Option<Arc<Profile>> {
        None
    }
}

/// Adds the profile to the JSON, or prints it.
pub fn show(_profile: &Profile, _loader: &Loader, _json: Option<&mut serde_json::Value>) {}
