//! The model as a search sees it: making states, and checking them.

use super::check::first_false;
use super::noted::{Noted, Visit};
use super::portable::Homes;
use super::symmetry::Orbits;
use super::temporal::Labeller;
use super::{Model, Purpose};
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Action, Change, Fault, Machine, Outcome, Traits};
use crate::search::graph::Graph;
use crate::search::simulation::Simulated;
use crate::search::{self, States, Step, Stop};
use crate::value::{Scratch, Value};

pub struct Worker {
    pub machine: Machine,
    /// For each label, after one for steps that have none.
    pub tallies: Vec<Tally>,
    pub noted: Noted,
    pub(super) changes: Vec<u64>,
    next: Vec<u64>,
    orbits: Orbits,
    labeller: Labeller,
    pub(super) homes: Homes,
    set_aside: Vec<Stop<Failure>>,
    expanded: u64,
    /// Whether what is drawn at random is a function of the state.
    repeatable: bool,
}

impl Worker {
    /// Empties its caches, and keeps them to about this many bytes from now on.
    pub fn shrink(&mut self, bytes: usize) {
        self.orbits = Orbits::within(Some(bytes / 16));
        self.machine.shrink_caches(bytes / 2);
    }
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    /// The states in which the action was enabled, the steps that changed the state, and the states
    /// that were new.
    pub enabled: u64,
    pub moved: u64,
    pub found: u64,
    last_enabled: u64,
}

/// The numbers are places in the model's lists.
pub enum Failure {
    Deadlock,
    Invariant(usize),
    InitialProperty(usize),
    StepProperty(usize),
    /// `back` is the state of the trace that the last leads back to, unless the trace itself is
    /// enough.
    Temporal {
        property: usize,
        back: Option<usize>,
    },
    Fault(Box<Fault>, Stage),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// Making the successors of the last state of the trace, or the initial states.
    Making,
    /// Checking the last state.
    State,
    /// Checking the last step.
    Step,
}

fn at(stage: Stage) -> impl Fn(Box<Fault>) -> Failure {
    move |fault| Failure::Fault(fault, stage)
}

impl search::Model for Model {
    type Worker = Worker;
    type Failure = Failure;

    fn worker(&self) -> Worker {
        let mut machine = self.compiler().machine();
        machine.first_action = self.first_action;
        Worker {
            machine,
            noted: Noted::default(),
            tallies: vec![Tally::default(); self.labels + 1],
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
        States::new(
            width,
            self.view.as_ref().map(Vec::len).or(self.symmetry.as_ref().map(|_| width)),
        )
    }

    fn initial(&self, worker: &mut Worker, out: &mut States) -> Result<(), Stop<Failure>> {
        let outcome = self.successors(worker, None, 0, out);
        worker.noted.if_suspect(&mut worker.machine, &[], 0);
        // It held all the initial states.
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
    fn foresee(&self, state: &[u64]) {
        state[..self.layout.plain.len()]
            .iter()
            .for_each(|&word| Value::from_word(word).prefetch());
    }

    #[inline]
    fn check(
        &self,
        worker: &mut Worker,
        state: &[u64],
        depth: usize,
        step: Step,
    ) -> Result<(), Failure> {
        if let Some(tally) = worker.tallies.get_mut(step.action as usize) {
            tally.found += u64::from(depth > 1);
        }
        if worker.repeatable {
            worker.machine.seed_from(state);
        }

        worker.noted.now_and_then(state, depth);
        let mark = Scratch::mark();
        let result = self.check_state(&mut worker.machine, state, depth, step.same);
        mark.release();
        worker.noted.if_suspect(&mut worker.machine, state, depth);
        Machine::decided(&self.relation).map_err(at(Stage::State))?;
        result.or_else(|failure| self.excuse(worker, failure, None))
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
    /// Sets a failure aside, if the search is to go on past it.
    #[cold]
    fn excuse(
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

    #[inline]
    fn check_state(
        &self,
        m: &mut Machine,
        state: &[u64],
        depth: usize,
        same: u32,
    ) -> Result<(), Failure> {
        // The state before may have been at fault too.
        let same = if self.keep_going { 0 } else { same };
        m.load(state, depth);
        for (number, invariant) in self.invariants.iter().enumerate() {
            if !invariant.holds(m, same).map_err(at(Stage::State))? {
                return Err(Failure::Invariant(number));
            }
        }
        let properties = if depth == 1 { &self.initial_properties[..] } else { &[] };
        first_false(properties, m)
            .map_err(at(Stage::State))?
            .map_or(Ok(()), |number| Err(Failure::InitialProperty(number)))
    }

    /// Whether the invariant with this number holds in a state at some depth.
    pub fn check_invariant(
        &self,
        worker: &mut Worker,
        number: usize,
        state: &[u64],
        depth: usize,
    ) -> Outcome<bool> {
        if worker.repeatable {
            worker.machine.seed_from(state);
        }
        worker.machine.load(state, depth);
        worker.machine.whole(&self.relation, |m| self.invariants[number].holds(m, 0))
    }

    /// Leaves in the worker's `changes` those that lead from a state, or from nothing to the
    /// initial states.
    #[inline]
    pub(super) fn generate(
        &self,
        worker: &mut Worker,
        state: Option<&[u64]>,
        depth: usize,
    ) -> Outcome<()> {
        let m = &mut worker.machine;
        m.changes.clear();
        m.generated = 0;
        let result = match state {
            Some(state) => {
                if worker.repeatable {
                    m.seed_from(state);
                }
                m.load(state, depth);
                Action::run_all(&self.actions, m)
            }
            None => {
                m.unload();
                m.reseed(m.host.settings.seed);
                self.init.run(m)
            }
        };

        std::mem::swap(&mut m.changes, &mut worker.changes);
        result
    }

    #[inline]
    fn successors(
        &self,
        worker: &mut Worker,
        state: Option<&[u64]>,
        depth: usize,
        out: &mut States,
    ) -> Result<(), Stop<Failure>> {
        let mark = Scratch::mark();
        let made = match state {
            Some(state) if self.first_action.is_some() => {
                self.generate_noting_actions(worker, state, depth)
            }
            _ => self.generate(worker, state, depth),
        };
        out.generated += worker.machine.generated;

        // As in TLC, what is wrong with the steps before a fault comes first.
        let changes = std::mem::take(&mut worker.changes);
        let taken = self.take(worker, &changes, state, depth, out, mark);
        worker.changes = changes;
        mark.release();
        let here = |failure| Stop { failure, next: None };
        Machine::decided(&self.relation).map_err(at(Stage::Making)).map_err(here)?;
        taken?;
        made.map_err(at(Stage::Making)).map_err(here)?;
        match state {
            Some(state)
                if self.check_deadlock && self.is_stuck(worker, state, depth).map_err(here)? =>
            {
                self.excuse(worker, Failure::Deadlock, None).map_err(here)
            }
            _ => Ok(()),
        }
    }

    /// Whether the state whose steps have just been made has none, for some meaning of each CHOOSE.
    #[inline]
    fn is_stuck(&self, worker: &mut Worker, state: &[u64], depth: usize) -> Result<bool, Failure> {
        let Some(can_step) = self.can_step.as_ref().filter(|_| !worker.changes.is_empty()) else {
            return Ok(worker.changes.is_empty());
        };
        let is_sure =
            |change: Change| !self.picking_labels[change.label().map_or(0, |label| label + 1)];
        if Change::all(&worker.changes).any(is_sure) {
            return Ok(false);
        }

        if worker.repeatable {
            worker.machine.seed_from(state);
        }

        worker.machine.load(state, depth);
        let can_step = worker.machine.muted(|m| m.whole(&can_step.tree, |m| can_step.holds(m)));
        can_step.map(|can_step| !can_step).map_err(at(Stage::Making))
    }

    #[inline]
    fn take(
        &self,
        worker: &mut Worker,
        changes: &[u64],
        state: Option<&[u64]>,
        depth: usize,
        out: &mut States,
        mark: Scratch,
    ) -> Result<(), Stop<Failure>> {
        let width = out.width;
        let simple = out.key_width.is_none() && !self.is_guarded();
        worker.expanded += 1;
        if let (Some(state), true) = (state, self.labelled) {
            let stutter = self.stutter(worker, state, depth, out);
            stutter.map_err(|fault| Stop {
                failure: Failure::Fault(fault, Stage::Making),
                next: None,
            })?;
        }

        for change in Change::all(changes) {
            let start = out.words.len();
            let action = change.label().map_or(0, |label| label + 1);
            match state {
                Some(state) => out.words.extend_from_slice(state),
                None => out.words.resize(start + width, 0),
            }

            let changed = change.apply(&mut out.words[start..]);
            let moved = changed != 0;
            let step = Step {
                action: action as u32,
                same: state.map_or(0, |_| !changed),
                label: 0,
            };
            if let Some(state) = state {
                let tally = &mut worker.tallies[action];
                tally.enabled += u64::from(
                    std::mem::replace(&mut tally.last_enabled, worker.expanded) != worker.expanded,
                );
                if !moved {
                    out.words.truncate(start);
                    if !simple {
                        let observed = self.observe_idle_step(&mut worker.machine, state, depth);
                        observed.map_err(|fault| Stop {
                            failure: Failure::Fault(fault, Stage::Making),
                            next: None,
                        })?;
                    }
                    continue;
                }

                tally.moved += 1;
                if tally.moved == 1 {
                    worker.noted.first_moves.push(Visit::of(state, depth));
                }
            }

            if simple {
                out.steps.push(step);
                continue;
            }

            let mut next = std::mem::take(&mut worker.next);
            next.copy_from_slice(&out.words[start..]);
            let admitted = self.admit(worker, state, (&next, step.same), depth, out);
            match admitted {
                Ok(Some(label)) => out.steps.push(Step { label, ..step }),
                _ => out.words.truncate(start),
            }

            mark.release();
            worker.next = next;
            admitted.map_err(|failure| Stop { failure, next: Some(worker.next.clone()) })?;
        }
        Ok(())
    }

    fn is_guarded(&self) -> bool {
        self.labelled
            || self.traits.contains(Traits::HISTORY)
            || self.possibilities.are_open()
            || !(self.constraints.is_empty() && self.step_properties.is_empty())
    }

    /// A step of an action that changes nothing still counts for the possibilities.
    fn observe_idle_step(&self, m: &mut Machine, state: &[u64], depth: usize) -> Outcome<()> {
        if self.possibilities.are_open()
            && self.constraints.first_broken(m, Some(state), state, depth)?.is_none()
        {
            self.possibilities.observe(m, Some(state), state, depth)?;
        }
        Ok(())
    }

    fn stutter(
        &self,
        worker: &mut Worker,
        state: &[u64],
        depth: usize,
        out: &mut States,
    ) -> Outcome<()> {
        worker.machine.load(state, depth);
        self.liveness.enter(&mut worker.labeller, &mut worker.machine)?;
        worker.machine.load_next(state);
        let label = self.liveness.label(&mut worker.labeller, &mut worker.machine)?;
        let start = out.words.len();
        out.words.extend_from_slice(state);
        self.append_key(worker, state, depth, out)
            .inspect_err(|_| out.words.truncate(start))?;
        out.steps.push(Step { label, ..Step::default() });
        Ok(())
    }

    /// Checks a step, and appends the key of the state that it leads to. Its label, unless a
    /// constraint excludes it.
    fn admit(
        &self,
        worker: &mut Worker,
        state: Option<&[u64]>,
        (next, same): (&[u64], u32),
        depth: usize,
        out: &mut States,
    ) -> Result<Option<u32>, Failure> {
        let m = &mut worker.machine;
        let mut inside = true;
        let mut label = 0;
        let mut broken = None;
        if let Some(state) = state.filter(|_| self.traits.contains(Traits::HISTORY)) {
            // A search keeps the first way to a state, and a walk the one that it is on.
            let parents = &mut m.host.notes().parents;
            let key = (next.to_vec(), depth + 1);
            if matches!(self.purpose, Purpose::Walk | Purpose::Simulation)
                || !parents.contains_key(&key)
            {
                parents.insert(key, state.to_vec());
            }
        }

        if !self
            .constraints
            .of_states
            .iter()
            .all(|constraint| constraint.is_unaffected(same))
        {
            m.load(next, depth + 1);
            inside =
                first_false(&self.constraints.of_states, m).map_err(at(Stage::State))?.is_none();
        }

        if let Some(state) = state.filter(|_| {
            self.labelled
                || !self.constraints.of_steps.is_empty()
                || !self.step_properties.is_empty()
        }) {
            m.load(state, depth);
            m.load_next(next);
            inside = inside
                && first_false(&self.constraints.of_steps, m).map_err(at(Stage::Step))?.is_none();
            broken = first_false(&self.step_properties, m).transpose();
            if inside && self.labelled && (broken.is_none() || self.keep_going) {
                label = self.liveness.label(&mut worker.labeller, m).map_err(at(Stage::Step))?;
            }
        }

        // As in TLC, a state beyond the constraints is checked though it is not explored, and
        // invariants come first.
        if !inside || broken.is_some() && !self.keep_going {
            self.check_state(m, next, depth + 1, same)
                .or_else(|failure| self.excuse(worker, failure, Some(next)))?;
        }

        if let Some(broken) = broken {
            self.excuse(
                worker,
                broken.map_or_else(at(Stage::Step), Failure::StepProperty),
                Some(next),
            )?;
        }

        if inside {
            self.possibilities
                .observe(&mut worker.machine, state, next, depth)
                .map_err(at(Stage::Step))?;
            self.append_key(worker, next, depth + 1, out).map_err(at(Stage::State))?;
        }
        Ok(inside.then_some(label))
    }

    fn append_key(
        &self,
        worker: &mut Worker,
        state: &[u64],
        depth: usize,
        out: &mut States,
    ) -> Outcome<()> {
        let m = &mut worker.machine;
        let start = out.words.len();
        if let Some(view) = &self.view {
            m.load(state, depth);
            for item in view {
                let value = item.run(m)?.keep();
                if !value.is_unique() {
                    return Err(Diagnostic::new(format!(
                        "the view cannot hold the infinite set in {}",
                        value.brief()
                    ))
                    .into());
                }
                out.words.push(value.word());
            }
        } else if self.symmetry.is_some() {
            out.words.extend_from_slice(state);
        }
        self.reduce(worker, &mut out.words[start..])
    }

    /// Under a symmetry, replaces a key by the one that stands for all its images.
    pub(super) fn reduce(&self, worker: &mut Worker, key: &mut [u64]) -> Outcome<()> {
        let values = self.view.as_ref().map_or(self.layout.plain.len(), Vec::len);
        self.symmetry.as_ref().map_or(Ok(()), |group| {
            group.reduce(key, values, &mut worker.orbits, &mut worker.machine)
        })
    }
}
