//! One thread's part of a batch: some *candidates*, which are states that may or may not be new,
//! and the failures met in making and checking them.

use super::lineage::Parent;
use super::model::{Model, Stop};
use super::states::{States, Step};
use super::workers::Workers;

/// Candidates in the order of the search, and what each phase of the batch has learnt of them.
#[repr(align(128))]
pub struct Chunk<F> {
    pub candidates: States,
    /// Each parent, and the index at which its candidates end.
    pub parents: Vec<(Parent, usize)>,
    /// The shard of the seen set that each candidate falls to.
    pub shard_of: Vec<u16>,
    /// For each shard, its candidates.
    pub buckets: Vec<Vec<Hashed>>,
    /// The indices of the candidates that are new.
    pub new_states: Vec<u32>,
    /// The number of the first new state.
    pub first_number: u64,
    /// For a new candidate, its place in `new_states`; for another, the number that its shard gave.
    pub lookups: Vec<u32>,
    /// The failures, in the order of the search.
    pub findings: Vec<Finding<F>>,
}

/// A candidate, as its shard gets it.
#[derive(Clone, Copy)]
pub struct Hashed {
    /// Its index in the chunk.
    pub index: u32,
    /// The low half of its key's hash.
    pub hash: u32,
}

/// A failure, and where in the search it came up.
pub struct Finding<F> {
    pub stop: Stop<F>,
    pub source: Source,
    /// False if the search goes on past it.
    pub is_final: bool,
    /// How many of the chunk's candidates come before it.
    after: usize,
}

/// What the search was doing when a failure came up.
#[derive(Clone, Copy)]
pub enum Source {
    /// Making the successors of this state, or the initial states.
    Expanding(Parent),
    /// Checking the state at this place in `new_states`.
    Checking(usize),
}

impl<F> Chunk<F> {
    /// An empty chunk for states like those of `empty`, and a seen set with this many shards.
    pub fn new(empty: &States, shards: usize) -> Chunk<F> {
        Chunk {
            candidates: empty.clone(),
            parents: Vec::new(),
            shard_of: Vec::new(),
            buckets: vec![Vec::new(); shards],
            new_states: Vec::new(),
            first_number: 0,
            lookups: Vec::new(),
            findings: Vec::new(),
        }
    }

    /// Makes it ready for the next batch. The fields that this leaves are overwritten there.
    pub fn clear(&mut self) {
        self.candidates.clear();
        self.parents.clear();
        self.new_states.clear();
        self.findings.clear();
    }

    /// Adds the successors of some states as candidates, up to a failure that ends the search.
    pub fn expand<'s, M: Model<Failure = F>>(
        &mut self,
        model: &M,
        workers: &Workers<M::Worker>,
        states: impl Iterator<Item = (Parent, &'s [u64])>,
        depth: usize,
    ) {
        let worker = &mut *workers.current();
        let mut states = states.peekable();
        while let Some((parent, state)) = states.next() {
            if let Some((_, next)) = states.peek() {
                model.prefetch(next);
            }

            let stop = model.expand(worker, state, depth, &mut self.candidates).err();
            let end = self.candidates.len();
            self.parents.push((parent, end));

            if self.add_findings(model.set_aside(worker), stop, Source::Expanding(parent), end) {
                break;
            }
        }
    }

    /// Adds a candidate that was made elsewhere. `key` is empty if the state is its own.
    #[inline]
    pub fn push(&mut self, parent: Parent, state: &[u64], key: &[u64], step: Step) {
        self.candidates.words.extend(state.iter().chain(key).copied());
        self.candidates.steps.push(step);

        match self.parents.last_mut() {
            Some((last, end)) if *last == parent => *end += 1,
            _ => self.parents.push((parent, self.candidates.len())),
        }
    }

    /// Checks the new states, and drops those after one that ends the search.
    pub fn check<M: Model<Failure = F>>(
        &mut self,
        model: &M,
        workers: &Workers<M::Worker>,
        depth: usize,
    ) {
        let worker = &mut *workers.current();
        for place in 0..self.new_states.len() {
            let at = self.new_states[place] as usize;
            let state = self.candidates.state(at);
            let checked = model.check(worker, state, depth, self.candidates.steps[at]);
            let stop = checked.err().map(|failure| Stop { failure, next: None });

            if self.add_findings(model.set_aside(worker), stop, Source::Checking(place), at) {
                self.new_states.truncate(place + 1);
                break;
            }
        }

        // A single thread would have met these among the failures of expanding.
        self.findings.sort_by_key(|finding| finding.after);
    }

    /// Records the failures that the search goes past, and then the one that it stops at, all after
    /// this many candidates. Returns whether the search ends here.
    #[inline]
    pub fn add_findings(
        &mut self,
        set_aside: Vec<Stop<F>>,
        stop: Option<Stop<F>>,
        source: Source,
        after: usize,
    ) -> bool {
        if set_aside.is_empty() && stop.is_none() {
            return false;
        }

        for stop in set_aside {
            self.findings.push(Finding { stop, source, is_final: false, after });
        }

        let Some(stop) = stop else { return false };
        self.findings.push(Finding { stop, source, is_final: true, after });
        true
    }

    /// Whether it has a failure that the search does not go past.
    pub fn ends_search(&self) -> bool {
        self.findings.iter().any(|finding| finding.is_final)
    }

    /// The number of the new candidate with this index.
    #[inline]
    pub fn number(&self, at: u32) -> u32 {
        (self.first_number + u64::from(self.lookups[at as usize])) as u32
    }

    /// The index and the parent of each new candidate.
    pub fn new_with_parents(&self) -> impl Iterator<Item = (usize, Parent)> {
        let mut cursor = 0;
        self.new_states.iter().map(move |&at| {
            let at = at as usize;
            loop {
                let (parent, end) = self.parents[cursor];
                if at < end {
                    return (at, parent);
                }
                cursor += 1;
            }
        })
    }
}
