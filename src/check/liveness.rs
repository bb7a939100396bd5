//! Checking liveness on the graph that a search has so far. A lasso in it is one of the whole model, so a search that
//! would never end can still find its violation.

use std::time::{Duration, Instant};

use crate::eval::Host;
use crate::model::{Failure, Model};
use crate::search::End;
use crate::search::breadth_first::{Going, Search};

/// A shorter search is checked only at its end, so that its verdict does not depend on the machine's speed.
const FIRST_CHECK: Duration = Duration::from_secs(3);
/// The time until the next check is at least this many times what the last one took.
const PATIENCE: u32 = 20;

/// Ends the search if its graph has a violation.
pub(super) fn check(search: &mut Search<Model>, model: &Model, host: &Host) -> Going<Failure> {
    // On disk, the latest steps have no target yet.
    search.settle()?;
    let Some((failure, nodes)) = search.graph.as_ref().and_then(|graph| model.liveness.violation(graph)) else {
        return Ok(());
    };
    let numbers: Vec<u64> = nodes.into_iter().map(u64::from).collect();
    Err(End::Failed(failure, host.muted(|| search.behaviour(&numbers))?))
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

    pub fn check_if_due(&mut self, search: &mut Search<Model>, model: &Model, host: &Host) -> Going<Failure> {
        let before = self.started.elapsed();
        if before < self.due {
            return Ok(());
        }
        check(search, model, host)?;
        let after = self.started.elapsed();
        self.due = after + before.max((after - before) * PATIENCE);
        Ok(())
    }
}
