//! Explanations for a person. [`Reason`] is the one part that makes a formula false, [`Why`] is the
//! tree of its subformulas with their values, and [`Obstacle`] is what stops an action.

mod attempt;
mod inquiry;

use super::compile::Compiler;
use super::machine::Machine;
use super::node::{Loop, Op, Tree};
use super::slot::Slot;
use crate::base::source::Span;
use crate::value::{Elements, Value};
pub use attempt::Obstacle;
use inquiry::is_worth_showing;
pub use inquiry::{Inquiry, Why};

/// Why a formula is false: the part of it that fails, and the bindings that make it fail.
#[derive(Clone, Debug, Default)]
pub struct Reason {
    /// The innermost part that is false, and makes the whole false.
    pub span: Span,
    /// The definitions that it is inside, outermost first.
    pub within: Vec<String>,
    /// The elements that the quantifiers on the way there have bound.
    pub bindings: Vec<(String, Value)>,
    /// The sides of a failing comparison that are not constants.
    pub operands: Vec<(Span, Value)>,
}

impl Compiler {
    /// Explains a formula that is false in the machine's state. The compiler must be a plain one.
    pub fn explain(&mut self, formula: &Tree, m: &mut Machine) -> Reason {
        let mut reason = Reason::default();

        // Go down for as long as one part alone gives the node the truth value `wanted`.
        let mut node = formula.clone();
        let mut wanted = false;
        loop {
            // Under a negation, that stays the part to blame, and the walk only gathers
            // witnesses.
            if !wanted {
                reason.span = node.span;
            }
            let Some(next) = self.deciding_part(&node, &mut wanted, &mut reason, m) else { break };
            node = next;
        }

        if matches!(node.op, Op::Equal | Op::In | Op::Subseteq | Op::Compare(_)) {
            for arg in node.args.iter().filter(|arg| is_worth_showing(arg)) {
                if let Some(value) = self.try_value(arg, m) {
                    reason.operands.push((arg.span, value.keep()));
                }
            }
        }
        reason
    }

    /// The name that a quantifier binds, for a person. A pattern `<<a, b>>` has none.
    fn slot_name(&self, slot: Slot, m: &Machine) -> String {
        match self.lowering.slots[slot] {
            Some(local) => m.host.program[local].name.clone(),
            None => "the tuple".to_owned(),
        }
    }

    fn try_value(&mut self, node: &Tree, m: &mut Machine) -> Option<Value> {
        let code = self.value(node);
        self.fit(m);
        code.run(m).ok()
    }

    /// The one part of `node` that makes it `wanted`, with its slots set. A negation turns `wanted`
    /// to true.
    fn deciding_part(
        &mut self,
        node: &Tree,
        wanted: &mut bool,
        reason: &mut Reason,
        m: &mut Machine,
    ) -> Option<Tree> {
        let program = m.host.program.clone();
        let truth = Value::boolean(*wanted);
        match node.op {
            Op::Frame(definition) if program[program[definition].module].bundled => return None,
            Op::Frame(definition) if !*wanted => {
                reason.within.push(program[definition].name.clone())
            }
            Op::Let(ref slots) => m.clear_slots(slots),
            Op::Bind(slot) => m.slots[slot] = self.try_value(&node.args[0], m)?,
            Op::Frame(_) | Op::Shared | Op::Force | Op::Lazy(_) | Op::Label(_) => {}
            Op::Implies if !*wanted => {}
            Op::Not if !*wanted => *wanted = true,
            // One operand decides a false conjunction, or a true disjunction.
            Op::And | Op::Or if node.args.len() == 1 || matches!(node.op, Op::Or) == *wanted => {
                return node.args.iter().find(|arg| self.try_value(arg, m) == Some(truth)).cloned();
            }
            Op::If | Op::Case => {
                let is_taken = |arm: &&[Tree]| {
                    arm.len() == 1 || self.try_value(&arm[0], m) == Some(Value::TRUE)
                };
                return node.args.chunks(2).find(is_taken)?.last().cloned();
            }
            Op::Loop(kind @ (Loop::Forall | Loop::Exists), slot)
                if (kind == Loop::Exists) == *wanted =>
            {
                let set = self.try_value(&node.args[0], m)?;
                let body = self.test(node.body());
                self.fit(m);

                let witness = Elements::of(set, m).ok()?.find(|&element| {
                    m.slots[slot] = element;
                    body(m).is_ok_and(|found| found == *wanted)
                })?;
                reason.bindings.push((self.slot_name(slot, m), witness.keep()));
            }
            _ => return None,
        }
        Some(node.body().clone())
    }
}
