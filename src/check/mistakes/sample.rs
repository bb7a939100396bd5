//! Which states are evaluated again, strictly.

use crate::model::{Model, Visit, Worker};
use crate::search::Crew;
use crate::search::breadth_first::Search;
use crate::value::Value;

/// About how many states are taken from all over a search.
const SPREAD: u64 = 256;

/// Stored states, as the model has them.
#[derive(Default)]
pub struct Sample {
    /// Those in which an EXCEPT has missed its domain, or seemed to.
    pub(super) suspects: Vec<Visit>,
    /// The work may run out at any point, so the most telling come first.
    pub(super) others: Vec<Visit>,
}

impl Sample {
    /// What the workers have noted: the suspects, and a state for each action in which it takes a step.
    pub fn of_workers(crew: &mut Crew<Worker>) -> Sample {
        let mut sample = Sample::default();
        for worker in crew.all() {
            sample.suspects.append(&mut worker.suspects);
            sample.others.append(&mut worker.first_moves);
        }
        for visits in [&mut sample.suspects, &mut sample.others] {
            visits.sort_by_key(|visit| std::cmp::Reverse(visit.depth));
            visits.dedup();
        }
        sample
    }

    /// The same, between the last state of a search and some from all over it.
    pub fn of_search(search: &mut Search<Model>, model: &Model) -> Sample {
        let mut sample = Sample::of_workers(&mut search.crew);
        // Under a view, what the search keeps are not states.
        let spread = if model.has_view() { Vec::new() } else { search.sample(1, SPREAD).unwrap_or_default() };

        // The depths of these are not kept, and seldom read.
        let depth = search.counts.depth;
        let mut spread: Vec<_> = spread.into_iter().map(|state| Visit { state, depth }).enumerate().collect();
        // In this order, any first few lie evenly apart.
        spread.sort_by_key(|(number, _)| number.reverse_bits());
        let mut spread = spread.into_iter().map(|(_, visit)| visit);
        sample.others.splice(..0, spread.next());
        sample.others.extend(spread);
        sample
    }
}

/// Gives the values of the variables in each state, with its depth, as they are asked for.
pub(super) fn decoded<'a>(visits: &'a [Visit], model: &Model) -> impl Iterator<Item = (Vec<Value>, usize)> + use<'a> {
    let mut machine = model.compiler().machine();
    visits.iter().map(move |visit| (machine.decode(&visit.state), visit.depth))
}
