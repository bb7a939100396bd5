//! `eval` and `simulate`.

use std::sync::Arc;
use std::time::Instant;

use clap::Args;

use super::explore::TraceOut;
use super::limits::{Limits, LongRun, Watch};
use super::progress::Progress;
use super::{ModelOptions, Spec, diagnostics, json, output, profile, summary};
use crate::check::{self, Report, Run, Verdict};
use crate::load::{Loaded, Loader};
use crate::model::{Named, Plan};
use crate::resolve::core::{Builtin, Expr, ExprKind};
use crate::search::simulation::Simulation;

#[derive(Args)]
pub struct Eval {
    #[command(flatten)]
    spec: Spec,
    /// Find a shortest behaviour that reaches a state where this holds; fail if there is none
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    witness: Option<String>,
    /// Show how often each action was enabled, how many states it found, and what was never evaluated
    #[arg(long)]
    coverage: bool,
    #[command(flatten)]
    trace_out: TraceOut,
    #[command(flatten)]
    options: ModelOptions,
    #[command(flatten)]
    profiling: profile::Profiling,
    #[command(flatten)]
    limits: Limits,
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
    #[command(flatten)]
    trace_out: TraceOut,
    #[command(flatten)]
    options: ModelOptions,
}

impl Eval {
    pub fn run(self) -> u8 {
        let (started, mut loader) = (Instant::now(), Loader::default());
        let watch = watch(self.limits, self.options.json, started);
        let run = Run { coverage: self.coverage, profile: self.profiling.start(), ..self.options.run() };
        let run = self.long_run.apply(run, &watch);
        let mut report = checked(self.plan(&mut loader), &loader, &run, &watch);
        let headline = self.witness.as_ref().and_then(|goal| as_witness(goal, &mut report));
        self.trace_out.write(&self.spec.path, &mut report);
        if let Some(code) = self.long_run.finish(&report, self.options.json) {
            return code;
        }
        let code = conclude(&report, headline, &loader, self.options.json, started, |object| {
            run.profile.iter().for_each(|profile| profile::show(profile, &loader, Some(object)));
        });
        run.profile.iter().filter(|_| !self.options.json).for_each(|profile| profile::show(profile, &loader, None));
        code
    }

    fn plan(&self, loader: &mut Loader) -> Loaded<Plan> {
        loader.open(Some(&self.spec.path), &self.options.load)?;
        let Some(text) = &self.witness else { return loader.plan(false) };
        let goal = loader.predicate("--witness", text)?;
        let mut plan = loader.plan(true)?;
        plan.invariants.truncate(self.options.load.invariants.len());
        plan.properties.truncate(self.options.load.properties.len());
        let never = Expr { span: goal.span, kind: Arc::new(ExprKind::Builtin(Builtin::Not, vec![goal])) };
        plan.invariants.push(Named { name: WITNESS.to_owned(), expr: never });
        // The goal need not be symmetric, nor a function of the view.
        Ok(Plan { check_deadlock: false, symmetry: None, ..plan })
    }
}

/// The name of the invariant that says that the goal is never reached. No definition can have it.
const WITNESS: &str = "--witness";

/// Turns the verdict on that invariant round.
fn as_witness(goal: &str, report: &mut Report) -> Option<String> {
    if report.violated.as_ref().is_some_and(|violated| violated.1 == WITNESS) {
        (report.verdict, report.violated, report.reason) = (Verdict::Ok, None, None);
        Some(format!("{goal} is reached after {}:", output::counted(report.trace.len() as u64 - 1, "step")))
    } else if report.verdict == Verdict::Ok {
        report.fail(Verdict::Property, "witness", goal);
        Some(format!("No reachable state satisfies {goal}."))
    } else {
        None
    }
}

impl Simulate {
    pub fn run(self) -> u8 {
        let (started, mut loader) = (Instant::now(), Loader::default());
        let seed = self.seed.map_or_else(|| fastrand::u32(..).into(), |seed| seed as u64);
        let run = Run {
            simulation: Some(Simulation { seed, depth: self.depth as usize, traces: self.traces }),
            ..self.options.run()
        };
        let plan = loader.open(Some(&self.spec.path), &self.options.load).and_then(|()| loader.plan(true));
        let mut report = checked(plan, &loader, &run, &watch(Limits::default(), self.options.json, started));
        self.trace_out.write(&self.spec.path, &mut report);
        let code = conclude(&report, None, &loader, self.options.json, started, |object| {
            (object["seed"], object["traces"]) = (seed.into(), report.counts.traces.into());
        });
        if self.seed.is_none() && !self.options.json && report.counts.traces > 0 {
            output::line(&format!("Repeat this run with --seed {seed}."));
        }
        code
    }
}

fn watch(limits: Limits, as_json: bool, started: Instant) -> Watch {
    Watch::start(limits, move |counts| {
        let report = Report { verdict: Verdict::Incomplete, counts, ..Report::default() };
        conclude(&report, None, &Loader::default(), as_json, started, |_| {})
    })
}

fn checked(plan: Loaded<Plan>, loader: &Loader, run: &Run, watch: &Watch) -> Report {
    let mut progress = Progress::new();
    let mut report = plan.map_or_else(Report::from, |plan| {
        check::check(&plan, run, &mut |counts| progress.show(counts) && watch.allows(counts))
    });
    watch.finish();
    report.warnings.splice(..0, loader.warnings());
    report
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
