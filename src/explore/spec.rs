//! A loaded spec, as the stepper sees it: the choices in each state, and its guards.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::Formula;
use super::{Answer, Problem};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::check::{self, Run};
use crate::eval::{Bindings, Fault, Inquiry, Interrupt, Machine, Obstacle, Outcome, Tree};
use crate::load::{Loaded, Loader, Options};
use crate::model::{BuildError, Model, Plan, Purpose, Transition, Tuning, Worker};
use crate::report::Verdict;
use crate::search::Model as _;
use crate::value::{FieldOrders, Value};

/// What to load, and how to evaluate it.
#[derive(Clone)]
pub struct Setup {
    pub path: Option<PathBuf>,
    pub options: Options,
    pub run: Run,
    pub interrupt: Arc<Interrupt>,
    /// For each evaluation, searches apart.
    pub time_limit: Duration,
    /// What a person has defined, for the expressions that they type.
    pub definitions: Vec<String>,
}

pub struct Spec {
    pub setup: Setup,
    pub loader: Loader,
    pub plan: Plan,
    pub variables: Vec<String>,
    pub orders: FieldOrders,
    pub guards: Vec<Guard>,
    /// What a person should know about how it was loaded.
    pub remarks: Vec<String>,
    pub(super) formulas: FxHashMap<String, Formula>,
    /// Missing where there are no variables.
    model: Option<(Model, Worker)>,
    menus: FxHashMap<Option<Vec<Value>>, Rc<Menu>>,
}

/// A conjunct of an action that has no prime.
pub struct Guard {
    /// The definition and the guard's number in it: `Send.2`.
    pub name: String,
    pub span: Span,
}

/// The steps from one state, or to the initial states.
#[derive(Default)]
pub struct Menu {
    pub choices: Vec<Rc<Choice>>,
    /// The actions with a step that changes nothing.
    pub idle: Vec<String>,
    /// What ended the list early.
    pub problem: Option<Problem>,
}

pub struct Choice {
    pub step: Transition,
    digest: OnceCell<String>,
    /// What the step found in the state that it started from, once that has been asked.
    relied_on: OnceCell<Vec<Value>>,
}

const MAX_MENUS: usize = 4096;

impl Choice {
    /// A short name for the state that this leads to, the same in every run and version: FNV-1a of
    /// its text.
    pub fn digest(&self) -> &str {
        self.digest.get_or_init(|| {
            let text = self.step.state.iter().map(Value::to_string).collect::<Vec<_>>().join("\n");
            let mix = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
            format!("{:08x}", text.bytes().fold(0x811c_9dc5, mix))
        })
    }
}

impl Spec {
    pub fn load(setup: &Setup) -> Answer<Spec> {
        let mut loader = Loader::default();
        let mut remarks = Vec::new();
        let mut plan = read(&mut loader, setup, &setup.options)
            .map_err(|why| Problem::of(why, loader.sources()))?;
        if plan.behaviour.is_some() && plan.invariants.is_empty() {
            for (path, invariants) in loader.companions() {
                let with = [&setup.options.with[..], std::slice::from_ref(&path)].concat();
                let mut other = Loader::default();
                let wider =
                    read(&mut other, setup, &Options { with, invariants, ..setup.options.clone() });
                if let Some(wider) =
                    wider.ok().filter(|wider| wider.variable_names() == plan.variable_names())
                {
                    let config = path.with_extension("cfg");
                    let config = config.file_name().unwrap_or_default().display();
                    remarks.push(format!(
                        "The configuration names no invariant, so those of {config} are shown."
                    ));
                    loader = other;
                    plan = wider;
                    break;
                }
            }
        }

        // These are about a whole run, and the explorer's searches are for something else.
        plan.possibilities.clear();
        plan.periodic = None;
        Arc::make_mut(&mut plan.bindings).interrupt = Some(setup.interrupt.clone());
        let (orders, guards, formulas, model, menus) = Default::default();
        let setup = setup.clone();
        let variables = plan.variable_names();
        let mut spec = Spec {
            setup,
            loader,
            plan,
            variables,
            orders,
            guards,
            remarks,
            formulas,
            model,
            menus,
        };

        spec.check_assumptions();
        spec.build()?;
        Ok(spec)
    }

    fn check_assumptions(&mut self) {
        self.start_clock();
        let plan = self.plan.assumptions_alone();
        let report = check::check(&plan, &self.quiet_run(), &mut |_| true);
        self.remarks.extend(match (report.violated, report.errors.first()) {
            (Some((_, name)), _) if report.verdict == Verdict::Assumption => {
                Some(format!("The assumption {name} is false."))
            }
            (_, error) => {
                error.map(|error| format!("An assumption has no value: {}.", error.message))
            }
        });
    }

    fn build(&mut self) -> Answer<()> {
        self.menus.clear();
        self.formulas.clear();
        let Some(behaviour) = &self.plan.behaviour else { return Ok(()) };
        let plan = Plan {
            program: self.plan.program.clone(),
            bindings: self.plan.bindings.clone(),
            ..Plan::default()
        };
        let tuning = Tuning {
            plain: true,
            purpose: Purpose::Walk,
            ..Tuning::default()
        };
        self.start_clock();
        let model = Model::new(&plan, behaviour, self.quiet_run().host(&self.plan), &tuning);
        let model = model.map_err(|why| Problem::of(why, self.loader.sources()))?;
        let compiler = model.compiler();
        let owners: BTreeMap<Span, _> =
            compiler.lowering.guards.iter().map(|&(owner, span)| (span, owner)).collect();
        let mut counts = FxHashMap::<&str, usize>::default();
        self.guards.clear();
        for (span, owner) in owners {
            let count = counts.entry(&plan.program[owner].name).or_default();
            *count += 1;
            self.guards.push(Guard {
                name: format!("{}.{count}", plan.program[owner].name),
                span,
            });
        }

        self.orders = compiler.lowering.field_orders.clone();
        drop(compiler);
        let worker = model.worker();
        self.model = Some((model, worker));
        Ok(())
    }

    /// Takes these guards to be true, and no others.
    pub fn switch_off(&mut self, names: &[String]) -> Answer<()> {
        let spans = self
            .guards
            .iter()
            .filter(|guard| names.contains(&guard.name))
            .map(|guard| guard.span)
            .collect();
        if spans == self.plan.bindings.switched_off {
            return Ok(());
        }

        self.plan.bindings = Arc::new(Bindings {
            switched_off: spans,
            ..Bindings::clone(&self.plan.bindings)
        });
        self.build()
    }

    /// The stepper evaluates an action many times over, so what that prints is dropped.
    pub fn quiet_run(&self) -> Run {
        Run { print: Arc::new(|_| {}), ..self.setup.run.clone() }
    }

    pub fn start_clock(&self) {
        self.setup.interrupt.allow(Some(self.setup.time_limit));
    }

    pub fn problem(&self, fault: Box<Fault>) -> Problem {
        Problem::of(BuildError::from(fault), self.loader.sources())
    }

    pub fn refusal(&self, error: Diagnostic) -> Problem {
        self.problem(error.into())
    }

    pub fn name(&self) -> String {
        self.setup
            .path
            .as_deref()
            .and_then(|path| path.file_stem())
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }

    /// The definitions that name steps.
    pub fn labels(&self) -> Vec<crate::resolve::core::DefinitionId> {
        self.model
            .as_ref()
            .map(|(model, _)| model.compiler().lowering.labels.clone())
            .unwrap_or_default()
    }

    /// The choices after `path`.
    pub fn menu(&mut self, path: &[Rc<Choice>]) -> Rc<Menu> {
        let state = path.last().map(|choice| choice.step.state.clone());
        if let Some(menu) = self.menus.get(&state) {
            return menu.clone();
        }

        self.start_clock();
        let Some((model, worker)) = &mut self.model else { return Rc::default() };
        let (steps, outcome) = model.transitions(worker, state.as_deref(), path.len());
        let outcome = Machine::decided(&model.relation).and(outcome);

        // A spec that reads `TLCGet` may have other steps from the same state at another depth.
        let lasting = !model.traits.contains(crate::eval::Traits::VOLATILE);
        let mut menu = Menu {
            problem: outcome.err().map(|fault| self.problem(fault)),
            ..Menu::default()
        };
        let mut seen = FxHashSet::default();
        for step in steps
            .into_iter()
            .filter(|step| seen.insert((step.action.clone(), step.state.clone())))
        {
            if Some(&step.state) == state.as_ref() {
                menu.idle.push(step.action);
            } else {
                menu.choices.push(Rc::new(Choice {
                    step,
                    digest: OnceCell::new(),
                    relied_on: OnceCell::new(),
                }));
            }
        }

        let menu = Rc::new(menu);
        if self.menus.len() >= MAX_MENUS {
            self.menus.clear();
        }
        if lasting && !self.setup.interrupt.is_cancelled() {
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
        let enabled = menu.choices.iter().map(|choice| &choice.step.action).chain(&menu.idle);
        let stems = enabled.clone().chain(obstacles.iter().map(|obstacle| &obstacle.action));
        let stems = stems.filter_map(|action| Some(action.split_once('(')?.0.to_owned()));
        let covered: FxHashSet<String> = enabled.cloned().chain(stems).collect();
        obstacles.retain(|obstacle| !covered.contains(&obstacle.action));
        obstacles.sort_by_key(|obstacle| obstacle.definition);
        Ok(obstacles)
    }

    /// The values that the last step of `path` found in the state before it.
    pub fn relied_on<'a>(&mut self, path: &'a [Rc<Choice>]) -> &'a [Value] {
        let Some((last, before)) = path.split_last() else { return &[] };
        let Transition { action, state, .. } = &last.step;
        last.relied_on.get_or_init(|| {
            self.inquire(before, |inquiry, relation, m| {
                inquiry.relied_on(relation, action, state, m)
            })
            .unwrap_or_default()
        })
    }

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
        let relation = &model.relation;
        m.load(&words(last), path.len());
        let host = m.host.clone();
        let found = host.muted(|| {
            m.whole(relation, |m| ask(&mut Inquiry::new(&mut model.compiler()), relation, m))
        });
        found.map_err(|fault| self.problem(fault))
    }

    /// What a step changes, a line for each part; all of an initial state.
    pub fn changes(&self, before: Option<&[Value]>, after: &[Value]) -> Vec<String> {
        let mut lines = Vec::new();
        for (at, (name, &new)) in self.variables.iter().zip(after).enumerate() {
            match before {
                Some(before) => self.orders.difference(name, before[at], new, &mut lines),
                None => lines.push(format!("{name} = {}", self.orders.print(new))),
            }
        }
        lines
    }
}

pub fn words(choice: &Choice) -> Vec<u64> {
    choice.step.state.iter().map(|value| value.word()).collect()
}

fn read(loader: &mut Loader, setup: &Setup, options: &Options) -> Loaded<Plan> {
    loader.open(setup.path.as_deref(), options)?;
    let bare = loader.bare_plan();
    if bare.bindings.variables.is_empty() {
        Ok(bare)
    } else {
        loader.plan(true)
    }
}
