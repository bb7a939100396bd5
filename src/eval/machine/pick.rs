//! A witness of a CHOOSE.

use crate::resolve::core::DefinitionId;
use crate::value::Value;

/// The witness that a CHOOSE stands for in one evaluation.
#[derive(Clone, Copy)]
pub struct Pick {
    pub definition: DefinitionId,
    pub witnesses: Value,
    pub index: usize,
}

impl Pick {
    /// Whether no meaning makes both picks.
    pub fn contradicts(&self, other: &Pick) -> bool {
        self.definition == other.definition
            && self.witnesses == other.witnesses
            && self.index != other.index
    }

    pub(super) fn is_last(&self) -> bool {
        self.index + 1 == self.witnesses.items().len()
    }
}
