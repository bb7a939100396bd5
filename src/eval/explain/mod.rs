//! Why a formula is false: the part of it that fails, and the bindings that make it fail.

mod attempt;
mod inquiry;

use super::compile::Compiler;
use super::machine::Machine;
use super::node::{Loop, Op, Tree};
use super::slot::UNSET;
use crate::base::source::Span;
use crate::value::{Elements, Value};
pub use attempt::Obstacle;
pub use inquiry::{Inquiry, Why};

#[derive(Clone, Debug, Default)]
pub struct Reason {
    /// The innermost part that is false, and makes the whole false.
    pub span: Span,
    /// The definitions that it is inside, outermost first.
    pub within: Vec<String>,
    pub bindings: Vec<(String, Value)>,
    /// The sides of a failing comparison that are not constants.
    pub operands: Vec<(Span, Value)>,
}

impl Compiler {
    /// Explains a formula that is false in the machine's state. The compiler must be a plain one.
    pub fn explain(&mut self, formula: &Tree, m: &mut Machine) -> Reason {
        let mut reason = Reason::default();
        let mut node = formula.clone();
        let mut wanted = false;
        loop {
            // Below a negation the culprit stays the negation, and the walk only gathers witnesses.
            if !wanted {
                reason.span = node.span;
            }
            let Some(next) = self.culprit(&node, &mut wanted, &mut reason, m) else { break };
            node = next;
        }

        if matches!(node.op, Op::Equal | Op::In | Op::Subseteq | Op::Compare(_)) {
            let shown = |arg: &&Tree| {
                !arg.info.is_constant() && !matches!(arg.op, Op::Slot(_)) && !arg.info.describes
            };
            for arg in node.args.iter().filter(shown) {
                reason
                    .operands
                    .extend(self.try_value(arg, m).map(|value| (arg.span, value.keep())));
            }
        }
        reason
    }

    fn try_value(&mut self, node: &Tree, m: &mut Machine) -> Option<Value> {
        let code = self.value(node);
        self.fit(m);
        code.run(m).ok()
    }

    /// The part of `node` that makes it `wanted`, with its slots set.
    fn culprit(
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
            Op::Let(ref slots) => slots.iter().for_each(|&slot| m.slots[slot] = UNSET),
            Op::Bind(slot) => m.slots[slot] = self.try_value(&node.args[0], m)?,
            Op::Frame(_) | Op::Shared | Op::Force | Op::Lazy(_) | Op::Label(_) => {}
            Op::Implies if !*wanted => {}
            Op::Not if !*wanted => *wanted = true,
            Op::And | Op::Or if node.args.len() == 1 || matches!(node.op, Op::Or) == *wanted => {
                return node.args.iter().find(|arg| self.try_value(arg, m) == Some(truth)).cloned();
            }
            Op::If | Op::Case => {
                let arm = node
                    .args
                    .chunks(2)
                    .find(|arm| arm.len() == 1 || self.try_value(&arm[0], m) == Some(Value::TRUE));
                return arm?.last().cloned();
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
                let name =
                    self.lowering.slots[slot].map_or("the tuple", |local| &program[local].name);
                reason.bindings.push((name.to_owned(), witness.keep()));
            }
            _ => return None,
        }
        Some(node.body().clone())
    }
}
