//! From trees to closures. A node is compiled as a value, as a set that may stay described, as a
//! test, or as a step.
//!
//! `entry.rs` is where each node starts. It goes on to `term.rs` for a value, `sets.rs` for a
//! described set, or `formula.rs` for a test. Steps are in `step.rs`, and whole actions in
//! `action.rs`.

mod access;
pub(super) mod action;
mod assigned;
mod call;
pub(super) mod code;
mod compose;
mod constant;
mod context;
mod control;
mod entry;
mod except;
mod formula;
mod guard_dispatch;
mod indexed;
mod interruptible;
mod lazy_function;
mod loops;
mod masks;
mod memoize;
mod postponed;
mod profiled;
mod rules;
mod sets;
mod split;
mod step;
mod strict;
mod term;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::host::Host;
use super::index::{Dictionary, Layout};
use super::lower::{Bindings, Lowering};
use super::machine::{Condition, Machine, RuleBody, StrictLog, Test};
use super::node::Tree;
use super::slot::{Slot, UNSET, Variable};
use crate::base::source::{FileId, Span};
use code::{Code, Mode, Step};
use context::CacheContext;

/// Turns the trees of one model into code, and makes the machines that the code runs on.
pub struct Compiler {
    /// Makes the trees, and knows their slots, functions and labels.
    pub lowering: Lowering,
    /// How the code takes a state to be stored.
    pub layout: Arc<Layout>,
    /// When present, gets a flag for each compiled node, which is set when the node is evaluated.
    pub reached: Option<Vec<(Span, Arc<AtomicBool>)>>,
    /// Whether its machines warn of likely mistakes. Only a compiler that does not optimise can be
    /// strict.
    pub strict: bool,
    /// What a person has typed while stepping through a spec. The steps of all meanings of a CHOOSE
    /// under `--choose-any` are on offer there, so an ENABLED in this text asks for a step under
    /// any of them.
    pub typed_text: Option<FileId>,
    /// Whether the model has typed model values, such as `A_1`.
    has_typed_values: bool,
    optimise: bool,

    /// The code of the nodes that may be met again: by address, mode and whether it has a cache.
    /// Each entry keeps its tree, so that the address is not used again.
    codes: FxHashMap<(usize, Mode, bool), (Tree, Code)>,
    /// The same for tests.
    tests: FxHashMap<(usize, bool), (Tree, Test)>,
    /// The body of each recursive function. The cell is empty while the body is being compiled.
    functions: FxHashMap<usize, Arc<OnceLock<Code>>>,
    /// The same for the functions that are called as steps.
    step_functions: FxHashMap<usize, Arc<OnceLock<Step>>>,

    /// The conditions of described sets, of which each machine gets a copy.
    conditions: Vec<Condition>,
    /// The same for the bodies of rules.
    rules: Vec<Arc<dyn RuleBody>>,
    /// The number of sites, and so of the caches that a machine needs.
    sites: usize,

    /// The lazy slots that are known to hold a listable set wherever they are in scope.
    forced: FxHashSet<Slot>,
    cache_context: CacheContext,
    /// The variables that are sure to have a next value where the step being compiled starts.
    assigned: Vec<Variable>,
    /// Under a profile, the place of the node around the one being compiled.
    place: Option<u32>,
    /// The machine on which constants are evaluated.
    machine: Machine,
}

/// How many memberships a machine for optimised code can remember.
const KNOWN_MEMBERS: usize = 1 << 13;

impl Compiler {
    /// A compiler for a model. One that does not `optimise` is *plain*: it is slower, and keeps
    /// what reports need.
    pub fn new(host: Arc<Host>, bindings: Arc<Bindings>, optimise: bool) -> Compiler {
        Compiler {
            layout: Arc::new(Layout::new(bindings.variables.len(), Vec::new())),
            strict: false,
            typed_text: None,
            has_typed_values: bindings.has_typed_values(),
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
            cache_context: CacheContext::default(),
            assigned: Vec::new(),
            place: None,
            machine: Machine::new(host),
        }
    }

    /// Whether the compiler optimises, or else is plain.
    pub fn optimises(&self) -> bool {
        self.optimise
    }

    /// Whether code may pass over nodes that it has no need to evaluate. Coverage must see them
    /// all.
    fn may_skip_nodes(&self) -> bool {
        self.optimise && self.reached.is_none()
    }

    /// A machine for everything compiled so far.
    pub fn machine(&self) -> Machine {
        let mut machine = Machine::new(self.machine.host.clone());
        machine.dictionary = Dictionary::new(self.layout.clone());
        machine.strict_log = StrictLog::new(self.strict);
        if self.optimise {
            machine.caches.members = vec![[UNSET; 2]; KNOWN_MEMBERS];
        }
        self.fit(&mut machine);
        machine
    }

    /// Makes room in a machine for what was compiled since it was made.
    pub fn fit(&self, machine: &mut Machine) {
        fit(machine, &self.lowering, &self.conditions, &self.rules, self.sites);
    }
}

/// [`Compiler::fit`] from the compiler's parts, so that it can be applied to the compiler's own
/// machine.
fn fit(
    machine: &mut Machine,
    lowering: &Lowering,
    conditions: &[Condition],
    rules: &[Arc<dyn RuleBody>],
    sites: usize,
) {
    let variables = lowering.variable_count();
    for variable in machine.names.len()..variables {
        machine.names.push(lowering.variable_name(variable).to_owned());
    }
    machine.current.resize(variables, UNSET);
    machine.next.resize(variables, UNSET);
    machine.slots.resize(lowering.slots.len(), UNSET);

    machine.conditions.extend_from_slice(&conditions[machine.conditions.len()..]);
    machine.rules.extend_from_slice(&rules[machine.rules.len()..]);
    machine.caches.sites.resize_with(sites, Default::default);
}
