//! The fields that `eval` adds to the JSON report, for `--continue` and `--profile`.

use serde::Serialize;

use super::profile::{ProfileJson, Ranking};
use crate::base::source::Sources;
use crate::check::Run;
use crate::report::{Lasso, Report, json};

/// The fields that `eval` adds to the JSON report. Each is there only if its option was given.
#[derive(Serialize)]
pub struct EvalFields {
    #[serde(flatten)]
    keep_going: Option<KeepGoingFields>,
    #[serde(skip_serializing_if = "Option::is_none")]
    profile: Option<ProfileJson>,
}

/// What a run that keeps going found.
#[derive(Serialize)]
struct KeepGoingFields {
    /// How many failures there were, the first included.
    failures: u64,
    further: Vec<FailureJson>,
}

/// A failure after the first: those fields of a report that are not about the whole run.
#[derive(Serialize)]
struct FailureJson {
    result: String,
    violated: Option<String>,
    trace: Vec<json::Step>,
    #[serde(rename = "loop")]
    lasso: Option<Lasso>,
    reason: Option<json::Reason>,
    error: Option<json::Diagnostic>,
}

impl EvalFields {
    pub fn new(report: &Report, run: &Run, sources: &Sources) -> EvalFields {
        let keep_going = run.keep_going.then(|| KeepGoingFields {
            failures: report.failures,
            further: report.further.iter().map(|it| FailureJson::new(it, sources)).collect(),
        });
        let profile = run.profile.as_ref().map(|profile| Ranking::of(profile).to_json(sources));
        EvalFields { keep_going, profile }
    }
}

impl FailureJson {
    fn new(report: &Report, sources: &Sources) -> FailureJson {
        let json::Report { result, violated, trace, lasso, reason, error, .. } =
            json::Report::new(report, sources);
        FailureJson { result, violated, trace, lasso, reason, error }
    }
}
