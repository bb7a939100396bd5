//! A permanent value, with only those accessors that make no temporary.

use std::fmt;

use super::with_stack;
use crate::value::{self as stored, Kind, integer};

/// A TLA+ value. It prints as TLA+, outlives its [`Spec`](super::Spec), and may go to any thread.
///
/// Two values are equal if TLA+ says so, except that infinite sets which were built differently may
/// not be.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Value(stored::Value);

impl Value {
    /// Wraps a value, and makes it permanent.
    pub(super) fn new(value: stored::Value) -> Value {
        Value(value.keep())
    }

    /// Its truth value, if it is TRUE or FALSE.
    pub fn as_bool(&self) -> Option<bool> {
        (self.0.kind() == Kind::Boolean).then(|| self.0 == stored::Value::TRUE)
    }

    /// Its number, if it is an integer that fits.
    pub fn as_i64(&self) -> Option<i64> {
        if self.0.kind() == Kind::Big {
            integer::to_big(self.0).ok()?.try_into().ok()
        } else {
            self.0.as_small()
        }
    }

    /// Its text, if it is a string.
    pub fn as_str(&self) -> Option<&str> {
        self.0.text().filter(|_| self.0.kind() == Kind::String)
    }

    /// Its name, if it is a model value.
    pub fn as_model_value(&self) -> Option<&str> {
        self.0.text().filter(|_| self.0.kind() == Kind::Model)
    }

    /// Its elements in ascending order, if it is a set small enough to list.
    pub fn as_set(&self) -> Option<Vec<Value>> {
        self.items(Kind::Set)
    }

    /// Its items, if it is a tuple: that is, a function on `1..n`.
    pub fn as_sequence(&self) -> Option<Vec<Value>> {
        self.items(Kind::Tuple)
    }

    /// Its keys in ascending order with their values, if it is a function. Tuples and records are
    /// functions.
    pub fn as_function(&self) -> Option<Vec<(Value, Value)>> {
        if !self.0.is_function() {
            return None;
        }
        let pairs = self.0.pairs().ok()?;
        Some(pairs.map(|(key, value)| (Value::new(key), Value::new(value))).collect())
    }

    /// A field, if it is a record that has it.
    pub fn field(&self, name: &str) -> Option<Value> {
        let pairs = self.as_function()?;
        let (_, value) = pairs.into_iter().find(|(key, _)| key.as_str() == Some(name))?;
        Some(value)
    }

    fn items(&self, kind: Kind) -> Option<Vec<Value>> {
        if self.0.kind() != kind {
            return None;
        }
        Some(self.0.items().iter().copied().map(Value::new).collect())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(&with_stack(|| self.0.to_string()))
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
