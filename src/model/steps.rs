//! The model as a search sees it: the traits of `search`, and the checking of states.

use super::Model;
use super::check::first_false;
use super::failure::{Failure, Stage, at};
use super::homes::Homes;
use super::liveness::Labeller;
use super::noted::Noted;
use super::symmetry::Orbits;
use super::worker::{Tally, Worker};
use crate::eval::{Machine, Outcome, Traits};
use crate::search::graph::Graph;
use crate::search::simulation::Simulated;
use crate::search::{self, States, Step, Stop};
use crate::value::{Scratch, Value};

impl search::Model for Model {
    type Worker = Worker;
    type Failure = Failure;

    fn worker(&self) -> Worker {
        let mut machine = self.compiler().machine();
        machine.first_action = self.first_action;
        Worker {
            machine,
            noted: Noted::default(),
            tallies: vec![Tally::default(); self.action_labels + 1],
            changes: Vec::new(),
            next: vec![0; self.layout.width()],
            orbits: Orbits::default(),
            labeller: Labeller::default(),
            homes: Homes::default(),
            set_aside: Vec::new(),
            expanded: 0,
            repeatable: self.traits.contains(Traits::RANDOM),
        }
    }

    fn states(&self) -> States {
        let width = self.layout.width();
        let key_width = match (&self.view, &self.symmetry) {
            (Some(view), _) => Some(view.len()),
            (None, Some(_)) => Some(width),
            (None, None) => None,
        };
        States::new(width, key_width)
    }

    fn initial(&self, worker: &mut Worker, out: &mut States) -> Result<(), Stop<Failure>> {
        let outcome = self.successors(worker, None, 0, out);
        worker.noted.if_suspect(&mut worker.machine, &[], 0);

        // This buffer has held all the initial states, so it may be far larger than steps need.
        worker.changes = Vec::new();
        outcome
    }

    #[inline]
    fn expand(
        &self,
        worker: &mut Worker,
        state: &[u64],
        depth: usize,
        out: &mut States,
    ) -> Result<(), Stop<Failure>> {
        let outcome = self.successors(worker, Some(state), depth, out);
        worker.noted.if_suspect(&mut worker.machine, state, depth);
        outcome
    }

    #[inline]
    fn prefetch(&self, state: &[u64]) {
        for &word in &state[..self.layout.plain.len()] {
            Value::from_word(word).prefetch();
        }
    }

    #[inline]
    fn check(
        &self,
        worker: &mut Worker,
        state: &[u64],
        depth: usize,
        step: Step,
    ) -> Result<(), Failure> {
        // An initial state is not found by any action.
        if let Some(tally) = worker.tallies.get_mut(step.action as usize) {
            tally.found += u64::from(depth > 1);
        }
        worker.seed_if_repeatable(state);
        worker.noted.now_and_then(state, depth);

        let mark = Scratch::mark();
        let result = self.check_state(&mut worker.machine, state, depth, step.same);
        mark.release();
        worker.noted.if_suspect(&mut worker.machine, state, depth);

        // The result means nothing if it rests on a comparison that could not be settled.
        Machine::decided(&self.relation).map_err(at(Stage::State))?;
        result.or_else(|failure| self.stop_or_set_aside(worker, failure, None))
    }

    #[inline]
    fn set_aside(&self, worker: &mut Worker) -> Vec<Stop<Failure>> {
        std::mem::take(&mut worker.set_aside)
    }
}

impl Simulated for Model {
    fn reseed(&self, worker: &mut Worker, seed: u64) {
        worker.repeatable = false;
        worker.machine.reseed(seed);
        worker.machine.last_actions.clear();
    }

    fn needs_graph(&self) -> bool {
        self.labelled
    }

    fn violation(&self, graph: &Graph) -> Option<(Failure, Vec<u32>)> {
        self.liveness.violation(graph)
    }
}

impl Model {
    /// Whether the invariant with this number holds in a state at some depth.
    pub fn check_invariant(
        &self,
        worker: &mut Worker,
        number: usize,
        state: &[u64],
        depth: usize,
    ) -> Outcome<bool> {
        worker.seed_if_repeatable(state);
        worker.machine.load(state, depth);
        let same = 0;
        worker.machine.whole(&self.relation, |m| self.invariants[number].holds(m, same))
    }

    /// Checks the invariants in a state, and in an initial one the initial properties too. `same`
    /// has the parts of it that are as in the state before.
    #[inline]
    pub(super) fn check_state(
        &self,
        m: &mut Machine,
        state: &[u64],
        depth: usize,
        same: u32,
    ) -> Result<(), Failure> {
        // In a search that keeps going, the state before may have been at fault too.
        let same = if self.keep_going { 0 } else { same };

        m.load(state, depth);
        for (number, invariant) in self.invariants.iter().enumerate() {
            if !invariant.holds(m, same).map_err(at(Stage::State))? {
                return Err(Failure::Invariant(number));
            }
        }

        if depth == 1
            && let Some(number) =
                first_false(&self.initial_properties, m).map_err(at(Stage::State))?
        {
            return Err(Failure::InitialProperty(number));
        }
        Ok(())
    }

    /// Sets a failure aside if the search is to go on past it, and otherwise gives it back. `next`
    /// is the state being made, if that is part of the failure.
    #[cold]
    pub(super) fn stop_or_set_aside(
        &self,
        worker: &mut Worker,
        failure: Failure,
        next: Option<&[u64]>,
    ) -> Result<(), Failure> {
        if !self.keep_going || matches!(failure, Failure::Fault(..)) {
            return Err(failure);
        }
        worker.set_aside.push(Stop { failure, next: next.map(<[u64]>::to_vec) });
        Ok(())
    }
}
