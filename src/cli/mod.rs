//! The command line: arguments, and what each command does with them.

mod commands;
mod options;
mod render;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::base::diagnostic::Diagnostic;
use crate::report::{Report, Verdict};
use crate::terminal::output;
use crate::{check, tlc};
use commands::{compare, derive, eval, explore, induct, inspect, repl, setup, stats, translate};
use render::json;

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
