//! What nodes are compiled to.

use std::sync::Arc;

use crate::eval::fault::Outcome;
use crate::eval::machine::{Machine, Run, Test};
use crate::eval::node::Tree;
use crate::eval::slot::{Slot, UNSET, Variable};
use crate::value::{Value, Values};

/// A compiled expression. The commonest ones are read without a call.
#[derive(Clone)]
pub enum Code {
    Const(Value),
    Slot(Slot),
    Var(Variable, Tree),
    Run(Run<Value>),
}

impl Code {
    pub(super) fn new(
        run: impl Fn(&mut Machine) -> Outcome<Value> + Send + Sync + 'static,
    ) -> Code {
        Code::Run(Arc::new(run))
    }

    #[inline(always)]
    pub fn run(&self, m: &mut Machine) -> Outcome<Value> {
        match self {
            Code::Const(value) => Ok(*value),
            Code::Slot(slot) => Ok(m.slots[*slot]),
            Code::Var(variable, node) => match m.current[*variable] {
                UNSET => Err(m.unassigned(*variable, node)),
                value => Ok(value),
            },
            Code::Run(run) => run(m),
        }
    }
}

pub(super) fn test(run: impl Fn(&mut Machine) -> Outcome<bool> + Send + Sync + 'static) -> Test {
    Arc::new(run)
}

/// What to do with each way to satisfy a formula. True means that no more are wanted.
pub type Then<'a> = &'a mut dyn FnMut(&mut Machine) -> Outcome<bool>;

/// Calls its second argument for each way, and leaves the next state as it found it.
pub type Step = Arc<dyn Fn(&mut Machine, Then) -> Outcome<bool> + Send + Sync>;

pub(super) fn step(
    run: impl Fn(&mut Machine, Then) -> Outcome<bool> + Send + Sync + 'static,
) -> Step {
    Arc::new(run)
}

#[inline(always)]
pub(super) fn run_each(codes: &[Code], m: &mut Machine) -> Outcome<Values> {
    let mut values = Values::new();
    for code in codes {
        values.push(code.run(m)?);
    }
    Ok(values)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Mode {
    Value,
    /// A set that may be described and not settled.
    Described,
    /// The same, for a loop.
    Domain,
}
