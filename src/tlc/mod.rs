//! `tlc`: TLC's flags, lines and exit codes, for the tools that call TLC.

mod checkpoints;
mod dump;
mod failure;
mod flags;
mod loading;
mod messages;
mod run;
mod sany;
mod statistics;

use std::time::Instant;

use clap::Args;

use crate::terminal::output;
use flags::Flags;
use messages::Code;

/// TLC's exit code for a command line that it cannot read.
const WRONG_FLAGS: u8 = 1;

/// The arguments of `tlc`.
#[derive(Args)]
pub struct Tlc {
    /// The spec and the flags, as TLC takes them; `tlars tlc -help` lists them
    #[arg(value_name = "ARGS", trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<String>,
}

impl Tlc {
    /// Does what TLC would with these arguments, and gives its exit code.
    pub fn run(self) -> u8 {
        let started = Instant::now();
        let mut flags = Flags::default();
        let parsed = flags.read(&self.arguments);
        if flags.help {
            output::line(flags::USAGE);
            return 0;
        }

        // Reading stops at the first wrong flag, but a tool expects even that error in its format.
        if parsed.is_err() && self.arguments.iter().any(|argument| argument == "-tool") {
            flags.printer.tool = true;
        }

        let printer = &flags.printer;
        let version = env!("CARGO_PKG_VERSION");
        let banner = format!("TLC2 Version tlars-{version} (tlars, with TLC's flags and lines)");
        printer.info(Code::Version, &banner);
        if let Err(why) = parsed {
            let usage = "Usage: tlars tlc [-help] [-option] inputfile";
            printer.error(Code::Usage, &format!("{why}\n{usage}"));
            return WRONG_FLAGS;
        }

        let exit_code = run::check(&flags, started);
        printer.finished(started.elapsed());
        exit_code
    }
}
