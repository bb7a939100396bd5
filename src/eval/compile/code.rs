//! What nodes are compiled to: closures over a machine. A formula becomes a [`Test`], an expression
//! becomes [`Code`], and a formula that assigns variables becomes a [`Step`].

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
    /// A plain variable, with its node for the fault if it has no value.
    Var(Variable, Tree),
    Run(Run<Value>),
}

impl Code {
    pub(super) fn new(
        run: impl Fn(&mut Machine) -> Outcome<Value> + Send + Sync + 'static,
    ) -> Code {
        Code::Run(Arc::new(run))
    }

    /// The value of the expression in the machine's state.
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

/// A closure as a test.
pub(super) fn test(run: impl Fn(&mut Machine) -> Outcome<bool> + Send + Sync + 'static) -> Test {
    Arc::new(run)
}

/// What to do with each way to satisfy a formula. True means that no more are wanted.
pub type Then<'a> = &'a mut dyn FnMut(&mut Machine) -> Outcome<bool>;

/// A compiled action. It calls its second argument for each way to satisfy the formula, and leaves
/// the next state as it found it.
pub type Step = Arc<dyn Fn(&mut Machine, Then) -> Outcome<bool> + Send + Sync>;

/// A closure as a step.
pub(super) fn step(
    run: impl Fn(&mut Machine, Then) -> Outcome<bool> + Send + Sync + 'static,
) -> Step {
    Arc::new(run)
}

/// The values of some expressions, in order.
#[inline(always)]
pub(super) fn run_each(codes: &[Code], m: &mut Machine) -> Outcome<Values> {
    let mut values = Values::new();
    for code in codes {
        values.push(code.run(m)?);
    }
    Ok(values)
}

/// What the code for an expression may give.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Mode {
    /// A value in its one form.
    Value,
    /// A set that may be left described.
    Described,
    /// A constant set that a loop goes through, which is listed once if it is not too large.
    Domain,
}
