//! Breadth-first search, in the order of a single thread however many there are.
//!
//! A level is taken in batches, and a batch in three phases with no lock inside any: threads expand
//! chunks of it, then each shard of the seen set takes its candidates in their order, then threads
//! check the states that were new. States are numbered as they are found, so a level, and the
//! queue, is a range of numbers.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::batch::Batch;
use super::chunk::{Finding, Source};
use super::graph::{Edge, Graph};
use super::lineage::{Lineage, NO_PARENT, Parent};
use super::model::Model;
use super::outcome::{Counts, End};
use super::seen::{self, Seen};
use super::spill::Spill;
use super::state_list::StateList;
use super::states::nth_row;
use super::workers::Workers;

/// The most states that a batch expands for each thread. The candidates of a larger batch fall out
/// of the processor's cache between phases.
const MAX_BATCH: usize = 2048;
/// A batch should be long beside the waits in it, and short beside a person's patience.
const BATCH_TIME: Range<Duration> = Duration::from_millis(4)..Duration::from_millis(100);
/// How many states that are made already go in one batch.
pub(super) const READY_BATCH: usize = 1 << 13;
/// How many of the failures that a search goes past get a trace.
const MAX_SET_ASIDE: usize = 101;

/// The result of a part of a search: `Ok` while the search goes on, and `Err` when it is over.
pub type SearchResult<F, T = ()> = Result<T, End<F>>;

/// A breadth-first search of a model, with all that it has found so far.
pub struct Search<'a, M: Model> {
    pub(super) model: &'a M,
    /// The model's worker for each thread.
    pub workers: Workers<M::Worker>,
    pub counts: Counts,
    /// Every step from the states that have been expanded, if the search keeps them.
    pub graph: Option<Graph>,
    /// The first of the failures that the search went past, each with the states that lead to it.
    pub set_aside: Vec<(M::Failure, Vec<Vec<u64>>)>,
    /// How many failures the search went past in all.
    pub failures: u64,
    /// The states of the level `counts.covered` that are still to be expanded.
    pub(super) level: Range<u64>,
    /// The states that this process owns: all of them, if it is alone.
    pub(super) state_list: StateList,
    pub(super) lineage: Lineage,
    /// Finds the states of `state_list` or, once that is on disk, those that wait to be compared
    /// with it.
    pub(super) seen: Seen,
    /// Present once the states are on disk.
    pub(super) spill: Option<Spill>,
    pub(super) batch: Batch<M::Failure>,
    /// How many states this process would like to expand at once.
    pub(super) batch_size: usize,
}

/// The processes that share a search. Each owns some of the states, but all agree on their numbers.
pub trait Peers<M: Model> {
    /// Whether there is only this process, so that every candidate stays where it was made.
    const IS_ALONE: bool = false;

    /// Takes the next states off the level, and gives this process's part of them.
    fn take_batch(&mut self, search: &mut Search<M>) -> OwnStates;

    /// Leaves in the batch, sorted into shards, the candidates that this process owns.
    fn exchange_candidates(&mut self, search: &mut Search<M>) -> SearchResult<M::Failure>;

    /// Counts the batch's new states, records their parents, and acts on its findings.
    fn record_batch(&mut self, search: &mut Search<M>) -> SearchResult<M::Failure>;
}

/// The states of a batch that one process is to expand.
pub struct OwnStates {
    /// Where they start in its list of states.
    pub(super) first: u64,
    /// Each of them, as the parent of its successors.
    pub(super) parents: Vec<Parent>,
}

/// The [`Peers`] of a search that has one process.
pub struct Alone;

impl<M: Model> Peers<M> for Alone {
    const IS_ALONE: bool = true;

    fn take_batch(&mut self, search: &mut Search<M>) -> OwnStates {
        let numbers = search.take_from_level(search.batch_size);
        OwnStates {
            first: numbers.start,
            parents: numbers.map(|number| number + 1).collect(),
        }
    }

    fn exchange_candidates(&mut self, _: &mut Search<M>) -> SearchResult<M::Failure> {
        Ok(())
    }

    fn record_batch(&mut self, search: &mut Search<M>) -> SearchResult<M::Failure> {
        search.record_batch()
    }
}

impl<'a, M: Model> Search<'a, M> {
    /// A search that has not started. It will use the threads of the current pool.
    pub fn new(model: &'a M, keep_graph: bool) -> Self {
        let shards = (4 * rayon::current_num_threads()).next_power_of_two().clamp(8, 1024);
        let batch = Batch::new(&model.states(), shards);
        Search {
            model,
            workers: Workers::new(|| model.worker()),
            counts: Counts::default(),
            graph: keep_graph.then(Graph::default),
            set_aside: Vec::new(),
            failures: 0,
            level: 0..0,
            state_list: StateList::new(&model.states()),
            lineage: Lineage::default(),
            seen: Seen::new(shards),
            spill: None,
            batch_size: 8 * batch.max_chunks(),
            batch,
        }
    }

    /// Searches from the start, or from where a checkpoint left off. `pause` is called between
    /// batches, and may end the search.
    pub fn run<P: Peers<M>>(
        &mut self,
        peers: &mut P,
        pause: impl FnMut(&mut Self, &P) -> SearchResult<M::Failure>,
    ) -> End<M::Failure> {
        match self.search_levels(peers, pause) {
            Ok(()) => End::Finished,
            Err(end) => end,
        }
    }

    /// Frees the seen set, which only a search that goes on needs.
    pub fn drop_table(&mut self) {
        self.seen.reset();
    }

    fn search_levels<P: Peers<M>>(
        &mut self,
        peers: &mut P,
        mut pause: impl FnMut(&mut Self, &P) -> SearchResult<M::Failure>,
    ) -> SearchResult<M::Failure> {
        let is_resumed = self.counts.covered > 0;
        if !is_resumed {
            self.add_initial_states(peers)?;
        }

        let mut buffer = Vec::new();
        loop {
            if self.level.is_empty() {
                self.start_next_level()?;
            }
            self.counts.queue = self.counts.distinct - self.level.start;
            if self.level.is_empty() {
                return Ok(());
            }

            pause(self, peers)?;
            if self.is_out_of_numbers() {
                return Err(End::Full);
            }

            let started = Instant::now();
            let expanded = self.expand_batch(peers, &mut buffer)?;
            self.admit_candidates(peers)?;
            self.tune_batch_size(expanded, started.elapsed());
        }
    }

    fn add_initial_states<P: Peers<M>>(&mut self, peers: &mut P) -> SearchResult<M::Failure> {
        let mut initial = self.model.states();
        let mut stop = self.model.initial(&mut self.workers.current(), &mut initial).err();
        let mut set_aside = self.model.set_aside(&mut self.workers.current());
        self.counts.generated = initial.generated;

        // There is a batch even with no states, since there may be a failure.
        for first in (0..initial.len().max(1)).step_by(READY_BATCH) {
            let count = READY_BATCH.min(initial.len() - first);
            self.batch.fill(count, |indices, chunk| {
                for at in indices {
                    chunk.push(NO_PARENT, initial.row(first + at), &[], initial.steps[first + at]);
                }
                chunk.sort_into_shards();
            });

            // The failures in making the states come after all that were made.
            let is_last_batch = first + READY_BATCH >= initial.len();
            if is_last_batch && let Some(last) = self.batch.chunks_mut().last_mut() {
                let set_aside = std::mem::take(&mut set_aside);
                let end = last.candidates.len();
                last.add_findings(set_aside, stop.take(), Source::Expanding(NO_PARENT), end);
            }

            self.admit_candidates(peers)?;
        }

        if let Some(graph) = &mut self.graph {
            graph.initial = self.counts.distinct as usize;
        }
        Ok(())
    }

    /// Makes a level of all the states that are not yet expanded. There may be none.
    fn start_next_level(&mut self) -> SearchResult<M::Failure> {
        self.settle()?;
        self.level.end = self.counts.distinct;
        if !self.level.is_empty() {
            self.counts.covered += 1;
        }
        Ok(())
    }

    /// Whether there are too many states for the 32 bits that the seen set and the graph have for a
    /// number. On disk, the seen set numbers only the states that wait.
    fn is_out_of_numbers(&self) -> bool {
        self.state_list.len() > seen::CAPACITY && (self.spill.is_none() || self.graph.is_some())
    }

    /// Takes up to `most` states off the level, and gives their numbers.
    pub(super) fn take_from_level(&mut self, most: usize) -> Range<u64> {
        let numbers = self.level.start..self.level.end.min(self.level.start + most as u64);
        self.level.start = numbers.end;
        numbers
    }

    /// The first phase: fills the batch with the successors of the next states of the level.
    /// Returns how many of those this process took.
    fn expand_batch<P: Peers<M>>(
        &mut self,
        peers: &mut P,
        buffer: &mut Vec<u64>,
    ) -> SearchResult<M::Failure, usize> {
        let OwnStates { first, parents } = peers.take_batch(self);
        self.state_list.read_states(first..first + parents.len() as u64, buffer)?;
        self.state_list.forget_states(first);

        let words = &buffer[..];
        let width = self.model.states().width;
        let depth = self.counts.covered;
        self.batch.fill(parents.len(), |indices, chunk| {
            let states = indices.map(|at| (parents[at], nth_row(words, width, at)));
            chunk.expand(self.model, &self.workers, states, depth);
            if P::IS_ALONE {
                chunk.sort_into_shards();
            }
        });
        Ok(parents.len())
    }

    /// The second and third phases: finds the candidates that are new, and checks and stores them.
    fn admit_candidates<P: Peers<M>>(&mut self, peers: &mut P) -> SearchResult<M::Failure> {
        peers.exchange_candidates(self)?;

        // On disk, a candidate is compared only with the others that wait, and is checked later.
        let is_in_memory = self.spill.is_none();
        let state_list = match &mut self.spill {
            Some(spill) => &mut spill.waiting,
            None => &mut self.state_list,
        };

        let depth = self.counts.covered + 1;
        self.seen.look_up(self.batch.chunks(), &state_list.keys);
        self.batch.for_each_chunk(|number, chunk| {
            chunk.collect_lookups(&self.seen, number);
            if is_in_memory {
                chunk.check(self.model, &self.workers, depth);
            }
        });

        // Number the new states in the order of their chunks.
        let mut next_number = state_list.len();
        for chunk in self.batch.chunks_mut() {
            chunk.first_number = next_number;
            next_number += chunk.new_states.len() as u64;
        }
        self.seen.assign_numbers(self.batch.chunks());

        // No step leads to the initial states.
        if depth > 1
            && let Some(graph) = &mut self.graph
        {
            add_edges(graph, &self.seen, &self.batch);
        }

        self.batch.truncate_at_failure();
        state_list.push_new_states(self.batch.chunks());
        if is_in_memory {
            peers.record_batch(self)
        } else {
            self.defer_batch()
        }
    }

    /// Moves the size of a batch towards one that takes [`BATCH_TIME`].
    fn tune_batch_size(&mut self, expanded: usize, time: Duration) {
        // A batch that the end of its level cut short is no reason to grow.
        let was_mostly_full = 2 * expanded > self.batch_size;
        if time < BATCH_TIME.start && was_mostly_full {
            self.batch_size = (MAX_BATCH * rayon::current_num_threads()).min(2 * self.batch_size);
        } else if time > BATCH_TIME.end {
            self.batch_size = self.batch.max_chunks().max(expanded / 2);
        }
    }

    /// [`Peers::record_batch`] for a process that is alone.
    pub(super) fn record_batch(&mut self) -> SearchResult<M::Failure> {
        for at in 0..self.batch.chunks().len() {
            let chunk = &mut self.batch.chunks_mut()[at];
            for (_, parent) in chunk.new_with_parents() {
                self.lineage.push(parent);
            }

            let first_number = self.counts.distinct;
            let distinct = chunk.new_states.len();
            let generated = chunk.candidates.generated;
            let findings = std::mem::take(&mut chunk.findings);
            self.add_to_counts(distinct, generated);
            self.act_on(findings, first_number)?;
        }
        Ok(())
    }

    /// Counts states of the next level.
    pub(super) fn add_to_counts(&mut self, distinct: usize, generated: u64) {
        self.counts.generated += generated;
        self.counts.distinct += distinct as u64;
        if distinct > 0 {
            self.counts.depth = self.counts.covered + 1;
        }
    }

    /// Gives each finding its trace, and sets it aside or ends the search with it. `first_number`
    /// is that of the first new state of the chunk that they came from.
    pub(super) fn act_on(
        &mut self,
        findings: Vec<Finding<M::Failure>>,
        first_number: u64,
    ) -> SearchResult<M::Failure> {
        for finding in findings {
            if !finding.is_final {
                self.failures += 1;
                if self.set_aside.len() == MAX_SET_ASIDE {
                    continue;
                }
            }

            let last: Parent = match finding.source {
                Source::Expanding(parent) => parent,
                Source::Checking(place) => first_number + place as u64 + 1,
            };
            let mut states = self.behaviour(&self.lineage.path(last))?;
            states.extend(finding.stop.next);

            if finding.is_final {
                return Err(End::Failed(finding.stop.failure, states));
            }
            self.set_aside.push((finding.stop.failure, states));
        }
        Ok(())
    }
}

/// Adds to the graph a node for each state that the batch expanded, with an edge to each of its
/// candidates.
fn add_edges<F: Send + Sync>(graph: &mut Graph, seen: &Seen, batch: &Batch<F>) {
    for chunk in batch.chunks() {
        let mut new_states = chunk.new_states.iter().peekable();
        let edges = (0..).zip(&chunk.candidates.steps).map(|(at, step)| {
            let target = if new_states.next_if_eq(&&at).is_some() {
                chunk.number(at)
            } else if chunk.ends_search() {
                // Beyond a failure, lookups mean nothing, and neither does the graph.
                0
            } else {
                let shard = chunk.shard_of[at as usize].into();
                seen.resolve(shard, chunk.lookups[at as usize], batch.chunks())
            };
            Edge { target, label: step.label }
        });
        graph.append(chunk.parents.iter().map(|&(_, end)| end), edges);
    }
}
