//! The explorer's error type.

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Sources;
use crate::load::ErrorKind;
use crate::report::Report;

/// Why a request was not met, with the texts that the errors point into.
#[derive(Clone)]
pub struct Problem {
    pub errors: Vec<Diagnostic>,
    pub sources: Sources,
    /// The exit code of a command that ends on this problem.
    pub exit_code: u8,
}

/// The result of a request to the stepper.
pub type Answer<T> = Result<T, Problem>;

impl Problem {
    /// The errors of a failed load, evaluation or search.
    pub(super) fn of(report: impl Into<Report>, sources: &Sources) -> Problem {
        let report = report.into();
        Problem {
            exit_code: report.verdict.exit_code(),
            errors: report.errors,
            sources: sources.clone(),
        }
    }

    /// A mistake in the request itself, with no position.
    pub fn new(message: impl Into<String>) -> Problem {
        Diagnostic::new(message).into()
    }

    /// A failure of a file or a socket.
    pub fn system(message: String) -> Problem {
        Problem::of(ErrorKind::System.of(Diagnostic::new(message)), &Sources::default())
    }

    /// The message of the first error.
    pub fn message(&self) -> &str {
        self.errors.first().map_or("", |error| &error.message)
    }
}

impl From<Diagnostic> for Problem {
    /// The error must have no position, since no sources come with it.
    fn from(error: Diagnostic) -> Problem {
        Problem::of(ErrorKind::Configuration.of(error), &Sources::default())
    }
}
