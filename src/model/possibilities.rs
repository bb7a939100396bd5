//! `_POSSIBLE`: formulas that must hold in some reachable state, or of some step.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Check;
use super::check::refuse_picks;
use crate::eval::{Compiler, Machine, Outcome, Traits, Tree};
use crate::value::Value;

/// Where TLC keeps how often each has held, and so where a POSTCONDITION looks for that.
const COUNTS_REGISTER: &str = "s:_possible";

#[derive(Default)]
pub struct Possibilities {
    formulas: Vec<(Check, AtomicBool)>,
    /// Whether to go on evaluating one that has held, and count.
    are_counted: bool,
}

impl Possibilities {
    pub(super) fn new(
        formulas: Vec<(String, Tree)>,
        are_counted: bool,
        compiler: &mut Compiler,
    ) -> Outcome<Self> {
        let mut possibilities = Possibilities { are_counted, formulas: Vec::new() };
        for (name, tree) in formulas {
            refuse_picks("a _POSSIBLE formula", &tree)?;
            possibilities
                .formulas
                .push((Check::new(name, tree, compiler), AtomicBool::new(false)));
        }
        Ok(possibilities)
    }

    /// Whether each has held.
    pub fn flags(&self) -> impl Iterator<Item = &AtomicBool> {
        self.formulas.iter().map(|(_, has_held)| has_held)
    }

    /// The first that has not held so far.
    pub fn unreached(&self) -> Option<&Check> {
        self.formulas
            .iter()
            .find(|(_, has_held)| !has_held.load(Relaxed))
            .map(|(check, _)| check)
    }

    /// Whether there is any need for [`Self::observe`].
    #[inline]
    pub(super) fn are_open(&self) -> bool {
        self.are_counted || self.unreached().is_some()
    }

    /// Evaluates them for a step within the constraints, from a state at some depth, or else to an
    /// initial state.
    pub(super) fn observe(
        &self,
        m: &mut Machine,
        state: Option<&[u64]>,
        next: &[u64],
        depth: usize,
    ) -> Outcome<()> {
        for (check, has_held) in &self.formulas {
            match (check.tree.info.has(Traits::ACTION), state) {
                _ if has_held.load(Relaxed) && !self.are_counted => continue,
                (true, None) => continue,
                (true, Some(state)) => {
                    m.load(state, depth);
                    m.load_next(next);
                }
                (false, _) => m.load(next, depth + 1),
            }
            if check.holds(m)? {
                has_held.store(true, Relaxed);
                self.count(&check.name, m);
            }
        }
        Ok(())
    }

    fn count(&self, name: &str, m: &Machine) {
        if !self.are_counted || m.is_muted() {
            return;
        }
        let registers = &mut m.host.notes().registers;
        let counts = registers
            .entry(Value::string(COUNTS_REGISTER))
            .or_insert_with(|| Value::tuple(&[]).keep());
        let before = counts.lookup(Value::string(name)).and_then(Value::as_small).unwrap_or(0);
        let own = Value::record([(name, Value::integer(before + 1))]);
        *counts = own.merged(*counts).unwrap_or(own).keep();
    }
}
