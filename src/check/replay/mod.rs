//! Whether a trace from a file is a behaviour of the spec. A file may leave variables out, or leave
//! open whether an array is a set, so every state that fits is followed.

mod misstep;
mod variables;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use misstep::Misstep;

use super::checker::check;
use super::constant::evaluate;
use super::counterexample::{Reader, STUTTERING, words};
use super::run::Run;
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Host, Outcome, Override, Tree};
use crate::model::{Behaviour, BuildError, Failure, Plan, Specification, Transition};
use crate::report::{Lasso, Report, Step, Trace, Verdict};
use crate::search::{self, Model as _};
use crate::trace::{Pattern, Recording};
use crate::value::{Kind, Value};

/// What came of replaying a trace.
#[derive(Default)]
pub struct Replay {
    /// The verdict. Its trace is as much of the file's as the spec can follow.
    pub report: Report,
    /// The first step of the file that the spec cannot take.
    pub misstep: Option<Misstep>,
    /// The first invariant that is false along the way, and the number of that state.
    pub broken: Option<(String, usize)>,
}

/// How often a loop is followed. Over variables that the file leaves out, it need not close in one
/// lap.
const MAX_LAPS: usize = 1000;

/// Checks the plan's assumptions, and then that a recorded trace is a behaviour of its spec.
pub fn replay(plan: &Plan, run: &Run, recording: &Recording) -> Replay {
    let report = check(&plan.assumptions_alone(), run, &mut |_| true);
    let mut replay = Replay { report, ..Replay::default() };
    let (Some(behaviour), Verdict::Ok) = (&plan.behaviour, replay.report.verdict) else {
        return replay;
    };

    let host = run.host(plan);
    let outcome = host.muted(|| {
        let replayer = Replayer::new(plan, behaviour, &host, recording, &mut replay.report)?;
        replayer.run(&mut replay)
    });
    if let Err(error) = outcome {
        replay.report.stop_at(error);
    }
    replay
}

/// A replay in progress.
struct Replayer<'a> {
    plan: &'a Plan,
    behaviour: &'a Behaviour,
    host: &'a Arc<Host>,
    recording: &'a Recording,
    reader: Reader<'a>,
    /// The initial predicate.
    init: Tree,
    /// For each state of the file, what it says of each variable.
    patterns: Vec<Vec<Option<&'a Pattern>>>,
    /// For each state followed so far, the states of the spec that it can be.
    layers: Vec<Vec<Candidate>>,
}

/// A state of the spec that a state of the file can be, with the step to it.
struct Candidate {
    action: String,
    state: Vec<Value>,
    /// The position, in the layer before, of the state that the step is from.
    parent: usize,
}

/// How far the spec can follow a trace.
enum Progress {
    /// To its end, and round its loop for ever if it has one.
    Complete,
    /// No step leads to the file's state with this index.
    Stuck(usize),
    /// Round its loop, but no lap starts from the same states as an earlier one.
    LoopStaysOpen,
}

impl<'a> Replayer<'a> {
    fn new(
        plan: &'a Plan,
        behaviour: &'a Behaviour,
        host: &'a Arc<Host>,
        recording: &'a Recording,
        report: &mut Report,
    ) -> Result<Self, BuildError> {
        let patterns = variables::patterns(recording, &plan.variable_names(), report)
            .map_err(BuildError::Configuration)?;
        let reader = Reader::new(plan, behaviour, host)?;
        let parts = Specification::of(behaviour, &mut reader.model.compiler().lowering);
        let init = parts.map_err(BuildError::Configuration)?.init;
        Ok(Replayer {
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

    /// Follows the trace, and fills in what came of it.
    fn run(mut self, replay: &mut Replay) -> Result<(), BuildError> {
        let length = self.patterns.len();
        let back = self.recording.trace.lasso.as_ref().map(Lasso::index);
        let progress = self.follow(back);

        // Further laps of a loop are shown only if they lead to a problem.
        let report = &mut replay.report;
        let path = self.path();
        let shown = match progress {
            Ok(Progress::Complete | Progress::LoopStaysOpen) => length,
            Ok(Progress::Stuck(_)) | Err(_) => path.len(),
        };
        report.trace.steps = path[..shown].to_vec();
        report.field_orders = self.reader.field_orders();

        match progress? {
            Progress::Stuck(at) => {
                report.fail(Verdict::Property, "replay", &self.recording.name);
                replay.misstep = Some(self.misstep(at, report));
            }
            Progress::Complete => {
                if let (Some(back), Some(closing)) = (back, path.get(length)) {
                    report.trace.lasso = Some(Lasso::back_to(back, &closing.action));
                }
                replay.broken = self.first_broken_invariant(&report.trace);
            }
            Progress::LoopStaysOpen => {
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

    /// Adds a layer for each state of the file, and then for laps of the loop that starts at
    /// `back`.
    fn follow(&mut self, back: Option<usize>) -> Outcome<Progress> {
        let length = self.patterns.len();
        let lap = back.unwrap_or(length)..length;
        let laps = std::iter::repeat_n(lap, MAX_LAPS).flatten();

        let mut lap_starts = FxHashSet::default();
        for at in (0..length).chain(laps) {
            let layer = self.next_layer(at)?;
            if layer.is_empty() {
                return Ok(Progress::Stuck(at));
            }
            self.layers.push(layer);

            // The loop can go on for ever once a lap starts from the same states as an earlier one.
            if Some(at) == back && !lap_starts.insert(self.latest_states()) {
                return Ok(Progress::Complete);
            }
        }
        Ok(if back.is_none() {
            Progress::Complete
        } else {
            Progress::LoopStaysOpen
        })
    }

    /// The states of the last layer, sorted so that layers can be compared.
    fn latest_states(&self) -> Vec<Vec<u64>> {
        let mut states: Vec<_> =
            self.layers.last().into_iter().flatten().map(|it| words(&it.state)).collect();
        states.sort_unstable();
        states
    }

    /// One behaviour through the layers, found from the last one backwards.
    fn path(&self) -> Vec<Step> {
        let names = self.plan.variable_names();
        let mut path = Vec::new();
        let mut position = 0;
        for layer in self.layers.iter().rev() {
            let Candidate { action, state, parent } = &layer[position];
            path.push(Step::of(action, &names, state));
            position = *parent;
        }
        path.reverse();
        path
    }

    /// The states that the next step may start from. For the first step that is one `None`.
    fn sources(&self) -> Vec<Option<Vec<Value>>> {
        match self.layers.last() {
            Some(layer) => layer.iter().map(|candidate| Some(candidate.state.clone())).collect(),
            None => vec![None],
        }
    }

    /// The steps to all the states that fit the file's state `at`.
    fn next_layer(&mut self, at: usize) -> Outcome<Vec<Candidate>> {
        // Many successors share the value of a variable, so each value is matched once.
        let patterns = self.patterns[at].clone();
        let mut matched = FxHashMap::default();
        let mut fits = |state: &[Value]| {
            state.iter().zip(&patterns).enumerate().all(|(variable, (&value, pattern))| {
                *matched
                    .entry((variable, value))
                    .or_insert_with(|| pattern.is_none_or(|pattern| pattern.fits(value)))
            })
        };

        let mut layer = Vec::new();
        let mut seen = FxHashSet::default();
        let mut first_fault = None;
        for (parent, from) in self.sources().into_iter().enumerate() {
            // Of two steps to one state the first is kept, so the file's own action goes first.
            let (mut steps, listed) = self.steps(from.as_deref());
            steps.sort_by_key(|step| !self.is_named(at, &step.action));
            let mut steps: Vec<_> =
                steps.into_iter().map(|step| (step.action, step.state)).collect();

            // Steps that cannot be listed, as with `x' \in Nat`, can still be recognised.
            if let Err(fault) = listed {
                let wanted: Option<Vec<Value>> =
                    self.guess(at, from.as_slice()).into_iter().collect();
                let is_allowed =
                    wanted.as_ref().and_then(|to| self.allows(from.as_deref(), to).ok());
                match (wanted, is_allowed) {
                    (Some(wanted), Some(true)) => {
                        let action = if from.is_some() { "Next" } else { "Init" };
                        steps.push((action.to_owned(), wanted));
                    }
                    // The file's state has no other reading, so the fault hides no step to it.
                    (_, Some(false)) if patterns.iter().flatten().all(|it| it.is_typed()) => {}
                    _ => first_fault = first_fault.or(Some(fault)),
                }
            }

            if let Some(from) = from {
                steps.push((STUTTERING.to_owned(), from));
            }
            for (action, state) in steps {
                if fits(&state) && seen.insert(state.clone()) {
                    layer.push(Candidate { action, state, parent });
                }
            }
        }

        // After a fault, finding no step does not show that there is none.
        match first_fault {
            Some(fault) if layer.is_empty() => Err(fault),
            _ => Ok(layer),
        }
    }

    /// The steps from a state, or to the initial states, and the fault that cut their listing
    /// short.
    fn steps(&mut self, from: Option<&[Value]>) -> (Vec<Transition>, Outcome<()>) {
        self.reader.model.transitions(&mut self.reader.worker, from, self.layers.len())
    }

    /// Whether the file calls the step to its state `at` by this name. Its JSON does not show which
    /// words are strings.
    fn is_named(&self, at: usize, action: &str) -> bool {
        let named = &self.recording.trace.steps[at].action;
        named.chars().filter(|&c| c != '"').eq(action.chars().filter(|&c| c != '"'))
    }

    /// The likeliest reading of the file's state `at`, going by these states of the spec. A
    /// variable that the file leaves out has no value.
    fn guess(&self, at: usize, like: &[Vec<Value>]) -> Vec<Option<Value>> {
        let models = self.model_values(like);
        let value = |(variable, pattern): (usize, &Option<&Pattern>)| {
            let like: Vec<Value> = like.iter().map(|state| state[variable]).collect();
            Some(pattern.as_ref()?.guess(&like, &models).keep())
        };
        self.patterns[at].iter().enumerate().map(value).collect()
    }

    /// The model values that occur in the plan's constants or in these states.
    fn model_values(&self, states: &[Vec<Value>]) -> FxHashSet<Value> {
        let mut pending = Vec::new();
        for replacement in self.plan.bindings.overrides.values() {
            if let Override::Value(expr) = replacement
                && let Ok((value, _)) = evaluate(self.plan, self.host, expr, true)
            {
                pending.push(value);
            }
        }
        pending.extend(states.iter().flatten());

        let mut models = FxHashSet::default();
        while let Some(part) = pending.pop() {
            if part.kind() == Kind::Model {
                models.insert(part);
            }
            pending.extend(part.items());
        }
        models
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

    /// The name of the first invariant that is false along a trace, and the number of that state.
    fn first_broken_invariant(&mut self, trace: &Trace) -> Option<(String, usize)> {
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
