//! What lowering keeps of definitions and parameters.

use bitflags::bitflags;
use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::View;
use crate::eval::node::Tree;
use crate::eval::slot::{Slot, Variable};
use crate::resolve::core::{DefinitionId, LocalId, Symbol};

/// How often a definition may be inside its own lowering.
pub(super) const MAX_REENTRY: usize = 64;

/// A definition with all that its tree depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Instantiation {
    pub definition: DefinitionId,
    /// The serial numbers of the instance, of the LET and of the operator arguments.
    pub surroundings: Vec<u32>,
    /// The other arguments that are passed by name, each with its position.
    pub by_name: Vec<(usize, Identity)>,
    pub view: View,
    pub assigns: bool,
}

/// Two arguments with one identity mean the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Identity {
    Variable(Variable),
    NextVariable(Variable),
    /// By the slot of its thunk.
    Expression(Slot),
}

#[derive(Default)]
pub struct Calls {
    pub shared: FxHashMap<Instantiation, Tree>,
    /// The keys of `shared` that the current formula has added.
    pub newly_shared: Vec<Instantiation>,
    pub functions: FxHashMap<Instantiation, usize>,
    /// The function definitions that turned out to use themselves, and those that did not.
    pub recursive: FxHashSet<DefinitionId>,
    pub flat: FxHashSet<DefinitionId>,
    pub entered: FxHashMap<Symbol, usize>,
    pub endless: FxHashSet<Symbol>,
}

impl Calls {
    pub fn begin(&mut self) {
        self.newly_shared.clear();
    }

    /// Forgets the trees made since [`Calls::begin`], when there were this many functions.
    pub fn take_back(&mut self, functions: usize) {
        for key in &self.newly_shared {
            self.shared.remove(key);
        }
        self.functions.retain(|_, function| *function < functions);
        self.endless.clear();
    }
}

#[derive(Default)]
pub struct Parameters {
    /// The slots that hold arguments which were passed by value.
    pub slots: FxHashSet<Slot>,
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

pub struct Unfolding {
    pub max_depth: usize,
    /// How many expressions had been lowered at the outermost call.
    pub start: usize,
}
