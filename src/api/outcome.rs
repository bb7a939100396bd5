//! What a check found.

use std::fmt;
use std::sync::Arc;

use super::{Error, Step};
use crate::base::source::Sources;
use crate::report::{self, Lasso, Report};

/// The result of [`Spec::check`](super::Spec::check). It prints as a summary with the trace, for a
/// failed test to show.
#[derive(Clone, Debug)]
#[must_use = "a violation is an outcome, not an error"]
pub struct Outcome {
    verdict: Verdict,
    violated: Option<String>,
    distinct: u64,
    trace: Vec<Step>,
    loop_start: Option<usize>,
    /// The messages of the warnings, followed by that of a failed `Assert`.
    messages: Vec<String>,
    /// How many of the messages are warnings.
    warnings: usize,
}

/// How a check ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Every reachable state was visited, and nothing failed.
    Holds,
    /// An assumption or a postcondition is false.
    Assumption,
    /// A reachable state has no successor.
    Deadlock,
    /// An invariant, or a property `[]P`, is violated.
    Invariant,
    /// Any other property is violated.
    Property,
    /// An `Assert` failed.
    Assertion,
    /// The search stopped at a limit, and had found nothing by then.
    Incomplete,
}

impl Outcome {
    /// The outcome of a check, or the error that ended it.
    pub(super) fn new(
        report: Report,
        variables: &Arc<[String]>,
        sources: &Sources,
    ) -> Result<Outcome, Error> {
        let verdict = match report.verdict {
            report::Verdict::Ok => Verdict::Holds,
            report::Verdict::Assumption => Verdict::Assumption,
            report::Verdict::Deadlock => Verdict::Deadlock,
            report::Verdict::Invariant => Verdict::Invariant,
            report::Verdict::Property => Verdict::Property,
            report::Verdict::Assertion => Verdict::Assertion,
            report::Verdict::Incomplete => Verdict::Incomplete,
            report::Verdict::Error(_) => return Err(Error::of(report, sources)),
        };

        let mut trace = Vec::new();
        for (depth, step) in (1..).zip(&report.trace.steps) {
            trace.push(Step::new(step.action.clone(), variables, step.values(), depth));
        }

        let warnings = report.warnings.len();
        let diagnostics = report.warnings.into_iter().chain(report.errors);
        Ok(Outcome {
            verdict,
            violated: report.violated.map(|(_, name)| name).filter(|name| !name.is_empty()),
            distinct: report.counts.distinct,
            trace,
            loop_start: report.trace.lasso.as_ref().map(Lasso::index),
            messages: diagnostics.map(|diagnostic| diagnostic.message).collect(),
            warnings,
        })
    }

    /// How the check ended.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The name of the invariant, property or assumption that failed.
    pub fn violated(&self) -> Option<&str> {
        self.violated.as_deref()
    }

    /// How many distinct states were found.
    pub fn distinct_states(&self) -> u64 {
        self.distinct
    }

    /// The behaviour that fails, from its initial state: a shortest one, except for liveness. Empty
    /// if none does.
    pub fn trace(&self) -> &[Step] {
        &self.trace
    }

    /// If that behaviour goes on for ever, the index in the trace that its last state leads back
    /// to.
    pub fn loop_start(&self) -> Option<usize> {
        self.loop_start
    }

    /// Reasons to doubt the result, such as an action that never ran. Their wording may change.
    pub fn warnings(&self) -> &[String] {
        &self.messages[..self.warnings]
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let name = self.violated().unwrap_or_default();
        match self.verdict {
            Verdict::Holds => write!(out, "No violation was found"),
            Verdict::Assumption => write!(out, "The assumption {name} is false"),
            Verdict::Deadlock => write!(out, "A state has no successor"),
            Verdict::Invariant | Verdict::Property => write!(out, "{name} is violated"),
            Verdict::Assertion => write!(out, "An assertion failed"),
            Verdict::Incomplete => write!(out, "The search was stopped"),
        }?;
        write!(out, " (distinct states: {}).", self.distinct)?;

        for (number, step) in (1..).zip(&self.trace) {
            write!(out, "\n{number:3}. {step}")?;
        }
        if let Some(index) = self.loop_start {
            write!(out, "\n     and back to state {}", index + 1)?;
        }

        for message in &self.messages {
            write!(out, "\nnote: {message}")?;
        }
        Ok(())
    }
}
