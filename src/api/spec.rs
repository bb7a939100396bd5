//! A loaded spec: stepping through it, evaluating in its states, and checking it.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashSet;

use super::formula::{Expected, Formulas};
use super::{Error, Options, Outcome, State, Step, Value, with_stack};
use crate::base::diagnostic::Diagnostic;
use crate::check::{self, Run};
use crate::eval::Machine;
use crate::load::{ErrorKind, Loaded, Loader};
use crate::model::{BuildError, BuildOptions, Model, Plan, Purpose, Worker};
use crate::search::Model as _;
use crate::value as stored;

/// A spec with its configuration, ready to be stepped through or checked.
pub struct Spec {
    plan: Plan,
    options: Options,
    /// The states of this spec share the allocation, which tells them from those of another.
    variables: Arc<[String]>,
    /// The warnings from loading, which every check repeats.
    warnings: Vec<Diagnostic>,
    /// The compiled behaviour, if the spec has one.
    stepper: Option<(Model, Mutex<Worker>)>,
    formulas: Mutex<Formulas>,
}

impl Spec {
    /// Reads a module, and the configuration of the same name beside it if there is one.
    ///
    /// # Errors
    /// If a file cannot be read or has a mistake in it, or a constant has no value.
    pub fn load(path: impl AsRef<Path>) -> Result<Spec, Error> {
        Spec::load_with(path, &Options::new())
    }

    /// The same as [`Spec::load`], with options that win over the configuration.
    ///
    /// # Errors
    /// As for [`Spec::load`], and if an option names something that the spec lacks.
    pub fn load_with(path: impl AsRef<Path>, options: &Options) -> Result<Spec, Error> {
        with_stack(|| {
            let mut loader = Loader::default();
            let plan = read_plan(&mut loader, path.as_ref(), options)
                .map_err(|refusal| Error::of(refusal, loader.sources()))?;
            let stepper =
                build_stepper(&plan).map_err(|error| Error::of(error, loader.sources()))?;

            Ok(Spec {
                variables: plan.variable_names().into(),
                plan,
                options: options.clone(),
                warnings: loader.warnings(),
                stepper,
                formulas: Mutex::new(Formulas::new(loader)),
            })
        })
    }

    /// The states that satisfy the initial predicate.
    ///
    /// # Errors
    /// If the predicate cannot be evaluated, or the spec has no behaviour.
    pub fn initial_states(&self) -> Result<Vec<State>, Error> {
        let states = self.steps(None)?.into_iter().map(|step| step.state);
        let mut seen = FxHashSet::default();
        Ok(states.filter(|state| seen.insert(state.clone())).collect())
    }

    /// The steps that the next-state relation allows from a state, whatever the constraints say.
    ///
    /// # Errors
    /// If the relation cannot be evaluated there, or the state came from another `Spec`.
    pub fn successors(&self, state: &State) -> Result<Vec<Step>, Error> {
        self.steps(Some(self.own(state)?))
    }

    /// The value of a TLA+ expression in a state. It may use the spec's names and its model values.
    ///
    /// # Errors
    /// If the expression has a mistake, a prime or no value, or the state came from another `Spec`.
    pub fn evaluate(&self, expression: &str, state: &State) -> Result<Value, Error> {
        self.value(expression, self.own(state)?, Expected::Any).map(Value::new)
    }

    /// Whether a formula, such as the name of an invariant, is true in a state.
    ///
    /// # Errors
    /// As for [`Spec::evaluate`], and if the value is neither TRUE nor FALSE.
    pub fn holds(&self, formula: &str, state: &State) -> Result<bool, Error> {
        let value = self.value(formula, self.own(state)?, Expected::Boolean)?;
        Ok(value == stored::Value::TRUE)
    }

    /// Visits every reachable state and checks the invariants and properties, as `tlars eval` does.
    ///
    /// # Errors
    /// If a formula cannot be evaluated. A violation is no error, but an [`Outcome`].
    pub fn check(&self) -> Result<Outcome, Error> {
        with_stack(|| {
            let run = Run { workers: self.options.workers, ..Run::default() };
            let limit = self.options.max_states.unwrap_or(u64::MAX);
            let mut report = check::check(&self.plan, &run, &mut |counts| counts.distinct <= limit);

            report.warnings.splice(..0, self.warnings.clone());
            Outcome::new(report, &self.variables, &self.plan.program.sources)
        })
    }

    /// The state, provided that it came from this spec.
    fn own<'s>(&self, state: &'s State) -> Result<&'s State, Error> {
        if !Arc::ptr_eq(&state.variables, &self.variables) {
            return Err(self.misuse("this state came from another Spec"));
        }
        Ok(state)
    }

    /// An error in how the library was called.
    fn misuse(&self, message: &str) -> Error {
        let refusal = ErrorKind::Configuration.of(Diagnostic::new(message));
        Error::of(refusal, &self.plan.program.sources)
    }

    /// The distinct steps from a state, or to the initial states.
    fn steps(&self, from: Option<&State>) -> Result<Vec<Step>, Error> {
        let Some((model, worker)) = &self.stepper else {
            return Err(self.misuse("the spec has no behaviour"));
        };
        let values = from.map(|state| &*state.values);
        let depth = from.map_or(0, |state| state.depth);

        with_stack(|| {
            let (transitions, outcome) = model.transitions(&mut locked(worker), values, depth);
            if let Err(fault) = Machine::decided(&model.relation).and(outcome) {
                return Err(Error::of(BuildError::from(fault), &self.plan.program.sources));
            }

            let mut steps = Vec::new();
            let mut seen = FxHashSet::default();
            for found in transitions {
                let step = Step::new(found.action, &self.variables, found.state, depth + 1);
                if seen.insert(step.clone()) {
                    steps.push(step);
                }
            }
            Ok(steps)
        })
    }

    fn value(&self, text: &str, state: &State, expected: Expected) -> Result<stored::Value, Error> {
        with_stack(|| locked(&self.formulas).evaluate(text, &self.plan, state, expected))
    }
}

impl fmt::Debug for Spec {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Spec")
            .field("variables", &self.variables)
            .finish_non_exhaustive()
    }
}

fn read_plan(loader: &mut Loader, path: &Path, options: &Options) -> Loaded<Plan> {
    loader.open(Some(path), &options.load)?;
    let needs_behaviour = false;
    loader.plan(needs_behaviour)
}

/// Compiles the plan's behaviour, if it has one, into a model that only takes steps.
fn build_stepper(plan: &Plan) -> Result<Option<(Model, Mutex<Worker>)>, BuildError> {
    let Some(behaviour) = &plan.behaviour else { return Ok(None) };

    let bare = Plan {
        program: plan.program.clone(),
        bindings: plan.bindings.clone(),
        ..Plan::default()
    };
    let build_options = BuildOptions {
        plain: true,
        purpose: Purpose::Walk,
        ..BuildOptions::default()
    };
    let model = Model::new(&bare, behaviour, Run::default().host(plan), &build_options)?;
    let worker = Mutex::new(model.worker());
    Ok(Some((model, worker)))
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
