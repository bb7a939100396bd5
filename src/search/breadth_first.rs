//! Breadth-first search, in the order of a single thread however many there are.
//!
//! A level is taken in batches, and a batch in three phases with no lock inside any: threads expand
//! chunks of it, then each shard of the seen set takes its candidates in their order, then threads
//! check the states that were new. States are numbered as they are found, so a level, and the
//! queue, is a range of numbers.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::batch::{Batch, Whose};
use super::graph::{Edge, Graph};
use super::marks::{Lineage, Parent};
use super::seen::{self, Seen};
use super::spill::Spill;
use super::state_list::StateList;
use super::{Counts, End, Model, States, Workers};

/// For each thread. The candidates of a larger batch fall out of the processor's cache between
/// phases.
const MAX_BATCH: usize = 2048;
/// A batch should be long beside the waits in it, and short beside a person's patience.
const BATCH_TIME: Range<Duration> = Duration::from_millis(4)..Duration::from_millis(100);
/// How many states that are made already go in one batch.
pub(super) const READY_BATCH: usize = 1 << 13;
/// How many of the failures that a search goes past get a trace.
const MAX_SET_ASIDE: usize = 101;

/// `Err` when the search is over.
pub type Going<F, T = ()> = Result<T, End<F>>;

pub struct Search<'a, M: Model> {
    pub(super) model: &'a M,
    pub crew: Workers<M::Worker>,
    pub counts: Counts,
    /// When present, gets every step.
    pub graph: Option<Graph>,
    /// The first of the failures that the model set aside, each with the states that lead to it,
    /// and how many in all.
    pub set_aside: Vec<(M::Failure, Vec<Vec<u64>>)>,
    pub failures: u64,
    /// The states of the level `counts.covered` that are still to be expanded.
    pub(super) level: Range<u64>,
    pub(super) ledger: StateList,
    pub(super) lineage: Lineage,
    /// Finds the states of the ledger or, once that is on disk, those that wait to be compared with
    /// it.
    pub(super) seen: Seen,
    pub(super) spill: Option<Spill>,
    pub(super) batch: Batch<M::Failure>,
    /// How many states this process would like to expand at once.
    pub(super) size: usize,
}

/// The processes that share a search. Each keeps some of the states, but all agree on their
/// numbers.
pub trait Peers<M: Model> {
    /// Takes the next states off the level. Gives this process's part: its place in the ledger, and
    /// each as a parent.
    fn take(&mut self, search: &mut Search<M>) -> (u64, Vec<Parent>);

    /// Leaves in the batch, dealt to their shards, the candidates that are this process's to keep.
    fn trade(&mut self, search: &mut Search<M>) -> Going<M::Failure>;

    /// Counts the batch's new states, notes their parents, and acts on its findings.
    fn enrol(&mut self, search: &mut Search<M>) -> Going<M::Failure>;

    const ALONE: bool = false;
}

pub struct Alone;

impl<M: Model> Peers<M> for Alone {
    const ALONE: bool = true;

    fn take(&mut self, search: &mut Search<M>) -> (u64, Vec<Parent>) {
        let numbers = search.take(search.size);
        (numbers.start, numbers.map(|number| number + 1).collect())
    }

    fn trade(&mut self, _: &mut Search<M>) -> Going<M::Failure> {
        Ok(())
    }

    fn enrol(&mut self, search: &mut Search<M>) -> Going<M::Failure> {
        search.enrol()
    }
}

impl<'a, M: Model> Search<'a, M> {
    /// The search will use the threads of the current pool.
    pub fn new(model: &'a M, keep_graph: bool) -> Self {
        let shards = (4 * rayon::current_num_threads()).next_power_of_two().clamp(8, 1024);
        let batch = Batch::new(&model.states(), shards);
        Search {
            model,
            crew: Workers::new(|| model.worker()),
            counts: Counts::default(),
            graph: keep_graph.then(Graph::default),
            set_aside: Vec::new(),
            failures: 0,
            level: 0..0,
            ledger: StateList::new(&model.states()),
            lineage: Lineage::default(),
            seen: Seen::new(shards),
            spill: None,
            size: 8 * batch.most_chunks(),
            batch,
        }
    }

    /// Searches from the start, or from where a checkpoint left off. `pause` is called between
    /// batches.
    pub fn run<P: Peers<M>>(
        &mut self,
        peers: &mut P,
        pause: impl FnMut(&mut Self, &P) -> Going<M::Failure>,
    ) -> End<M::Failure> {
        self.levels(peers, pause).err().unwrap_or(End::Finished)
    }

    fn levels<P: Peers<M>>(
        &mut self,
        peers: &mut P,
        mut pause: impl FnMut(&mut Self, &P) -> Going<M::Failure>,
    ) -> Going<M::Failure> {
        if self.counts.covered == 0 {
            self.start(peers)?;
        }

        let mut states = Vec::new();
        let width = self.model.states().width;
        loop {
            if self.level.is_empty() {
                self.settle()?;
                self.level.end = self.counts.distinct;
                self.counts.covered += usize::from(!self.level.is_empty());
            }

            self.counts.queue = self.counts.distinct - self.level.start;
            if self.level.is_empty() {
                return Ok(());
            }

            pause(self, peers)?;
            if self.ledger.len() > seen::CAPACITY && (self.spill.is_none() || self.graph.is_some())
            {
                return Err(End::Full);
            }

            let started = Instant::now();
            let (first, parents) = peers.take(self);
            self.ledger.read_states(first..first + parents.len() as u64, &mut states)?;
            self.ledger.forget_states(first);
            let hands = (self.model, &self.crew);
            let depth = self.counts.covered;
            self.batch.fill(parents.len(), |share, chunk| {
                chunk.expand(
                    hands,
                    share.map(|at| (parents[at], &states[at * width..][..width])),
                    depth,
                );
                if P::ALONE {
                    chunk.deal();
                }
            });

            self.admit(peers)?;
            match started.elapsed() {
                time if time < BATCH_TIME.start && 2 * parents.len() > self.size => {
                    self.size = (MAX_BATCH * rayon::current_num_threads()).min(2 * self.size)
                }
                time if time > BATCH_TIME.end => {
                    self.size = self.batch.most_chunks().max(parents.len() / 2)
                }
                _ => {}
            }
        }
    }

    pub(super) fn take(&mut self, most: usize) -> Range<u64> {
        let numbers = self.level.start..self.level.end.min(self.level.start + most as u64);
        self.level.start = numbers.end;
        numbers
    }

    fn start<P: Peers<M>>(&mut self, peers: &mut P) -> Going<M::Failure> {
        let mut all = self.model.states();
        let mut stop = self.model.initial(&mut self.crew.mine(), &mut all).err();
        let mut set_aside = self.model.set_aside(&mut self.crew.mine());
        self.counts.generated = all.generated;
        for first in (0..all.len().max(1)).step_by(READY_BATCH) {
            self.batch.fill(READY_BATCH.min(all.len() - first), |share, chunk| {
                share.for_each(|at| chunk.push(0, all.row(first + at), &[], all.steps[first + at]));
                chunk.deal();
            });
            if let Some(last) =
                self.batch.chunks_mut().last_mut().filter(|_| first + READY_BATCH >= all.len())
            {
                last.note(
                    std::mem::take(&mut set_aside),
                    stop.take(),
                    Whose::Parent(0),
                    last.candidates.len(),
                );
            }
            self.admit(peers)?;
        }

        self.graph
            .iter_mut()
            .for_each(|graph| graph.initial = self.counts.distinct as usize);
        Ok(())
    }

    /// The second and third phases.
    fn admit<P: Peers<M>>(&mut self, peers: &mut P) -> Going<M::Failure> {
        peers.trade(self)?;
        let hands = (self.model, &self.crew);
        let depth = self.counts.covered + 1;
        let checks = self.spill.is_none();
        let ledger = self.spill.as_mut().map_or(&mut self.ledger, |spill| &mut spill.waiting);
        self.seen.sift(self.batch.chunks(), &ledger.keys);
        self.batch.each(|number, chunk| {
            chunk.collect(&self.seen, number);
            if checks {
                chunk.check(hands, depth);
            }
        });
        let mut next = ledger.len();
        for chunk in self.batch.chunks_mut() {
            (chunk.first, next) = (next, next + chunk.fresh.len() as u64);
        }

        self.seen.confirm(self.batch.chunks());
        if let Some(graph) = self.graph.as_mut().filter(|_| depth > 1) {
            note_steps(graph, &self.seen, &self.batch);
        }

        self.batch.cut();
        for chunk in self.batch.chunks() {
            chunk.fresh.iter().for_each(|&at| ledger.push(&chunk.candidates, at as usize));
        }
        if checks { peers.enrol(self) } else { self.put_off() }
    }

    /// [`Peers::enrol`] for a process that is alone.
    pub(super) fn enrol(&mut self) -> Going<M::Failure> {
        for at in 0..self.batch.chunks().len() {
            let chunk = &mut self.batch.chunks_mut()[at];
            chunk.newcomers().for_each(|(_, parent)| self.lineage.push(parent));
            let first = self.counts.distinct;
            let fresh = chunk.fresh.len();
            let generated = chunk.candidates.generated;
            let findings = std::mem::take(&mut chunk.findings);
            self.count(fresh, generated);
            self.act_on(findings, first)?;
        }
        Ok(())
    }

    pub(super) fn count(&mut self, fresh: usize, generated: u64) {
        self.counts.generated += generated;
        self.counts.distinct += fresh as u64;
        if fresh > 0 {
            self.counts.depth = self.counts.covered + 1;
        }
    }

    /// `first` is the number of the first new state of the chunk that these came from.
    pub(super) fn act_on(
        &mut self,
        findings: Vec<super::batch::Finding<M::Failure>>,
        first: u64,
    ) -> Going<M::Failure> {
        for finding in findings {
            if !finding.is_final {
                self.failures += 1;
                if self.set_aside.len() == MAX_SET_ASIDE {
                    continue;
                }
            }

            let last = match finding.whose {
                Whose::Parent(parent) => parent,
                Whose::Fresh(turn) => first + turn as u64 + 1,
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

    /// Frees what only a search that goes on needs.
    pub fn drop_table(&mut self) {
        self.seen = Seen::new(self.seen.shards.len());
    }

    pub(super) fn shape(&self) -> States {
        self.model.states()
    }
}

fn note_steps<F: Send + Sync>(graph: &mut Graph, seen: &Seen, batch: &Batch<F>) {
    for chunk in batch.chunks() {
        let mut fresh = chunk.fresh.iter().peekable();
        let edges = (0..).zip(&chunk.candidates.steps).map(|(at, step)| {
            let target = match fresh.next_if_eq(&&at) {
                Some(_) => chunk.number(at),
                // Beyond a failure, verdicts mean nothing, and neither does the graph.
                None if chunk.findings.iter().any(|finding| finding.is_final) => 0,
                None => seen.resolve(
                    chunk.shard_of[at as usize].into(),
                    chunk.verdicts[at as usize],
                    batch.chunks(),
                ),
            };
            Edge { target, label: step.label }
        });
        graph.append(chunk.parents.iter().map(|parent| parent.1), edges);
    }
}
