//! From trees to closures. A node is compiled as a value, as a set that may stay described, as a
//! test, or as a step.

mod action;
mod assigned;
mod call;
mod except;
mod formula;
mod guard_dispatch;
mod indexed;
mod interruptible;
mod lazy_function;
mod loops;
mod memoize;
mod postponed;
mod rules;
mod sets;
mod step;
mod strict;
mod term;
mod timed;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::doubts::Doubts;
use super::fault::Outcome;
use super::host::Host;
use super::index::{Dictionary, Layout};
use super::lower::{Bindings, Lowering};
use super::machine::{Machine, UNSET};
use super::node::{Op, Slot, Tree, Variable};
use crate::base::source::{FileId, Span};
use crate::value::{Value, mix};
pub use action::Action;
use memoize::Surroundings;
pub use postponed::Postponed;
pub use rules::RuleBody;

type Run<T> = Arc<dyn Fn(&mut Machine) -> Outcome<T> + Send + Sync>;
pub type Test = Run<bool>;

/// A compiled expression. The commonest ones are read without a call.
#[derive(Clone)]
pub enum Code {
    Const(Value),
    Slot(Slot),
    Var(Variable, Tree),
    Run(Run<Value>),
}

impl Code {
    fn new(run: impl Fn(&mut Machine) -> Outcome<Value> + Send + Sync + 'static) -> Code {
        Code::Run(Arc::new(run))
    }

    #[inline(always)]
    pub fn run(&self, m: &mut Machine) -> Outcome<Value> {
        match self {
            Code::Const(value) => Ok(*value),
            Code::Slot(slot) => Ok(m.slots[*slot]),
            Code::Var(variable, node) => match m.current[*variable] {
                UNSET => Err(m.unassigned(*variable, node)),
                value => Ok(value),
            },
            Code::Run(run) => run(m),
        }
    }
}

fn test(run: impl Fn(&mut Machine) -> Outcome<bool> + Send + Sync + 'static) -> Test {
    Arc::new(run)
}

/// The condition of a described `{x \in S : p}`.
#[derive(Clone)]
pub struct Condition {
    pub slot: Slot,
    pub test: Test,
    pub constant: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mode {
    Value,
    /// A set that may be described and not settled.
    Described,
    /// The same, for a loop.
    Domain,
}

pub struct Compiler {
    pub lowering: Lowering,
    pub layout: Arc<Layout>,
    /// When present, gets a flag for each compiled node, which is set when the node is evaluated.
    pub reached: Option<Vec<(Span, Arc<AtomicBool>)>>,
    /// Whether its machines collect doubts. Only a compiler that does not optimise can be strict.
    pub strict: bool,
    /// What a person has typed while stepping through a spec. The steps of all meanings of a CHOOSE
    /// under `--choose-any` are on offer there, so an ENABLED in this text asks for a step under
    /// any of them.
    pub typed_text: Option<FileId>,
    has_typed_values: bool,
    optimise: bool,
    /// Each entry keeps its tree, so that the address is not used again.
    codes: FxHashMap<(usize, Mode, bool), (Tree, Code)>,
    tests: FxHashMap<(usize, bool), (Tree, Test)>,
    functions: FxHashMap<usize, Arc<OnceLock<Code>>>,
    step_functions: FxHashMap<usize, Arc<OnceLock<step::Step>>>,
    conditions: Vec<Condition>,
    rules: Vec<Arc<RuleBody>>,
    sites: usize,
    /// The lazy slots that are known to hold a listable set wherever they are in scope.
    forced: FxHashSet<Slot>,
    around: Surroundings,
    /// The variables that are sure to have a next value where the step being compiled starts.
    assigned: Vec<Variable>,
    /// Under a profile, the place of the node around the one being compiled.
    place: Option<u32>,
    /// For evaluating constants.
    machine: Machine,
}

/// Constants that look dearer than this, or list a larger set, wait until they are needed.
const FOLDING_WORK: u32 = 20_000;
const FOLDING_ELEMENTS: usize = 256;

impl Compiler {
    pub fn new(host: Arc<Host>, bindings: Arc<Bindings>, optimise: bool) -> Compiler {
        Compiler {
            layout: Arc::new(Layout::new(bindings.variables.len(), Vec::new())),
            strict: false,
            typed_text: None,
            has_typed_values: strict::has_typed_values(&bindings),
            lowering: Lowering::new(host.program.clone(), bindings, !optimise),
            reached: None,
            optimise,
            codes: FxHashMap::default(),
            tests: FxHashMap::default(),
            functions: FxHashMap::default(),
            step_functions: FxHashMap::default(),
            conditions: Vec::new(),
            rules: Vec::new(),
            sites: 0,
            forced: FxHashSet::default(),
            around: Surroundings::default(),
            assigned: Vec::new(),
            place: None,
            machine: Machine::new(host),
        }
    }

    pub fn optimises(&self) -> bool {
        self.optimise
    }

    /// A machine for everything compiled so far.
    pub fn machine(&self) -> Machine {
        let mut machine = Machine::new(self.machine.host.clone());
        machine.dictionary = Dictionary::new(self.layout.clone());
        machine.doubts = Doubts::new(self.strict);
        machine.caches.members = vec![[UNSET; 2]; if self.optimise { 1 << 13 } else { 0 }];
        self.fit(&mut machine);
        machine
    }

    /// Makes room in a machine for what was compiled since it was made.
    pub fn fit(&self, machine: &mut Machine) {
        fit(machine, &self.lowering, &self.conditions, &self.rules, self.sites);
    }

    /// The value of a tree that reads no variable.
    pub fn evaluate(&mut self, node: &Tree) -> Outcome<Value> {
        let code = self.value(node);
        let value = self.run_constant(node, &code)?;
        self.machine.at(node, value.without_rules())
    }

    /// The elements of a constant set.
    pub fn elements(&mut self, node: &Tree, limit: Option<usize>) -> Outcome<Vec<Value>> {
        let code = self.domain(node);
        let about = node.clone();
        let listed = Code::new(move |m| {
            let set = code.run(m)?;
            let listed = crate::value::symbolic::list(set, m);
            m.at(&about, listed)
        });
        self.machine.patience = limit;
        let set = self.run_constant(node, &listed);
        self.machine.patience = None;
        Ok(set?.items().to_vec())
    }

    fn run_constant(&mut self, node: &Tree, code: &Code) -> Outcome<Value> {
        fit(&mut self.machine, &self.lowering, &self.conditions, &self.rules, self.sites);
        self.machine.whole(node, |m| code.run(m).map(Value::keep))
    }

    pub fn value(&mut self, node: &Tree) -> Code {
        let code = self.code(node, Mode::Value);
        self.interruptible_value(node, code)
    }

    fn described(&mut self, node: &Tree) -> Code {
        self.code(
            node,
            if node.info.describes {
                Mode::Described
            } else {
                Mode::Value
            },
        )
    }

    pub(super) fn domain(&mut self, node: &Tree) -> Code {
        if node.info.describes && node.info.is_constant() {
            self.code(node, Mode::Domain)
        } else {
            self.described(node)
        }
    }

    fn values(&mut self, nodes: &[Tree]) -> Vec<Code> {
        nodes.iter().map(|node| self.value(node)).collect()
    }

    fn code(&mut self, node: &Tree, mode: Mode) -> Code {
        self.timed_value(node.span, |this| this.bare_code(node, mode))
    }

    fn bare_code(&mut self, node: &Tree, mode: Mode) -> Code {
        let site = if mode == Mode::Value {
            self.plan_site(node)
        } else {
            None
        };
        let key = (Arc::as_ptr(node).addr(), mode, site.is_some());
        if let Some((_, code)) = self.codes.get(&key) {
            return code.clone();
        }

        let shared =
            (Arc::strong_count(node) > 1 || node.info.is_constant()) && !node.args.is_empty();
        let mut code = self.below(node, site.is_some(), |this| match mode {
            Mode::Value => this.term(node),
            Mode::Described => this.description(node),
            Mode::Domain => this.constant_domain(node),
        });
        if self.strict {
            code = self.strict_value(node, code);
        }

        if node.info.is_constant() && (self.optimise || matches!(node.op, Op::Shared)) {
            code = self.once(node, code, mode);
        } else if let Some(site) = site {
            code = self.remembered_value(site, code);
        }

        if let Some(flag) = self.reach(node) {
            code = Code::new(move |m| {
                flag.store(true, Ordering::Relaxed);
                code.run(m)
            });
        }

        if shared {
            self.codes.insert(key, (node.clone(), code.clone()));
        }
        code
    }

    pub fn test(&mut self, node: &Tree) -> Test {
        let test = self.timed_test(node.span, |this| this.bare_test(node));
        self.interruptible_test(node, test)
    }

    fn bare_test(&mut self, node: &Tree) -> Test {
        if node.info.is_constant() && (self.optimise || matches!(node.op, Op::Shared)) {
            return self.truth_of(node);
        }

        let site = self.plan_site(node);
        let key = (Arc::as_ptr(node).addr(), site.is_some());
        if let Some((_, test)) = self.tests.get(&key) {
            return test.clone();
        }

        let shared = Arc::strong_count(node) > 1;
        let Some(mut run) = self.below(node, site.is_some(), |this| this.formula(node)) else {
            return self.truth_of(node);
        };
        if let Some(site) = site {
            run = self.remembered_test(site, run);
        }

        if let Some(flag) = self.reach(node) {
            run = test(move |m| {
                flag.store(true, Ordering::Relaxed);
                run(m)
            });
        }

        if shared {
            self.tests.insert(key, (node.clone(), run.clone()));
        }
        run
    }

    fn truth_of(&mut self, node: &Tree) -> Test {
        let code = self.access(node);
        let node = node.clone();
        test(move |m| {
            let value = code.run(m)?;
            m.at(&node, value.truth())
        })
    }

    fn reach(&mut self, node: &Tree) -> Option<Arc<AtomicBool>> {
        let flag = self.reached.as_ref().map(|_| Arc::new(AtomicBool::new(false)))?;
        self.reached.as_mut()?.push((node.span, flag.clone()));
        Some(flag)
    }

    /// A constant is evaluated now if that is cheap and succeeds, and otherwise when it is first
    /// needed.
    fn once(&mut self, node: &Tree, code: Code, mode: Mode) -> Code {
        if let Code::Const(_) = code {
            return code;
        }

        let cell = AtomicU64::new(UNSET.word());
        let seed = seed_of(node);
        let once = Code::new(move |m| {
            let known = Value::from_word(cell.load(Ordering::Acquire));
            if known != UNSET {
                return Ok(known);
            }

            // What a constant draws at random must not depend on which thread gets here first, or
            // when.
            let random = std::mem::replace(
                &mut m.random,
                fastrand::Rng::with_seed(mix(m.host.settings.seed, seed)),
            );
            let value = code.run(m);
            m.random = random;
            let value = if mode == Mode::Described {
                sets::listed_if_small(value?, m)
            } else {
                value?
            }
            .keep();
            if !crate::value::is_undecided() {
                cell.store(value.word(), Ordering::Release);
            }
            Ok(value)
        });

        if !self.optimise || self.reached.is_some() || node.info.work > FOLDING_WORK {
            return once;
        }

        let patience = self.machine.patience.replace(FOLDING_ELEMENTS);
        let value = self.run_constant(node, &once);
        self.machine.patience = patience;
        value.map_or(once, Code::Const)
    }
}

/// What a constant draws at random depends on where it is written. Only plain trees have frames, so
/// those do not count.
fn seed_of(constant: &Tree) -> u64 {
    let mut node = if let Op::Shared = constant.op {
        constant.body()
    } else {
        constant
    };
    while matches!(node.op, Op::Frame(_) | Op::Let(_)) {
        node = node.body();
    }
    mix(node.span.start.into(), node.span.end.into())
}

fn fit(
    machine: &mut Machine,
    lowering: &Lowering,
    conditions: &[Condition],
    rules: &[Arc<RuleBody>],
    sites: usize,
) {
    let variables = lowering.variable_count();
    machine.names.extend(
        (machine.names.len()..variables)
            .map(|variable| lowering.variable_name(variable).to_owned()),
    );
    machine.current.resize(variables, UNSET);
    machine.next.resize(variables, UNSET);
    machine.slots.resize(lowering.slots.len(), UNSET);
    machine.conditions.extend_from_slice(&conditions[machine.conditions.len()..]);
    machine.rules.extend_from_slice(&rules[machine.rules.len()..]);
    machine.caches.sites.resize_with(sites, Default::default);
}
