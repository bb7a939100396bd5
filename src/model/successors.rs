//! Making the successors of a state: running the actions, checking each step, and giving each new
//! state its key. Where there is no `state`, the successors are the initial states.

use super::Model;
use super::build_options::Purpose;
use super::check::{Constraints, first_false};
use super::failure::{Failure, Stage, at};
use super::worker::Worker;
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Action, Change, Fault, Machine, Outcome, Traits};
use crate::search::{States, Step, Stop};
use crate::value::Scratch;

impl Model {
    /// Appends the successors of a state to `out`, and checks its steps and that it is no deadlock.
    #[inline]
    pub(super) fn successors(
        &self,
        worker: &mut Worker,
        state: Option<&[u64]>,
        depth: usize,
        out: &mut States,
    ) -> Result<(), Stop<Failure>> {
        let mark = Scratch::mark();
        let generated = match state {
            Some(state) if self.first_action.is_some() => {
                self.generate_noting_actions(worker, state, depth)
            }
            _ => self.generate(worker, state, depth),
        };
        out.generated += worker.machine.generated;

        let changes = std::mem::take(&mut worker.changes);
        let taken = self.take_steps(worker, &changes, state, depth, out, mark);
        worker.changes = changes;
        mark.release();

        // As in TLC, what is wrong with the steps before a fault comes before that fault.
        Machine::decided(&self.relation).map_err(stop_while_making)?;
        taken?;
        generated.map_err(stop_while_making)?;

        if let Some(state) = state
            && self.check_deadlock
            && self.is_deadlocked(worker, state, depth).map_err(stop_while_making)?
        {
            let outcome = self.stop_or_set_aside(worker, Failure::Deadlock, None);
            return outcome.map_err(|failure| Stop { failure, next: None });
        }
        Ok(())
    }

    /// Runs the actions in a state, or else the initial predicate, and leaves the steps in the
    /// worker's `changes`. After a fault, those that came before it are there.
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

    /// Whether the state whose steps have just been made has none, for some meaning of each CHOOSE.
    #[inline]
    fn is_deadlocked(&self, worker: &mut Worker, state: &[u64], depth: usize) -> Outcome<bool> {
        if worker.changes.is_empty() {
            return Ok(true);
        }
        let Some(can_step) = &self.can_step else { return Ok(false) };

        // A step that depends on no pick is a step under every meaning.
        let is_certain = |change: Change| !self.picking_labels[action_of(change)];
        if Change::all(&worker.changes).any(is_certain) {
            return Ok(false);
        }

        // The actions have run in this state already, so they must not print again.
        worker.seed_if_repeatable(state);
        worker.machine.load(state, depth);
        let is_enabled =
            worker.machine.muted(|m| m.whole(&can_step.tree, |m| can_step.holds(m)))?;
        Ok(!is_enabled)
    }

    /// Applies each change to a state, and appends to `out` the results that the search is to see.
    /// The temporaries since `mark` are released after each step that is examined.
    #[inline]
    fn take_steps(
        &self,
        worker: &mut Worker,
        changes: &[u64],
        state: Option<&[u64]>,
        depth: usize,
        out: &mut States,
        mark: Scratch,
    ) -> Result<(), Stop<Failure>> {
        let width = out.width;
        let is_simple = out.key_width.is_none() && !self.examines_steps();
        worker.expanded += 1;

        if let Some(state) = state
            && self.labelled
        {
            self.append_stuttering_step(worker, state, depth, out)
                .map_err(stop_while_making)?;
        }

        for change in Change::all(changes) {
            // The successor is built in place at the end of `out`, and cut off if it is not wanted.
            let start = out.words.len();
            let action = action_of(change);
            match state {
                Some(state) => out.words.extend_from_slice(state),
                None => out.words.resize(start + width, 0),
            }
            let changed = change.apply(&mut out.words[start..]);
            let same = if state.is_some() { !changed } else { 0 };
            let step = Step { action: action as u32, same, label: 0 };

            if let Some(state) = state {
                worker.count_enabled(action);
                if changed == 0 {
                    out.words.truncate(start);
                    if !is_simple {
                        self.observe_idle_step(&mut worker.machine, state, depth)
                            .map_err(stop_while_making)?;
                    }
                    continue;
                }
                worker.count_move(action, state, depth);
            }

            if is_simple {
                out.steps.push(step);
                continue;
            }

            // The check works on a copy, since it appends the key to `out`.
            let mut next = std::mem::take(&mut worker.next);
            next.copy_from_slice(&out.words[start..]);
            let admitted = self.admit(worker, state, &next, same, depth, out);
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

    /// Whether anything must be evaluated or recorded for each step, apart from its key.
    fn examines_steps(&self) -> bool {
        self.labelled
            || self.traits.contains(Traits::HISTORY)
            || self.possibilities.need_observing()
            || !self.constraints.is_empty()
            || !self.step_properties.is_empty()
    }

    /// Shows the possibilities a step of an action that changes nothing, which counts for them
    /// still.
    fn observe_idle_step(&self, m: &mut Machine, state: &[u64], depth: usize) -> Outcome<()> {
        if self.possibilities.need_observing()
            && self.constraints.first_broken(m, Some(state), state, depth)?.is_none()
        {
            self.possibilities.observe(m, Some(state), state, depth)?;
        }
        Ok(())
    }

    /// Appends the step from a state to itself, with its label. This evaluates the atoms of the
    /// state, which the labels of its other steps need too.
    fn append_stuttering_step(
        &self,
        worker: &mut Worker,
        state: &[u64],
        depth: usize,
        out: &mut States,
    ) -> Outcome<()> {
        worker.machine.load(state, depth);
        self.liveness.evaluate_state(&mut worker.labeller, &mut worker.machine)?;
        worker.machine.load_next(state);
        let label = self.liveness.label(&mut worker.labeller, &mut worker.machine)?;

        let start = out.words.len();
        out.words.extend_from_slice(state);
        if let Err(fault) = self.append_key(worker, state, depth, out) {
            out.words.truncate(start);
            return Err(fault);
        }
        out.steps.push(Step { label, ..Step::default() });
        Ok(())
    }

    /// Checks the step to `next`, which leaves the parts `same` unchanged. Unless a constraint
    /// excludes it, appends the key of `next` and gives the step's label for liveness.
    fn admit(
        &self,
        worker: &mut Worker,
        state: Option<&[u64]>,
        next: &[u64],
        same: u32,
        depth: usize,
        out: &mut States,
    ) -> Result<Option<u32>, Failure> {
        let m = &mut worker.machine;
        if let Some(state) = state
            && self.traits.contains(Traits::HISTORY)
        {
            self.note_parent(m, state, next, depth);
        }

        // A state that is expanded is within the constraints, so only a change can break one.
        let Constraints { of_states, of_steps } = &self.constraints;
        let mut is_within = true;
        if !of_states.iter().all(|constraint| constraint.is_unaffected(same)) {
            m.load(next, depth + 1);
            is_within = first_false(of_states, m).map_err(at(Stage::State))?.is_none();
        }

        // A step property that is false, or that has a fault, is reported after the invariants.
        let mut broken_property = None;
        let mut label = 0;
        if let Some(state) = state
            && (self.labelled || !of_steps.is_empty() || !self.step_properties.is_empty())
        {
            m.load(state, depth);
            m.load_next(next);
            is_within = is_within && first_false(of_steps, m).map_err(at(Stage::Step))?.is_none();
            broken_property = first_false(&self.step_properties, m).transpose();
            if is_within && self.labelled && (broken_property.is_none() || self.keep_going) {
                label = self.liveness.label(&mut worker.labeller, m).map_err(at(Stage::Step))?;
            }
        }

        // As in TLC, a state beyond the constraints is checked though it is not explored, and
        // invariants come first.
        if !is_within || (broken_property.is_some() && !self.keep_going) {
            self.check_state(m, next, depth + 1, same)
                .or_else(|failure| self.stop_or_set_aside(worker, failure, Some(next)))?;
        }
        if let Some(broken) = broken_property {
            let failure = match broken {
                Ok(number) => Failure::StepProperty(number),
                Err(fault) => Failure::Fault(fault, Stage::Step),
            };
            self.stop_or_set_aside(worker, failure, Some(next))?;
        }

        if !is_within {
            return Ok(None);
        }
        let m = &mut worker.machine;
        self.possibilities.observe(m, state, next, depth).map_err(at(Stage::Step))?;
        self.append_key(worker, next, depth + 1, out).map_err(at(Stage::State))?;
        Ok(Some(label))
    }

    /// Records that `state` leads to `next`, for a spec that reads the path to a state.
    fn note_parent(&self, m: &Machine, state: &[u64], next: &[u64], depth: usize) {
        let parents = &mut m.host.notes().parents;
        let key = (next.to_vec(), depth + 1);

        // A search keeps the first way to a state, and a walk the one that it is on.
        let is_walk = matches!(self.purpose, Purpose::Walk | Purpose::Simulation);
        if is_walk || !parents.contains_key(&key) {
            parents.insert(key, state.to_vec());
        }
    }

    /// Appends the key that tells a state from others, unless the state is its own key.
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
                    let shown = value.brief();
                    let message = format!("the view cannot hold the infinite set in {shown}");
                    return Err(Diagnostic::new(message).into());
                }
                out.words.push(value.word());
            }
        } else if self.symmetry.is_some() {
            out.words.extend_from_slice(state);
        }

        self.canonicalise(worker, &mut out.words[start..])
    }

    /// Under a symmetry, replaces a key by the one that stands for all its images.
    pub(super) fn canonicalise(&self, worker: &mut Worker, key: &mut [u64]) -> Outcome<()> {
        let Some(group) = &self.symmetry else { return Ok(()) };
        group.canonicalise(key, self.values_in_key(), &mut worker.orbits, &mut worker.machine)
    }
}

/// The number of the action of a step: its label plus one, or 0 if it has none.
#[inline]
fn action_of(change: Change) -> usize {
    change.label().map_or(0, |label| label + 1)
}

/// The end of a search at a fault that belongs to no one successor.
fn stop_while_making(fault: Box<Fault>) -> Stop<Failure> {
    Stop {
        failure: Failure::Fault(fault, Stage::Generating),
        next: None,
    }
}
