//! The library's public surface. Every type is opaque, and holds only values that are permanent.

mod error;
mod options;
mod outcome;
mod state;
mod value;

use std::fmt;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use error::Error;
pub use options::Options;
pub use outcome::{Outcome, Verdict};
use rustc_hash::{FxHashMap, FxHashSet};
pub use state::{State, Step};
pub use value::Value;

use crate::base::diagnostic::Diagnostic;
use crate::check::{self, Run};
use crate::eval::{Code, Compiler, Machine, Tree};
use crate::load::{ErrorKind, Loader};
use crate::model::{BuildError, Model, Plan, Purpose, Tuning, Worker};
use crate::resolve::core::Level;
use crate::search::Model as _;
use crate::value as stored;

/// A spec with its configuration, ready to be stepped through or checked.
pub struct Spec {
    plan: Plan,
    options: Options,
    /// The states of this spec share the allocation, which tells them from those of another.
    variables: Arc<[String]>,
    warnings: Vec<Diagnostic>,
    /// Missing where there is no behaviour.
    stepper: Option<(Model, Mutex<Worker>)>,
    formulas: Mutex<Formulas>,
}

struct Formulas {
    loader: Loader,
    compiled: FxHashMap<String, Formula>,
}

struct Formula {
    level: Level,
    tree: Tree,
    code: Code,
    machine: Machine,
}

const MAX_FORMULAS: usize = 256;

/// A caller's thread may have a small stack.
fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(check::STACK / 2, check::STACK, work)
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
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
            let plan = loader
                .open(Some(path.as_ref()), &options.load)
                .and_then(|()| loader.plan(false));
            let plan = plan.map_err(|why| Error::of(why, loader.sources()))?;
            let tuning = Tuning {
                plain: true,
                purpose: Purpose::Walk,
                ..Tuning::default()
            };
            let bare = Plan {
                program: plan.program.clone(),
                bindings: plan.bindings.clone(),
                ..Plan::default()
            };
            let build =
                |behaviour| Model::new(&bare, behaviour, Run::default().host(&plan), &tuning);
            let model = plan.behaviour.as_ref().map(build).transpose();
            let stepper = model.map_err(|why| Error::of(why, loader.sources()))?.map(|model| {
                let worker = Mutex::new(model.worker());
                (model, worker)
            });
            let variables = plan.variable_names().into();
            let warnings = loader.warnings();
            let formulas = Mutex::new(Formulas { loader, compiled: FxHashMap::default() });
            Ok(Spec {
                plan,
                options: options.clone(),
                variables,
                warnings,
                stepper,
                formulas,
            })
        })
    }

    /// The states that satisfy the initial predicate.
    ///
    /// # Errors
    /// If the predicate cannot be evaluated, or the spec has no behaviour.
    pub fn initial_states(&self) -> Result<Vec<State>, Error> {
        let mut seen = FxHashSet::default();
        Ok(self
            .steps(None)?
            .into_iter()
            .map(|step| step.state)
            .filter(|state| seen.insert(state.clone()))
            .collect())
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
        self.value(expression, self.own(state)?, false).map(Value::new)
    }

    /// Whether a formula, such as the name of an invariant, is true in a state.
    ///
    /// # Errors
    /// As for [`Spec::evaluate`], and if the value is neither TRUE nor FALSE.
    pub fn holds(&self, formula: &str, state: &State) -> Result<bool, Error> {
        Ok(self.value(formula, self.own(state)?, true)? == stored::Value::TRUE)
    }

    /// Visits every reachable state and checks the invariants and properties, as `tlars eval` does.
    ///
    /// # Errors
    /// If a formula cannot be evaluated. A violation is no error, but an [`Outcome`].
    pub fn check(&self) -> Result<Outcome, Error> {
        with_stack(|| {
            let run = Run { workers: self.options.workers, ..Run::default() };
            let most = self.options.max_states.unwrap_or(u64::MAX);
            let mut report = check::check(&self.plan, &run, &mut |counts| counts.distinct <= most);
            report.warnings.splice(..0, self.warnings.clone());
            Outcome::new(report, &self.variables, &self.plan.program.sources)
        })
    }

    fn own<'s>(&self, state: &'s State) -> Result<&'s State, Error> {
        match Arc::ptr_eq(&state.variables, &self.variables) {
            true => Ok(state),
            false => Err(self.misuse("this state came from another Spec")),
        }
    }

    fn misuse(&self, message: &str) -> Error {
        Error::of(
            ErrorKind::Configuration.of(Diagnostic::new(message)),
            &self.plan.program.sources,
        )
    }

    fn steps(&self, from: Option<&State>) -> Result<Vec<Step>, Error> {
        let (model, worker) =
            self.stepper.as_ref().ok_or_else(|| self.misuse("the spec has no behaviour"))?;
        with_stack(|| {
            let depth = from.map_or(0, |state| state.depth);
            let (found, outcome) =
                model.transitions(&mut locked(worker), from.map(|state| &*state.values), depth);
            let outcome = Machine::decided(&model.relation).and(outcome);
            outcome
                .map_err(|fault| Error::of(BuildError::from(fault), &self.plan.program.sources))?;
            let mut seen = FxHashSet::default();
            let steps = found
                .into_iter()
                .map(|step| Step::new(step.action, &self.variables, step.state, depth + 1));
            Ok(steps.filter(|step| seen.insert(step.clone())).collect())
        })
    }

    fn value(&self, text: &str, state: &State, is_formula: bool) -> Result<stored::Value, Error> {
        with_stack(|| {
            let Formulas { loader, compiled } = &mut *locked(&self.formulas);
            let mut formula = compiled
                .remove(text)
                .map_or_else(|| Formula::new(text, loader, &self.plan), Ok)?;
            let value = formula.value(state, is_formula);
            if compiled.len() >= MAX_FORMULAS {
                compiled.clear();
            }
            compiled.insert(text.to_owned(), formula);
            value.map_err(|fault| Error::of(BuildError::from(fault), loader.sources()))
        })
    }
}

impl Formula {
    fn new(text: &str, loader: &mut Loader, plan: &Plan) -> Result<Formula, Error> {
        let (expr, level) = loader
            .typed("expression", text)
            .map_err(|why| Error::of(why, loader.sources()))?;
        let plan = Plan {
            program: loader.bare_plan().program,
            ..plan.clone()
        };
        let mut compiler = Compiler::new(Run::default().host(&plan), plan.bindings.clone(), false);
        let tree = compiler.lowering.formula(&expr);
        let code = compiler.value(&tree);
        Ok(Formula { level, tree, code, machine: compiler.machine() })
    }

    fn value(&mut self, state: &State, is_formula: bool) -> crate::eval::Outcome<stored::Value> {
        let Formula { level, tree, code, machine } = self;
        let refuse = |message: String| Err(Diagnostic::new(message).at(tree.span).into());
        if *level > Level::State {
            return refuse(
                "this is about more than one state, so it has no value in one".to_owned(),
            );
        }

        machine
            .load(&state.values.iter().map(|value| value.word()).collect::<Vec<_>>(), state.depth);
        let value = machine.whole(tree, |m| Ok(code.run(m)?.keep()))?;
        match value.truth() {
            Err(why) if is_formula => refuse(why.to_string()),
            _ => Ok(value),
        }
    }
}

impl fmt::Debug for Spec {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Spec")
            .field("variables", &self.variables)
            .finish_non_exhaustive()
    }
}
