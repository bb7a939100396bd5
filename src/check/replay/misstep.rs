//! Why no step of the spec leads to a state of a trace.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Follower;
use crate::check::Reader;
use crate::check::counterexample::words;
use crate::eval::{Bindings, Inquiry, Obstacle, Reason};
use crate::model::{Plan, Transition};
use crate::report::{Lasso, Report, Step};
use crate::value::Value;

pub struct Misstep {
    /// The numbers in the file of the two states, from 1. `from` is 0 for the first, and no less
    /// than `to` for a loop.
    pub from: usize,
    pub to: usize,
    /// The variables that the file gives, in their likeliest reading.
    pub wanted: Vec<(String, Value)>,
    /// The step of the spec that differs least from that.
    pub closest: Option<Step>,
    /// The action that the report's reason is a part of.
    pub action: Option<String>,
}

impl Follower<'_> {
    /// Explains the step from the end of the report's trace to the file's state `at`.
    pub(super) fn misstep(&mut self, at: usize, report: &mut Report) -> Misstep {
        let names = self.plan.variable_names();
        let from = self.sources().swap_remove(0);
        let steps = self.steps(from.as_deref()).0;
        let like = |step: Option<&Transition>| -> Vec<Vec<Value>> {
            from.iter().chain(step.map(|step| &step.state)).cloned().collect()
        };
        let rough = self.guess(at, &like(steps.first()));
        let distance = |step: &&Transition| {
            let mut lines = Vec::new();
            for (wanted, &value) in rough.iter().zip(&step.state) {
                report.field_orders.difference("", value, wanted.unwrap_or(value), &mut lines);
            }
            (!self.is_named(at, &step.action), lines.len())
        };
        let closest = steps.iter().min_by_key(distance);
        let wanted = self.guess(at, &like(closest));
        let mut action = None;
        match &from {
            Some(from) => {
                let obstacle = self.obstacle(
                    at,
                    from,
                    &wanted,
                    &steps,
                    closest.map(|step| step.action.as_str()),
                );
                (action, report.reason) =
                    obstacle.map(|obstacle| (obstacle.action.clone(), reason(obstacle))).unzip();
            }
            None => report.reason = self.not_initial(&wanted),
        }

        let lap = self.patterns.len() - self.recording.trace.lasso.as_ref().map_or(0, Lasso::index);
        let closes = self
            .layers
            .len()
            .checked_sub(self.patterns.len())
            .is_some_and(|more| more % lap == 0);
        Misstep {
            from: if closes { self.patterns.len() } else { at },
            to: at + 1,
            wanted: names
                .iter()
                .zip(wanted)
                .filter_map(|(name, value)| Some((name.clone(), value?)))
                .collect(),
            closest: closest.map(|step| Step::of(&step.action, &names, &step.state)),
            action,
        }
    }

    fn not_initial(&mut self, wanted: &[Option<Value>]) -> Option<Reason> {
        let state: Vec<Value> = wanted.iter().copied().collect::<Option<_>>()?;
        self.allows(None, &state).ok().filter(|allowed| !allowed)?;
        Some(
            self.reader
                .model
                .compiler()
                .explain(&self.init, &mut self.reader.worker.machine),
        )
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
        whole.iter().for_each(|to| m.load_next(&words(to)));

        // Without all of the next state, only an action that has no step at all can be blamed.
        let is_stopped =
            |it: &Obstacle| whole.is_some() || steps.iter().all(|step| step.action != it.action);
        let obstacles = m.whole(&model.relation, |m| {
            Inquiry::new(&mut model.compiler()).obstacles(&model.relation, m)
        });
        let stem = |action: &str| action.split('(').next().map(str::to_owned);
        let named = stem(&self.recording.trace.steps[at].action);
        let rank = |obstacle: &Obstacle| {
            let action = obstacle.action.as_str();
            let signs = [
                self.is_named(at, action),
                unguarded
                    .iter()
                    .any(|other| other == action || stem(other).as_deref() == Some(action)),
                named == stem(action),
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
        let mut actions = Vec::new();
        let fits = |step: &Transition| {
            step.state
                .iter()
                .zip(&self.patterns[at])
                .all(|(&value, pattern)| pattern.is_none_or(|it| it.fits(value)))
        };
        for owner in guards.iter().map(|guard| guard.0).collect::<BTreeSet<_>>() {
            let switched_off =
                guards.iter().filter(|guard| guard.0 == owner).map(|guard| guard.1).collect();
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
                let steps =
                    reader.model.transitions(&mut reader.worker, Some(from), self.layers.len()).0;
                actions.extend(steps.into_iter().filter(fits).map(|step| step.action));
            }
        }
        actions
    }
}

/// The innermost part that is false, as long as there is only one.
fn reason(obstacle: Obstacle) -> Reason {
    let mut why = &obstacle.why;
    let mut bindings = obstacle.why.bindings.clone();
    while let ([part], None) = (
        &why.parts.iter().filter(|part| !part.holds).collect::<Vec<_>>()[..],
        &why.remark,
    ) {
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

impl Misstep {
    pub fn summary(&self) -> String {
        match (self.from, self.to) {
            (0, _) => "its first state is not an initial state".to_owned(),
            (from, to) if from < to => format!("no step leads from state {from} to state {to}"),
            (from, to) => format!("no step closes its loop, from state {from} back to state {to}"),
        }
    }
}
