//! `simulate`: following random behaviours.

use std::time::{Duration, Instant};

use clap::{Args, value_parser};
use serde::Serialize;

use super::search;
use crate::check::Run;
use crate::cli::options::{ModelOptions, Spec, TraceOut, parse_duration};
use crate::cli::render::outcome::conclude;
use crate::load::{Loaded, Loader};
use crate::model::Plan;
use crate::search::simulation::Simulation;
use crate::terminal::output;
use crate::terminal::watchdog::Limits;

/// The arguments of `simulate`.
#[derive(Args)]
pub struct Simulate {
    #[command(flatten)]
    spec: Spec,
    /// The same seed gives the same run [default: a new one, which is printed]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    seed: Option<i128>,
    /// The most states in one behaviour
    #[arg(long, value_name = "N", default_value_t = 100)]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    depth: u32,
    /// How many behaviours to follow
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    #[arg(value_parser = value_parser!(u64).range(1..))]
    traces: u64,
    /// Stop after this long: seconds, or a time such as 90s, 5m or 2h
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    timeout: Option<Duration>,
    #[command(flatten)]
    trace_out: TraceOut,
    #[command(flatten)]
    options: ModelOptions,
}

/// The fields that `simulate` adds to the JSON report.
#[derive(Serialize)]
struct SimulateFields {
    seed: u64,
    /// How many behaviours were followed.
    traces: u64,
}

impl Simulate {
    pub fn run(self) -> u8 {
        let started = Instant::now();
        let as_json = self.options.json;

        // A new seed is kept short, as someone may have to type it.
        let seed = match self.seed {
            Some(seed) => seed as u64,
            None => fastrand::u32(..).into(),
        };
        let simulation = Simulation {
            seed,
            depth: self.depth as usize,
            traces: self.traces,
        };
        let run = Run { simulation: Some(simulation), ..self.options.run() };

        let mut loader = Loader::default();
        let plan = self.plan(&mut loader);
        let limits = Limits { timeout: self.timeout, ..Limits::default() };
        let watchdog = search::start_watchdog(limits, as_json, started, || ());
        let (mut report, plan) = search::check(plan, &loader, &run, &watchdog);
        self.trace_out.write(&self.spec.path, &plan, &run, &mut report);

        let traces = report.counts.traces;
        let fields = || SimulateFields { seed, traces };
        let exit_code = conclude(&report, None, &loader, as_json, started, fields);
        if self.seed.is_none() && !as_json && traces > 0 {
            output::line(&format!("Repeat this run with --seed {seed}."));
        }
        exit_code
    }

    fn plan(&self, loader: &mut Loader) -> Loaded<Plan> {
        self.options.open(&self.spec.path, loader)?;
        let needs_behaviour = true;
        loader.plan(needs_behaviour)
    }
}
