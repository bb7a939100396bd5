//! Checking liveness on the graph that a search has so far. A lasso in it is one of the whole
//! model, so a search that would never end can still find its violation.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::eval::{Host, Traits};
use crate::model::{BuildOptions, Failure, Model, Plan, Purpose};
use crate::search::End;
use crate::search::breadth_first::{Alone, Search, SearchResult};

/// The time until the first check. A shorter search is checked only at its end, so that its verdict
/// does not depend on the machine's speed.
const FIRST_CHECK: Duration = Duration::from_secs(3);
/// The time until the next check is at least this many times what the last one took.
const PAUSE_FACTOR: u32 = 20;
/// A search without the symmetry may have the states of the one with it, divided by this.
const SIDE_SEARCH_SHARE: u64 = 16;
/// Up to this many states, it may have as many as the search with the symmetry.
const SMALL_SIDE_SEARCH: u64 = 1_000;
/// It stops at about this many states in any case.
const MAX_SIDE_SEARCH: u64 = 250_000;

/// Looks for a violation of liveness in the graph so far, and ends the search if there is one.
pub(super) fn check(
    search: &mut Search<Model>,
    model: &Model,
    host: &Host,
) -> SearchResult<Failure> {
    // On disk, the latest steps have no target yet.
    search.settle()?;

    let Some(graph) = &search.graph else { return Ok(()) };
    let Some((failure, nodes)) = model.liveness.violation(graph) else { return Ok(()) };
    let numbers: Vec<u64> = nodes.into_iter().map(u64::from).collect();
    let states = host.muted(|| search.behaviour(&numbers))?;
    Err(End::Failed(failure, states))
}

/// A violation of liveness that a search without the symmetry has found.
pub(super) struct Lasso {
    /// The model that the states of the violation are stored for.
    pub model: Model,
    pub end: End<Failure>,
}

/// Looks for a violation of liveness in the start of a search without the symmetry, since a graph
/// under one is of no use for that. `found` is how many states the search with it has.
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
    let build_options = BuildOptions {
        purpose: Purpose::Liveness,
        unindexed,
        ..BuildOptions::default()
    };

    host.muted(|| {
        let model =
            Model::new(plan, plan.behaviour.as_ref()?, host.clone(), &build_options).ok()?;
        let mut search = Search::new(&model, true);
        let end = search.run(&mut Alone, |search, _| {
            if search.counts.distinct > size {
                Err(End::Stopped)
            } else {
                Ok(())
            }
        });
        if !matches!(end, End::Finished | End::Stopped) {
            return None;
        }

        let Err(end @ End::Failed(..)) = check(&mut search, &model, host) else { return None };
        drop(search);
        Some(Lasso { model, end })
    })
}

/// When to check during a search: each time that it has run twice as long.
pub(super) struct Schedule {
    started: Instant,
    /// The time of the next check, from the start.
    due: Duration,
}

impl Schedule {
    /// A schedule for a search that starts at this moment.
    pub fn new() -> Schedule {
        Schedule { started: Instant::now(), due: FIRST_CHECK }
    }

    /// Runs `check` if its time has come, and sets the time of the next.
    pub fn if_due(
        &mut self,
        check: impl FnOnce() -> SearchResult<Failure>,
    ) -> SearchResult<Failure> {
        let before = self.started.elapsed();
        if before < self.due {
            return Ok(());
        }

        check()?;
        let after = self.started.elapsed();
        self.due = after + before.max((after - before) * PAUSE_FACTOR);
        Ok(())
    }
}
