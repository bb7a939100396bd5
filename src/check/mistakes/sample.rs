//! Which states are evaluated again, strictly.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use crate::model::{Model, Visit, Worker};
use crate::search::Workers;
use crate::search::breadth_first::Search;
use crate::value::Value;

/// About how many states are taken from all over a search.
const SPREAD: u64 = 256;

/// Some states of a run, as its model stores them.
#[derive(Default)]
pub struct Sample {
    /// The states in which an EXCEPT has missed its domain, or seemed to.
    pub(super) suspects: Vec<Visit>,
    /// The rest. The work may run out at any point, so the most telling come first.
    pub(super) others: Vec<Visit>,
}

impl Sample {
    /// A sample of what the workers have noted: the suspects, a state for each action in which it
    /// takes a step, and some others.
    pub fn of_workers(workers: &mut Workers<Worker>) -> Sample {
        let mut spread: Vec<Visit> = workers
            .all()
            .flat_map(|worker| std::mem::take(&mut worker.noted.spread))
            .collect();
        spread.sort_by_key(|visit| Reverse(visit.depth));
        Sample::with_spread(workers, spread)
    }

    /// Like [`Sample::of_workers`], but with the other states taken from all over a search.
    pub fn of_search(search: &mut Search<Model>, model: &Model) -> Sample {
        // Under a view, what the search keeps are not states.
        if model.has_view() {
            return Sample::of_workers(&mut search.workers);
        }

        // The depths of these are not kept, and seldom read.
        let depth = search.counts.depth;
        let states = search.sample(1, SPREAD).unwrap_or_default();
        let spread = states.into_iter().map(|state| Visit { state, depth }).collect();
        Sample::with_spread(&mut search.workers, spread)
    }

    /// Joins what the workers have noted with `spread`, which has the deepest state first.
    fn with_spread(workers: &mut Workers<Worker>, spread: Vec<Visit>) -> Sample {
        let mut sample = Sample::default();
        for worker in workers.all() {
            sample.suspects.append(&mut worker.noted.suspects);
            sample.others.append(&mut worker.noted.first_moves);
        }

        sample.others.sort_by_key(|visit| Reverse(visit.depth));

        // In this order, any first few lie evenly apart.
        let mut spread: Vec<_> = spread.into_iter().enumerate().collect();
        spread.sort_by_key(|(number, _)| number.reverse_bits());

        // The deepest state leads, then come those in which actions first moved, and then the rest.
        let mut spread = spread.into_iter().map(|(_, visit)| visit);
        sample.others.splice(..0, spread.next());
        sample.others.extend(spread);

        for visits in [&mut sample.suspects, &mut sample.others] {
            let mut seen = FxHashSet::default();
            visits.retain(|visit| seen.insert(visit.state.clone()));
        }
        sample
    }
}

/// Gives the values of the variables in each state, with its depth, as they are asked for.
pub(super) fn decoded<'a>(
    visits: &'a [Visit],
    model: &Model,
) -> impl Iterator<Item = (Vec<Value>, usize)> + use<'a> {
    let mut machine = model.compiler().machine();
    visits
        .iter()
        .filter(|visit| visit.depth > 0)
        .map(move |visit| (machine.decode(&visit.state), visit.depth))
}
