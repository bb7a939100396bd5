//! `eval`: visiting every reachable state, or with `--replay`, following one trace.

mod cluster;
mod watch;
mod witness;

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;

use super::search;
use crate::base::diagnostic::Diagnostic;
use crate::check::replay::Replay;
use crate::check::{self, Run};
use crate::cli::options::{
    GraphOut, LimitOptions, LongRun, ModelOptions, Profiling, Spec, TraceOut,
};
use crate::cli::render::eval::EvalFields;
use crate::cli::render::outcome::{conclude, system_error};
use crate::cli::render::profile::Ranking;
use crate::cli::render::replay::ReplayFields;
use crate::cli::render::{diagnostics, replay};
use crate::load::{self, Loaded, Loader};
use crate::model::Plan;
use crate::terminal::output;
use crate::terminal::watchdog::Watchdog;
use crate::trace::Recording;
use watch::Inputs;

/// The arguments of `eval`.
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
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["witness", "coverage", "keep_going", "graph", "resume", "hosts"])]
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
    profiling: Profiling,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    long_run: LongRun,
}

impl Eval {
    pub fn run(self) -> u8 {
        let started = Instant::now();
        if self.watch {
            return self.repeat();
        }

        let watchdog =
            search::start_watchdog(self.limits.limits(), self.options.json, started, || ());
        match &self.replay {
            Some(file) => self.replay(file, &watchdog, started),
            None => self.search(&watchdog, started),
        }
    }

    /// Searches the reachable states, writes the files that were asked for, and reports.
    fn search(&self, watchdog: &Watchdog, started: Instant) -> u8 {
        let as_json = self.options.json;
        let run = Run {
            coverage: self.coverage,
            profile: self.profiling.start(),
            keep_going: self.keep_going,
            graph: self.graph.is_wanted(),
            ..self.options.run()
        };
        let run = self.long_run.apply(run, watchdog);

        let mut loader = Loader::default();
        let plan = self.plan(&mut loader);
        let (mut report, plan) = search::check(plan, &loader, &run, watchdog);
        let headline = match &self.witness {
            Some(goal) => witness::interpret(goal, &mut report),
            None => None,
        };

        self.graph.write(&mut report);
        self.trace_out.write(&self.spec.path, &plan, &run, &mut report);

        // In a cluster, the report is as a rule for process 0 to print.
        if let Some(link) = self.long_run.link()
            && let Some(exit_code) = cluster::finish(link, &report, as_json)
        {
            return exit_code;
        }

        let fields = || EvalFields::new(&report, &run, loader.sources());
        let exit_code = conclude(&report, headline, &loader, as_json, started, fields);
        if !as_json && let Some(profile) = &run.profile {
            Ranking::of(profile).print(loader.sources());
        }
        exit_code
    }

    /// Loads the spec, with the formulas to check.
    fn plan(&self, loader: &mut Loader) -> Loaded<Plan> {
        self.options.open(&self.spec.path, loader)?;
        let Some(goal) = &self.witness else {
            let needs_behaviour = false;
            return loader.plan(needs_behaviour);
        };
        witness::plan(goal, &self.options, loader)
    }

    /// `--replay`: checks that the trace in `file` is a behaviour of the spec, and reports.
    fn replay(&self, file: &Path, watchdog: &Watchdog, started: Instant) -> u8 {
        let as_json = self.options.json;
        let run = self.options.run();

        let mut loader = Loader::default();
        let (mut replay, plan) = match self.load_for_replay(file, &mut loader) {
            Ok((plan, recording)) => (check::replay::replay(&plan, &run, &recording), plan),
            Err(refusal) => {
                let replay = Replay { report: refusal.into(), ..Replay::default() };
                (replay, Plan::default())
            }
        };
        watchdog.finish();

        replay.report.prepend_warnings(loader.warnings());
        self.trace_out.write(&self.spec.path, &plan, &run, &mut replay.report);

        // An answer has its own wording. An error is reported as that of any run.
        let report = &replay.report;
        if !as_json && let Some(text) = replay::render(&replay, &file.to_string_lossy(), &loader) {
            diagnostics::print(&report.warnings, loader.sources());
            output::line(&text);
            return report.verdict.exit_code();
        }
        conclude(report, None, &loader, as_json, started, || ReplayFields::new(&replay))
    }

    fn load_for_replay(&self, file: &Path, loader: &mut Loader) -> Loaded<(Plan, Recording)> {
        self.options.open(&self.spec.path, loader)?;
        let needs_behaviour = true;
        let plan = loader.plan(needs_behaviour)?;
        Ok((plan, Recording::read(file)?))
    }

    /// `--watch`: runs this command again after each save, until it is interrupted.
    fn repeat(&self) -> u8 {
        watch::repeat(|| self.inputs()).unwrap_or_else(|why| {
            let spec = self.spec.path.display();
            system_error(Diagnostic::new(format!("cannot watch {spec}: {why}")), self.options.json)
        })
    }

    /// The files that this command reads, which it finds by loading the spec. Loading makes no
    /// values, so it can be done any number of times.
    fn inputs(&self) -> Inputs {
        let spec = load::spec_path(&self.spec.path);
        let options = &self.options.load;
        let mut loader = Loader::default();
        let has_loaded = self.plan(&mut loader).is_ok();

        // Watch the files that were read, and those that would be if they existed.
        let sources = loader.sources().all().map(|source| PathBuf::from(&*source.name));
        let mut files: Vec<PathBuf> = sources.filter(|path| path.is_file()).collect();
        let config = options.config.as_ref().unwrap_or(&spec);
        files.extend([config.with_extension("cfg"), config.clone(), spec.clone()]);
        files.extend(self.replay.clone());
        files.extend(options.with.iter().map(|path| load::spec_path(path)));

        // A spec that did not load may lack a module, which could appear wherever one is sought.
        let mut folders = Vec::new();
        if !has_loaded {
            let library = std::env::var_os("TLA_LIBRARY").unwrap_or_default();
            folders.extend(spec.parent().map(Path::to_owned));
            folders.extend(options.include.iter().cloned());
            folders.extend(std::env::split_paths(&library));
        }
        Inputs { files, folders }
    }
}
