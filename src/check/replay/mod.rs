//! Whether a trace from a file is a behaviour of the spec. A file may leave variables out, or leave
//! open whether an array is a set, so every state that fits is followed.

mod misstep;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use misstep::Misstep;

use super::counterexample::{STUTTERING, words};
use super::{Reader, Run};
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Host, Outcome, Override, Tree};
use crate::model::{Behaviour, BuildError, Failure, Plan, Specification, Transition};
use crate::report::{Lasso, Report, Step, Trace, Verdict};
use crate::search::{self, Model as _};
use crate::trace::{Pattern, Recording};
use crate::value::{Kind, Value};

#[derive(Default)]
pub struct Replay {
    /// Its trace is as much of the file's as the spec can follow.
    pub report: Report,
    pub misstep: Option<Misstep>,
    /// The first invariant that is false along the way, and the number of that state.
    pub broken: Option<(String, usize)>,
}

/// A loop over variables that the file leaves out need not close in one lap.
const MAX_LAPS: usize = 1000;

pub fn replay(plan: &Plan, run: &Run, recording: &Recording) -> Replay {
    let report = super::check(&plan.assumptions_alone(), run, &mut |_| true);
    let mut replay = Replay { report, ..Replay::default() };
    let (Some(behaviour), Verdict::Ok) = (&plan.behaviour, replay.report.verdict) else {
        return replay;
    };
    let host = run.host(plan);
    let followed = host.muted(|| {
        Follower::new(plan, behaviour, &host, recording, &mut replay.report)?.all(&mut replay)
    });
    if let Err(error) = followed {
        replay.report.stop_at(error);
    }
    replay
}

struct Follower<'a> {
    plan: &'a Plan,
    behaviour: &'a Behaviour,
    host: &'a Arc<Host>,
    recording: &'a Recording,
    reader: Reader<'a>,
    init: Tree,
    /// For each state of the file, what it says of each variable.
    patterns: Vec<Vec<Option<&'a Pattern>>>,
    /// For each state followed so far, the states of the spec that it can be.
    layers: Vec<Vec<Candidate>>,
}

struct Candidate {
    action: String,
    state: Vec<Value>,
    /// A place in the layer before.
    parent: usize,
}

impl<'a> Follower<'a> {
    fn new(
        plan: &'a Plan,
        behaviour: &'a Behaviour,
        host: &'a Arc<Host>,
        recording: &'a Recording,
        report: &mut Report,
    ) -> Result<Self, BuildError> {
        let patterns = by_variable(recording, &plan.variable_names(), report)
            .map_err(BuildError::Configuration)?;
        let reader = Reader::new(plan, behaviour, host)?;
        let parts = Specification::of(behaviour, &mut reader.model.compiler().lowering);
        let init = parts.map_err(BuildError::Configuration)?.init;
        Ok(Follower {
            plan,
            behaviour,
            host,
            recording,
            reader,
            init,
            patterns,
            layers: Vec::new(),
        })
    }

    fn all(mut self, replay: &mut Replay) -> Result<(), BuildError> {
        let length = self.patterns.len();
        let back = self.recording.trace.lasso.as_ref().map(Lasso::index);
        let laps = back
            .into_iter()
            .flat_map(|back| std::iter::repeat_n(back..length, MAX_LAPS))
            .flatten();
        let mut heads = FxHashSet::default();
        let mut outcome = Ok(None);
        let mut closed = back.is_none();
        for at in (0..length).chain(laps) {
            match self.advance(at) {
                Ok(layer) if !layer.is_empty() => self.layers.push(layer),
                stuck => {
                    outcome = stuck.map(|_| Some(at));
                    break;
                }
            }
            // The loop can go on for ever once a lap starts from the same states as an earlier one.
            if Some(at) == back && !heads.insert(self.latest()) {
                closed = true;
                break;
            }
        }

        let report = &mut replay.report;
        let path = self.path();
        let shown = if matches!(outcome, Ok(None)) {
            length
        } else {
            path.len()
        };
        report.trace.steps = path[..shown].to_vec();

        report.field_orders = self.reader.field_orders();
        match outcome? {
            Some(at) => {
                report.fail(Verdict::Property, "replay", &self.recording.name);
                replay.misstep = Some(self.misstep(at, report));
            }
            None if closed => {
                let closing = back.zip(path.get(length));
                report.trace.lasso = closing.map(|(back, step)| Lasso::back_to(back, &step.action));
                replay.broken = self.broken(&report.trace);
            }
            None => {
                let message = format!(
                    "after {MAX_LAPS} laps of the loop, the variables that it leaves out still \
                     change"
                );
                report.errors.push(Diagnostic::new(message));
                report.verdict = Verdict::Incomplete;
            }
        }
        Ok(())
    }

    fn latest(&self) -> Vec<Vec<u64>> {
        let mut states: Vec<_> =
            self.layers.last().into_iter().flatten().map(|it| words(&it.state)).collect();
        states.sort_unstable();
        states
    }

    /// One way through the layers.
    fn path(&self) -> Vec<Step> {
        let mut place = 0;
        let names = self.plan.variable_names();
        let step = |layer: &Vec<Candidate>| {
            let Candidate { action, state, parent } = &layer[place];
            place = *parent;
            Step::of(action, &names, state)
        };
        let mut path: Vec<Step> = self.layers.iter().rev().map(step).collect();
        path.reverse();
        path
    }

    /// The states that the next step may start from; before the first, there is none.
    fn sources(&self) -> Vec<Option<Vec<Value>>> {
        self.layers
            .last()
            .map_or(vec![None], |layer| layer.iter().map(|it| Some(it.state.clone())).collect())
    }

    /// The steps to all the states that fit the file's state `at`.
    fn advance(&mut self, at: usize) -> Outcome<Vec<Candidate>> {
        let mut layer = Vec::new();
        let mut seen = FxHashSet::default();
        let mut verdicts = FxHashMap::default();
        let patterns = self.patterns[at].clone();
        let mut doubt = None;
        let mut fits = |state: &[Value]| {
            state.iter().zip(&patterns).enumerate().all(|(variable, (&value, pattern))| {
                *verdicts
                    .entry((variable, value))
                    .or_insert_with(|| pattern.is_none_or(|pattern| pattern.fits(value)))
            })
        };
        for (parent, from) in self.sources().into_iter().enumerate() {
            let (mut steps, listed) = self.steps(from.as_deref());
            steps.sort_by_key(|step| !self.is_named(at, &step.action));
            let mut steps: Vec<_> =
                steps.into_iter().map(|step| (step.action, step.state)).collect();

            // Steps that cannot be listed, as with `x' \in Nat`, can still be recognised.
            if let Err(fault) = listed {
                let wanted: Option<Vec<Value>> =
                    self.guess(at, from.as_slice()).into_iter().collect();
                match wanted.map(|wanted| (self.allows(from.as_deref(), &wanted), wanted)) {
                    Some((Ok(true), wanted)) => {
                        steps.push((if from.is_some() { "Next" } else { "Init" }.into(), wanted))
                    }
                    Some((Ok(false), _))
                        if patterns.iter().flatten().all(|pattern| pattern.is_typed()) => {}
                    _ => doubt = doubt.or(Some(fault)),
                }
            }

            steps.extend(from.map(|from| (STUTTERING.to_owned(), from)));
            steps.retain(|(_, state)| fits(state) && seen.insert(state.clone()));
            layer.extend(steps.into_iter().map(|(action, state)| Candidate {
                action,
                state,
                parent,
            }));
        }
        doubt.filter(|_| layer.is_empty()).map_or(Ok(layer), Err)
    }

    fn steps(&mut self, from: Option<&[Value]>) -> (Vec<Transition>, Outcome<()>) {
        self.reader.model.transitions(&mut self.reader.worker, from, self.layers.len())
    }

    /// Whether the file calls the step to its state `at` by this name. Its JSON does not show which
    /// words are strings.
    fn is_named(&self, at: usize, action: &str) -> bool {
        let named = &self.recording.trace.steps[at].action;
        named.chars().filter(|&c| c != '"').eq(action.chars().filter(|&c| c != '"'))
    }

    /// The likeliest reading of the file's state `at`, going by these states of the spec.
    fn guess(&self, at: usize, like: &[Vec<Value>]) -> Vec<Option<Value>> {
        let constant = |replacement: &Override| match replacement {
            Override::Value(expr) => {
                super::evaluate(self.plan, self.host, expr, true).ok().map(|found| found.0)
            }
            _ => None,
        };
        let mut parts: Vec<Value> =
            self.plan.bindings.overrides.values().filter_map(constant).collect();
        let mut models = FxHashSet::default();
        parts.extend(like.iter().flatten());
        while let Some(part) = parts.pop() {
            models.extend((part.kind() == Kind::Model).then_some(part));
            parts.extend(part.items());
        }

        let value = |(variable, pattern): (usize, &Option<&Pattern>)| {
            let like: Vec<Value> = like.iter().map(|state| state[variable]).collect();
            Some(pattern.as_ref()?.guess(&like, &models).keep())
        };
        self.patterns[at].iter().enumerate().map(value).collect()
    }

    /// Whether the next-state relation is true of two states, or the initial predicate of one.
    fn allows(&mut self, from: Option<&[Value]>, to: &[Value]) -> Outcome<bool> {
        let Reader { model, worker, .. } = &mut self.reader;
        let tree = if from.is_some() { &model.relation } else { &self.init };
        let m = &mut worker.machine;
        let test = model.compiler().test(tree);
        model.compiler().fit(m);
        match from {
            Some(from) => m.load(&words(from), self.layers.len()),
            None => m.unload(),
        }
        m.load_next(&words(to));
        m.whole(tree, |m| m.for_each_pick(|m| test(m)))
    }

    fn broken(&mut self, trace: &Trace) -> Option<(String, usize)> {
        let Reader { model, worker, .. } = &mut self.reader;
        (1..).zip(&trace.steps).find_map(|(number, step)| {
            let state = words(&step.values());
            match model.check(worker, &state, number, search::Step::default()) {
                Err(Failure::Invariant(at)) => Some((model.invariants[at].name.clone(), number)),
                _ => None,
            }
        })
    }
}

/// Sorts the fields of each state under the spec's variables, and warns of what is left over on
/// either side.
fn by_variable<'a>(
    recording: &'a Recording,
    variables: &[String],
    report: &mut Report,
) -> Result<Vec<Vec<Option<&'a Pattern>>>, Diagnostic> {
    // Quint puts a variable's modules before it.
    let variable = |field: &str| {
        let names = [field, &field.replace("::", "_"), field.rsplit("::").next().unwrap_or(field)];
        names
            .iter()
            .find_map(|name| variables.iter().position(|variable| variable == name))
    };
    let mut patterns = Vec::new();
    let mut unknown = Vec::new();
    for (number, step) in (1..).zip(&recording.trace.steps) {
        let mut row = vec![None; variables.len()];
        for (name, pattern) in &step.state {
            match variable(name) {
                Some(at) if row[at].is_none() => row[at] = Some(pattern),
                _ if unknown.contains(&name.as_str()) => {}
                _ => unknown.push(name.as_str()),
            }
        }

        if row.iter().all(Option::is_none) {
            let message =
                format!("state {number} of {} has none of the spec's variables", recording.name);
            return Err(Diagnostic::new(message).help(format!("they are {}", variables.join(", "))));
        }
        patterns.push(row);
    }

    let is_missing = |at: &usize| patterns.iter().any(|row| row[*at].is_none());
    let missing: Vec<&str> = (0..variables.len())
        .filter(is_missing)
        .map(|at| variables[at].as_str())
        .collect();
    let warnings = [
        (
            "trace-extra",
            "the spec has no variable for these fields of the trace, so they were ignored",
            unknown,
        ),
        (
            "trace-partial",
            "the trace leaves these variables out, so any values will do for them",
            missing,
        ),
    ];

    for (code, message, names) in warnings.into_iter().filter(|warning| !warning.2.is_empty()) {
        report
            .warnings
            .push(Diagnostic::warning(code, format!("{message}: {}", names.join(", "))));
    }
    Ok(patterns)
}
