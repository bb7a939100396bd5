//! Functions whose domain cannot be listed, such as `[n \in Nat |-> 2 * n]`.
//!
//! Such a function can be applied, changed with EXCEPT, and passed around inside other values. It
//! has no one form, so it cannot be compared with another function or be part of a state.

use super::{Error, Kind, Result, Value, Values, deep};

/// The parts of a value of [`Kind::Rule`].
#[derive(Clone, Copy)]
pub struct Rule<'a> {
    pub domain: Value,
    /// Which of the evaluator's function bodies gives its values.
    pub number: usize,
    /// A listed function, for the points that an EXCEPT has changed.
    pub exceptions: Value,
    /// What the names in that body stood for when the function was made.
    pub captured: &'a [Value],
}

impl Rule<'_> {
    /// The function as a temporary value.
    pub fn into_value(self) -> Value {
        let own: Values =
            [self.domain, Value::count(self.number), self.exceptions].into_iter().collect();
        Value::joined(Kind::Rule, &own, self.captured)
    }

    /// The error for an operation that needs all of the function.
    pub(super) fn unlisted(self) -> Box<Error> {
        Box::new(Error::Unlisted { rule: self.number, domain: self.domain.keep() })
    }
}

impl Value {
    /// Its parts, if this is a function whose domain cannot be listed.
    pub fn as_rule(self) -> Option<Rule<'static>> {
        let (Kind::Rule, &[domain, number, exceptions, ref captured @ ..]) =
            (self.kind(), self.items())
        else {
            return None;
        };
        let number = number.as_small()? as usize;
        Some(Rule { domain, number, exceptions, captured })
    }

    /// The value itself, unless there is a rule in it. A rule means something only to the evaluator
    /// that made it.
    pub fn without_rules(self) -> Result {
        if let Some(rule) = self.as_rule() {
            return Err(rule.unlisted());
        }
        // A value with a rule in it is never unique.
        if !self.is_unique() {
            deep(|| self.items().iter().try_for_each(|item| item.without_rules().map(drop)))?;
        }
        Ok(self)
    }

    /// The error for a value that is not the listed function which an operation needs.
    #[cold]
    pub(super) fn not_listed_as(self, expected: &'static str) -> Box<Error> {
        match self.as_rule() {
            Some(rule) => rule.unlisted(),
            None => super::expected(expected, self),
        }
    }
}
