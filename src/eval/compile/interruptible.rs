//! Polls of an interrupt, wherever evaluation can repeat. A model that has no interrupt gets none.

use super::Compiler;
use super::code::{Code, Step, step, test};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::fault::Fault;
use crate::eval::machine::Test;
use crate::eval::node::{Op, Tree};

/// The most steps from one state that are listed for a person.
const MAX_LISTED_STEPS: usize = 200_000;

impl Compiler {
    /// `code` with a poll before it, if the node is a loop or a call.
    pub(super) fn interruptible_value(&self, node: &Tree, code: Code) -> Code {
        let can_repeat = matches!(node.op, Op::Call(_) | Op::Loop(..) | Op::Fold { .. });
        if !can_repeat || !matches!(code, Code::Run(_)) {
            return code;
        }

        let Some(interrupt) = self.lowering.bindings.interrupt.clone() else { return code };
        let span = node.span;
        Code::new(move |m| interrupt.poll(span).and_then(|()| code.run(m)))
    }

    /// `run` with a poll before it.
    pub(super) fn interruptible_test(&self, node: &Tree, run: Test) -> Test {
        let Some(interrupt) = self.lowering.bindings.interrupt.clone() else { return run };
        let span = node.span;
        test(move |m| interrupt.poll(span).and_then(|()| run(m)))
    }

    /// `run` with a poll for each step that it finds, and a limit on the steps that are listed.
    pub(super) fn interruptible_step(&self, node: &Tree, run: Step) -> Step {
        let Some(interrupt) = self.lowering.bindings.interrupt.clone() else { return run };
        let span = node.span;
        step(move |m, then| {
            run(m, &mut |m| {
                if m.details.as_ref().is_some_and(|details| details.len() >= MAX_LISTED_STEPS) {
                    return Err(too_many_steps(span));
                }
                interrupt.poll(span).and_then(|()| then(m))
            })
        })
    }
}

#[cold]
fn too_many_steps(span: Span) -> Box<Fault> {
    let message = format!("there are more than {MAX_LISTED_STEPS} choices here, too many to list");
    Diagnostic::new(message).at(span).help("use smaller constants").into()
}
