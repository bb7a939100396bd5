//! Slots and variables, and the markers that they can hold.

use crate::value::Value;

pub type Slot = usize;

pub type Variable = usize;

/// A slot or a variable that has no value yet.
pub const UNSET: Value = Value::marker(0);

/// A variable of the next state that is unchanged.
pub const KEEP: Value = Value::marker(1);

/// A variable whose value is in the bits.
pub const INDEXED: Value = Value::marker(2);

/// Markers from here on number the faults of arguments.
pub const FIRST_DEFERRED: u32 = 3;
