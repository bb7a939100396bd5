//! Breadth-first search, in the order of a single thread however many there are.
//!
//! A level is taken in batches, and a batch in three phases with no lock inside any: threads expand chunks of it,
//! then each shard of the seen set takes its candidates in their order, then threads check the states that were new.

use std::ops::Range;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::graph::{Edge, Graph};
use super::seen::{self, Id, NO_PARENT, Shard};
use super::{Counts, Crew, End, Model, States, Stop, Watcher};

/// For each thread. The candidates of a larger batch fall out of the processor's cache between phases.
const MAX_BATCH: usize = 2048;
const CHUNKS_A_THREAD: usize = 8;
/// A batch should be long beside the three waits in it, and short beside a person's patience.
const BATCH_TIME: Range<Duration> = Duration::from_millis(4)..Duration::from_millis(100);

pub struct Search<'a, M: Model> {
    model: &'a M,
    pub crew: Crew<M::Worker>,
    pub counts: Counts,
    /// When present, gets every step.
    pub graph: Option<Graph>,
    shards: Vec<Shard>,
    /// For each shard and chunk, the id of each candidate, and whether it was new.
    verdicts: Vec<Vec<Vec<(Id, bool)>>>,
    chunks: Vec<Chunk<M::Failure>>,
    next: Level,
}

#[derive(Default)]
struct Level {
    words: Vec<u64>,
    ids: Vec<Id>,
}

struct Chunk<F> {
    candidates: States,
    /// The id of each state expanded, and where its candidates end.
    parents: Vec<(Id, usize)>,
    shard_of: Vec<u16>,
    /// For each shard, its candidates: their places, hashes and parents.
    buckets: Vec<Vec<(u32, u32, Id)>>,
    fresh: Level,
    edges: Vec<Edge>,
    /// With the last stored state on the way to it.
    stop: Option<(Stop<F>, Id)>,
}

impl<F> Chunk<F> {
    fn clear(&mut self) {
        self.candidates.clear();
        self.parents.clear();
        self.fresh.words.clear();
        self.fresh.ids.clear();
        self.edges.clear();
    }

    fn deal(&mut self) {
        self.shard_of.clear();
        self.buckets.iter_mut().for_each(Vec::clear);
        for &(parent, end) in &self.parents {
            for at in self.shard_of.len()..end {
                let hash = seen::hash(self.candidates.key(at));
                let shard = (hash >> 32) as usize & (self.buckets.len() - 1);
                self.shard_of.push(shard as u16);
                self.buckets[shard].push((at as u32, hash as u32, parent));
            }
        }
    }
}

impl<'a, M: Model> Search<'a, M> {
    /// The search will use the threads of the current pool.
    pub fn new(model: &'a M, keep_graph: bool) -> Self {
        let threads = rayon::current_num_threads();
        let (shards, chunks) = ((4 * threads).next_power_of_two().clamp(8, 1024), CHUNKS_A_THREAD * threads);
        let chunk = |_| Chunk {
            candidates: model.states(),
            parents: Vec::new(),
            shard_of: Vec::new(),
            buckets: vec![Vec::new(); shards],
            fresh: Level::default(),
            edges: Vec::new(),
            stop: None,
        };
        Search {
            model,
            crew: Crew::new(|| model.worker()),
            counts: Counts::default(),
            graph: keep_graph.then(Graph::default),
            shards: (0..shards).map(|_| Shard::new()).collect(),
            verdicts: vec![vec![Vec::new(); chunks]; shards],
            chunks: (0..chunks).map(chunk).collect(),
            next: Level::default(),
        }
    }

    pub fn run(&mut self, watcher: Watcher) -> End<M::Failure> {
        let (mut level, mut size, mut depth) = (Level::default(), 8 * self.chunks.len(), 0);
        let (most, width) = (MAX_BATCH * rayon::current_num_threads(), self.model.states().width);
        self.start();
        if let Some(end) = self.admit(self.chunks.len(), 1) {
            return end;
        }
        while !self.next.ids.is_empty() {
            std::mem::swap(&mut level, &mut self.next);
            self.next.words.clear();
            self.next.ids.clear();
            depth += 1;
            self.counts.covered = depth;
            let mut done = 0;
            while done < level.ids.len() {
                self.counts.queue = (level.ids.len() - done + self.next.ids.len()) as u64;
                if !watcher(self.counts) || self.counts.distinct > u64::from(Id::MAX / 8 * 7) {
                    return End::Stopped;
                }
                let (started, batch) = (Instant::now(), done..level.ids.len().min(done + size));
                done = batch.end;
                let used =
                    self.expand(&level.words[batch.start * width..batch.end * width], &level.ids[batch.clone()], depth);
                if let Some(end) = self.admit(used, depth + 1) {
                    return end;
                }
                match started.elapsed() {
                    time if time < BATCH_TIME.start && batch.len() == size => size = most.min(2 * size),
                    time if time > BATCH_TIME.end => size = self.chunks.len().max(batch.len() / 2),
                    _ => {}
                }
            }
        }
        self.counts.queue = 0;
        End::Finished
    }

    /// Spreads the initial states over the chunks.
    fn start(&mut self) {
        let mut all = self.model.states();
        let stop = self.model.initial(&mut self.crew.mine(), &mut all).err();
        let (share, stride) = (all.len().div_ceil(self.chunks.len()), all.stride());
        self.chunks.par_iter_mut().enumerate().for_each(|(at, chunk)| {
            let part = all.len().min(at * share)..all.len().min((at + 1) * share);
            chunk.candidates.words = all.words[part.start * stride..part.end * stride].to_vec();
            chunk.candidates.steps = all.steps[part.clone()].to_vec();
            chunk.parents.push((NO_PARENT, part.len()));
            chunk.deal();
        });
        self.counts.generated = all.generated;
        self.chunks.last_mut().into_iter().zip(stop).for_each(|(last, stop)| last.stop = Some((stop, NO_PARENT)));
    }

    /// The first phase. Returns how many chunks count.
    fn expand(&mut self, words: &[u64], ids: &[Id], depth: usize) -> usize {
        let share = ids.len().div_ceil(self.chunks.len());
        let (model, crew, used, width) = (self.model, &self.crew, ids.len().div_ceil(share), words.len() / ids.len());
        self.chunks[..used].par_iter_mut().with_max_len(1).enumerate().for_each(|(number, chunk)| {
            let worker = &mut *crew.mine();
            chunk.clear();
            for (at, &id) in ids.iter().enumerate().skip(number * share).take(share) {
                let stop = model.expand(worker, &words[at * width..][..width], depth, &mut chunk.candidates).err();
                chunk.parents.push((id, chunk.candidates.len()));
                if let Some(stop) = stop {
                    chunk.stop = Some((stop, id));
                    break;
                }
            }
            chunk.deal();
        });
        self.chunks[..used].iter().position(|chunk| chunk.stop.is_some()).map_or(used, |first| first + 1)
    }

    /// The second and third phases.
    fn admit(&mut self, used: usize, depth: usize) -> Option<End<M::Failure>> {
        let (chunks, shard_bits) = (&self.chunks[..used], self.shards.len().ilog2());
        let few = if chunks.iter().map(|chunk| chunk.candidates.len()).sum::<usize>() < 256 { usize::MAX } else { 1 };
        self.shards.par_iter_mut().zip(&mut self.verdicts).enumerate().with_min_len(few).for_each(
            |(number, (shard, verdicts))| {
                for (chunk, verdicts) in chunks.iter().zip(verdicts) {
                    let bucket = &chunk.buckets[number];
                    verdicts.clear();
                    bucket.iter().take(16).for_each(|candidate| shard.prefetch(candidate.1));
                    verdicts.extend(bucket.iter().enumerate().map(|(turn, &(at, hash, parent))| {
                        if let Some(ahead) = bucket.get(turn + 16) {
                            shard.prefetch(ahead.1);
                            chunk.candidates.key(ahead.0 as usize).first().into_iter().for_each(crate::value::prefetch);
                        }
                        let (place, new) = shard.insert(chunk.candidates.key(at as usize), hash, parent);
                        ((place << shard_bits | number) as Id, new)
                    }));
                }
            },
        );

        let (model, crew, verdicts, keep_edges) = (self.model, &self.crew, &self.verdicts, self.graph.is_some());
        self.chunks[..used].par_iter_mut().with_max_len(1).enumerate().for_each(|(number, chunk)| {
            let worker = &mut *crew.mine();
            let mut cursors: Vec<_> = verdicts.iter().map(|verdicts| verdicts[number].iter()).collect();
            for (at, &shard) in chunk.shard_of.iter().enumerate() {
                let Some(&(id, new)) = cursors[usize::from(shard)].next() else { break };
                if keep_edges {
                    chunk.edges.push(Edge { target: id, label: chunk.candidates.steps[at].label });
                }
                if new {
                    chunk.fresh.words.extend_from_slice(chunk.candidates.state(at));
                    chunk.fresh.ids.push(id);
                    if let Err(failure) =
                        model.check(worker, chunk.candidates.state(at), depth, chunk.candidates.steps[at])
                    {
                        chunk.stop = Some((Stop { failure, next: None }, id));
                        break;
                    }
                }
            }
        });

        for at in 0..used {
            let chunk = &mut self.chunks[at];
            self.counts.generated += chunk.candidates.generated;
            self.counts.distinct += chunk.fresh.ids.len() as u64;
            if !chunk.fresh.ids.is_empty() {
                self.counts.depth = depth;
            }
            if let Some((stop, id)) = chunk.stop.take() {
                return Some(End::Failed(stop.failure, self.path_to(id).into_iter().chain(stop.next).collect()));
            }
            self.next.words.extend_from_slice(&chunk.fresh.words);
            self.next.ids.extend_from_slice(&chunk.fresh.ids);
            match &mut self.graph {
                Some(graph) if depth == 1 => graph.initial += chunk.fresh.ids.len(),
                Some(graph) => graph.append(&chunk.parents, &chunk.edges),
                None => {}
            }
        }
        None
    }

    fn stored(&self, id: Id) -> (&Shard, usize) {
        (&self.shards[id as usize % self.shards.len()], id as usize / self.shards.len())
    }

    fn path_to(&self, last: Id) -> Vec<Vec<u64>> {
        let parent = |&id: &Id| Some(self.stored(id).0.parents[self.stored(id).1]).filter(|&id| id != NO_PARENT);
        let mut ids: Vec<Id> = std::iter::successors(Some(last).filter(|&id| id != NO_PARENT), parent).collect();
        ids.reverse();
        self.behaviour(&ids)
    }

    /// The states of a path from an initial state. Where a key is not the state, they are found by replaying it.
    pub fn behaviour(&self, ids: &[Id]) -> Vec<Vec<u64>> {
        let (mut states, mut candidates) = (Vec::<Vec<u64>>::new(), self.model.states());
        for (depth, &id) in ids.iter().enumerate() {
            let mut key = self.stored(id).0.key(self.stored(id).1).to_vec();
            key.resize(candidates.key_width.unwrap_or(candidates.width), 0);
            if candidates.key_width.is_none() {
                states.push(key);
                continue;
            }
            candidates.clear();
            // The failure being traced may lie among the later successors.
            let _ = match states.last() {
                Some(last) => self.model.expand(&mut self.crew.mine(), last, depth, &mut candidates),
                None => self.model.initial(&mut self.crew.mine(), &mut candidates),
            };
            let Some(found) = (0..candidates.len()).find(|&at| candidates.key(at) == key) else { break };
            states.push(candidates.state(found).to_vec());
        }
        states
    }
}
