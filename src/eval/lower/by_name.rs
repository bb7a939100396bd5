//! Which arguments of a function must be passed by name.
//!
//! In TLA+ a parameter stands for its argument's expression. Passing the value is the same wherever the body reads the
//! parameter in the caller's own step. It is not where the body primes it, puts it under ENABLED or `\cdot`, or lets
//! it assign a variable. Lowering notes such uses as it meets them, and starts the formula again when it has met a new
//! one. So in the tree that is kept, no argument that such a use could tell from its value is passed by value.

use bitflags::bitflags;
use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::{Binding, Place, Role};
use super::{Lowering, is_action};
use crate::eval::facts::Input;
use crate::eval::node::{Op, Slot, Tree, Variable};
use crate::resolve::core::{DefinitionId, Expr, LocalId};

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

#[derive(Default)]
pub struct Parameters {
    /// The slots that hold arguments which were passed by value.
    slots: FxHashSet<Slot>,
    uses: FxHashMap<LocalId, Uses>,
    /// Whether `uses` has grown since the formula was begun.
    are_revised: bool,
}

/// Two arguments with one identity mean the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Identity {
    Variable(Variable),
    NextVariable(Variable),
    /// By the slot of its thunk.
    Expression(Slot),
}

impl Lowering {
    /// Lowers a whole formula, again until it has taught nothing new about any parameter.
    pub(super) fn whole(&mut self, formula: &Expr, place: &Place) -> Tree {
        let functions = self.functions.len();
        let guards = self.guards.len();
        let lowered = self.lowered;
        loop {
            self.calls.begin();
            let tree = self.lower(formula, place);
            if !std::mem::take(&mut self.parameters.are_revised) {
                return tree;
            }
            self.calls.take_back(functions);
            self.guards.truncate(guards);
            self.lowered = lowered;
        }
    }

    pub(super) fn parameter_slot(&mut self, parameter: LocalId) -> Slot {
        let slot = self.new_slot(Some(parameter));
        self.parameters.slots.insert(slot);
        slot
    }

    /// The parameters passed by value that a tree reads.
    pub(super) fn parameters_in(&self, tree: &Tree) -> Vec<LocalId> {
        let parameter = |input: &Input| match input {
            Input::Slot(slot) if self.parameters.slots.contains(slot) => self.slots[*slot],
            _ => None,
        };
        tree.facts.inputs.iter().filter_map(parameter).collect()
    }

    /// Notes that a tree, and so each parameter in it, is used in these ways.
    pub(super) fn note_uses(&mut self, tree: &Tree, uses: Uses) {
        for parameter in self.parameters_in(tree) {
            let known = self.parameters.uses.entry(parameter).or_default();
            self.parameters.are_revised |= !known.contains(uses);
            *known |= uses;
        }
    }

    /// The identity of an argument, if it must be passed by name. `value` is its tree.
    pub(super) fn by_name(
        &mut self,
        definition: DefinitionId,
        parameter: LocalId,
        argument: &Binding,
        value: &Tree,
        place: &Place,
    ) -> Option<Identity> {
        let uses = self.parameters.uses.get(&parameter).copied().unwrap_or_default();
        self.note_uses(value, uses - Uses::ASSIGNING);
        let is_step = place.role != Role::Value;
        if is_step && uses.contains(Uses::ASSIGNING) && !self.parameters_in(value).is_empty() {
            // Only for what this notes.
            self.use_binding(argument, vec![], value.span, &place.naming(|_| super::Naming::Never));
        }

        // By value, a formula that would have assigned a variable fails for reading it, so that is safe if not enough.
        let is_assignable = matches!(value.op, Op::Next(_));
        let may_assign = is_assignable || uses.contains(Uses::ASSIGNING) && self.has_room_to_unfold(definition);
        let is_needed = uses.contains(Uses::OTHER_STATE) && !value.facts.is_stateless()
            || uses.contains(Uses::OTHER_STEP) && is_action(value)
            || is_step && may_assign && is_action(value);
        match (argument, &value.op) {
            _ if !is_needed => None,
            (_, &Op::Var(variable)) => Some(Identity::Variable(variable)),
            (_, &Op::Next(variable)) => Some(Identity::NextVariable(variable)),
            (Binding::Thunk(thunk), _) => Some(Identity::Expression(thunk.slot)),
            _ => None,
        }
    }
}
