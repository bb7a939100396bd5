//! What is known of a node before it runs.

use bitflags::bitflags;
use smallvec::SmallVec;

use crate::eval::slot::{Slot, Variable};

#[derive(Clone, Default)]
pub struct NodeInfo {
    /// In ascending order. What a lazy slot's definition reads is among them.
    pub inputs: SmallVec<[Input; 4]>,
    pub traits: Traits,
    /// An estimate of one evaluation, in simple operations, with constants taken as known.
    pub cost: u32,
    /// The same with constants evaluated too.
    pub work: u32,
    /// The number of nodes that are not closed over slots, counting shared ones at each use.
    pub size: u32,
    /// Whether evaluating it as a set might give a description in place of a list.
    pub describes: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Input {
    Slot(Slot),
    Lazy(Slot),
    Var(Variable),
    Next(Variable),
    /// Read only to be left unchanged.
    Kept(Variable),
    /// Whatever this function reads: it is called from inside itself, where that is not known yet.
    Function(usize),
}

bitflags! {
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    pub struct Traits: u8 {
        const ACTION = 1;
        const TEMPORAL = 2;
        /// Prints, or touches a file.
        const EFFECT = 4;
        const RANDOM = 8;
        /// Reads or changes something that is not in the state, as `TLCGet` does.
        const VOLATILE = 16;
        /// Holds an [`Op::Pick`].
        const PICKS = 32;
        /// Reads the path to the state.
        const HISTORY = 64;
        /// Reads the action that led to the state.
        const LAST_ACTION = 128;
        const IMPURE = Self::EFFECT.bits() | Self::RANDOM.bits() | Self::VOLATILE.bits() | Self::PICKS.bits();
    }
}

impl NodeInfo {
    pub fn has(&self, any: Traits) -> bool {
        self.traits.intersects(any)
    }

    pub fn reads(&self, input: Input) -> bool {
        self.inputs.binary_search(&input).is_ok()
    }

    pub fn is_constant(&self) -> bool {
        self.inputs.is_empty() && !self.has(Traits::IMPURE | Traits::TEMPORAL)
    }

    /// Whether its value depends on slots alone.
    pub fn is_stateless(&self) -> bool {
        !self.has(Traits::IMPURE) && self.inputs.last().is_none_or(|last| *last < Input::Var(0))
    }

    pub fn is_open(&self) -> bool {
        matches!(self.inputs.last(), Some(Input::Function(_)))
    }

    /// The variables that it reads in the current state.
    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.inputs.iter().filter_map(|input| {
            if let Input::Var(variable) = input {
                Some(*variable)
            } else {
                None
            }
        })
    }

    /// The variables that it primes or says are unchanged, each once.
    pub fn next_variables(&self) -> impl Iterator<Item = Variable> {
        self.inputs.iter().filter_map(|input| match *input {
            Input::Next(variable) => Some(variable),
            Input::Kept(variable) if !self.reads(Input::Next(variable)) => Some(variable),
            _ => None,
        })
    }
}
