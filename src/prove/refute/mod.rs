//! Small constants at which an invariant is false, or is not inductive. What is found here is found
//! by the evaluator, which has also checked the ASSUMEs at those constants.

mod cut;
mod samples;

use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use super::encode::System;
use super::finite::Prover;
use crate::check::{self, Run};
use crate::eval::{Bindings, Interrupt, Override};
use crate::model::{Behaviour, Named, Plan};
use crate::report::{Report, Verdict};
use crate::resolve::core::Symbol;
use crate::value::Value;
use cut::{Cutter, Direction};
use samples::{Sample, Samples};

/// A behaviour, a step or a state, with the constants that it is for.
pub struct Example {
    /// Each constant's name and value.
    pub constants: Vec<(String, String)>,
    pub report: Report,
}

/// What an unfinished proof has to go on, and what it has not shown.
#[derive(Default)]
pub struct Doubts {
    /// The conjuncts of the invariants, each with whether some step may break it.
    pub invariants: Vec<(Named, bool)>,
    /// Other formulas that are known to be invariant.
    pub lemmas: Vec<Named>,
    /// A part of the goal that may not follow from those.
    pub goal: Option<Named>,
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

/// The most states to visit for one sample, the first time and the second.
const FEW_STATES: u64 = 5_000;
const MANY_STATES: u64 = 1_000_000;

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
        in_time.find_map(|sample| self.search(sample, MANY_STATES, Instant::now() + time / 8))
    }

    fn search(&mut self, number: usize, most_states: u64, deadline: Instant) -> Option<Example> {
        let sample = self.samples.get(number)?.clone();
        let mut plan = with_sample(&self.plan, &sample, deadline, &self.run)?;
        loop {
            let mut goes_on = |counts: crate::search::Counts| {
                counts.distinct <= most_states && Instant::now() < deadline
            };
            let mut report = check::check(&plan, &self.run, &mut goes_on);
            match report.verdict {
                // A conjunct of the specification that the search ignored may rule the behaviour out.
                Verdict::Invariant if !DOUBTFUL.iter().any(|code| report.has_warning(code)) => {
                    report.warnings.clear();
                    return Some(Example { constants: sample.described(), report });
                }
                Verdict::Incomplete => self.unfinished.push(number),
                // One invariant that cannot be evaluated should not hide the failure of another.
                Verdict::INVARIANT_EVALUATION if plan.invariants.len() > 1 => {
                    let invariants = std::mem::take(&mut plan.invariants);
                    let has_value = |invariant: &Named| {
                        let alone = Plan {
                            invariants: vec![invariant.clone()],
                            ..plan.clone()
                        };
                        check::check(&alone, &self.run, &mut goes_on).verdict
                            != Verdict::INVARIANT_EVALUATION
                    };
                    let mut has_value = has_value;
                    let kept: Vec<Named> =
                        invariants.iter().filter(|it| has_value(it)).cloned().collect();
                    if !kept.is_empty() && kept.len() < invariants.len() {
                        plan.invariants = kept;
                        continue;
                    }
                }
                _ => {}
            }
            return None;
        }
    }

    /// Searches for a step that breaks a doubted invariant, or a state that breaks the goal, among
    /// the states of `range` or else of the invariants.
    pub fn breaking_step(
        mut self,
        range: Option<&Named>,
        doubts: &Doubts,
        time: Duration,
    ) -> Option<Example> {
        let doubted =
            doubts.invariants.iter().enumerate().filter(|(_, (_, is_doubted))| *is_doubted);
        let suspects: Vec<usize> = doubted.map(|(at, _)| at).collect();
        if suspects.is_empty() && doubts.goal.is_none() {
            return None;
        }

        let stated: Vec<Named> = doubts.invariants.iter().map(|(named, _)| named.clone()).collect();
        let ranges = [range.cloned(), Some(cut::conjunction(&stated))].into_iter().flatten();
        let ranges = ranges.map(|it| self.cutter.named(&it, Direction::Less)).collect();
        let mut weaker = |named: &Named| self.cutter.named(named, Direction::More);
        let search = StepSearch {
            ranges,
            claims: stated.iter().chain(&doubts.lemmas).map(&mut weaker).collect(),
            suspects,
            goal: doubts.goal.as_ref().map(weaker),
            deadline: Instant::now() + time,
        };

        let Plan { program, bindings, .. } = self.cutter.plan();
        self.plan = Plan { program, bindings, ..self.plan };
        self.plan = self.plan.with_any_witness();
        self.samples.restart(&self.cutter);

        // The SAT solver takes no deadline, so it runs on a thread that can be left behind.
        let (sender, receiver) = mpsc::channel();
        let thread = std::thread::Builder::new().stack_size(check::STACK);
        thread.spawn(move || sender.send(search.run(self)).is_ok()).ok()?;
        receiver.recv_timeout(time).ok()?
    }
}

/// The codes of the warnings that make a counterexample doubtful.
const DOUBTFUL: [&str; 2] = ["conjunct-ignored", "inconsistent-picks"];

/// The arguments of [`Prover::breaking_step`], for each sample in turn.
struct StepSearch {
    ranges: Vec<Named>,
    claims: Vec<Named>,
    suspects: Vec<usize>,
    goal: Option<Named>,
    deadline: Instant,
}

impl StepSearch {
    fn run(self, mut refuter: Refuter) -> Option<Example> {
        let behaviour = refuter.plan.behaviour.clone()?;
        for number in (0..).take_while(|_| Instant::now() < self.deadline) {
            let sample = refuter.samples.get(number)?;
            let Some(plan) = with_sample(&refuter.plan, sample, self.deadline, &refuter.run) else {
                continue;
            };

            let in_range = |range: &Named| {
                let mut prover = Prover::new(&plan, &refuter.run).ok()?;
                let goal = self.goal.as_ref();
                prover
                    .breaking_step(&behaviour, range, &self.claims, &self.suspects, goal)
                    .ok()?
            };
            if let Some(report) = self.ranges.iter().find_map(in_range) {
                return Some(Example { constants: sample.described(), report });
            }
        }
        None
    }
}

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
    plan.assumptions
        .iter()
        .all(|assumption| is_true(&assumption.body))
        .then(|| plan.clone())
}
