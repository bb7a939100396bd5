//! What long commands share: a watchdog, and running a check under it with a progress line.

use std::time::Instant;

use serde::Serialize;

use crate::check::{self, Run};
use crate::cli::render::outcome::conclude;
use crate::cli::render::progress::Progress;
use crate::load::{Loaded, Loader};
use crate::model::Plan;
use crate::report::{Report, Verdict};
use crate::terminal::watchdog::{Limits, Watchdog};

/// Starts a watchdog that reports an incomplete run if it has to end the process. `own_fields`
/// gives the fields that the command adds to the JSON.
pub fn start_watchdog<Fields: Serialize + 'static>(
    limits: Limits,
    as_json: bool,
    started: Instant,
    own_fields: fn() -> Fields,
) -> Watchdog {
    Watchdog::start(limits, move |counts| {
        let report = Report {
            verdict: Verdict::Incomplete,
            counts,
            ..Report::default()
        };
        conclude(&report, None, &Loader::default(), as_json, started, own_fields)
    })
}

/// Checks a plan, and gives it back with the report. For a spec that did not load, the report has
/// the errors, and the plan is empty.
pub fn check(
    plan: Loaded<Plan>,
    loader: &Loader,
    run: &Run,
    watchdog: &Watchdog,
) -> (Report, Plan) {
    let mut progress = Progress::new();
    let (mut report, plan) = match plan {
        Ok(plan) => {
            let report = check::check(&plan, run, &mut |counts| {
                progress.show_with(counts, || watchdog.growing());
                watchdog.allows(counts)
            });
            (report, plan)
        }
        Err(refusal) => (refusal.into(), Plan::default()),
    };
    watchdog.finish();

    report.prepend_warnings(loader.warnings());
    (report, plan)
}
