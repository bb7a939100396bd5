//! Whether two specs have the same behaviours, up to stuttering, when one is seen through a
//! mapping.
//!
//! The *concrete* spec's states are mapped to those of the *abstract* one. Several may have one
//! *image*, so the search is over sets of them: all that one abstract behaviour can have led to. A
//! step that only one spec has ends it.
//!
//! A constraint is no part of a spec: it only bounds the search. A step that breaks one is compared
//! but not followed.

mod depth;
mod pair;
mod preimage;
mod spec;
mod subsets;

use super::{Reader, Run};
use crate::model::{BuildError, Plan};
use crate::report::{Report, Verdict};
use crate::resolve::core::Expr;
use crate::search::breadth_first::{Alone, Search};
use crate::search::{Counts, End, Watcher};
use crate::value::Value;
pub use pair::Side;
use pair::{Cause, Difference, Pair};
use spec::{Spec, words};
use subsets::{Group, Subsets};

/// Searches two specs together for a step that only one of them has.
///
/// `plans` has the concrete spec and then the abstract one. `mapping` has an expression of the
/// concrete spec for each variable of the abstract one. The report's trace and errors belong to the
/// side that comes with it.
pub fn compare(plans: [&Plan; 2], mapping: &[Expr], run: &Run, watcher: Watcher) -> (Report, Side) {
    for (plan, side) in plans.into_iter().zip([Side::Concrete, Side::Abstract]) {
        let report = super::check(&plan.assumptions_alone(), run, &mut |_| true);
        if report.verdict != Verdict::Ok {
            return (report, side);
        }
    }

    let specs = match plans.map(|plan| Spec::new(plan, run)) {
        [Ok(concrete), Ok(abstract_)] => [concrete, abstract_],
        [Err(error), _] => return (error.into(), Side::Concrete),
        [_, Err(error)] => return (error.into(), Side::Abstract),
    };
    let pair = match Pair::new(specs, mapping) {
        Ok(pair) => pair,
        Err(error) => return (error.into(), Side::Concrete),
    };

    let (end, counts) = match search(&pair, run, watcher) {
        Ok(searched) => searched,
        Err(error) => return (error.into(), Side::Concrete),
    };

    let mut report = Report::default();
    let mut side = Side::Concrete;
    match end {
        End::Finished => report.warnings = pair.warnings(),
        End::Stopped | End::Full | End::Broken(_) => report.verdict = Verdict::Incomplete,
        End::Failed(difference, path) => {
            side = difference.side;
            report = report_difference(&pair, run, difference, &path).unwrap_or_else(Report::from);
        }
    }
    report.counts = counts;
    (report, side)
}

fn search(
    pair: &Pair,
    run: &Run,
    watcher: Watcher,
) -> Result<(End<Difference>, Counts), BuildError> {
    let model = Subsets { pair };
    let pool = run.pool(pair.traits())?;

    Ok(pool.install(|| {
        let keep_graph = false;
        let mut search = Search::new(&model, keep_graph);
        let end = search.run(&mut Alone, |search, _| {
            if watcher(search.counts) {
                Ok(())
            } else {
                Err(End::Stopped)
            }
        });
        (end, search.counts)
    }))
}

/// The report of a difference, with a behaviour of the side that has it. `path` has the groups that
/// lead there.
fn report_difference(
    pair: &Pair,
    run: &Run,
    difference: Difference,
    path: &[Vec<u64>],
) -> Result<Report, BuildError> {
    let workers = &mut pair.workers();
    let mut images: Vec<Value> = path
        .iter()
        .filter_map(|row| Group::from_word(row[0]).image(pair, workers).ok())
        .collect();
    if let Cause::Step(image) = difference.cause {
        images.push(image);
    }

    let behaviour = match difference.side {
        Side::Concrete => preimage::shortest(pair, run, &images)?,
        Side::Abstract => images,
    };
    let states: Vec<Vec<u64>> = behaviour.into_iter().map(words).collect();

    let spec = pair.spec(difference.side);
    let mut reader = Reader::new(spec.plan, spec.behaviour, &spec.host)?;
    let mut report = Report::default();
    match difference.cause {
        Cause::Step(_) => reader.behaviour(&spec.model, &states, &mut report),
        Cause::Failure(failure) => reader.failure(failure, &spec.model, &states, &mut report),
    }

    if report.verdict == Verdict::Ok {
        report.verdict = Verdict::Property;
    }
    Ok(report)
}
