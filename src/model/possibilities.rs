//! `_POSSIBLE`: formulas that must hold in some reachable state, or of some step.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::check::{Check, NamedTree, refuse_picks};
use crate::eval::{Compiler, Machine, Outcome};
use crate::value::Value;

/// Where TLC keeps how often each has held, and so where a POSTCONDITION looks for that.
const COUNTS_REGISTER: &str = "s:_possible";

/// The `_POSSIBLE` formulas of a model, and what all threads have seen of them.
#[derive(Default)]
pub struct Possibilities {
    /// Each formula, and whether it has held.
    formulas: Vec<(Check, AtomicBool)>,
    /// Whether to go on evaluating one that has held, and count.
    are_counted: bool,
}

impl Possibilities {
    pub(super) fn new(
        trees: Vec<NamedTree>,
        are_counted: bool,
        compiler: &mut Compiler,
    ) -> Outcome<Self> {
        let mut formulas = Vec::new();
        for (name, tree) in trees {
            refuse_picks("a _POSSIBLE formula", &tree)?;
            formulas.push((Check::new(name, tree, compiler), AtomicBool::new(false)));
        }
        Ok(Possibilities { formulas, are_counted })
    }

    /// For each formula, the flag that says whether it has held.
    pub fn flags(&self) -> impl Iterator<Item = &AtomicBool> {
        self.formulas.iter().map(|(_, has_held)| has_held)
    }

    /// The first formula that has not held so far.
    pub fn unreached(&self) -> Option<&Check> {
        let (check, _) = self.formulas.iter().find(|(_, has_held)| !has_held.load(Relaxed))?;
        Some(check)
    }

    /// Whether there is any need for [`Self::observe`].
    #[inline]
    pub(super) fn need_observing(&self) -> bool {
        self.are_counted || self.unreached().is_some()
    }

    /// Evaluates the formulas for a step to `next`, within the constraints, from a `state` at some
    /// depth. With no `state`, `next` is an initial state.
    pub(super) fn observe(
        &self,
        m: &mut Machine,
        state: Option<&[u64]>,
        next: &[u64],
        depth: usize,
    ) -> Outcome<()> {
        for (check, has_held) in &self.formulas {
            if has_held.load(Relaxed) && !self.are_counted {
                continue;
            }

            if check.is_action() {
                let Some(state) = state else { continue };
                m.load(state, depth);
                m.load_next(next);
            } else {
                m.load(next, depth + 1);
            }

            if check.holds(m)? {
                has_held.store(true, Relaxed);
                self.count(&check.name, m);
            }
        }
        Ok(())
    }

    /// Adds one to the count of a formula, in the register that has a record of them all.
    fn count(&self, name: &str, m: &Machine) {
        if !self.are_counted || m.is_muted() {
            return;
        }

        // The record starts empty, and the empty function is the empty tuple.
        let registers = &mut m.host.notes().registers;
        let counts = registers
            .entry(Value::string(COUNTS_REGISTER))
            .or_insert_with(|| Value::tuple(&[]).keep());

        let before = counts.lookup(Value::string(name)).and_then(Value::as_small).unwrap_or(0);
        let own = Value::record([(name, Value::integer(before + 1))]);
        *counts = own.merged(*counts).unwrap_or(own).keep();
    }
}
