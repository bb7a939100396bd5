//! Which variables are to blame when a search does not end.

use rustc_hash::FxHashSet;

use crate::model::Model;
use crate::search::breadth_first::Search;
use crate::value::{Scratch, Value};

const SAMPLE: u64 = 512;

/// The variable whose values have been ever larger and ever new: in the first 64th of the states,
/// the first eighth, and all. Of several, the one that has grown most.
pub(super) fn culprit(search: &Search<Model>, model: &Model) -> Option<usize> {
    if model.has_view() || search.counts.distinct < 256 {
        return None;
    }

    let mut machine = model.compiler().machine();
    let mark = Scratch::mark();
    let samples = [64, 8, 1].map(|share| {
        let keys = search.sample(share, SAMPLE).unwrap_or_default();
        keys.iter().map(|key| machine.decode(key)).collect::<Vec<_>>()
    });
    mark.release();
    let growth = |variable: usize| {
        let values = |sample: usize| samples[sample].iter().map(move |state| state[variable]);
        let [early, middle, late] =
            [0, 1, 2].map(|sample| values(sample).map(size).max().unwrap_or(0));
        let kinds = values(2).collect::<FxHashSet<_>>().len();
        (early < middle && middle < late).then_some((
            late - middle,
            kinds,
            std::cmp::Reverse(variable),
        ))
    };
    Some((0..model.layout.variables()).filter_map(growth).max()?.2.0)
}

/// A search whose long queue is draining will probably end, however its values have grown.
pub(super) fn ebbs(queue: u64, longest: u64) -> bool {
    longest > SAMPLE && queue < longest / 4 * 3
}

/// Grows with the number of parts, the length of strings and the magnitude of integers.
fn size(value: Value) -> u64 {
    let own = value
        .as_small()
        .map_or_else(|| value.text().map_or(0, str::len) as u64, i64::unsigned_abs);

    // Shared parts could make the walk far longer than the value is in memory.
    let mut total = own + 1;
    let mut pending = value.items().to_vec();
    let mut steps = 0;
    while let Some(part) = pending.pop().filter(|_| steps < 1 << 12) {
        steps += 1;
        total = total.saturating_add(1 + part.as_small().map_or(0, i64::unsigned_abs));
        pending.extend(part.items());
    }
    total.saturating_add(pending.len() as u64)
}

#[test]
fn only_a_long_queue_that_has_shrunk_ebbs() {
    let cases = [(40_000, 900_000), (880_000, 900_000), (1, 3)];
    assert_eq!(cases.map(|(queue, longest)| ebbs(queue, longest)), [true, false, false]);
}
