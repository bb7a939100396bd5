//! What is known of a node before it runs: what it reads, what else it does, and roughly what it
//! costs.

use bitflags::bitflags;
use smallvec::SmallVec;

use crate::eval::slot::{Slot, Variable};

/// The summary of a tree. `analysis.rs` works it out from those of the arguments.
#[derive(Clone, Default)]
pub struct NodeInfo {
    /// What it reads, in ascending order. What a lazy slot's definition reads is among them.
    pub inputs: SmallVec<[Input; 4]>,
    pub traits: Traits,
    /// An estimate of one evaluation, in simple operations, with constants taken as known.
    pub cost: u32,
    /// An estimate of one evaluation with the constants evaluated too.
    pub work: u32,
    /// The number of nodes that substituting for its slots would copy, counting shared ones at each
    /// use.
    pub size: u32,
    /// Whether evaluating it as a set might give a description in place of a list.
    pub describes: bool,
}

/// Something outside a tree that its value depends on. The order of the variants matters: those
/// that depend on the state come after the slots, and `Function` is last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Input {
    /// A name that is bound outside the tree.
    Slot(Slot),
    /// A lazy slot whose LET is outside the tree.
    Lazy(Slot),
    /// `x`
    Var(Variable),
    /// `x'`
    Next(Variable),
    /// `UNCHANGED x`: the variable is read only to be left as it is.
    Kept(Variable),
    /// Whatever this function reads: it is called from inside itself, where that is not known yet.
    Function(usize),
}

bitflags! {
    /// The level of a tree, and what it does besides giving a value.
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    pub struct Traits: u8 {
        /// Refers to the next state.
        const ACTION = 1;
        /// Has a temporal operator.
        const TEMPORAL = 2;
        /// Prints, or touches a file.
        const EFFECT = 4;
        /// Draws at random.
        const RANDOM = 8;
        /// Reads or changes something that is not in the state, as `TLCGet` does.
        const VOLATILE = 16;
        /// Has a CHOOSE that takes every witness.
        const PICKS = 32;
        /// Reads the path to the state.
        const HISTORY = 64;
        /// Reads the action that led to the state.
        const LAST_ACTION = 128;
        /// The traits that make it matter how often a tree is evaluated.
        const IMPURE = Self::EFFECT.bits()
            | Self::RANDOM.bits()
            | Self::VOLATILE.bits()
            | Self::PICKS.bits();
    }
}

impl NodeInfo {
    /// Whether it has at least one of these traits.
    pub fn has(&self, any: Traits) -> bool {
        self.traits.intersects(any)
    }

    /// Whether this is among its inputs.
    pub fn reads(&self, input: Input) -> bool {
        self.inputs.binary_search(&input).is_ok()
    }

    /// Whether it has the same value wherever and whenever it is evaluated.
    pub fn is_constant(&self) -> bool {
        self.inputs.is_empty() && !self.has(Traits::IMPURE | Traits::TEMPORAL)
    }

    /// Whether its value depends on slots alone.
    pub fn is_stateless(&self) -> bool {
        !self.has(Traits::IMPURE) && self.inputs.last().is_none_or(|last| *last < Input::Var(0))
    }

    /// Whether it calls a function that was still being lowered, so that it may read more than
    /// `inputs` says.
    pub fn is_open(&self) -> bool {
        matches!(self.inputs.last(), Some(Input::Function(_)))
    }

    /// The variables that it reads in the current state.
    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.inputs.iter().filter_map(|input| match *input {
            Input::Var(variable) => Some(variable),
            _ => None,
        })
    }

    /// The bound names that it reads, without the lazy slots.
    pub(in crate::eval) fn slots(&self) -> impl Iterator<Item = Slot> {
        self.inputs.iter().filter_map(|input| match *input {
            Input::Slot(slot) => Some(slot),
            _ => None,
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
