//! The command line: arguments, and what each command does with them.

mod compare;
mod derive;
mod diagnostics;
mod eval;
mod explore;
mod induct;
mod inspect;
mod json;
mod limits;
mod output;
mod profile;
mod progress;
mod repl;
mod setup;
mod signals;
mod stats;
mod summary;
mod tlc;
mod trace;
mod trace_out;
mod translate;
mod watch;

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use clap::{Args, Parser, Subcommand};

use crate::base::diagnostic::Diagnostic;
use crate::check::{self, Report, Run, Verdict};
use crate::load;
pub use diagnostics::render;

/// A TLA+ interpreter and model checker.
#[derive(Parser)]
#[command(version, arg_required_else_help = true)]
#[command(
    after_help = "The examples in each command's help use specs/, which `tlars examples .` writes out."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Visit every reachable state, and check invariants and properties
    #[command(
        visible_alias = "check",
        after_help = "Example: tlars eval specs/PaxosSpec.tla --inv MsgInv"
    )]
    Eval(Box<eval::Eval>),
    /// Follow random behaviours, and check them as they go
    #[command(
        after_help = "Example: tlars simulate specs/PaxosSpec.tla --inv Agree --const 'Ballots=0..9' \
             --seed 1"
    )]
    Simulate(eval::Simulate),
    /// Check that an invariant is inductive, or that the module's theorems hold
    #[command(after_help = "Example: tlars induct specs/PaxosSpec.tla --inv Inv --implies Agree")]
    Induct(induct::Induct),
    /// Derive message invariants from the actions that send the messages
    #[command(after_help = "Example: tlars derive specs/PaxosSpec.tla --output Derived.tla")]
    Derive(derive::Derive),
    /// Do two specs reach the same states and take the same steps, under a mapping?
    #[command(
        after_help = "Example: tlars compare specs/PaxosSpec.tla specs/LamportPaxosSpec.tla --const \
             'Ballots=0..1'"
    )]
    Compare(compare::Compare),
    /// Count the variables, actions, and lines of spec and of proof
    #[command(after_help = "Example: tlars stats specs/LamportPaxosSpec.tla specs/PaxosSpec.tla")]
    Stats(stats::Stats),
    /// List the initial states, or the successors of a state
    #[command(after_help = "Example: tlars next specs/PaxosSpec.tla --path 1,2")]
    Next(inspect::Next),
    /// Step through a spec in the terminal; with no spec, a calculator for TLA+
    #[command(after_help = "Example: tlars repl specs/PaxosSpec.tla")]
    Repl(repl::Repl),
    /// Step through a spec in a browser
    #[command(after_help = "Example: tlars explore specs/PaxosSpec.tla")]
    Explore(explore::Explore),
    /// Print the value of a constant expression
    #[command(after_help = "Example: tlars expr '{x * x : x \\in 1..4}'")]
    Expr(inspect::Expression),
    /// Report syntax and name errors
    #[command(after_help = "Example: tlars parse specs/*.tla")]
    Parse(inspect::Parse),
    /// Write a module in ASCII, Unicode or LaTeX, or with its queries kept in variables
    #[command(after_help = "Example: tlars translate specs/PaxosSpec.tla --to unicode")]
    Translate(translate::Translate),
    /// Take TLC's flags and print TLC's lines, for tools that call TLC
    #[command(
        after_help = "Example: tlars tlc -workers 2 -config PaxosProp.cfg specs/PaxosProp.tla"
    )]
    Tlc(tlc::Tlc),
    /// Serve an editor over the Language Server Protocol, on standard input and output
    #[command(after_help = "Example: tlars lsp -I modules")]
    Lsp(setup::Lsp),
    /// Write out the bundled specs and lessons
    #[command(after_help = "Example: tlars examples tla-examples")]
    Examples(setup::Examples),
    /// Print a shell's completion script
    #[command(
        after_help = "Example: tlars completions bash > ~/.local/share/bash-completion/completions/tlars"
    )]
    Completions(setup::Completions),
}

/// The options of every command that takes a SPEC.
#[derive(Args)]
struct ModelOptions {
    #[command(flatten)]
    load: load::Options,
    /// How many threads to search with [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    workers: Option<u16>,
    /// Turn every optimisation off: the same answers, slowly
    #[arg(long)]
    plain: bool,
    /// Let the spec write files and run commands
    #[arg(long)]
    allow_io: bool,
    /// Print one JSON object on standard output, and nothing else there
    #[arg(long)]
    json: bool,
}

impl ModelOptions {
    fn run(&self) -> Run {
        let print = if self.json { output::note } else { output::line };
        let workers = self.workers.map_or(0, usize::from);
        let plain = self.plain;
        let allow_io = self.allow_io;
        Run {
            workers,
            plain,
            allow_io,
            print: Arc::new(print),
            ..Run::default()
        }
    }
}

#[derive(Args)]
struct Spec {
    /// The module to read; `.tla` may be left out
    #[arg(id = "spec", value_name = "SPEC")]
    path: PathBuf,
}

/// Runs the `tlars` command with the arguments of this process.
pub fn main() -> ExitCode {
    let command = match Arguments::try_parse() {
        Ok(arguments) => arguments.command,
        Err(error) => {
            if error.use_stderr() && std::env::args_os().any(|argument| argument == "--json") {
                let errors =
                    vec![Diagnostic::new(error.render().to_string().lines().next().unwrap_or(""))];
                output::json(&json::report(
                    &Report {
                        verdict: Verdict::Error(2),
                        errors,
                        ..Report::default()
                    },
                    &Default::default(),
                ));
            }
            error.exit()
        }
    };
    ExitCode::from(stacker::grow(check::STACK, || match command {
        Command::Eval(command) => command.run(),
        Command::Simulate(command) => command.run(),
        Command::Induct(command) => command.run(),
        Command::Derive(command) => command.run(),
        Command::Compare(command) => command.run(),
        Command::Stats(command) => command.run(),
        Command::Next(command) => command.run(),
        Command::Repl(command) => command.run(),
        Command::Explore(command) => command.run(),
        Command::Expr(command) => command.run(),
        Command::Parse(command) => command.run(),
        Command::Translate(command) => command.run(),
        Command::Tlc(command) => command.run(),
        Command::Lsp(command) => command.run(),
        Command::Examples(command) => command.run(),
        Command::Completions(command) => command.run(),
    }))
}

/// Prints the errors and warnings of a command that did not get as far as a result, and gives its
/// exit code.
fn refuse(mut report: Report, loader: &load::Loader, as_json: bool) -> u8 {
    report.warnings.splice(..0, loader.warnings());
    if as_json {
        output::json(&json::report(&report, loader.sources()));
    }
    diagnostics::print(report.warnings.iter().chain(&report.errors), loader.sources());
    report.verdict.exit_code()
}
