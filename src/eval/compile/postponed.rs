//! Tests that wait for the end of a step. In `<<A>>_v /\ B`, whether v changes may depend on what B
//! assigns.

use std::sync::Arc;

use super::Compiler;
use super::code::{Step, step};
use crate::eval::fault::Outcome;
use crate::eval::machine::{Machine, Postponed, PostponedTest};
use crate::eval::node::{Input, Tree};
use crate::eval::slot::{UNSET, Variable};

impl PostponedTest {
    /// A variable that the test reads, and that has no next value yet.
    fn unassigned_variable(&self, m: &Machine) -> Option<Variable> {
        self.variables.iter().copied().find(|&variable| m.next[variable] == UNSET)
    }
}

impl Compiler {
    /// Compiles a test that runs at once if it can, and otherwise when the step is complete.
    pub(super) fn postponed(&mut self, node: &Tree) -> Step {
        let mut variables = Vec::new();
        let mut slots = Vec::new();
        for &input in &node.info.inputs {
            match input {
                Input::Next(variable) | Input::Kept(variable) => variables.push(variable),
                Input::Slot(slot) | Input::Lazy(slot) => slots.push(slot),
                Input::Var(_) | Input::Function(_) => {}
            }
        }

        let compiled = Arc::new(PostponedTest {
            test: self.test(node),
            span: node.span,
            variables,
            slots,
        });

        step(move |m, then| {
            if compiled.unassigned_variable(m).is_none() {
                return Ok((compiled.test)(m)? && then(m)?);
            }

            let values = compiled.slots.iter().map(|&slot| m.slots[slot]).collect();
            m.postponed.push(Postponed { compiled: compiled.clone(), values });
            let stop = then(m);
            m.postponed.pop();
            stop
        })
    }
}

impl Machine {
    /// Runs the postponed tests from number `first` on, now that the step is complete.
    pub(super) fn postponed_tests_hold(&mut self, first: usize) -> Outcome<bool> {
        for at in first..self.postponed.len() {
            let Postponed { compiled, mut values } = self.postponed[at].clone();
            self.swap_slots(&compiled.slots, &mut values);
            let holds = (compiled.test)(self);
            self.swap_slots(&compiled.slots, &mut values);
            if !holds? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Runs the postponed tests at the end of one half of `A \cdot B`, and `then` if they hold.
    /// They are hidden from `then`, which has other states.
    pub(super) fn after_postponed_tests(
        &mut self,
        first: usize,
        then: impl FnOnce(&mut Machine) -> Outcome<bool>,
    ) -> Outcome<bool> {
        for Postponed { compiled, .. } in &self.postponed[first..] {
            if let Some(variable) = compiled.unassigned_variable(self) {
                return Err(self.unassigned_at(variable, compiled.span));
            }
        }

        if !self.postponed_tests_hold(first)? {
            return Ok(false);
        }

        let passed = self.postponed.split_off(first);
        let stop = then(self);
        self.postponed.extend(passed);
        stop
    }
}
