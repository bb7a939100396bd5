//! A smallest step that breaks an open obligation, found by SAT at small constants.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use super::cut::{self, Direction};
use super::{Example, Refuter, with_sample};
use crate::check;
use crate::model::{Named, Plan};
use crate::prove::finite::Prover;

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

impl Refuter {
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
        self.samples.restart(&self.cutter);

        // The SAT solver takes no deadline, so it runs on a thread that can be left behind.
        let (sender, receiver) = mpsc::channel();
        let thread = std::thread::Builder::new().stack_size(check::STACK);
        thread.spawn(move || sender.send(search.run(self)).is_ok()).ok()?;
        receiver.recv_timeout(time).ok()?
    }
}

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
