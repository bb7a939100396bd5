//! `completions`: a script with which a shell completes commands and options.

use clap::{Args, Command};
use clap_complete::Shell;

use crate::terminal::output;

/// The arguments of `completions`.
#[derive(Args)]
pub struct Completions {
    /// The shell to write the script for
    shell: Shell,
}

impl Completions {
    /// Prints the script for `tlars`, which is clap's description of the whole command line.
    pub fn run(self, mut tlars: Command) -> u8 {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut tlars, "tlars", &mut script);
        output::line(String::from_utf8_lossy(&script).trim_end());
        0
    }
}
