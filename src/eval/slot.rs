//! The places where a machine keeps values, and the markers that they can hold in place of one.

use crate::value::Value;

/// The number of a bound name, a parameter or a LET definition. Each has a slot of its own.
/// A *lazy* slot holds an argument or a LET definition, which is evaluated at its first use.
pub type Slot = usize;

/// The number of a state variable.
pub type Variable = usize;

/// A slot or a variable that has no value yet.
pub const UNSET: Value = Value::marker(0);

/// A variable of the next state that is unchanged.
pub const KEEP: Value = Value::marker(1);

/// A variable whose value is in the bits.
pub const INDEXED: Value = Value::marker(2);

/// Markers from here on number the faults of arguments.
pub const FIRST_DEFERRED: u32 = 3;
