//! `eval` and `simulate`.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::Args;

use super::watch::{self, Inputs};
use crate::base::diagnostic::Diagnostic;
use crate::check::replay::Replay;
use crate::check::{self, Run};
use crate::cli::options::graph_out::GraphOut;
use crate::cli::options::limits::{self, LimitOptions};
use crate::cli::options::long_run::LongRun;
use crate::cli::options::trace_out::TraceOut;
use crate::cli::options::{ModelOptions, Spec};
use crate::cli::render::progress::Progress;
use crate::cli::render::{diagnostics, json, profile, refuse, replay, summary};
use crate::load::{self, ErrorKind, Loaded, Loader};
use crate::model::{Named, Plan};
use crate::report::{Report, Verdict};
use crate::resolve::core::{Builtin, Expr, ExprKind};
use crate::search::simulation::Simulation;
use crate::terminal::output;
use crate::terminal::watchdog::{Limits, Watchdog};
use crate::trace::Recording;

#[derive(Args)]
pub struct Eval {
    #[command(flatten)]
    spec: Spec,
    /// Find a shortest behaviour that reaches a state where this holds; fail if there is none
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    witness: Option<String>,
    /// Show how often each action was enabled, how many states it found, and what was never
    /// evaluated
    #[arg(long)]
    coverage: bool,
    /// Go on past a violation, and report the others too
    #[arg(long = "continue", conflicts_with = "witness")]
    keep_going: bool,
    /// In place of a search, check that this trace, in ITF or TLC's JSON, is a behaviour of the
    /// spec
    #[arg(long, value_name = "FILE", conflicts_with_all = ["witness", "coverage", "keep_going", "graph", "resume", "hosts"])]
    replay: Option<PathBuf>,
    /// Check again each time that a file of the spec is saved
    #[arg(long)]
    watch: bool,
    #[command(flatten)]
    graph: GraphOut,
    #[command(flatten)]
    trace_out: TraceOut,
    #[command(flatten)]
    options: ModelOptions,
    #[command(flatten)]
    profiling: profile::Profiling,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    long_run: LongRun,
}

#[derive(Args)]
pub struct Simulate {
    #[command(flatten)]
    spec: Spec,
    /// The same seed gives the same run [default: a new one, which is printed]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    seed: Option<i128>,
    /// The most states in one behaviour
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..))]
    depth: u32,
    /// How many behaviours to follow
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = clap::value_parser!(u64).range(1..))]
    traces: u64,
    /// Stop after this long: seconds, or a time such as 90s, 5m or 2h
    #[arg(long, value_name = "TIME", value_parser = limits::duration)]
    timeout: Option<Duration>,
    #[command(flatten)]
    trace_out: TraceOut,
    #[command(flatten)]
    options: ModelOptions,
}

impl Eval {
    pub fn run(self) -> u8 {
        let started = Instant::now();
        let mut loader = Loader::default();
        if self.watch {
            return watch::repeat(|| self.inputs()).unwrap_or_else(|why| {
                let error =
                    Diagnostic::new(format!("cannot watch {}: {why}", self.spec.path.display()));
                refuse(ErrorKind::System.of(error).into(), &loader, self.options.json)
            });
        }

        let watch = watch(self.limits.limits(), self.options.json, started);
        if let Some(file) = &self.replay {
            return self.follow(file, &watch, started);
        }

        let run = Run {
            coverage: self.coverage,
            profile: self.profiling.start(),
            ..self.options.run()
        };
        let run = Run {
            keep_going: self.keep_going,
            graph: self.graph.is_wanted(),
            ..run
        };
        let run = self.long_run.apply(run, &watch);
        let (mut report, plan) = checked(self.plan(&mut loader), &loader, &run, &watch);
        let headline = self.witness.as_ref().and_then(|goal| as_witness(goal, &mut report));
        self.graph.write(&mut report);
        self.trace_out.write(&self.spec.path, &plan, &run, &mut report);
        if let Some(code) = self.long_run.finish(&report, self.options.json) {
            return code;
        }

        let code = conclude(&report, headline, &loader, self.options.json, started, |object| {
            if self.keep_going {
                json::add_further(object, &report, loader.sources());
            }
            run.profile
                .iter()
                .for_each(|profile| profile::show(profile, &loader, Some(object)));
        });

        run.profile
            .iter()
            .filter(|_| !self.options.json)
            .for_each(|profile| profile::show(profile, &loader, None));
        code
    }

    fn follow(&self, file: &Path, watch: &Watchdog, started: Instant) -> u8 {
        let mut loader = Loader::default();
        let run = self.options.run();
        let as_json = self.options.json;
        let plan = loader
            .open(Some(&self.spec.path), &self.options.load.options())
            .and_then(|()| loader.plan(true));
        let (mut replay, plan) = match plan.and_then(|plan| Ok((Recording::read(file)?, plan))) {
            Ok((recording, plan)) => (check::replay::replay(&plan, &run, &recording), plan),
            Err(refusal) => {
                (Replay { report: refusal.into(), ..Replay::default() }, Plan::default())
            }
        };
        watch.finish();
        replay.report.warnings.splice(..0, loader.warnings());
        self.trace_out.write(&self.spec.path, &plan, &run, &mut replay.report);
        if !as_json && replay::print(&replay, &file.to_string_lossy(), &loader) {
            return replay.report.verdict.exit_code();
        }

        conclude(&replay.report, None, &loader, as_json, started, |object| {
            object["replay"] = replay::as_json(&replay)
        })
    }

    /// Loading makes no values, so it can be done any number of times.
    fn inputs(&self) -> Inputs {
        let mut loader = Loader::default();
        let spec = load::spec_path(&self.spec.path);
        let options = &self.options.load.options();
        let has_loaded = self.plan(&mut loader).is_ok();
        let read = loader
            .sources()
            .all()
            .map(|source| PathBuf::from(&*source.name))
            .filter(|path| path.is_file());
        let config = options.config.clone().unwrap_or_else(|| spec.clone());
        let named = [config.with_extension("cfg"), config, spec.clone()]
            .into_iter()
            .chain(self.replay.clone());
        let files = read
            .chain(named)
            .chain(options.with.iter().map(|path| load::spec_path(path)))
            .collect();
        let library = std::env::var_os("TLA_LIBRARY").unwrap_or_default();
        let others = options.include.iter().cloned().chain(std::env::split_paths(&library));
        let folders = spec
            .parent()
            .map(Path::to_owned)
            .into_iter()
            .chain(others)
            .filter(|_| !has_loaded)
            .collect();
        Inputs { files, folders }
    }

    fn plan(&self, loader: &mut Loader) -> Loaded<Plan> {
        loader.open(Some(&self.spec.path), &self.options.load.options())?;
        let Some(text) = &self.witness else { return loader.plan(false) };
        let goal = loader.predicate("--witness", text)?;
        let mut plan = loader.plan(true)?;
        plan.invariants.truncate(self.options.load.invariants.len());
        plan.properties.truncate(self.options.load.properties.len());
        let never = Expr {
            span: goal.span,
            kind: Arc::new(ExprKind::Builtin(Builtin::Not, vec![goal])),
        };
        plan.invariants.push(Named { name: WITNESS.to_owned(), expr: never });

        // The goal need not be symmetric, nor a function of the view.
        Ok(Plan {
            check_deadlock: false,
            symmetry: None,
            possibilities: Vec::new(),
            ..plan
        })
    }
}

/// The name of the invariant that says that the goal is never reached. No definition can have it.
const WITNESS: &str = "--witness";

/// Turns the verdict on that invariant round.
fn as_witness(goal: &str, report: &mut Report) -> Option<String> {
    if report.violated.as_ref().is_some_and(|violated| violated.1 == WITNESS) {
        report.verdict = Verdict::Ok;
        report.violated = None;
        report.reason = None;
        Some(format!(
            "{goal} is reached after {}:",
            output::counted(report.trace.len() as u64 - 1, "step")
        ))
    } else if report.verdict == Verdict::Ok {
        report.fail(Verdict::Property, "witness", goal);
        Some(format!("No reachable state satisfies {goal}."))
    } else {
        None
    }
}

impl Simulate {
    pub fn run(self) -> u8 {
        let started = Instant::now();
        let mut loader = Loader::default();
        let seed = self.seed.map_or_else(|| fastrand::u32(..).into(), |seed| seed as u64);
        let run = Run {
            simulation: Some(Simulation {
                seed,
                depth: self.depth as usize,
                traces: self.traces,
            }),
            ..self.options.run()
        };

        let plan = loader
            .open(Some(&self.spec.path), &self.options.load.options())
            .and_then(|()| loader.plan(true));
        let (mut report, plan) = checked(
            plan,
            &loader,
            &run,
            &watch(
                Limits { timeout: self.timeout, ..Limits::default() },
                self.options.json,
                started,
            ),
        );
        self.trace_out.write(&self.spec.path, &plan, &run, &mut report);
        let code = conclude(&report, None, &loader, self.options.json, started, |object| {
            (object["seed"], object["traces"]) = (seed.into(), report.counts.traces.into());
        });
        if self.seed.is_none() && !self.options.json && report.counts.traces > 0 {
            output::line(&format!("Repeat this run with --seed {seed}."));
        }
        code
    }
}

fn watch(limits: Limits, as_json: bool, started: Instant) -> Watchdog {
    Watchdog::start(limits, move |counts| {
        let report = Report {
            verdict: Verdict::Incomplete,
            counts,
            ..Report::default()
        };
        conclude(&report, None, &Loader::default(), as_json, started, |_| {})
    })
}

fn checked(plan: Loaded<Plan>, loader: &Loader, run: &Run, watch: &Watchdog) -> (Report, Plan) {
    let mut progress = Progress::new();
    let (mut report, plan) = match plan {
        Ok(plan) => (
            check::check(&plan, run, &mut |counts| {
                progress.show_with(counts, || watch.growing()) && watch.allows(counts)
            }),
            plan,
        ),
        Err(refusal) => (refusal.into(), Plan::default()),
    };

    watch.finish();
    report.warnings.splice(..0, loader.warnings());
    (report, plan)
}

/// Prints a report and gives its exit code. `extend` adds a command's own fields to the JSON.
pub(super) fn conclude(
    report: &Report,
    headline: Option<String>,
    loader: &Loader,
    as_json: bool,
    started: Instant,
    extend: impl FnOnce(&mut serde_json::Value),
) -> u8 {
    if as_json {
        let mut object = json::report(report, loader.sources());
        extend(&mut object);
        output::json(&object);
        diagnostics::print(&report.errors, loader.sources());
    } else {
        summary::print(report, headline, loader.sources(), started.elapsed());
    }
    report.verdict.exit_code()
}
