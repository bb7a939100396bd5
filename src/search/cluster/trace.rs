//! The trace of a failure in a shared search, whose states are spread over the processes.

use super::link::Link;
use super::messages::Rank;
use crate::search::bit_list::BitList;
use crate::search::breadth_first::{Search, SearchResult};
use crate::search::model::{Part, Portable, Stop};
use crate::search::outcome::End;
use crate::search::states::{Step, nth_row};

/// Gathers the states that lead to the failure with this rank at the first process, which has the
/// failure happen again. For the others the search is just stopped.
pub(super) fn trace_failure<M: Portable>(
    search: &Search<M>,
    link: &Link,
    owned: &BitList,
    rank: Rank,
) -> SearchResult<M::Failure, End<M::Failure>> {
    // A state whose check failed is the last to have been counted.
    let last = if rank.is_failed_expansion() {
        rank.parent
    } else {
        search.counts.distinct
    };
    // Only the first process has the parents.
    let path = if link.process() == 0 {
        search.lineage.path(last)
    } else {
        Vec::new()
    };
    let path = link.share(&path)?.swap_remove(0);

    let keys = gather_keys(search, link, owned, &path)?;
    if link.process() > 0 {
        return Ok(End::Stopped);
    }

    let mut states = search.replay(keys);
    let Some(stop) = fail_again(search, &states, rank) else {
        let message = "another process met a failure that does not happen again on this one";
        return Err(End::Broken(message.to_owned()));
    };
    states.extend(stop.next);
    Ok(End::Failed(stop.failure, states))
}

/// The keys of the states with these numbers, each from its owner, up to one that no process sent.
fn gather_keys<M: Portable>(
    search: &Search<M>,
    link: &Link,
    owned: &BitList,
    path: &[u64],
) -> SearchResult<M::Failure, Vec<Vec<u64>>> {
    let model = search.model;
    let worker = &mut *search.workers.current();

    // Each process sends the places in the path of its own states, and their keys.
    let places: Vec<usize> = (0..path.len()).filter(|&place| owned.get(path[place])).collect();
    let mut words = Vec::new();
    for &place in &places {
        words.extend(search.state_list.key(owned.ones_before(path[place]))?);
    }
    let packed = model.pack(worker, &mut Default::default(), Part::Key, places.len(), &words)?;
    let replies = link.share(&(places, packed))?;

    let mut keys = vec![None; path.len()];
    for (from, (places, packed)) in replies.into_iter().enumerate() {
        let unpacked = model.unpack(worker, &mut Default::default(), Part::Key, &packed);
        let (count, words) = unpacked.map_err(|why| link.malformed(from, &why))?;
        for (at, place) in places.into_iter().take(count).enumerate() {
            if let Some(key) = keys.get_mut(place) {
                *key = Some(nth_row(&words, search.state_list.keys.width, at).to_vec());
            }
        }
    }
    Ok(keys.into_iter().map_while(|key| key).collect())
}

/// Does to the last of these states what failed with this rank.
fn fail_again<M: Portable>(
    search: &Search<M>,
    states: &[Vec<u64>],
    rank: Rank,
) -> Option<Stop<M::Failure>> {
    let model = search.model;
    let worker = &mut *search.workers.current();
    let depth = states.len();

    match states.last() {
        None => model.initial(worker, &mut model.states()).err(),
        Some(state) if rank.is_failed_expansion() => {
            model.expand(worker, state, depth, &mut model.states()).err()
        }
        Some(state) => {
            let failure = model.check(worker, state, depth, Step::default()).err()?;
            Some(Stop { failure, next: None })
        }
    }
}
