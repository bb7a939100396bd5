//! The part of a level that is worked on at once, in chunks that each go to one thread.

use std::ops::Range;

use rayon::prelude::*;

use super::chunk::Chunk;
use super::states::States;

const CHUNKS_PER_THREAD: usize = 8;

/// Some chunks, in the order of the search. Their memory is reused from one batch to the next.
pub struct Batch<F> {
    chunks: Vec<Chunk<F>>,
    /// How many of the chunks this batch has.
    used: usize,
}

impl<F: Send + Sync> Batch<F> {
    /// An empty batch for states like those of `empty`, and a seen set with this many shards.
    pub fn new(empty: &States, shards: usize) -> Batch<F> {
        let count = CHUNKS_PER_THREAD * rayon::current_num_threads();
        let chunks = (0..count).map(|_| Chunk::new(empty, shards)).collect();
        Batch { chunks, used: 0 }
    }

    /// The most chunks that a batch can have.
    pub fn max_chunks(&self) -> usize {
        self.chunks.len()
    }

    pub fn chunks(&self) -> &[Chunk<F>] {
        &self.chunks[..self.used]
    }

    pub fn chunks_mut(&mut self) -> &mut [Chunk<F>] {
        &mut self.chunks[..self.used]
    }

    /// Starts a new batch: splits `0..count` into ranges, and has `fill` turn each into the
    /// candidates of a chunk, in parallel. There is always at least one chunk.
    pub fn fill(&mut self, count: usize, fill: impl Fn(Range<usize>, &mut Chunk<F>) + Sync) {
        let per_chunk = count.div_ceil(self.chunks.len()).max(1);
        self.used = count.div_ceil(per_chunk).max(1);

        self.for_each_chunk(|number, chunk| {
            chunk.clear();
            fill(number * per_chunk..count.min((number + 1) * per_chunk), chunk);
        });
        self.truncate_at_failure();
    }

    /// Calls `work` with each chunk and its number, in parallel.
    pub fn for_each_chunk(&mut self, work: impl Fn(usize, &mut Chunk<F>) + Sync) {
        self.chunks_mut()
            .par_iter_mut()
            .with_max_len(1)
            .enumerate()
            .for_each(|(number, chunk)| work(number, chunk));
    }

    /// Drops the chunks after one that ends the search.
    pub fn truncate_at_failure(&mut self) {
        if let Some(last) = self.chunks().iter().position(Chunk::ends_search) {
            self.used = last + 1;
        }
    }
}
