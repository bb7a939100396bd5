//! One check or simulation, from loading the spec to the totals, with TLC's lines in TLC's order.

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use super::failure::Failure;
use super::flags::{Flags, cores};
use super::messages::{Code, Printer, located};
use super::statistics::Statistics;
use super::{checkpoints, dump, loading};
use crate::base::diagnostic::Diagnostic;
use crate::base::file;
use crate::check::{self, Reader, Run};
use crate::load::ErrorKind;
use crate::model::{Plan, Transition};
use crate::report::{Report, Verdict};
use crate::search::simulation::Simulation;
use crate::terminal::output::{self, counted};
use crate::terminal::watchdog::{Limits, Watchdog};

/// The most steps in a behaviour of a simulation, by TLC's default.
const DEFAULT_DEPTH: i64 = 100;

/// The message for a search that found nothing. Tools read the probability from the fourth line.
const SUCCESS: &str = "Model checking completed. No error has been found.
  States were compared whole, not by fingerprints,
  so the probability that two were taken for one is zero:
  calculated (optimistic):  val = 0.0";

/// Checks the spec that the flags name, and gives the exit code.
pub fn check(flags: &Flags, started: Instant) -> u8 {
    let printer = &flags.printer;
    let folder = checkpoints::run_folder(flags);
    let run = match settings(flags) {
        Ok(run) => run,
        Err(error) => return system_error(printer, error),
    };
    announce_mode(flags, &run);

    let plan = match loading::plan(flags) {
        Ok(plan) => plan,
        Err(exit_code) => return exit_code,
    };

    let mut statistics = Statistics::new(flags, run.simulation);
    let watchdog = start_watchdog(printer.clone(), statistics.clone(), started);
    checkpoints::clean_up(flags);
    let run = checkpoints::enable(flags, run, &folder, &watchdog);

    announce_start(flags, &plan);
    let report = check::check(&plan, &run, &mut |counts| {
        statistics.update(counts);
        watchdog.allows(counts)
    });
    watchdog.finish();

    // A search that has ended needs its checkpoint no more, unless the user supplied it.
    let has_ended = report.verdict != Verdict::Incomplete && !is_cut_short(&report);
    if has_ended && flags.recover.is_none() {
        checkpoints::discard(&folder);
    }

    let exit_code = conclude(flags, &plan, &run, &report, &folder);
    if let Some(coverage) = &report.coverage {
        statistics.coverage(coverage, &plan);
    }
    if statistics.has_begun() || report.verdict == Verdict::Ok {
        statistics.totals(report.counts);
    }
    exit_code
}

/// The settings of the run that the flags ask for. Fails if the `-userFile` cannot be made.
fn settings(flags: &Flags) -> Result<Run, Diagnostic> {
    let print: Arc<dyn Fn(&str) + Send + Sync> = match &flags.user_file {
        Some(path) => {
            // A log is read while it grows, so it is written in place.
            let file = File::create(path).map_err(|why| file::cannot_write(path, why))?;
            Arc::new(move |text| drop((&file).write_all(format!("{text}\n").as_bytes())))
        }
        None => {
            let printer = flags.printer.clone();
            Arc::new(move |text| printer.line(text))
        }
    };

    Ok(Run {
        workers: flags.workers.map_or(0, usize::from),
        coverage: flags.coverage,
        allow_io: flags.allow_io,
        keep_going: flags.keep_going && !flags.simulate,
        graph: flags.dump.is_some(),
        final_liveness: flags.final_liveness,
        simulation: flags.simulate.then(|| simulation(flags)),
        print,
        ..Run::default()
    })
}

fn simulation(flags: &Flags) -> Simulation {
    let seed = match flags.seed {
        Some(seed) => seed as u64,
        None => fastrand::u32(..).into(),
    };

    // TLC counts steps, and behaviours for each worker. A simulation counts states, and behaviours
    // in all.
    let depth = match usize::try_from(flags.depth.unwrap_or(DEFAULT_DEPTH)) {
        Ok(steps) => steps + 1,
        Err(_) => usize::MAX,
    };
    let traces = match flags.traces {
        Some(each) => each.saturating_mul(flags.workers.unwrap_or(1).into()),
        None => u64::MAX,
    };
    Simulation { seed, depth, traces }
}

/// Starts a watchdog that prints the closing lines if it has to end the process.
fn start_watchdog(printer: Printer, statistics: Statistics, started: Instant) -> Watchdog {
    Watchdog::start(Limits::default(), move |counts| {
        print_stopped(&printer, None);
        statistics.totals(counts);
        printer.finished(started.elapsed());
        Verdict::Incomplete.exit_code()
    })
}

/// Says which kind of run this is, and which flags it ignores.
fn announce_mode(flags: &Flags, run: &Run) {
    let printer = &flags.printer;
    let workers = counted(flags.workers.unwrap_or(cores()).into(), "worker");
    let machine = format!("with {workers} on {}.", counted(cores().into(), "core"));

    if let Some(simulation) = run.simulation {
        let seed = simulation.seed as i64;
        let text = format!("Running Random Simulation with seed {seed} {machine}");
        printer.info(Code::Simulating, &text);
    } else {
        let text = format!("Running breadth-first search Model-Checking {machine}");
        printer.info(Code::Searching, &text);
    }

    for note in &flags.notes {
        printer.info(Code::General, &format!("Note: {note}"));
    }
}

/// Says where the first states come from.
fn announce_start(flags: &Flags, plan: &Plan) {
    if let Some(folder) = &flags.recover {
        let text = format!("Starting recovery from checkpoint {}", folder.display());
        flags.printer.info(Code::Recovering, &text);
    } else if plan.behaviour.is_some() {
        flags.printer.info(Code::ComputingInitial, "Computing initial states...");
    }
}

/// Prints the warnings, the failures and the verdict, writes the dumps, and gives the exit code.
fn conclude(flags: &Flags, plan: &Plan, run: &Run, report: &Report, folder: &Path) -> u8 {
    let printer = &flags.printer;
    for warning in &report.warnings {
        printer.warning(&located(warning, &plan.program.sources));
    }

    let Retraced { transitions, has_liveness } = retrace(plan, run, report);
    let mut transitions = transitions.into_iter();
    let mut failures = Vec::new();
    for report in with_further(report) {
        let steps = transitions.next().unwrap_or_default();
        failures.push(Failure { flags, plan, report, steps });
    }
    let exit_codes: Vec<u8> = failures.iter().map(Failure::print).collect();
    print_verdict(flags, report, folder);

    if let Err(error) = dump::write_files(flags, &failures[0], folder) {
        return system_error(printer, error);
    }

    // TLC gives the code of what ended the search, and none for the violations that it went past.
    match failures.iter().position(|failure| !can_go_past(failure.report)) {
        Some(last) => exit_codes[last],
        None if !run.keep_going => exit_codes[0],
        None if is_cut_short(report) => Verdict::Incomplete.exit_code(),
        None if has_liveness => {
            printer.warning("Liveness was not checked, as the search found other violations.");
            exit_codes[0]
        }
        None => 0,
    }
}

/// What TLC's lines need and a report lacks.
#[derive(Default)]
struct Retraced {
    /// The steps of each failure's trace, with the definitions that they come from.
    transitions: Vec<Vec<Transition>>,
    has_liveness: bool,
}

/// Takes the steps of each trace again. The result is empty if there is no trace, or that fails.
fn retrace(plan: &Plan, run: &Run, report: &Report) -> Retraced {
    if report.trace.is_empty() {
        return Retraced::default();
    }
    let retraced = Reader::with(plan, run, |reader| Retraced {
        transitions: with_further(report).map(|it| reader.retrace(&it.trace)).collect(),
        has_liveness: reader.has_liveness(),
    });
    retraced.unwrap_or_default()
}

/// A report, and then those of the failures after its own.
fn with_further(report: &Report) -> impl Iterator<Item = &Report> {
    std::iter::once(report).chain(&report.further)
}

/// Prints the message that follows the failures, if there is one.
fn print_verdict(flags: &Flags, report: &Report, folder: &Path) {
    let printer = &flags.printer;
    match report.verdict {
        Verdict::Ok if !flags.simulate => printer.info(Code::Success, SUCCESS),
        Verdict::Incomplete => print_stopped(printer, folder.is_dir().then_some(folder)),
        _ => {
            if let Some(count) = output::failure_count(report) {
                printer.info(Code::General, &count);
            }
        }
    }
}

/// Says that the run was stopped, and how to go on if it was saved in a folder.
fn print_stopped(printer: &Printer, saved: Option<&Path>) {
    let mut text = "The run was stopped before it had finished.".to_owned();
    if let Some(folder) = saved {
        text += &format!(" To go on from here: -recover {}", folder.display());
    }
    printer.error(Code::General, &text);
}

/// Prints an error that is about the system and not about the spec, and gives its exit code.
fn system_error(printer: &Printer, error: Diagnostic) -> u8 {
    printer.error(Code::General, &error.message);
    Report::from(ErrorKind::System.of(error)).verdict.exit_code()
}

/// Whether `-continue` goes past this failure: a violation that a finite trace shows.
fn can_go_past(report: &Report) -> bool {
    matches!(report.verdict, Verdict::Invariant | Verdict::Property) && report.trace.lasso.is_none()
}

/// Whether a search that went past violations was stopped.
fn is_cut_short(report: &Report) -> bool {
    report.has_warning("unfinished")
}
