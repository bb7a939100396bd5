//! `prove`: an invariant for all values of the constants, or the written proofs of a module.

mod cache;
mod invariant;
mod written;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};

use super::search;
use crate::base::diagnostic::Diagnostic;
use crate::base::file;
use crate::cli::options::{ModelOptions, Spec, parse_duration};
use crate::cli::render::diagnostics;
use crate::cli::render::proof::ProveFields;
use crate::cli::render::prover::give_up;
use crate::load::{ErrorKind, Loaded, Loader};
use crate::prove::solve::solvers::Solvers;
use crate::prove::solve::z3::Z3;
use crate::terminal::output;
use crate::terminal::watchdog::{Limits, Watchdog};

/// How long after its timeout a run may take to say what it has found.
const TIME_TO_REPORT: Duration = Duration::from_secs(1);

/// The arguments of `prove`.
#[derive(Args)]
pub struct Prove {
    #[command(flatten)]
    spec: Spec,
    /// Also prove that the invariants imply this one
    #[arg(long, value_name = "NAME")]
    implies: Option<String>,
    /// Of the written proofs, check only the step or theorem on this line
    #[arg(long, value_name = "N", conflicts_with = "invariants")]
    line: Option<usize>,
    /// Prove each obligation of the written proofs again, even if it is remembered
    #[arg(long)]
    fresh: bool,
    /// What proves the obligations
    #[arg(long, value_enum, default_value = "auto")]
    solver: SolverChoice,
    /// Write each obligation to this folder, as SMT-LIB
    #[arg(long, value_name = "DIR")]
    emit: Option<PathBuf>,
    /// Stop after this long: seconds, or a time such as 90s, 5m or 2h
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    timeout: Option<Duration>,
    #[command(flatten)]
    options: ModelOptions,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum SolverChoice {
    /// The prover that tlars has
    Builtin,
    /// The program z3, which must be on PATH; the built-in prover only gives it hints
    Z3,
    /// The first, and then the second if it is on PATH
    Auto,
}

impl Prove {
    pub fn run(self) -> u8 {
        let started = Instant::now();
        let mut loader = Loader::default();
        let code = if !self.options.load.properties.is_empty() {
            let error = Diagnostic::new("prove takes invariants, and no temporal property")
                .help("`tlars eval` checks a property at given constants");
            Err(ErrorKind::Configuration.of(error))
        } else if self.options.load.invariants.is_empty() {
            self.run_on_proofs(&mut loader, started)
        } else {
            self.run_on_invariants(&mut loader, started)
        };
        code.unwrap_or_else(|refusal| {
            give_up(refusal.into(), &loader, self.options.json, ProveFields::default())
        })
    }

    fn run_on_invariants(&self, loader: &mut Loader, started: Instant) -> Loaded<u8> {
        let watchdog = self.start_watchdog(started);
        let findings = self.prove_invariants(loader, started);
        watchdog.finish();

        let findings = findings?;
        let sources = loader.sources();
        if self.options.json {
            output::json(&findings.to_json(sources));
            diagnostics::print(findings.obstacles(), sources);
        } else {
            diagnostics::print(
                findings.outcome.warnings.iter().chain(findings.obstacles()),
                sources,
            );
            output::line(&findings.render(sources, started));
        }
        Ok(findings.verdict().exit_code())
    }

    fn run_on_proofs(&self, loader: &mut Loader, started: Instant) -> Loaded<u8> {
        let watchdog = self.start_watchdog(started);
        let findings = self.check_proofs(loader, started);
        watchdog.finish();

        let findings = findings?;
        let sources = loader.sources();
        if self.options.json {
            output::json(&findings.to_json(sources));
            findings.print_failures(sources);
        } else {
            findings.print(sources, started);
        }
        Ok(findings.verdict().exit_code())
    }

    /// Sees to it that the run ends at Ctrl-C or soon after its time, whatever it is doing.
    fn start_watchdog(&self, started: Instant) -> Watchdog {
        let timeout = self.timeout.map(|timeout| timeout.saturating_add(TIME_TO_REPORT));
        let limits = Limits { timeout, ..Limits::default() };
        search::start_watchdog(limits, self.options.json, started, ProveFields::default)
    }

    /// The solvers that the options ask for.
    fn solvers(&self, started: Instant) -> Loaded<Solvers> {
        let trusts_builtin = self.solver != SolverChoice::Z3;
        let deadline = self.timeout.and_then(|timeout| started.checked_add(timeout));
        let solvers =
            Solvers::new(trusts_builtin, self.z3()?, deadline, self.options.run().workers);
        solvers.map_err(|error| ErrorKind::System.of(error))
    }

    /// Z3, if it is wanted and can be had.
    fn z3(&self) -> Loaded<Option<Z3>> {
        match (self.solver, Z3::find()) {
            (SolverChoice::Builtin, _) => Ok(None),
            (SolverChoice::Z3, None) => {
                let help = "install it, as with `apt install z3` or `brew install z3`, or pass \
                    --solver builtin";
                Err(ErrorKind::System.of(Diagnostic::new("there is no z3 on PATH").help(help)))
            }
            (_, found) => Ok(found),
        }
    }
}

/// Writes each obligation to a file, whose name has its number and says what it is about. Each has
/// a title, whether it is proved, and its script.
fn write_scripts(
    obligations: impl Iterator<Item = (String, bool, String)>,
    folder: &Path,
) -> Result<(), Diagnostic> {
    std::fs::create_dir_all(folder).map_err(|why| file::cannot_write(folder, why))?;
    for (number, (title, is_proved, script)) in (1..).zip(obligations) {
        let status = if is_proved { "proved" } else { "open" };
        let text = format!("; {title}, if the answer is unsat.\n; status: {status}\n{script}");

        let name = format!("{number:03} {title}");
        let words = name.split(|character: char| !character.is_ascii_alphanumeric());
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        let path = folder.join(format!("{}.smt2", words.join("-")));
        file::write_bytes(&path, text).map_err(|why| file::cannot_write(&path, why))?;
    }
    Ok(())
}
