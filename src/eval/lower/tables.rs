//! What lowering has learnt of definitions and their parameters, and keeps from one use to the
//! next.

use bitflags::bitflags;
use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::{Binding, Place, View};
use crate::eval::node::Tree;
use crate::eval::slot::{Slot, Variable};
use crate::resolve::core::{DefinitionId, LocalId, Symbol};

/// How deeply the lowering of a definition may nest inside itself.
pub(super) const MAX_REENTRY: usize = 64;

/// A definition with all that its tree depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Instantiation {
    pub definition: DefinitionId,
    /// The serial numbers of the instance and of the LET that it is in, or 0, and those of its
    /// operator arguments.
    pub serials: Vec<u32>,
    /// The other arguments that are passed by name, each with its position.
    pub by_name: Vec<(usize, Identity)>,
    pub view: View,
    /// Whether it is lowered as a step.
    pub assigns: bool,
}

impl Instantiation {
    /// A use of a definition whose body is lowered at `inside`, with no argument passed by name.
    pub fn of(definition: DefinitionId, let_serial: u32, args: &[Binding], inside: &Place) -> Self {
        let instance_serial = inside.scope.instance.as_ref().map_or(0, |instance| instance.serial);
        let mut serials = vec![instance_serial, let_serial];
        for arg in args {
            if let Binding::Operator(closure) = arg {
                serials.push(closure.serial);
            }
        }

        let view = inside.view;
        let mut key = Instantiation {
            definition,
            serials,
            by_name: Vec::new(),
            view,
            assigns: false,
        };

        // A closed definition reads no thunk from outside, so one tree serves in any state.
        if key.is_closed() {
            key.view = View { initial: view.initial, ..View::default() };
        }
        key
    }

    /// Whether it is in no instance and no LET, and has no operator arguments.
    pub fn is_closed(&self) -> bool {
        self.serials == [0, 0]
    }
}

/// What tells apart the arguments that are passed by name. Two with one identity mean the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Identity {
    Variable(Variable),
    NextVariable(Variable),
    /// By the slot of its thunk.
    Expression(Slot),
}

/// The definitions that have been lowered, or are being lowered.
#[derive(Default)]
pub struct Calls {
    /// The trees of definitions without parameters, which all their uses share.
    pub shared: FxHashMap<Instantiation, Tree>,
    /// The keys of `shared` that the current formula has added.
    pub newly_shared: Vec<Instantiation>,
    /// For each definition that is called and not inlined, the number of its function.
    pub functions: FxHashMap<Instantiation, usize>,
    /// The definitions that turned out to call themselves.
    pub recursive: FxHashSet<DefinitionId>,
    /// The definitions `f[x \in S] == e` that turned out not to.
    pub not_recursive: FxHashSet<DefinitionId>,
    /// How often each name is inside its own lowering.
    pub entered: FxHashMap<Symbol, usize>,
    /// The names that have reached [`MAX_REENTRY`].
    pub endless: FxHashSet<Symbol>,
}

impl Calls {
    /// How often a name is inside its own lowering at present.
    pub fn depth_in(&self, symbol: Symbol) -> usize {
        self.entered.get(&symbol).copied().unwrap_or(0)
    }

    /// Marks the start of a formula.
    pub fn begin(&mut self) {
        self.newly_shared.clear();
    }

    /// Forgets the trees made since [`Calls::begin`]. Keeps the first `functions` functions.
    pub fn roll_back(&mut self, functions: usize) {
        for key in &self.newly_shared {
            self.shared.remove(key);
        }
        self.functions.retain(|_, function| *function < functions);
        self.endless.clear();
    }
}

/// How the parameters of functions are used. `by_name.rs` says why that matters.
#[derive(Default)]
pub struct Parameters {
    /// The slots that hold arguments which were passed by value.
    pub slots: FxHashSet<Slot>,
    /// The uses of each parameter that have been met so far.
    pub uses: FxHashMap<LocalId, Uses>,
    pub unfoldings: FxHashMap<DefinitionId, Unfolding>,
    /// Whether `uses` has grown, or an unfolding has been made less deep, since the formula was
    /// begun.
    pub are_revised: bool,
}

bitflags! {
    /// The ways to use a parameter that depend on more than its value.
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    pub struct Uses: u8 {
        /// In another state, as under a prime.
        const OTHER_STATE = 1;
        /// With another next state, as under ENABLED.
        const OTHER_STEP = 2;
        /// As a formula that may assign variables.
        const ASSIGNING = 4;
    }
}

/// The limit on lowering one recursive definition anew inside itself.
pub struct Unfolding {
    /// How many calls deep that may go.
    pub max_depth: usize,
    /// How many expressions had been lowered at the outermost call.
    pub start: usize,
}
