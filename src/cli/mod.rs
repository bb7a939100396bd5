//! The command line: arguments, and what each command does with them.

mod commands;
mod options;
mod render;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Sources;
use crate::report::{Report, Verdict, json};
use crate::terminal::output;
use crate::{check, tlc};

/// A TLA+ interpreter, model checker and prover.
#[derive(Parser)]
#[command(version, arg_required_else_help = true)]
#[command(after_help = "The examples in each command's help use specs/, which \
        `tlars examples .` writes out.")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

// The `///` comments on the variants, and on the fields of their arguments, are the text of --help.
#[derive(Subcommand)]
enum Command {
    /// Visit every reachable state, and check invariants and properties
    #[command(
        visible_alias = "check",
        after_help = "Example: tlars eval specs/PaxosSpec.tla --inv MsgInv"
    )]
    Eval(Box<commands::Eval>),
    /// Follow random behaviours, and check them as they go
    #[command(after_help = "Example: tlars simulate specs/PaxosSpec.tla --inv Agree \
            --const 'Ballots=0..9' --seed 1")]
    Simulate(commands::Simulate),
    /// Prove an invariant for all values of the constants, or check written proofs
    #[command(after_help = "Example: tlars prove specs/PaxosProp.tla --inv Agree\n     or: \
                            tlars prove specs/PaxosProof.tla")]
    Prove(commands::Prove),
    /// Check that an invariant is inductive, or that the module's theorems hold
    #[command(after_help = "Example: tlars induct specs/PaxosSpec.tla --inv Inv --implies Agree")]
    Induct(commands::Induct),
    /// Derive message invariants from the actions that send the messages
    #[command(after_help = "Example: tlars derive specs/PaxosSpec.tla --output Derived.tla")]
    Derive(commands::Derive),
    /// Do two specs reach the same states and take the same steps, under a mapping?
    #[command(
        after_help = "Example: tlars compare specs/PaxosSpec.tla specs/LamportPaxosSpec.tla \
            --const 'Ballots=0..1'"
    )]
    Compare(commands::Compare),
    /// Count the variables, actions, and lines of spec and of proof
    #[command(after_help = "Example: tlars stats specs/LamportPaxosSpec.tla specs/PaxosSpec.tla")]
    Stats(commands::Stats),
    /// List the initial states, or the successors of a state
    #[command(after_help = "Example: tlars next specs/PaxosSpec.tla --path 1,2")]
    Next(commands::Next),
    /// Step through a spec in the terminal; with no spec, a calculator for TLA+
    #[command(after_help = "Example: tlars repl specs/PaxosSpec.tla")]
    Repl(commands::Repl),
    /// Step through a spec in a browser
    #[command(after_help = "Example: tlars explore specs/PaxosSpec.tla")]
    Explore(commands::Explore),
    /// Print the value of a constant expression
    #[command(after_help = "Example: tlars expr '{x * x : x \\in 1..4}'")]
    Expr(commands::Expression),
    /// Report syntax and name errors
    #[command(after_help = "Example: tlars parse specs/*.tla")]
    Parse(commands::Parse),
    /// Write a module in ASCII, Unicode or LaTeX, or with its queries kept in variables
    #[command(after_help = "Example: tlars translate specs/PaxosSpec.tla --to unicode")]
    Translate(commands::Translate),
    /// Take TLC's flags and print TLC's lines, for tools that call TLC
    #[command(
        after_help = "Example: tlars tlc -workers 2 -config PaxosProp.cfg specs/PaxosProp.tla"
    )]
    Tlc(tlc::Tlc),
    /// Serve an editor over the Language Server Protocol, on standard input and output
    #[command(after_help = "Example: tlars lsp -I modules")]
    Lsp(commands::Lsp),
    /// Write out the bundled specs and lessons
    #[command(after_help = "Example: tlars examples tla-examples")]
    Examples(commands::Examples),
    /// Print a shell's completion script
    #[command(after_help = "Example: tlars completions bash \
            > ~/.local/share/bash-completion/completions/tlars")]
    Completions(commands::Completions),
}

/// The exit code of wrong arguments, which is also clap's.
const USAGE_ERROR: u8 = 2;

/// Runs the `tlars` command with the arguments of this process.
pub fn main() -> ExitCode {
    let command = match Arguments::try_parse() {
        Ok(arguments) => arguments.command,
        Err(error) => exit_with(error),
    };

    // Evaluation recurses deeply, so it needs more stack than the main thread has.
    ExitCode::from(stacker::grow(check::STACK, || command.run()))
}

impl Command {
    /// Does what the command asks, and gives its exit code.
    fn run(self) -> u8 {
        match self {
            Command::Eval(command) => command.run(),
            Command::Simulate(command) => command.run(),
            Command::Prove(command) => command.run(),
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
            Command::Completions(command) => command.run(Arguments::command()),
        }
    }
}

/// Prints clap's error, help or version, and exits.
fn exit_with(error: clap::Error) -> ! {
    // A program that asks for JSON gets a report even if the arguments could not be read.
    let wants_json = std::env::args_os().any(|argument| argument == "--json");
    if error.use_stderr() && wants_json {
        let text = error.render().to_string();
        let first_line = Diagnostic::new(text.lines().next().unwrap_or(""));
        let report = Report::of_errors(Verdict::Error(USAGE_ERROR), vec![first_line]);
        output::json(&json::Report::new(&report, &Sources::default()));
    }
    error.exit()
}
