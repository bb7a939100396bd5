//! The part of a level that is worked on at once, in chunks that each go to one thread.

use rayon::prelude::*;

use super::marks::Parent;
use super::seen::{self, Seen};
use super::{Model, States, Step, Stop, Workers};

const CHUNKS_A_THREAD: usize = 8;

pub struct Batch<F> {
    all: Vec<Chunk<F>>,
    used: usize,
}

#[repr(align(128))]
pub struct Chunk<F> {
    pub candidates: States,
    /// Where each parent's candidates end.
    pub parents: Vec<(Parent, usize)>,
    pub shard_of: Vec<u16>,
    /// For each shard, the places and hashes of its candidates.
    pub buckets: Vec<Vec<(u32, u32)>>,
    /// The places of the candidates that are new, and the number of the first.
    pub fresh: Vec<u32>,
    pub first: u64,
    /// For a new candidate, its place in `fresh`; for another, the number in its verdict.
    pub verdicts: Vec<u32>,
    /// In the order of the search.
    pub findings: Vec<Finding<F>>,
}

pub struct Finding<F> {
    pub stop: Stop<F>,
    pub whose: Whose,
    /// False if the search goes on past it.
    pub is_final: bool,
    /// How many of the chunk's candidates come before it.
    after: usize,
}

#[derive(Clone, Copy)]
pub enum Whose {
    /// It came up while this state was expanded.
    Parent(Parent),
    /// It came up while the new state at this place in `fresh` was checked.
    Fresh(usize),
}

impl<F: Send + Sync> Batch<F> {
    pub fn new(empty: &States, shards: usize) -> Batch<F> {
        let chunk = |_| Chunk {
            candidates: empty.clone(),
            parents: Vec::new(),
            shard_of: Vec::new(),
            buckets: vec![Vec::new(); shards],
            fresh: Vec::new(),
            first: 0,
            verdicts: Vec::new(),
            findings: Vec::new(),
        };
        Batch {
            all: (0..CHUNKS_A_THREAD * rayon::current_num_threads()).map(chunk).collect(),
            used: 0,
        }
    }

    pub fn most_chunks(&self) -> usize {
        self.all.len()
    }

    pub fn chunks(&self) -> &[Chunk<F>] {
        &self.all[..self.used]
    }

    pub fn chunks_mut(&mut self) -> &mut [Chunk<F>] {
        &mut self.all[..self.used]
    }

    /// Shares out `count` things, and has `fill` turn each share into the candidates of a chunk.
    pub fn fill(
        &mut self,
        count: usize,
        fill: impl Fn(std::ops::Range<usize>, &mut Chunk<F>) + Sync,
    ) {
        let share = count.div_ceil(self.all.len()).max(1);
        self.used = count.div_ceil(share).max(1);
        self.each(|number, chunk| {
            chunk.candidates.clear();
            chunk.parents.clear();
            chunk.fresh.clear();
            chunk.findings.clear();
            fill(number * share..count.min((number + 1) * share), chunk);
        });
        self.cut();
    }

    pub fn each(&mut self, work: impl Fn(usize, &mut Chunk<F>) + Sync) {
        self.chunks_mut()
            .par_iter_mut()
            .with_max_len(1)
            .enumerate()
            .for_each(|(number, chunk)| work(number, chunk));
    }

    /// Drops the chunks after one that ends the search.
    pub fn cut(&mut self) {
        let is_last = |chunk: &Chunk<F>| chunk.findings.iter().any(|finding| finding.is_final);
        self.used = self.chunks().iter().position(is_last).map_or(self.used, |last| last + 1);
    }
}

impl<F> Chunk<F> {
    pub fn expand<'s, M: Model<Failure = F>>(
        &mut self,
        (model, crew): (&M, &Workers<M::Worker>),
        states: impl Iterator<Item = (Parent, &'s [u64])>,
        depth: usize,
    ) {
        let worker = &mut *crew.mine();
        let mut states = states.peekable();
        while let Some((parent, state)) = states.next() {
            states.peek().into_iter().for_each(|next| model.foresee(next.1));
            let stop = model.expand(worker, state, depth, &mut self.candidates).err();
            self.parents.push((parent, self.candidates.len()));
            if self.note(
                model.set_aside(worker),
                stop,
                Whose::Parent(parent),
                self.candidates.len(),
            ) {
                break;
            }
        }
    }

    /// True if the search ends here.
    #[inline]
    pub fn note(
        &mut self,
        set_aside: Vec<Stop<F>>,
        stop: Option<Stop<F>>,
        whose: Whose,
        after: usize,
    ) -> bool {
        if set_aside.is_empty() && stop.is_none() {
            return false;
        }

        let ends = stop.is_some();
        let stops = set_aside
            .into_iter()
            .map(|stop| (stop, false))
            .chain(stop.map(|stop| (stop, true)));
        self.findings.extend(stops.map(|(stop, is_final)| Finding {
            stop,
            whose,
            is_final,
            after,
        }));
        ends
    }

    /// Adds a candidate that was made elsewhere. `key` is empty if the state is its own.
    #[inline]
    pub fn push(&mut self, parent: Parent, state: &[u64], key: &[u64], step: Step) {
        self.candidates.words.extend(state.iter().chain(key).copied());
        self.candidates.steps.push(step);
        match self.parents.last_mut() {
            Some(last) if last.0 == parent => last.1 += 1,
            _ => self.parents.push((parent, self.candidates.len())),
        }
    }

    /// Sorts the candidates by their shards.
    pub fn deal(&mut self) {
        self.shard_of.clear();
        self.buckets.iter_mut().for_each(Vec::clear);
        for at in 0..self.candidates.len() {
            let hash = seen::hash(self.candidates.key(at));
            let shard = seen::shard_of(hash, self.buckets.len());
            self.shard_of.push(shard as u16);
            self.buckets[shard].push((at as u32, hash as u32));
        }
    }

    /// Gathers the shards' verdicts on the chunk with this number.
    pub fn collect(&mut self, seen: &Seen, number: usize) {
        self.verdicts.resize(self.candidates.len(), 0);
        let mut is_new = vec![0u64; self.candidates.len().div_ceil(64)];
        for (bucket, shard) in self.buckets.iter().zip(&seen.shards) {
            for (&(at, _), &(verdict, new)) in bucket.iter().zip(&shard.verdicts[number]) {
                self.verdicts[at as usize] = verdict;
                is_new[at as usize / 64] |= u64::from(new) << (at % 64);
            }
        }

        for (base, mut word) in (0..).step_by(64).zip(is_new) {
            while word != 0 {
                let at: u32 = base + word.trailing_zeros();
                self.verdicts[at as usize] = self.fresh.len() as u32;
                self.fresh.push(at);
                word &= word - 1;
            }
        }
    }

    /// Checks the new states, and drops those after one that ends the search.
    pub fn check<M: Model<Failure = F>>(
        &mut self,
        (model, crew): (&M, &Workers<M::Worker>),
        depth: usize,
    ) {
        let worker = &mut *crew.mine();
        for turn in 0..self.fresh.len() {
            let at = self.fresh[turn] as usize;
            let failure = model
                .check(worker, self.candidates.state(at), depth, self.candidates.steps[at])
                .err();
            let stop = failure.map(|failure| Stop { failure, next: None });
            if self.note(model.set_aside(worker), stop, Whose::Fresh(turn), at) {
                self.fresh.truncate(turn + 1);
                break;
            }
        }
        self.findings.sort_by_key(|finding| finding.after);
    }

    /// The number of a new candidate.
    #[inline]
    pub fn number(&self, at: u32) -> u32 {
        (self.first + u64::from(self.verdicts[at as usize])) as u32
    }

    /// The place and the parent of each new candidate.
    pub fn newcomers(&self) -> impl Iterator<Item = (usize, Parent)> {
        let mut family = 0;
        self.fresh.iter().map(move |&at| {
            while self.parents[family].1 <= at as usize {
                family += 1;
            }
            (at as usize, self.parents[family].0)
        })
    }
}
