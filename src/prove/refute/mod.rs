//! Small constants at which an invariant is false, or is not inductive. What is found here is found
//! by the evaluator, which has also checked the ASSUMEs at those constants.

mod cut;
mod literal;
mod samples;
mod step;

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::encode::System;
use crate::check::{self, Run};
use crate::eval::{Bindings, Interrupt, Override};
use crate::model::{Behaviour, Named, Plan};
use crate::report::{Report, Verdict};
use crate::resolve::core::Symbol;
use crate::search::Counts;
use crate::value::Value;
use cut::{Cutter, Direction};
use samples::{Sample, Samples};
pub use step::Doubts;

/// A behaviour, a step or a state, with the constants that it is for.
pub struct Example {
    /// Each constant's name and value.
    pub constants: Vec<(String, String)>,
    pub report: Report,
}

/// Tries samples of the constants, the smallest first.
pub struct Refuter {
    /// The spec and its invariants, with the infinite sets cut where that is safe.
    plan: Plan,
    cutter: Cutter,
    samples: Samples,
    run: Run,
    has_searched: bool,
    /// How many samples have been tried.
    tried: usize,
    /// The samples whose states were too many to visit.
    unfinished: Vec<usize>,
}

/// The most states to generate for one sample, the first time and the second.
const FEW_STATES: u64 = 20_000;
const MANY_STATES: u64 = 5_000_000;

/// The most time for one sample. A few states can take long, if they are large.
const SAMPLE_TIME: Duration = Duration::from_secs(1);

impl Refuter {
    pub fn new(
        plan: &Plan,
        behaviour: &Behaviour,
        invariants: Vec<Named>,
        system: &System,
        run: &Run,
    ) -> Refuter {
        let mut cutter = Cutter::new(plan);
        let mut fewer_steps = |named| cutter.named(named, Direction::Less);
        let behaviour = match behaviour {
            Behaviour::Specification(spec) => Behaviour::Specification(fewer_steps(spec)),
            Behaviour::Parts { init, next } => {
                Behaviour::Parts { init: fewer_steps(init), next: fewer_steps(next) }
            }
        };
        let invariants = invariants.iter().map(|it| cutter.named(it, Direction::More)).collect();

        let samples = Samples::new(plan, system, &mut cutter);
        let plan = Plan {
            behaviour: Some(behaviour),
            invariants,
            assumptions: plan.assumptions.clone(),
            folder: plan.folder.clone(),
            ..cutter.plan()
        };
        let run = Run {
            print: Arc::new(|_| {}),
            allow_io: false,
            ..run.clone()
        };
        Refuter {
            plan,
            cutter,
            samples,
            run,
            has_searched: false,
            tried: 0,
            unfinished: Vec::new(),
        }
    }

    /// Searches for a behaviour that violates an invariant. It goes on from where it last stopped.
    pub fn behaviour(&mut self, time: Duration) -> Option<Example> {
        let started = Instant::now();
        let is_first = !std::mem::replace(&mut self.has_searched, true);

        // The second time, half of the time goes to larger constants and half to longer searches.
        let for_new_samples = if is_first { time } else { time / 2 };
        while started.elapsed() < for_new_samples && self.samples.get(self.tried).is_some() {
            if let Some(example) = self.search(self.tried, FEW_STATES, started + time) {
                return Some(example);
            }

            // A sample that the time cut short is the first to be tried next time.
            self.tried += usize::from(started.elapsed() < time);
        }
        if is_first {
            return None;
        }

        let unfinished = std::mem::take(&mut self.unfinished);
        let mut in_time = unfinished.into_iter().take_while(|_| started.elapsed() < time);
        in_time.find_map(|sample| self.search(sample, MANY_STATES, started + time))
    }

    fn search(&mut self, number: usize, most_states: u64, deadline: Instant) -> Option<Example> {
        let deadline = deadline.min(Instant::now() + SAMPLE_TIME);
        let sample = self.samples.get(number)?.clone();
        let mut plan = with_sample(&self.plan, &sample, deadline, &self.run)?;
        let check = |plan: &Plan| {
            let mut goes_on =
                |counts: Counts| counts.generated <= most_states && Instant::now() < deadline;
            check::check(plan, &self.run, &mut goes_on)
        };

        // One invariant that cannot be evaluated should not hide the failure of another.
        let mut report = check(&plan);
        if report.verdict == Verdict::INVARIANT_EVALUATION && plan.invariants.len() > 1 {
            let mut invariants = std::mem::take(&mut plan.invariants);
            invariants.retain(|invariant| {
                let alone = Plan {
                    invariants: vec![invariant.clone()],
                    ..plan.clone()
                };
                check(&alone).verdict == Verdict::Invariant
            });
            if !invariants.is_empty() {
                report = check(&Plan { invariants, ..plan });
            }
        }

        if report.verdict == Verdict::Incomplete {
            self.unfinished.push(number);
        }
        if report.verdict != Verdict::Invariant || DOUBTFUL.iter().any(|it| report.has_warning(it))
        {
            return None;
        }
        report.warnings.clear();
        Some(Example { constants: sample.described(), report })
    }
}

/// The warnings that a counterexample may be no behaviour of the spec.
const DOUBTFUL: [&str; 2] = ["conjunct-ignored", "inconsistent-picks"];

/// A plan with the constants of a sample, if they satisfy its ASSUMEs.
fn with_sample(plan: &Plan, sample: &Sample, deadline: Instant, run: &Run) -> Option<Plan> {
    let interrupt = Interrupt::default();
    interrupt.allow(Some(deadline.saturating_duration_since(Instant::now())));

    let mut bindings = Bindings {
        interrupt: Some(interrupt.into()),
        ..Bindings::clone(&plan.bindings)
    };
    for (constant, value) in sample.values() {
        bindings.overrides.insert(Symbol::Declaration(constant), Override::Value(value));
    }
    let plan = Plan { bindings: bindings.into(), ..plan.clone() };

    let host = run.host(&plan);
    let plain = true;
    let is_true = |expr| {
        check::evaluate(&plan, &host, expr, plain).is_ok_and(|(it, _)| it == Value::boolean(true))
    };
    let is_allowed = plan.assumptions.iter().all(|assumption| is_true(&assumption.body));
    is_allowed.then_some(plan)
}
