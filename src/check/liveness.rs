//! Checking liveness on the graph that a search has so far. A lasso in it is one of the whole
//! model, so a search that would never end can still find its violation.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::eval::{Host, Traits};
use crate::model::{Failure, Model, Plan, Purpose, Tuning};
use crate::search::End;
use crate::search::breadth_first::{Alone, Going, Search};

/// A shorter search is checked only at its end, so that its verdict does not depend on the
/// machine's speed.
const FIRST_CHECK: Duration = Duration::from_secs(3);
/// The time until the next check is at least this many times what the last one took.
const PATIENCE: u32 = 20;
/// A search without the symmetry has the states of the one with it, divided by this, but within the
/// next two bounds.
const SIDE_SEARCH_SHARE: u64 = 16;
const SMALL_SIDE_SEARCH: u64 = 1_000;
const MAX_SIDE_SEARCH: u64 = 250_000;

/// Ends the search if its graph has a violation.
pub(super) fn check(search: &mut Search<Model>, model: &Model, host: &Host) -> Going<Failure> {
    // On disk, the latest steps have no target yet.
    search.settle()?;
    let Some((failure, nodes)) =
        search.graph.as_ref().and_then(|graph| model.liveness.violation(graph))
    else {
        return Ok(());
    };
    let numbers: Vec<u64> = nodes.into_iter().map(u64::from).collect();
    Err(End::Failed(failure, host.muted(|| search.behaviour(&numbers))?))
}

/// A violation of liveness, in the model that its states are stored for.
pub(super) struct Lasso {
    pub model: Model,
    pub end: End<Failure>,
}

/// A graph under a symmetry is of no use for liveness. So this checks the start of another search,
/// without it. `found` is how many states the first search has.
pub(super) fn without_symmetry(
    plan: &Plan,
    searched: &Model,
    host: &Arc<Host>,
    found: u64,
) -> Option<Lasso> {
    // What reads registers or counts would see the two searches mixed.
    if searched.traits.contains(Traits::VOLATILE) {
        return None;
    }

    let size = (found / SIDE_SEARCH_SHARE)
        .max(found.min(SMALL_SIDE_SEARCH))
        .min(MAX_SIDE_SEARCH);
    let unindexed = (0..plan.bindings.variables.len()).collect();
    let tuning = Tuning {
        purpose: Purpose::Liveness,
        unindexed,
        ..Tuning::default()
    };
    host.muted(|| {
        let model = Model::new(plan, plan.behaviour.as_ref()?, host.clone(), &tuning).ok()?;
        let mut search = Search::new(&model, true);
        let end = search.run(&mut Alone, |search, _| match search.counts.distinct > size {
            true => Err(End::Stopped),
            false => Ok(()),
        });
        if !matches!(end, End::Finished | End::Stopped) {
            return None;
        }

        let end = check(&mut search, &model, host)
            .err()
            .filter(|end| matches!(end, End::Failed(..)))?;
        drop(search);
        Some(Lasso { model, end })
    })
}

/// When to check during a search: each time that it has run twice as long.
pub(super) struct Schedule {
    started: Instant,
    due: Duration,
}

impl Schedule {
    pub fn new() -> Schedule {
        Schedule { started: Instant::now(), due: FIRST_CHECK }
    }

    pub fn if_due(&mut self, check: impl FnOnce() -> Going<Failure>) -> Going<Failure> {
        let before = self.started.elapsed();
        if before < self.due {
            return Ok(());
        }
        check()?;
        let after = self.started.elapsed();
        self.due = after + before.max((after - before) * PATIENCE);
        Ok(())
    }
}
