//! Why no step of the spec leads to a state of a trace.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Replayer;
use crate::check::counterexample::{Reader, words};
use crate::eval::{Bindings, Inquiry, Obstacle, Reason};
use crate::model::{Plan, Transition};
use crate::report::{Lasso, Report, Step};
use crate::value::Value;

/// A step of a recorded trace that the spec cannot take.
pub struct Misstep {
    /// The number in the file, from 1, of the state before the step. It is 0 for the step to the
    /// first state, and no less than `to` for one that closes a loop.
    pub from: usize,
    /// The number in the file of the state after the step.
    pub to: usize,
    /// The variables that the file gives, in their likeliest reading.
    pub wanted: Vec<(String, Value)>,
    /// The step of the spec that differs least from that.
    pub closest: Option<Step>,
    /// The action that the report's reason is a part of.
    pub action: Option<String>,
}

impl Misstep {
    /// What is wrong with the trace, as a clause of a sentence about it.
    pub fn summary(&self) -> String {
        match (self.from, self.to) {
            (0, _) => "its first state is not an initial state".to_owned(),
            (from, to) if from < to => format!("no step leads from state {from} to state {to}"),
            (from, to) => format!("no step closes its loop, from state {from} back to state {to}"),
        }
    }
}

impl Replayer<'_> {
    /// Explains the step from the end of the report's trace to the file's state `at`.
    pub(super) fn misstep(&mut self, at: usize, report: &mut Report) -> Misstep {
        let names = self.plan.variable_names();
        let from = self.sources().swap_remove(0);
        let (steps, _) = self.steps(from.as_deref());
        let states_of = |step: Option<&Transition>| -> Vec<Vec<Value>> {
            from.iter().chain(step.map(|step| &step.state)).cloned().collect()
        };

        // Any step gives a rough reading of the file's state, and the step closest to that a better
        // one.
        let rough = self.guess(at, &states_of(steps.first()));
        let distance = |step: &&Transition| {
            let mut lines = Vec::new();
            for (wanted, &value) in rough.iter().zip(&step.state) {
                report.field_orders.difference("", value, wanted.unwrap_or(value), &mut lines);
            }
            (!self.is_named(at, &step.action), lines.len())
        };
        let closest = steps.iter().min_by_key(distance);
        let wanted = self.guess(at, &states_of(closest));

        let mut action = None;
        if let Some(from) = &from {
            let closest_action = closest.map(|step| step.action.as_str());
            let obstacle = self.obstacle(at, from, &wanted, &steps, closest_action);
            action = obstacle.as_ref().map(|obstacle| obstacle.action.clone());
            report.reason = obstacle.map(reason);
        } else {
            report.reason = self.why_not_initial(&wanted);
        }

        let wanted = names
            .iter()
            .zip(wanted)
            .filter_map(|(name, value)| Some((name.clone(), value?)))
            .collect();
        Misstep {
            from: if self.is_at_end_of_lap() {
                self.patterns.len()
            } else {
                at
            },
            to: at + 1,
            wanted,
            closest: closest.map(|step| Step::of(&step.action, &names, &step.state)),
            action,
        }
    }

    /// Whether the next step is the one that closes the file's loop.
    fn is_at_end_of_lap(&self) -> bool {
        let length = self.patterns.len();
        let lap = length - self.recording.trace.lasso.as_ref().map_or(0, Lasso::index);
        self.layers.len().checked_sub(length).is_some_and(|beyond| beyond % lap == 0)
    }

    /// The part of the initial predicate that is false of a state, if all its variables are given.
    fn why_not_initial(&mut self, wanted: &[Option<Value>]) -> Option<Reason> {
        let state: Vec<Value> = wanted.iter().copied().collect::<Option<_>>()?;
        if self.allows(None, &state).ok()? {
            return None;
        }

        let Reader { model, worker, .. } = &mut self.reader;
        Some(model.compiler().explain(&self.init, &mut worker.machine))
    }

    /// What stops the action that was most likely meant: the one that the file names, or one that
    /// would take the step but for a guard, or the one that comes closest.
    fn obstacle(
        &mut self,
        at: usize,
        from: &[Value],
        wanted: &[Option<Value>],
        steps: &[Transition],
        closest: Option<&str>,
    ) -> Option<Obstacle> {
        let unguarded = self.unguarded(at, from);
        let Reader { model, worker, .. } = &mut self.reader;
        let m = &mut worker.machine;
        m.load(&words(from), self.layers.len());
        let whole: Option<Vec<Value>> = wanted.iter().copied().collect();
        if let Some(to) = &whole {
            m.load_next(&words(to));
        }

        // Without all of the next state, only an action that has no step at all can be blamed.
        let is_stopped =
            |it: &Obstacle| whole.is_some() || steps.iter().all(|step| step.action != it.action);
        let obstacles = m.whole(&model.relation, |m| {
            Inquiry::new(&mut model.compiler()).obstacles(&model.relation, m)
        });

        // Each sign that an action was meant outweighs all those after it.
        let named = &self.recording.trace.steps[at].action;
        let rank = |obstacle: &Obstacle| {
            let action = obstacle.action.as_str();
            let signs = [
                self.is_named(at, action),
                unguarded
                    .iter()
                    .any(|other| other == action || without_arguments(other) == action),
                without_arguments(named) == without_arguments(action),
                closest == Some(action),
            ];
            signs.map(|sign| !sign)
        };
        obstacles.ok()?.into_iter().filter(is_stopped).min_by_key(rank)
    }

    /// The actions that would lead to the file's state `at` if the guards of one definition were
    /// true. Without its guards an action may have no value, which would hide those after it if all
    /// were switched off at once.
    fn unguarded(&self, at: usize, from: &[Value]) -> Vec<String> {
        let guards = self.reader.model.compiler().lowering.guards.clone();
        let fits = |step: &Transition| {
            step.state
                .iter()
                .zip(&self.patterns[at])
                .all(|(&value, pattern)| pattern.is_none_or(|it| it.fits(value)))
        };

        let mut actions = Vec::new();
        let definitions: BTreeSet<_> = guards.iter().map(|&(definition, _)| definition).collect();
        for definition in definitions {
            let switched_off = guards
                .iter()
                .filter(|&&(owner, _)| owner == definition)
                .map(|&(_, guard)| guard)
                .collect();
            let bindings = Arc::new(Bindings {
                switched_off,
                ..Bindings::clone(&self.plan.bindings)
            });
            let plan = Plan {
                program: self.plan.program.clone(),
                bindings,
                ..Plan::default()
            };

            if let Ok(mut reader) = Reader::new(&plan, self.behaviour, self.host) {
                let (steps, _) =
                    reader.model.transitions(&mut reader.worker, Some(from), self.layers.len());
                actions.extend(steps.into_iter().filter(fits).map(|step| step.action));
            }
        }
        actions
    }
}

/// The innermost part of an action that is false, as long as there is only one.
fn reason(obstacle: Obstacle) -> Reason {
    let mut why = &obstacle.why;
    let mut bindings = obstacle.why.bindings.clone();
    while why.remark.is_none() {
        let false_parts: Vec<_> = why.parts.iter().filter(|part| !part.holds).collect();
        let [part] = false_parts[..] else { break };
        why = part;
        bindings.extend(why.bindings.iter().cloned());
    }

    Reason {
        span: why.span,
        within: vec![obstacle.action.clone()],
        bindings,
        operands: why.operands.clone(),
    }
}

/// The name of an action, such as `Send` for `Send(a1, 2)`.
fn without_arguments(action: &str) -> &str {
    action.split_once('(').map_or(action, |(name, _)| name)
}
