//! What a run found, as plain data. Nothing here knows how it was found.

mod coverage;
mod graph;
pub mod json;
mod trace;
mod verdict;

pub use coverage::Coverage;
pub use graph::{Excluded, StateGraph};
pub use trace::{Lasso, Step, Trace};
pub use verdict::Verdict;

use crate::base::diagnostic::Diagnostic;
use crate::eval::{FaultKind, Reason};
use crate::load::{ErrorKind, LoadError};
use crate::model::{BuildError, Plan};
use crate::search::Counts;
use crate::value::FieldOrders;

/// The result of a run: its verdict, with the counts, counterexample and diagnostics behind it.
#[derive(Default)]
pub struct Report {
    /// How the run ended.
    pub verdict: Verdict,
    /// What failed: its role, such as "invariant", and its name.
    pub violated: Option<(String, String)>,
    /// How far the search got.
    pub counts: Counts,
    /// The counterexample, or the behaviour that led to an error. It is empty if there is neither.
    pub trace: Trace,
    /// The part of the violated formula that is false.
    pub reason: Option<Reason>,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// What the search exercised, if that was asked for.
    pub coverage: Option<Coverage>,
    /// The names of the invariants and properties that were asked for.
    pub checked: Vec<String>,
    /// The order in which to print the fields of the records in this report.
    pub field_orders: FieldOrders,
    /// The failures after the first, up to a limit, in a run that keeps going.
    pub further: Vec<Report>,
    /// How many failures a run that keeps going found, the first included.
    pub failures: u64,
    /// The states and steps that were found, if they were asked for.
    pub graph: Option<StateGraph>,
}

impl Report {
    /// The report of a run of this plan in which nothing has failed yet.
    pub fn new(plan: &Plan) -> Report {
        let formulas = plan.invariants.iter().chain(&plan.properties);
        Report {
            checked: formulas.map(|named| named.name.clone()).collect(),
            ..Report::default()
        }
    }

    /// The report of a run that ended with these errors, before it had found anything.
    pub fn of_errors(verdict: Verdict, errors: Vec<Diagnostic>) -> Report {
        Report { verdict, errors, ..Report::default() }
    }

    /// The report of a command that succeeded, with these warnings.
    pub fn of_warnings(warnings: Vec<Diagnostic>) -> Report {
        Report { warnings, ..Report::default() }
    }

    /// The name of the formula that failed, if one did.
    pub fn violated_name(&self) -> Option<&str> {
        self.violated.as_ref().map(|(_, name)| name.as_str())
    }

    /// Whether one of the warnings has this code.
    pub fn has_warning(&self, code: &str) -> bool {
        self.warnings.iter().any(|warning| warning.code() == Some(code))
    }

    /// Puts the warnings of an earlier stage, such as loading, before those of the run.
    pub fn prepend_warnings(&mut self, warnings: Vec<Diagnostic>) {
        self.warnings.splice(..0, warnings);
    }

    /// Records that the formula with this role and name has failed.
    pub fn fail(&mut self, verdict: Verdict, role: &str, name: &str) {
        self.verdict = verdict;
        self.violated = Some((role.to_owned(), name.to_owned()));
    }

    /// Makes the run a system error, as when a file that it should write cannot be written.
    pub fn add_system_error(&mut self, error: Diagnostic) {
        let failed = Report::from(ErrorKind::System.of(error));
        self.verdict = failed.verdict;
        self.errors.extend(failed.errors);
    }

    /// Ends the run with this error, which replaces the verdict and any earlier errors.
    pub fn stop_at(&mut self, error: BuildError) {
        let failed = Report::from(error);
        self.verdict = failed.verdict;
        self.errors = failed.errors;
    }
}

impl From<LoadError> for Report {
    fn from(refusal: LoadError) -> Report {
        let exit_code = match refusal.kind {
            ErrorKind::Module => 150,
            ErrorKind::Configuration => 151,
            ErrorKind::System => 153,
        };
        Report::of_errors(Verdict::Error(exit_code), refusal.errors)
    }
}

impl From<LoadError> for Box<Report> {
    fn from(refusal: LoadError) -> Box<Report> {
        Box::new(refusal.into())
    }
}

impl From<BuildError> for Report {
    fn from(error: BuildError) -> Report {
        match error {
            BuildError::Configuration(error) => ErrorKind::Configuration.of(error).into(),
            BuildError::System(error) => ErrorKind::System.of(error).into(),
            BuildError::Evaluation(fault) => {
                let verdict = if fault.kind == FaultKind::Assertion {
                    Verdict::Assertion
                } else {
                    Verdict::EVALUATION
                };
                Report::of_errors(verdict, vec![fault.diagnostic])
            }
        }
    }
}
