//! `tlc`: TLC's flags, lines and exit codes, for the tools that call TLC.

mod checkpoints;
mod dump;
mod failure;
mod flags;
mod loading;
mod messages;
mod statistics;

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use clap::Args;

use crate::base::diagnostic::Diagnostic;
use crate::base::file;
use crate::check::{self, Reader, Run};
use crate::load::ErrorKind;
use crate::model::Plan;
use crate::report::{Report, Verdict};
use crate::search::simulation::Simulation;
use crate::terminal::output;
use crate::terminal::watchdog::{Limits, Watchdog};
use failure::Failure;
use flags::Flags;
use messages::{Code, Printer};
use statistics::Statistics;

#[derive(Args)]
pub struct Tlc {
    /// The spec and the flags, as TLC takes them; `tlars tlc -help` lists them
    #[arg(value_name = "ARGS", trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<String>,
}

/// TLC's own.
const WRONG_FLAGS: u8 = 1;
const DEPTH: i64 = 100;

/// Tools read the probability from the fourth line.
const SUCCESS: &str = "Model checking completed. No error has been found.
  States were compared whole, not by fingerprints,
  so the probability that two were taken for one is zero:
  calculated (optimistic):  val = 0.0";

fn cores() -> u16 {
    std::thread::available_parallelism()
        .map_or(1, |cores| cores.get().try_into().unwrap_or(u16::MAX))
}

impl Tlc {
    pub fn run(self) -> u8 {
        let started = Instant::now();
        let mut flags = Flags::default();
        let read = flags.read(&self.arguments);
        if flags.help {
            output::line(flags::USAGE);
            return 0;
        }

        flags.printer.tool |=
            read.is_err() && self.arguments.iter().any(|argument| argument == "-tool");
        let version = format!(
            "TLC2 Version tlars-{} (tlars, with TLC's flags and lines)",
            env!("CARGO_PKG_VERSION")
        );
        flags.printer.info(Code::Version, &version);
        if let Err(why) = read {
            flags.printer.error(
                Code::Usage,
                &format!("{why}\nUsage: tlars tlc [-help] [-option] inputfile"),
            );
            return WRONG_FLAGS;
        }

        let code = flags.check(started).unwrap_or_else(|code| code);
        flags.printer.finished(started.elapsed());
        code
    }
}

impl Flags {
    /// Either way it gives an exit code.
    fn check(&self, started: Instant) -> Result<u8, u8> {
        let printer = &self.printer;
        let folder = self.folder();
        let run = self.run().map_err(|error| self.system_error(error))?;
        self.announce(&run);
        let plan = loading::plan(self)?;
        let mut statistics = Statistics::new(self, run.simulation);
        let watch = Watchdog::start(Limits::default(), {
            let printer = printer.clone();
            let statistics = statistics.clone();
            move |counts| {
                stopped(&printer, None);
                statistics.totals(counts);
                printer.finished(started.elapsed());
                Verdict::Incomplete.exit_code()
            }
        });

        self.clean_up();
        let run = self.with_checkpoints(run, &folder, &watch);
        match (&self.recover, &plan.behaviour) {
            (Some(from), _) => printer.info(
                Code::Recovering,
                &format!("Starting recovery from checkpoint {}", from.display()),
            ),
            (_, Some(_)) => printer.info(Code::ComputingInitial, "Computing initial states..."),
            _ => {}
        }

        let report = check::check(&plan, &run, &mut |counts| {
            statistics.hear(counts);
            watch.allows(counts)
        });
        watch.finish();
        if report.verdict != Verdict::Incomplete && self.recover.is_none() && !is_cut_short(&report)
        {
            checkpoints::discard(&folder);
        }

        let code = self.conclude(&plan, &run, &report, &folder);
        report.coverage.iter().for_each(|coverage| statistics.coverage(coverage, &plan));
        if statistics.has_begun() || report.verdict == Verdict::Ok {
            statistics.totals(report.counts);
        }
        code
    }

    fn run(&self) -> Result<Run, Diagnostic> {
        let printer = self.printer.clone();
        let print: Arc<dyn Fn(&str) + Send + Sync> = match &self.user_file {
            Some(path) => {
                // A log is read while it grows, so it is written in place.
                let file = File::create(path).map_err(|why| file::cannot_write(path, why))?;
                Arc::new(move |text| drop((&file).write_all(format!("{text}\n").as_bytes())))
            }
            None => Arc::new(move |text| printer.line(text)),
        };

        let simulation = self.simulate.then(|| Simulation {
            seed: self.seed.map_or_else(|| fastrand::u32(..).into(), |seed| seed as u64),
            depth: usize::try_from(self.depth.unwrap_or(DEPTH))
                .map_or(usize::MAX, |steps| steps + 1),
            traces: self
                .traces
                .map_or(u64::MAX, |each| each.saturating_mul(self.workers.unwrap_or(1).into())),
        });

        Ok(Run {
            workers: self.workers.map_or(0, usize::from),
            coverage: self.coverage,
            allow_io: self.allow_io,
            keep_going: self.keep_going && !self.simulate,
            graph: self.dump.is_some(),
            final_liveness: self.final_liveness,
            simulation,
            print,
            ..Run::default()
        })
    }

    fn announce(&self, run: &Run) {
        let count = |count: u16, noun| output::counted(count.into(), noun);
        let machine = format!(
            "with {} on {}.",
            count(self.workers.unwrap_or(cores()), "worker"),
            count(cores(), "core")
        );
        match run.simulation.map(|simulation| simulation.seed as i64) {
            Some(seed) => self.printer.info(
                Code::Simulating,
                &format!("Running Random Simulation with seed {seed} {machine}"),
            ),
            None => self.printer.info(
                Code::Searching,
                &format!("Running breadth-first search Model-Checking {machine}"),
            ),
        }

        self.notes
            .iter()
            .for_each(|note| self.printer.info(Code::General, &format!("Note: {note}")));
    }

    fn conclude(&self, plan: &Plan, run: &Run, report: &Report, folder: &Path) -> Result<u8, u8> {
        let printer = &self.printer;
        let all = [report].into_iter().chain(&report.further);
        report
            .warnings
            .iter()
            .for_each(|warning| printer.warning(&loading::located(warning, &plan.program.sources)));
        let retrace = |reader: &mut Reader| {
            (all.clone().map(|it| reader.retrace(&it.trace)).collect(), reader.has_liveness())
        };
        let retraced = (!report.trace.is_empty()).then(|| Reader::with(plan, run, retrace));
        let (steps, has_liveness): (Vec<_>, bool) = retraced.flatten().unwrap_or_default();
        let mut steps = steps.into_iter();
        let failure = |report| Failure {
            flags: self,
            plan,
            report,
            steps: steps.next().unwrap_or_default(),
        };
        let failures: Vec<Failure> = all.map(failure).collect();
        let codes: Vec<u8> = failures.iter().map(Failure::print).collect();
        match report.verdict {
            Verdict::Ok if !self.simulate => printer.info(Code::Success, SUCCESS),
            Verdict::Incomplete => stopped(printer, Some(folder).filter(|folder| folder.is_dir())),
            _ => output::failure_count(report)
                .iter()
                .for_each(|tally| printer.info(Code::General, tally)),
        }

        self.write_files(&failures[0], folder)
            .map_err(|error| self.system_error(error))?;
        let is_passed = |it: &Report| {
            matches!(it.verdict, Verdict::Invariant | Verdict::Property) && it.trace.lasso.is_none()
        };

        // TLC gives the code of what ended the search, and none for the violations that it went
        // past.
        Ok(match failures.iter().position(|failure| !is_passed(failure.report)) {
            Some(at) => codes[at],
            None if !run.keep_going => codes[0],
            None if is_cut_short(report) => Verdict::Incomplete.exit_code(),
            None if has_liveness => {
                printer.warning("Liveness was not checked, as the search found other violations.");
                codes[0]
            }
            None => 0,
        })
    }

    fn system_error(&self, error: Diagnostic) -> u8 {
        self.printer.error(Code::General, &error.message);
        Report::from(ErrorKind::System.of(error)).verdict.exit_code()
    }
}

/// Whether a search that went past violations was stopped.
fn is_cut_short(report: &Report) -> bool {
    report.warnings.iter().any(|warning| warning.code() == Some("unfinished"))
}

fn stopped(printer: &Printer, saved: Option<&Path>) {
    let advice = saved.map(|folder| format!(" To go on from here: -recover {}", folder.display()));
    printer.error(
        Code::General,
        &format!("The run was stopped before it had finished.{}", advice.unwrap_or_default()),
    );
}
