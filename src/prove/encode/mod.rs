//! TLA+ to first-order logic, for any values of the constants.
//!
//! An expression is evaluated symbolically, to a [`Value`] whose leaves are terms and formulas. A
//! set is a list of generators, so a quantifier over tagged records becomes one over the fields of
//! each tag.
//!
//! # Why a proof of the result is a proof of the spec
//!
//! Each sort stands for a class of TLA+ values, and each symbol for an operation on them, which its
//! maker states. Under that reading every axiom is true, and every formula is true just when the
//! expression that it came from is. There are three provisos.
//!
//! - What has no encoding, or no specified value, is *unknown*. A proof must hold whatever that
//!   stands for.
//! - A variable is kept in symbols that suit its [`Shape`](shape::Shape). The shape is a guess:
//!   that the initial states and the steps keep it is one more invariant to prove (`fits`).
//! - A constant that the spec counts or compares by size is taken to be finite or an integer. That
//!   is an assumption, and is reported (`constants`).

mod arithmetic;
mod behaviour;
mod choice;
mod constants;
mod counting;
mod equality;
mod expression;
mod fits;
mod functions;
mod natives;
mod scope;
mod sequences;
mod sets;
mod shape;
mod size_axioms;
mod steps;
mod stored;
mod symbols;
mod system;
#[cfg(test)]
mod tests;
mod value;

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use super::logic::{Formula, Obstacle};
use crate::base::source::Span;
use crate::model::Plan;
pub use behaviour::Step;
use constants::Constants;
pub use shape::Shape;
use symbols::Symbols;
pub use system::{Encoded, MessageKind, System};
use value::Value;

/// Encodes the expressions of one plan. Values hold closures that call it, so it is only ever
/// borrowed, and keeps what changes in cells.
pub struct Encoder<'a> {
    plan: &'a Plan,
    symbols: RefCell<Symbols>,
    constants: Constants,
    /// The place of the expression that is being encoded.
    at: Cell<Span>,
    /// How much more work may be done, since inlining can take exponential time.
    fuel: Cell<usize>,
    /// Whether a variable has been read before it had a value.
    has_read_too_early: Cell<bool>,
    /// The name and place of each action that has been met with a guard.
    actions: RefCell<Vec<(String, Span)>>,
}

impl Encoder<'_> {
    /// Accounts for some work. If there is no fuel for it, gives what stands for its result.
    fn spend(&self, work: usize) -> Result<(), Value> {
        self.fuel.set(self.fuel.get().saturating_sub(work));
        match self.fuel.get() {
            0 => Err(self.unsupported("the spec is too large with its definitions written out")),
            _ => Ok(()),
        }
    }

    /// Stands for the current expression, which has no encoding.
    fn unsupported(&self, reason: impl Into<String>) -> Value {
        Value::Unknown(self.obstacle(reason.into(), false))
    }

    /// Stands for the current expression, in a case where TLA+ does not say what its value is.
    fn unspecified(&self, reason: impl Into<String>) -> Value {
        Value::Unknown(self.obstacle(reason.into(), true))
    }

    /// The same for a formula.
    fn unsure(&self, reason: impl Into<String>) -> Formula {
        Formula::unknown(self.obstacle(reason.into(), true))
    }

    fn obstacle(&self, reason: String, is_partial: bool) -> Arc<Obstacle> {
        Arc::new(Obstacle { span: self.at.get(), reason, is_partial })
    }
}
