//! Random behaviours. Each depends on the seed and its own number alone, so threads do not change the outcome.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::{Counts, Crew, End, Model, States, Watcher};
use crate::value::mix;

#[derive(Clone, Copy)]
pub struct Simulation {
    pub seed: u64,
    /// The most states in one behaviour.
    pub depth: usize,
    pub traces: u64,
}

/// A model whose random choices can be made anew for each behaviour.
pub trait Reseed: Model {
    fn reseed(&self, worker: &mut Self::Worker, seed: u64);
}

impl Simulation {
    pub fn run<M: Reseed>(self, model: &M, watcher: Watcher) -> (End<M::Failure>, Counts) {
        let (crew, mut initial, mut counts) = (Crew::new(|| model.worker()), model.states(), Counts::default());
        if let Err(stop) = model.initial(&mut crew.mine(), &mut initial) {
            return (End::Failed(stop.failure, stop.next.into_iter().collect()), counts);
        }
        while counts.traces < self.traces && initial.len() > 0 {
            if !watcher(counts) {
                return (End::Stopped, counts);
            }
            let batch = counts.traces..self.traces.min(counts.traces + 1 + counts.traces.min(255));
            let (states, depth) = (AtomicU64::new(0), AtomicUsize::new(0));
            let failed = batch.clone().into_par_iter().find_map_first(|number| {
                let mut path = Vec::new();
                let failure = self.follow(model, &mut crew.mine(), &initial, number, &mut path).err();
                states.fetch_add(path.len() as u64, Relaxed);
                depth.fetch_max(path.len(), Relaxed);
                failure.map(|failure| (failure, path, number))
            });
            if let Some((failure, path, number)) = failed {
                let counts = Counts {
                    traces: number + 1,
                    generated: counts.generated + path.len() as u64,
                    depth: path.len(),
                    ..counts
                };
                return (End::Failed(failure, path), counts);
            }
            (counts.traces, counts.depth) = (batch.end, counts.depth.max(depth.into_inner()));
            counts.generated += states.into_inner();
        }
        (End::Finished, counts)
    }

    fn follow<M: Reseed>(
        self,
        model: &M,
        worker: &mut M::Worker,
        initial: &States,
        number: u64,
        path: &mut Vec<Vec<u64>>,
    ) -> Result<(), M::Failure> {
        let (mut random, mut successors) = (fastrand::Rng::with_seed(mix(mix(0, self.seed), number)), model.states());
        model.reseed(worker, random.u64(..));
        loop {
            let choices = if path.is_empty() { initial } else { &successors };
            let Some(at) = random.choice(0..choices.len()) else { return Ok(()) };
            path.push(choices.state(at).to_vec());
            model.check(worker, choices.state(at), path.len(), choices.steps[at])?;
            if path.len() >= self.depth {
                return Ok(());
            }
            successors.clear();
            if let Err(stop) = model.expand(worker, &path[path.len() - 1], path.len(), &mut successors) {
                path.extend(stop.next);
                return Err(stop.failure);
            }
        }
    }
}
