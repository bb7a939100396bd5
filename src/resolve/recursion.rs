//! The definitions that can be used before their bodies are known, and the level checks that must
//! wait for those bodies.

use super::core::{DefinitionId, InstanceId, ModuleId};
use crate::base::source::Span;

/// The recursive definitions that are open at some point of a module.
#[derive(Default)]
pub struct Recursion {
    /// The operators that are declared RECURSIVE and not yet defined, in order of declaration.
    pub awaited: Vec<Awaited>,
    /// How many function definitions are being read.
    pub functions: usize,
    /// How many lists of definitions are being read: the module's, and a LET's or a DEFINE's within
    /// it.
    pub depth: usize,
    /// The definitions whose levels wait for the open ones.
    pub unsettled: Vec<DefinitionId>,
    /// The instances whose substitutions wait for those levels.
    pub unchecked: Vec<Instantiation>,
}

/// An operator declared RECURSIVE and not yet defined.
pub struct Awaited {
    pub id: DefinitionId,
    /// The [`Recursion::depth`] of the declaration, which the definition must have too.
    pub depth: usize,
    /// The first unit since the declaration that may not come before the definition.
    pub interruption: Option<Span>,
}

/// An INSTANCE whose substitutions have yet to be checked.
pub struct Instantiation {
    pub instance: InstanceId,
    /// The module that it instantiates.
    pub module: ModuleId,
    /// The module that has it at its top level, and so takes over its constraints.
    pub host: Option<ModuleId>,
}

impl Recursion {
    /// Whether every definition that can be used has its body, so that levels can be found.
    pub fn is_settled(&self) -> bool {
        self.awaited.is_empty() && self.functions == 0
    }

    /// Notes a unit that may not come between a RECURSIVE declaration and its definition.
    pub fn interrupt(&mut self, unit: Span) {
        for awaited in &mut self.awaited {
            awaited.interruption.get_or_insert(unit);
        }
    }
}
