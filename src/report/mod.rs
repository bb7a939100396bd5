//! What a run found, as plain data. Nothing here knows how it was found.

mod coverage;
mod graph;
mod trace;
mod verdict;

pub use coverage::Coverage;
pub use graph::{Excluded, StateGraph};
pub use trace::{Lasso, Step, Trace};
pub use verdict::Verdict;

use crate::base::diagnostic::Diagnostic;
use crate::eval::{FaultKind, Reason};
use crate::load::{ErrorKind, Refusal};
use crate::model::{BuildError, Plan};
use crate::search::Counts;
use crate::value::FieldOrders;

#[derive(Default)]
pub struct Report {
    pub verdict: Verdict,
    /// What failed: its role, such as "invariant", and its name.
    pub violated: Option<(String, String)>,
    pub counts: Counts,
    pub trace: Trace,
    pub reason: Option<Reason>,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    pub coverage: Option<Coverage>,
    /// The invariants and properties asked for.
    pub checked: Vec<String>,
    pub field_orders: FieldOrders,
    /// In a run that keeps going: the failures after the first, up to a limit, and how many there
    /// were with the first.
    pub further: Vec<Report>,
    pub failures: u64,
    pub graph: Option<StateGraph>,
}

impl From<Refusal> for Report {
    fn from(refusal: Refusal) -> Report {
        let code = match refusal.kind {
            ErrorKind::Module => 150,
            ErrorKind::Configuration => 151,
            ErrorKind::System => 153,
        };
        Report {
            verdict: Verdict::Error(code),
            errors: refusal.errors,
            ..Report::default()
        }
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
                Report {
                    verdict,
                    errors: vec![fault.diagnostic],
                    ..Report::default()
                }
            }
        }
    }
}

impl Report {
    pub fn new(plan: &Plan) -> Report {
        Report {
            checked: plan
                .invariants
                .iter()
                .chain(&plan.properties)
                .map(|named| named.name.clone())
                .collect(),
            ..Report::default()
        }
    }

    pub fn fail(&mut self, verdict: Verdict, role: &str, name: &str) {
        self.verdict = verdict;
        self.violated = Some((role.to_owned(), name.to_owned()));
    }

    /// Makes the run a system error, as when a file that it should write cannot be written.
    pub fn add_system_error(&mut self, error: Diagnostic) {
        let Report { verdict, errors, .. } = ErrorKind::System.of(error).into();
        self.verdict = verdict;
        self.errors.extend(errors);
    }

    pub fn stop_at(&mut self, error: BuildError) {
        Report { verdict: self.verdict, errors: self.errors, .. } = error.into();
    }
}
