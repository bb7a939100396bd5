//! Which arguments of a function must be passed by name.
//!
//! In TLA+ a parameter stands for its argument's expression. Passing the value is the same wherever
//! the body reads the parameter in the caller's own step. It is not where the body primes it, puts
//! it under ENABLED or `\cdot`, or lets it assign a variable. Lowering notes such uses as it meets
//! them, and starts the formula again when it has met a new one. So in the tree that is kept, no
//! argument that such a use could tell from its value is passed by value.

use super::scope::{Binding, Naming, Place, Role};
use super::tables::{Identity, MAX_REENTRY, Unfolding, Uses};
use super::{Lowering, failure, is_action};
use crate::base::diagnostic::Diagnostic;
use crate::eval::node::{Input, Node, Op, Tree};
use crate::eval::slot::Slot;
use crate::resolve::core::{DefinitionId, Expr, LocalId, Symbol};

/// How many calls deep a recursive definition is lowered anew for an argument that may assign
/// variables.
const MAX_UNFOLDING: usize = MAX_REENTRY - 4;
/// If that lowers more expressions than this, as when the definition calls itself twice, it is
/// tried less deep.
const UNFOLDING_BUDGET: usize = 50_000;

/// How an argument gets to the body of a function.
pub enum Passing {
    /// In a slot.
    ByValue,
    /// As an expression, for which the body is lowered anew.
    ByName(Identity),
    /// By value though it may assign variables, since the body cannot be lowered once more.
    TooDeep,
}

impl Lowering {
    /// Lowers a whole formula, and again until that finds no new use of a parameter.
    pub(super) fn lower_to_fixpoint(&mut self, formula: &Expr, place: &Place) -> Tree {
        let functions = self.functions.len();
        let guards = self.guards.len();
        let lowered = self.lowered;
        loop {
            self.calls.begin();
            let tree = self.lower(formula, place);
            if !std::mem::take(&mut self.parameters.are_revised) {
                return tree;
            }

            self.calls.roll_back(functions);
            self.guards.truncate(guards);
            self.lowered = lowered;
        }
    }

    /// A new slot for a parameter that is passed by value.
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
        tree.info.inputs.iter().filter_map(parameter).collect()
    }

    /// Notes that a tree, and so each parameter in it, is used in these ways.
    pub(super) fn note_uses(&mut self, tree: &Tree, uses: Uses) {
        for parameter in self.parameters_in(tree) {
            let known = self.parameters.uses.entry(parameter).or_default();
            self.parameters.are_revised |= !known.contains(uses);
            *known |= uses;
        }
    }

    /// Decides how an argument is passed. `value` is its tree.
    pub(super) fn passing_of(
        &mut self,
        definition: DefinitionId,
        parameter: LocalId,
        argument: &Binding,
        value: &Tree,
        place: &Place,
    ) -> Passing {
        // The caller's parameters in the argument are used as the callee uses this one.
        let uses = self.parameters.uses.get(&parameter).copied().unwrap_or_default();
        self.note_uses(value, uses - Uses::ASSIGNING);
        let is_step = place.role != Role::Value;
        if is_step && uses.contains(Uses::ASSIGNING) && !self.parameters_in(value).is_empty() {
            // The argument is lowered as a step only for the uses that this notes.
            self.use_binding(argument, vec![], value.span, &place.naming(|_| Naming::Never));
        }

        let differs_from_value = uses.contains(Uses::OTHER_STATE) && !value.info.is_stateless()
            || uses.contains(Uses::OTHER_STEP) && is_action(value)
            || is_step && matches!(value.op, Op::Next(_));
        if !differs_from_value {
            let may_assign = is_step && uses.contains(Uses::ASSIGNING) && is_action(value);
            if !may_assign {
                return Passing::ByValue;
            }
            if !self.has_room_to_unfold(definition) {
                return Passing::TooDeep;
            }
        }

        match (argument, &value.op) {
            (_, &Op::Var(variable)) => Passing::ByName(Identity::Variable(variable)),
            (_, &Op::Next(variable)) => Passing::ByName(Identity::NextVariable(variable)),
            (Binding::Thunk(thunk), _) => Passing::ByName(Identity::Expression(thunk.slot)),
            _ => Passing::ByValue,
        }
    }

    /// Whether a recursive definition can be lowered once more inside itself.
    fn has_room_to_unfold(&mut self, definition: DefinitionId) -> bool {
        let depth = self.calls.depth_in(Symbol::Definition(definition));
        let fresh = Unfolding { max_depth: MAX_UNFOLDING, start: self.lowered };
        let unfolding = self.parameters.unfoldings.entry(definition).or_insert(fresh);
        if depth == 0 {
            unfolding.start = self.lowered;
            return true;
        }

        if self.lowered.saturating_sub(unfolding.start) <= UNFOLDING_BUDGET {
            return depth < unfolding.max_depth;
        }

        // One call must not take the room of the others, so the formula is begun again.
        if unfolding.max_depth > 1 && !self.parameters.are_revised {
            unfolding.max_depth = unfolding.max_depth * 2 / 3;
            self.parameters.are_revised = true;
        }
        false
    }
}

/// The value of a formula that cannot be passed by name. That is the same only if it has nothing
/// left to assign.
pub(super) fn if_all_assigned(value: Tree, operator: &str) -> Tree {
    let span = value.span;
    let is_assigned = |variable| Node::new(Op::Assigned(variable), vec![], span);
    let assigned = value.info.next_variables().map(is_assigned);
    let all_assigned = Node::new(Op::And, assigned.collect(), span);

    let message = format!(
        "{operator} passes this action on through more recursive calls than tlars can follow"
    );
    let help = "give the primed variables their values before the call, or pass the same action in \
         every call";
    let too_deep = failure(Diagnostic::new(message).at(span).help(help), span);
    Node::new(Op::If, vec![all_assigned, value, too_deep], span)
}
