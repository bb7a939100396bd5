//! Which variables are to blame when a search does not end.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use crate::model::Model;
use crate::search::breadth_first::Search;
use crate::value::{Scratch, Value};

/// About how many states are in each sample.
const SAMPLE: u64 = 512;
/// A search with fewer states shows no trend.
const MIN_STATES: u64 = 256;
/// How many parts of a value are looked into. Shared parts could make a full walk far longer than
/// the value is in memory.
const MAX_PARTS: usize = 1 << 12;

/// The variable that seems to grow without bound: its largest value is ever larger in the first
/// 64th of the states, the first eighth, and all. Of several, the one that has grown most.
pub(super) fn unbounded_variable(search: &Search<Model>, model: &Model) -> Option<usize> {
    if model.has_view() || search.counts.distinct < MIN_STATES {
        return None;
    }

    let mut machine = model.compiler().machine();
    let mark = Scratch::mark();
    let [early, middle, late] = [64, 8, 1].map(|share| {
        let keys = search.sample(share, SAMPLE).unwrap_or_default();
        keys.iter().map(|key| machine.decode(key)).collect::<Vec<_>>()
    });
    mark.release();

    let mut growing = Vec::new();
    for variable in 0..model.layout.variables() {
        let [early_size, middle_size, late_size] = [&early, &middle, &late]
            .map(|states| states.iter().map(|state| size(state[variable])).max().unwrap_or(0));
        if early_size < middle_size && middle_size < late_size {
            // A tie goes to the variable with more distinct values, and then to the first.
            let values: FxHashSet<Value> = late.iter().map(|state| state[variable]).collect();
            growing.push((late_size - middle_size, values.len(), Reverse(variable)));
        }
    }

    let (_, _, Reverse(variable)) = growing.into_iter().max()?;
    Some(variable)
}

/// Whether a long queue is draining, in which case the search will probably end, however its values
/// have grown. `longest` is the most that the queue has held.
pub(super) fn is_draining(queue: u64, longest: u64) -> bool {
    longest > SAMPLE && queue < longest / 4 * 3
}

/// A measure that grows with the number of parts, the length of a string and the magnitude of
/// integers.
fn size(value: Value) -> u64 {
    let own = match value.as_small() {
        Some(integer) => integer.unsigned_abs(),
        None => value.text().map_or(0, str::len) as u64,
    };

    let mut total = own + 1;
    let mut pending = value.items().to_vec();
    let mut visited = 0;
    while let Some(part) = pending.pop()
        && visited < MAX_PARTS
    {
        visited += 1;
        total = total.saturating_add(1 + part.as_small().map_or(0, i64::unsigned_abs));
        pending.extend(part.items());
    }
    total.saturating_add(pending.len() as u64)
}

#[test]
fn only_a_long_queue_that_has_shrunk_ebbs() {
    let cases = [(40_000, 900_000), (880_000, 900_000), (1, 3)];
    assert_eq!(cases.map(|(queue, longest)| is_draining(queue, longest)), [true, false, false]);
}
