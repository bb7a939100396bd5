//! From trees to closures. A node is compiled as a value, as a set that may stay described, as a
//! test, or as a step.

mod access;
pub(super) mod action;
mod assigned;
mod call;
pub(super) mod code;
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
mod step;
mod strict;
mod term;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::host::Host;
use super::index::{Dictionary, Layout};
use super::lower::{Bindings, Lowering};
use super::machine::{Condition, Doubts, Machine, RuleBody, Test};
use super::node::Tree;
use super::slot::{Slot, UNSET, Variable};
use crate::base::source::{FileId, Span};
use code::{Code, Mode, Step};
use context::Surroundings;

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
    step_functions: FxHashMap<usize, Arc<OnceLock<Step>>>,
    conditions: Vec<Condition>,
    rules: Vec<Arc<dyn RuleBody>>,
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

impl Compiler {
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
}

fn fit(
    machine: &mut Machine,
    lowering: &Lowering,
    conditions: &[Condition],
    rules: &[Arc<dyn RuleBody>],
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
