//! The conditions under which the evaluator would raise an error, which grounding collects in place
//! of stopping.

use super::term::Term;
use super::{Grounded, Grounder};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::prove::solve::circuit::Bit;

/// An expression that may have no value.
#[derive(Clone, Copy)]
pub struct ErrorCondition {
    pub span: Span,
    /// The condition under which it is evaluated and has none.
    pub when: Bit,
}

/// The errors that an expression may raise, at most one for each span.
pub type Errors = Vec<ErrorCondition>;

impl Grounder {
    /// The condition that one of these errors happens.
    pub fn any_error(&mut self, errors: &Errors) -> Bit {
        self.circuit.any(errors.iter().map(|error| error.when))
    }

    /// What is wrong at the span of an error.
    pub fn diagnostic_at(&self, span: Span) -> Diagnostic {
        self.diagnostics[&span].clone()
    }

    /// Notes that the expression at hand has no value under a condition. Gives the term that stands
    /// for it there.
    pub(super) fn error_if(&mut self, condition: Bit, why: &str) -> Term {
        if condition != Bit::FALSE {
            let span = self.at;
            self.diagnostics.entry(span).or_insert_with(|| Diagnostic::new(why).at(span));
            self.raise_errors(condition, &[ErrorCondition { span, when: Bit::TRUE }]);
        }
        Term::UNDEFINED
    }

    /// Runs `work`, and takes the errors that it notes.
    pub(super) fn catching_errors<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Grounded<T>,
    ) -> Grounded<(T, Errors)> {
        let outer = std::mem::take(&mut self.errors);
        let result = work(self);
        let errors = std::mem::replace(&mut self.errors, outer);
        Ok((result?, errors))
    }

    /// Notes these errors, as far as `condition` is true.
    pub(super) fn raise_errors(&mut self, condition: Bit, errors: &[ErrorCondition]) {
        for &ErrorCondition { span, when } in errors {
            let when = self.circuit.and(condition, when);
            if when == Bit::FALSE {
                continue;
            }
            match self.errors.iter_mut().find(|known| known.span == span) {
                Some(known) => known.when = self.circuit.or(known.when, when),
                None => self.errors.push(ErrorCondition { span, when }),
            }
        }
    }

    /// Runs `work`, which the evaluator gets to only under a condition. Its errors count only
    /// there.
    pub(super) fn under<T>(
        &mut self,
        condition: Bit,
        work: impl FnOnce(&mut Self) -> Grounded<T>,
    ) -> Grounded<T> {
        if condition == Bit::TRUE {
            return work(self);
        }

        let (result, errors) = self.catching_errors(work)?;
        self.raise_errors(condition, &errors);
        Ok(result)
    }
}
