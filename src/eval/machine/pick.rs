//! One choice among the witnesses of a CHOOSE. `choose_any.rs` goes through all such choices.

use crate::resolve::core::DefinitionId;
use crate::value::Value;

/// The witness that a CHOOSE stands for in one evaluation.
#[derive(Clone, Copy)]
pub struct Pick {
    /// The definition that the CHOOSE is written in.
    pub definition: DefinitionId,
    /// The listed set of all its witnesses.
    pub witnesses: Value,
    /// The position of the one that is picked.
    pub index: usize,
}

impl Pick {
    /// Whether no meaning makes both picks.
    pub fn contradicts(&self, other: &Pick) -> bool {
        self.definition == other.definition
            && self.witnesses == other.witnesses
            && self.index != other.index
    }

    /// Whether no witness comes after this one.
    pub(super) fn is_last(&self) -> bool {
        self.index + 1 == self.witnesses.items().len()
    }
}
