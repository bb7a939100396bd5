//! One of the two specs of a comparison.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::depth;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::check::{Run, mistakes};
use crate::eval::{Host, Traits};
use crate::model::{
    Behaviour, BuildError, BuildOptions, Constraints, Failure, Model, Plan, Purpose, Stage, Worker,
};
use crate::search::Model as _;
use crate::value::Value;

/// A compiled spec, with its constraints kept apart from its steps.
pub(super) struct Spec<'a> {
    pub plan: &'a Plan,
    pub behaviour: &'a Behaviour,
    pub host: Arc<Host>,
    /// It makes every step of the spec, as its constraints are taken out.
    pub model: Model,
    /// Where its steps read how deep a state is.
    pub depth_read: Option<Span>,
    constraints: Constraints,
    /// The names of the constraints that some step has broken.
    broken: Mutex<BTreeSet<String>>,
}

/// A state that a step leads to, or an initial state.
pub(super) struct Successor {
    /// The tuple of the variables.
    pub state: Value,
    /// Whether the constraints allow the step to it.
    pub is_allowed: bool,
}

impl<'a> Spec<'a> {
    /// Compiles a spec, unless it has a conjunct that a comparison can neither follow nor ignore.
    pub fn new(plan: &'a Plan, run: &Run) -> Result<Spec<'a>, BuildError> {
        let Some(behaviour) = &plan.behaviour else {
            return Err(BuildError::Configuration(Diagnostic::new("the spec has no behaviour")));
        };

        // With no bits, the words of a state are the values of its variables.
        let unindexed = (0..plan.bindings.variables.len()).collect();
        let build_options = BuildOptions {
            plain: run.plain,
            unindexed,
            purpose: Purpose::Walk,
            ..BuildOptions::default()
        };
        let host = run.host(plan);
        let mut model = Model::new(plan, behaviour, host.clone(), &build_options)?;

        if let Some(&conjunct) = model.unenforced.first() {
            let error = Diagnostic::new(
                "cannot compare a specification that may rule out behaviours in this way",
            );
            let help = "say it with Init, [][Next]_vars and conjuncts of the form []P; only \
                 fairness can be ignored";
            return Err(BuildError::Configuration(error.at(conjunct).help(help)));
        }

        let constraints = std::mem::take(&mut model.constraints);
        let depth_read = depth::first_read(&model.relation, &model.compiler().lowering);
        Ok(Spec {
            plan,
            behaviour,
            host,
            model,
            depth_read,
            constraints,
            broken: Mutex::default(),
        })
    }

    /// The successors of a state, or the initial states.
    pub fn successors(
        &self,
        worker: &mut Worker,
        state: Option<Value>,
        depth: usize,
    ) -> Result<Vec<Successor>, Failure> {
        let state = state.map(words);
        let mut out = self.model.states();
        let made = match &state {
            Some(state) => self.model.expand(worker, state, depth, &mut out),
            None => self.model.initial(worker, &mut out),
        };
        made.map_err(|stop| stop.failure)?;

        let mut successors = Vec::new();
        for at in 0..out.len() {
            let next = out.state(at);
            let broken = worker.machine.whole(&self.model.relation, |m| {
                self.constraints.first_broken(m, state.as_deref(), next, depth)
            });
            let broken = broken.map_err(|fault| Failure::Fault(fault, Stage::Generating))?;
            if let Some(constraint) = broken {
                self.broken().insert(constraint.name.clone());
            }

            let values: Vec<Value> = next.iter().map(|&word| Value::from_word(word)).collect();
            successors.push(Successor {
                state: Value::tuple(&values).keep(),
                is_allowed: broken.is_none(),
            });
        }
        Ok(successors)
    }

    /// What a match does not say about this spec.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let program = &self.plan.program;
        let mut warnings = Vec::new();

        for constraint in self.plan.constraints.iter().chain(&self.plan.action_constraints) {
            if self.broken().contains(&constraint.name) {
                let message =
                    format!("the specs may differ beyond the constraint {}", constraint.name);
                let warning = Diagnostic::warning("constraint-with-compare", message);
                warnings.push(warning.at(constraint.expr.span));
            }
        }

        for &conjunct in &self.model.eventualities {
            let message = "this conjunct of the specification is ignored, as fairness is";
            warnings.push(Diagnostic::warning("conjunct-ignored", message).at(conjunct));
        }

        if self.model.traits.contains(Traits::PICKS)
            && let Some(&first) = self.plan.bindings.choose_any.iter().min()
        {
            let message = "a CHOOSE under --choose-any was compared as a free choice among its \
                 witnesses, not one meaning at a time";
            warnings.push(Diagnostic::warning("free-choice", message).at(program[first].span));
        }

        warnings.extend(mistakes::in_text(self.plan, &self.model));

        // The two specs have their own sources, so places are given in words.
        for warning in &mut warnings {
            if let Some(span) = warning.span() {
                let location = program.sources.location(span);
                warning.message = format!("at {location}: {}", warning.message);
                warning.labels.clear();
            }
        }
        warnings
    }

    fn broken(&self) -> MutexGuard<'_, BTreeSet<String>> {
        self.broken.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The tuple of a spec's variables as a state of its model.
pub(super) fn words(state: Value) -> Vec<u64> {
    state.items().iter().map(|value| value.word()).collect()
}
