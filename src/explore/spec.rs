//! A loaded spec, as the stepper sees it: the choices in each state, and its guards.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::choice::{Choice, Menu, last_state};
use super::formula::Formula;
use super::{Answer, Problem};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::check::{self, Run};
use crate::eval::{Bindings, Fault, Inquiry, Interrupt, Machine, Obstacle, Outcome, Traits, Tree};
use crate::load::{Loaded, Loader, Options};
use crate::model::{BuildError, BuildOptions, Model, Plan, Purpose, Transition, Worker};
use crate::report::Verdict;
use crate::resolve::core::{DefinitionId, Program};
use crate::search::Model as _;
use crate::value::{FieldOrders, Value};

/// What to load, and how to evaluate it.
#[derive(Clone)]
pub struct Setup {
    /// The spec's file. With none, only expressions can be evaluated.
    pub path: Option<PathBuf>,
    pub options: Options,
    pub run: Run,
    /// Ends an evaluation that is cancelled or out of time.
    pub interrupt: Arc<Interrupt>,
    /// The time that one evaluation may take. A search as a whole has no limit.
    pub time_limit: Duration,
    /// What the user has defined, for use in the expressions that they type.
    pub definitions: Vec<String>,
}

/// A spec that is ready to be stepped through. It knows nothing of the current behaviour.
pub struct Spec {
    pub setup: Setup,
    pub loader: Loader,
    pub plan: Plan,
    /// The names of the variables, in the order of a state's values.
    pub variables: Vec<String>,
    /// The order in which to print the fields of records.
    pub orders: FieldOrders,
    pub guards: Vec<Guard>,
    /// What the user should know about how it was loaded.
    pub remarks: Vec<String>,
    /// The expressions that have been compiled, by their text.
    pub(super) formulas: FxHashMap<String, Formula>,
    /// The compiled behaviour. A spec with no variables has none.
    model: Option<(Model, Worker)>,
    /// The menus of the states that have been seen. That of the initial states is under `None`.
    menus: FxHashMap<Option<Vec<Value>>, Rc<Menu>>,
}

/// A conjunct of an action that has no prime.
pub struct Guard {
    /// The definition and the guard's number in it: `Send.2`.
    pub name: String,
    pub span: Span,
}

/// The cache of menus is emptied when it has this many.
const MAX_MENUS: usize = 4096;

impl Spec {
    /// Reads and compiles a spec. A false assumption is only a remark.
    pub fn load(setup: &Setup) -> Answer<Spec> {
        let mut loader = Loader::default();
        let mut plan = read_plan(&mut loader, setup, &setup.options)
            .map_err(|refusal| Problem::of(refusal, loader.sources()))?;

        let mut remarks = Vec::new();
        if plan.behaviour.is_some()
            && plan.invariants.is_empty()
            && let Some(config) = borrow_invariants(&mut loader, &mut plan, setup)
        {
            let config = config.file_name().unwrap_or_default().display();
            remarks.push(format!(
                "The configuration names no invariant, so those of {config} are shown."
            ));
        }

        // These are about a whole run, and the explorer's searches are for something else.
        plan.possibilities.clear();
        plan.periodic = None;

        Arc::make_mut(&mut plan.bindings).interrupt = Some(setup.interrupt.clone());
        let mut spec = Spec {
            setup: setup.clone(),
            loader,
            variables: plan.variable_names(),
            plan,
            orders: FieldOrders::default(),
            guards: Vec::new(),
            remarks,
            formulas: FxHashMap::default(),
            model: None,
            menus: FxHashMap::default(),
        };
        spec.check_assumptions();
        spec.build_model()?;
        Ok(spec)
    }

    /// Adds a remark if an assumption is false or has no value.
    fn check_assumptions(&mut self) {
        self.start_clock();
        let plan = self.plan.assumptions_alone();
        let report = check::check(&plan, &self.quiet_run(), &mut |_| true);

        if report.verdict == Verdict::Assumption
            && let Some((_, name)) = &report.violated
        {
            self.remarks.push(format!("The assumption {name} is false."));
        } else if let Some(error) = report.errors.first() {
            self.remarks.push(format!("An assumption has no value: {}.", error.message));
        }
    }

    /// Compiles the behaviour under the present bindings, and forgets all that was cached.
    fn build_model(&mut self) -> Answer<()> {
        self.menus.clear();
        self.formulas.clear();
        let Some(behaviour) = &self.plan.behaviour else { return Ok(()) };

        // The model only takes steps: it checks nothing, and knows of no constraint.
        let plan = Plan {
            program: self.plan.program.clone(),
            bindings: self.plan.bindings.clone(),
            ..Plan::default()
        };
        let build_options = BuildOptions {
            plain: true,
            purpose: Purpose::Walk,
            ..BuildOptions::default()
        };
        self.start_clock();
        let model = Model::new(&plan, behaviour, self.quiet_run().host(&self.plan), &build_options)
            .map_err(|error| Problem::of(error, self.loader.sources()))?;

        let compiler = model.compiler();
        self.guards = name_guards(compiler.lowering.guards.iter().copied(), &plan.program);
        self.orders = compiler.lowering.field_orders.clone();
        drop(compiler);

        let worker = model.worker();
        self.model = Some((model, worker));
        Ok(())
    }

    /// Takes these guards to be true, and no others.
    pub fn switch_off(&mut self, names: &[String]) -> Answer<()> {
        let named = self.guards.iter().filter(|guard| names.contains(&guard.name));
        let switched_off = named.map(|guard| guard.span).collect();
        if switched_off == self.plan.bindings.switched_off {
            return Ok(());
        }

        let bindings = Bindings {
            switched_off,
            ..Bindings::clone(&self.plan.bindings)
        };
        self.plan.bindings = Arc::new(bindings);
        self.build_model()
    }

    /// Whether a guard has this name.
    pub fn has_guard(&self, name: &str) -> bool {
        self.guards.iter().any(|guard| guard.name == name)
    }

    /// The settings of the run, but with what the spec prints dropped, since the stepper evaluates
    /// an action many times over.
    pub fn quiet_run(&self) -> Run {
        Run { print: Arc::new(|_| {}), ..self.setup.run.clone() }
    }

    /// Gives the next evaluation the whole time limit.
    pub fn start_clock(&self) {
        self.setup.interrupt.allow(Some(self.setup.time_limit));
    }

    /// A failed evaluation as a problem, with the spec's sources.
    pub fn problem(&self, fault: Box<Fault>) -> Problem {
        Problem::of(BuildError::from(fault), self.loader.sources())
    }

    /// The same, for an error that may point into those sources.
    pub fn error(&self, error: Diagnostic) -> Problem {
        self.problem(error.into())
    }

    /// The name of the spec's file, without its extension.
    pub fn name(&self) -> String {
        let stem = self.setup.path.as_deref().and_then(Path::file_stem);
        stem.unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The definitions that name steps.
    pub fn labels(&self) -> Vec<DefinitionId> {
        match &self.model {
            Some((model, _)) => model.compiler().lowering.labels.clone(),
            None => Vec::new(),
        }
    }

    /// The choices after `path`.
    pub fn menu(&mut self, path: &[Rc<Choice>]) -> Rc<Menu> {
        let state = last_state(path).map(<[Value]>::to_vec);
        if let Some(menu) = self.menus.get(&state) {
            return menu.clone();
        }

        self.start_clock();
        let Some((model, worker)) = &mut self.model else { return Rc::default() };
        let (steps, outcome) = model.transitions(worker, state.as_deref(), path.len());
        let outcome = Machine::decided(&model.relation).and(outcome);

        // A spec that reads `TLCGet` may have other steps from the same state at another depth.
        let is_cacheable = !model.traits.contains(Traits::VOLATILE);

        let mut menu = Menu {
            problem: outcome.err().map(|fault| self.problem(fault)),
            ..Menu::default()
        };
        let mut seen = FxHashSet::default();
        for step in steps {
            if !seen.insert((step.action.clone(), step.state.clone())) {
                continue;
            }
            if Some(&step.state) == state.as_ref() {
                menu.idle.push(step.action);
            } else {
                menu.choices.push(Rc::new(Choice::new(step)));
            }
        }
        let menu = Rc::new(menu);

        if self.menus.len() >= MAX_MENUS {
            self.menus.clear();
        }
        if is_cacheable && !self.setup.interrupt.is_cancelled() {
            self.menus.insert(state, menu.clone());
        }
        menu
    }

    /// The actions that have no step after `path`, each with what stops it.
    pub fn obstacles(&mut self, path: &[Rc<Choice>]) -> Answer<Vec<Obstacle>> {
        let menu = self.menu(path);
        if let Some(problem) = &menu.problem {
            return Err(problem.clone());
        }
        let mut obstacles =
            self.inquire(path, |inquiry, relation, m| inquiry.obstacles(relation, m))?;

        // An action with a failed attempt may be enabled by another attempt. And a bare `Send` is
        // not worth listing if some `Send(a)` is enabled or listed.
        let mut covered: FxHashSet<String> = menu.enabled_actions().cloned().collect();
        let stopped = obstacles.iter().map(|obstacle| &obstacle.action);
        for action in menu.enabled_actions().chain(stopped) {
            if let Some((name, _)) = action.split_once('(') {
                covered.insert(name.to_owned());
            }
        }
        obstacles.retain(|obstacle| !covered.contains(&obstacle.action));

        obstacles.sort_by_key(|obstacle| obstacle.definition);
        Ok(obstacles)
    }

    /// The values that the last step of `path` read in the state before it.
    pub fn relied_on<'a>(&mut self, path: &'a [Rc<Choice>]) -> &'a [Value] {
        let Some((last, before)) = path.split_last() else { return &[] };
        let Transition { action, state, .. } = &last.step;
        last.relied_on.get_or_init(|| {
            let values = self.inquire(before, |inquiry, relation, m| {
                inquiry.relied_on(relation, action, state, m)
            });
            values.unwrap_or_default()
        })
    }

    /// Asks a question about the next-state relation at the end of `path`, with nothing printed.
    /// Where there is no state, the answer is empty.
    fn inquire<T: Default>(
        &mut self,
        path: &[Rc<Choice>],
        ask: impl FnOnce(&mut Inquiry, &Tree, &mut Machine) -> Outcome<T>,
    ) -> Answer<T> {
        self.start_clock();
        let (Some((model, worker)), Some(last)) = (&mut self.model, path.last()) else {
            return Ok(T::default());
        };

        let m = &mut worker.machine;
        m.load(&last.words(), path.len());

        let relation = &model.relation;
        let host = m.host.clone();
        let answer = host.muted(|| {
            m.whole(relation, |m| ask(&mut Inquiry::new(&mut model.compiler()), relation, m))
        });
        answer.map_err(|fault| self.problem(fault))
    }

    /// What a step changes, a line for each part. With no state before it, that is every variable.
    pub fn changes(&self, before: Option<&[Value]>, after: &[Value]) -> Vec<String> {
        let mut lines = Vec::new();
        for (index, (name, &new)) in self.variables.iter().zip(after).enumerate() {
            match before {
                Some(before) => self.orders.difference(name, before[index], new, &mut lines),
                None => lines.push(format!("{name} = {}", self.orders.print(new))),
            }
        }
        lines
    }
}

/// Loads the spec. One with no variables needs no behaviour.
fn read_plan(loader: &mut Loader, setup: &Setup, options: &Options) -> Loaded<Plan> {
    loader.open(setup.path.as_deref(), options)?;

    let bare = loader.bare_plan();
    if bare.bindings.variables.is_empty() {
        return Ok(bare);
    }
    let needs_behaviour = true;
    loader.plan(needs_behaviour)
}

/// Loads the spec again with the invariants of a module that extends it, if one loads and adds no
/// variable. Gives the configuration that named them.
fn borrow_invariants(loader: &mut Loader, plan: &mut Plan, setup: &Setup) -> Option<PathBuf> {
    for (module, invariants) in loader.invariant_modules() {
        let mut options = Options { invariants, ..setup.options.clone() };
        options.with.push(module.clone());

        let mut wider_loader = Loader::default();
        if let Ok(wider_plan) = read_plan(&mut wider_loader, setup, &options)
            && wider_plan.variable_names() == plan.variable_names()
        {
            *loader = wider_loader;
            *plan = wider_plan;
            return Some(module.with_extension("cfg"));
        }
    }
    None
}

/// Numbers the guards of each definition, in the order in which they are written.
fn name_guards(
    guards: impl Iterator<Item = (DefinitionId, Span)>,
    program: &Program,
) -> Vec<Guard> {
    let owners: BTreeMap<Span, DefinitionId> = guards.map(|(owner, span)| (span, owner)).collect();

    let mut counts = FxHashMap::<&str, usize>::default();
    let mut named = Vec::new();
    for (span, owner) in owners {
        let definition = &program[owner].name;
        let count = counts.entry(definition).or_default();
        *count += 1;
        named.push(Guard { name: format!("{definition}.{count}"), span });
    }
    named
}
