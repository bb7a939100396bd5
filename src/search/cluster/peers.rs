//! One process's part in the batches of a shared search.

use rayon::prelude::*;

use super::link::Link;
use super::messages::{Candidates, Outcome, Rank};
use super::trace::trace_failure;
use crate::search::bit_list::BitList;
use crate::search::breadth_first::{OwnStates, Peers, Search, SearchResult};
use crate::search::chunk::{Chunk, Source};
use crate::search::lineage::Parent;
use crate::search::model::Portable;
use crate::search::states::nth_row;

/// How many of a checkpoint's keys are looked at to tell whose it is.
const OWNERSHIP_SAMPLE: u64 = 1024;

/// The [`Peers`] of a search that several processes share.
pub struct Cluster<'a, M: Portable> {
    link: &'a Link,
    /// For each state of the search, whether this process owns it.
    pub owned: BitList,
    /// One for each process.
    streams: Vec<Stream<M>>,
    /// How many states a batch has for each process: the least that any would like.
    batch_size: usize,
    /// The parent before the batch's first. Parents are sent as distances from it.
    base: Parent,
    /// The rank of each candidate that this process owns in the batch.
    ranks: Vec<Rank>,
    /// The failure that this process met in expanding its states of the batch.
    failed_expansion: Option<Rank>,
    /// How many states it generated then.
    generated: u64,
}

/// The candidates that go to one other process, and those that come from it.
struct Stream<M: Portable> {
    packer: M::Packer,
    unpacker: M::Unpacker,
}

/// A candidate that has come to its owner.
struct Arrival {
    rank: Rank,
    /// The list of candidates that has it, and its place there.
    list: u32,
    index: u32,
}

/// A state that its owner found new.
struct NewState {
    rank: Rank,
    is_own: bool,
}

impl<M: Portable> Peers<M> for Cluster<'_, M> {
    fn take_batch(&mut self, search: &mut Search<M>) -> OwnStates {
        let numbers = search.take_from_level(self.batch_size * self.link.processes());
        self.base = numbers.start;

        let first = self.owned.ones_before(numbers.start);
        let own = numbers.filter(|&number| self.owned.get(number));
        OwnStates {
            first,
            parents: own.map(|number| number + 1).collect(),
        }
    }

    fn exchange_candidates(&mut self, search: &mut Search<M>) -> SearchResult<M::Failure> {
        // The batch is about to be filled anew, so what else it says is noted first.
        let chunks = search.batch.chunks();
        self.generated = chunks.iter().map(|chunk| chunk.candidates.generated).sum();
        let mut findings = chunks.iter().flat_map(|chunk| &chunk.findings);
        self.failed_expansion = findings.find_map(|finding| match finding.source {
            Source::Expanding(parent) => Some(Rank::of_failed_expansion(parent)),
            Source::Checking(_) => None,
        });

        let mut lists = self.group_by_owner(search);
        if search.counts.covered == 0 {
            // Every process makes all the initial states.
            lists = vec![lists.swap_remove(self.link.process())];
        } else {
            self.send_to_owners(search, &mut lists)?;
        }

        self.ranks = fill_in_order(search, &lists);
        Ok(())
    }

    fn record_batch(&mut self, search: &mut Search<M>) -> SearchResult<M::Failure> {
        let outcomes = self.link.share(&self.own_outcome(search))?;

        // One process would have stopped at the first failure.
        let failure = outcomes.iter().filter_map(|outcome| outcome.failure).min();
        let mut new_states = self.merge_new_states(&outcomes, search.level.start)?;
        if let Some(failure) = failure {
            new_states.retain(|state| state.rank <= failure);
        }

        // Only the first process reports a trace, so only it needs the parents.
        for state in &new_states {
            self.owned.push(state.is_own);
            if self.link.process() == 0 {
                search.lineage.push(state.rank.parent);
            }
        }

        let generated = outcomes.iter().map(|outcome| outcome.generated);
        search.add_to_counts(new_states.len(), generated.fold(0, u64::saturating_add));
        let batch_sizes = outcomes.iter().map(|outcome| outcome.batch_size);
        self.batch_size = batch_sizes.min().unwrap_or(1).max(1);

        match failure {
            Some(rank) => Err(trace_failure(search, self.link, &self.owned, rank)?),
            None => Ok(()),
        }
    }
}

impl<'a, M: Portable> Cluster<'a, M> {
    /// `owned` comes from the checkpoint that the search goes on from, or has no bits.
    pub fn new(link: &'a Link, owned: BitList) -> Self {
        let stream = |_| Stream {
            packer: Default::default(),
            unpacker: Default::default(),
        };
        Cluster {
            link,
            owned,
            streams: (0..link.processes()).map(stream).collect(),
            batch_size: 64,
            base: 0,
            ranks: Vec::new(),
            failed_expansion: None,
            generated: 0,
        }
    }

    /// Whether a sample of the keys that a checkpoint gave this process are its own.
    pub fn owns_its_states(&self, search: &Search<M>) -> SearchResult<M::Failure, bool> {
        let keys = search.sample(1, OWNERSHIP_SAMPLE)?;
        let worker = &mut *search.workers.current();
        let processes = self.link.processes();
        let is_own = |key: &Vec<u64>| {
            owner(search.model.home(worker, key), processes) == self.link.process()
        };
        Ok(keys.iter().all(is_own))
    }

    /// The batch's candidates, in a list for each owner.
    fn group_by_owner(&self, search: &Search<M>) -> Vec<Candidates> {
        let chunks = search.batch.chunks();
        let processes = self.link.processes();
        let owners: Vec<Vec<u16>> =
            chunks.par_iter().map(|chunk| owners_of(search, chunk, processes)).collect();

        let mut lists: Vec<Candidates> = (0..processes).map(|_| Candidates::default()).collect();
        // The initial states have one parent, and may span chunks.
        let mut last: Option<Rank> = None;
        for (chunk, owners) in chunks.iter().zip(owners) {
            let mut start = 0;
            for &(parent, end) in &chunk.parents {
                for (at, &owner) in (start..).zip(&owners[start..end]) {
                    let index = match last {
                        Some(last) if last.parent == parent => last.index + 1,
                        _ => 0,
                    };
                    let rank = Rank { parent, index };
                    last = Some(rank);

                    let (state, key) = chunk.candidates.row(at).split_at(chunk.candidates.width);
                    let list = &mut lists[usize::from(owner)];
                    list.steps.push((rank, chunk.candidates.steps[at]));
                    list.states.extend(state.iter().copied());
                    list.keys.extend(key.iter().copied());
                }
                start = end;
            }
        }
        lists
    }

    /// Sends each other process its list, and puts the list that it sends in that place.
    fn send_to_owners(
        &mut self,
        search: &Search<M>,
        lists: &mut [Candidates],
    ) -> Result<(), String> {
        let link = self.link;
        let base = self.base;

        let outgoing = self.streams.par_iter_mut().zip(&*lists).enumerate();
        let messages = outgoing.map(|(to, (stream, list))| {
            if to == link.process() {
                return Ok(Vec::new());
            }
            list.pack(search.model, &mut search.workers.current(), &mut stream.packer, base)
        });
        let replies = link.exchange(messages.collect::<Result<_, String>>()?)?;

        let incoming = self.streams.par_iter_mut().zip(lists).zip(replies).enumerate();
        incoming.try_for_each(|(from, ((stream, list), bytes))| {
            if from != link.process() {
                let worker = &mut *search.workers.current();
                *list =
                    Candidates::unpack(&bytes, search.model, worker, &mut stream.unpacker, base)
                        .map_err(|why| link.malformed(from, &why))?;
            }
            Ok(())
        })
    }

    /// What this process tells the others, once it has checked its new states.
    fn own_outcome(&self, search: &Search<M>) -> Outcome {
        let mut new_states = Vec::new();
        let mut failure = self.failed_expansion;
        let mut last_parent = self.base;
        let mut start = 0;
        for chunk in search.batch.chunks() {
            let ranks = &self.ranks[start..];
            start += chunk.candidates.len();
            for &at in &chunk.new_states {
                new_states.push(ranks[at as usize].relative_to(&mut last_parent));
            }

            // The state whose check failed is the last new one that its chunk keeps.
            if !chunk.findings.is_empty()
                && let Some(&at) = chunk.new_states.last()
            {
                let rank = ranks[at as usize];
                failure = Some(failure.map_or(rank, |other| other.min(rank)));
            }
        }

        Outcome {
            new_states,
            generated: self.generated,
            failure,
            batch_size: search.batch_size,
        }
    }

    /// The new states of all processes, by rank. `last_parent` is that of the batch.
    fn merge_new_states(
        &self,
        outcomes: &[Outcome],
        last_parent: Parent,
    ) -> Result<Vec<NewState>, String> {
        let mut new_states = Vec::new();
        for (from, outcome) in outcomes.iter().enumerate() {
            let is_own = from == self.link.process();
            let mut parent = self.base;
            for relative in &outcome.new_states {
                new_states.push(NewState { rank: relative.after(&mut parent), is_own });
            }

            let fails_beyond = outcome.failure.is_some_and(|rank| rank.parent > last_parent);
            if parent > last_parent || fails_beyond {
                return Err(self.link.malformed(from, "it names a state that is not in the batch"));
            }
        }

        new_states.sort_by_key(|state| state.rank);
        Ok(new_states)
    }
}

/// Fills the batch with the candidates of some lists, by rank, and gives their ranks.
fn fill_in_order<M: Portable>(search: &mut Search<M>, lists: &[Candidates]) -> Vec<Rank> {
    let mut arrivals = Vec::new();
    for (list, candidates) in (0..).zip(lists) {
        let steps = (0..).zip(&candidates.steps);
        arrivals.extend(steps.map(|(index, &(rank, _))| Arrival { rank, list, index }));
    }
    // A parent's successors are all in one list, and in order, so a stable sort merges the lists.
    arrivals.sort_by_key(|arrival| arrival.rank.parent);

    let shape = search.model.states();
    let key_width = shape.key_width.unwrap_or(0);
    search.batch.fill(arrivals.len(), |indices, chunk| {
        for arrival in &arrivals[indices] {
            let list = &lists[arrival.list as usize];
            let at = arrival.index as usize;
            let (rank, step) = list.steps[at];
            let state = nth_row(&list.states, shape.width, at);
            chunk.push(rank.parent, state, nth_row(&list.keys, key_width, at), step);
        }
        chunk.sort_into_shards();
    });

    arrivals.into_iter().map(|arrival| arrival.rank).collect()
}

/// The owner of each candidate of a chunk.
fn owners_of<M: Portable>(
    search: &Search<M>,
    chunk: &Chunk<M::Failure>,
    processes: usize,
) -> Vec<u16> {
    let worker = &mut *search.workers.current();
    let keys = (0..chunk.candidates.len()).map(|at| chunk.candidates.key(at));
    keys.map(|key| owner(search.model.home(worker, key), processes) as u16)
        .collect()
}

/// The process that owns a state, given its [`Portable::home`].
fn owner(hash: u64, processes: usize) -> usize {
    ((u128::from(hash) * processes as u128) >> 64) as usize
}
