//! Random behaviours. Each depends on the seed and its own number alone, so threads do not change
//! the outcome.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::graph::{Edge, Graph};
use super::model::{Model, Stop};
use super::outcome::{Counts, End, Watcher};
use super::states::States;
use super::workers::Workers;
use crate::value::mix;

/// The most behaviours to follow between two calls of the watcher.
const MAX_BATCH: u64 = 256;

/// Which random behaviours to follow.
#[derive(Clone, Copy)]
pub struct Simulation {
    pub seed: u64,
    /// The most states in one behaviour.
    pub depth: usize,
    /// How many behaviours.
    pub traces: u64,
}

/// A model that can be simulated.
pub trait Simulated: Model {
    /// Makes the model's own random choices anew, for another behaviour.
    fn reseed(&self, worker: &mut Self::Worker, seed: u64);

    /// Whether there is liveness to check. If so, steps have labels, and the first from each state
    /// is to itself.
    fn needs_graph(&self) -> bool;

    /// What is wrong with some behaviour of a graph, and its nodes.
    fn violation(&self, graph: &Graph) -> Option<(Self::Failure, Vec<u32>)>;
}

/// The states of a behaviour.
type Path = Vec<Vec<u64>>;

impl Simulation {
    /// Follows the behaviours on the threads of the current pool, up to the first that fails.
    pub fn run<M: Simulated>(
        self,
        model: &M,
        workers: &Workers<M::Worker>,
        watcher: Watcher,
    ) -> (End<M::Failure>, Counts) {
        let mut counts = Counts::default();
        let initial = match checked_initial_states(model, &mut workers.current()) {
            Ok(initial) => initial,
            Err(Stop { failure, next }) => {
                // If the failure has a state, that is a behaviour of one.
                let path: Path = next.into_iter().collect();
                counts.traces = path.len() as u64;
                counts.generated = path.len() as u64;
                counts.depth = path.len();
                return (End::Failed(failure, path), counts);
            }
        };

        while counts.traces < self.traces && initial.len() > 0 {
            if !watcher(counts) {
                return (End::Stopped, counts);
            }

            // Batches start small and double.
            let size = MAX_BATCH.min(counts.traces + 1);
            let numbers = counts.traces..self.traces.min(counts.traces + size);
            if let Err(end) = self.check_batch(model, workers, &initial, numbers, &mut counts) {
                return (end, counts);
            }
        }
        (End::Finished, counts)
    }

    /// Checks the behaviours with these numbers in parallel, and counts them.
    fn check_batch<M: Simulated>(
        self,
        model: &M,
        workers: &Workers<M::Worker>,
        initial: &States,
        numbers: Range<u64>,
        counts: &mut Counts,
    ) -> Result<(), End<M::Failure>> {
        let states = AtomicU64::new(0);
        let depth = AtomicUsize::new(0);
        let failed = numbers.clone().into_par_iter().find_map_first(|number| {
            let mut path = Vec::new();
            let checked = self.check_behaviour(model, workers, initial, number, &mut path);
            states.fetch_add(path.len() as u64, Relaxed);
            depth.fetch_max(path.len(), Relaxed);
            checked.err().map(|failure| (failure, path, number))
        });

        // How many other behaviours were followed by then depends on the threads, so their states
        // do not count.
        if let Some((failure, path, number)) = failed {
            counts.traces = number + 1;
            counts.generated += path.len() as u64;
            counts.depth = path.len();
            return Err(End::Failed(failure, path));
        }

        counts.traces = numbers.end;
        counts.generated += states.into_inner();
        counts.depth = counts.depth.max(depth.into_inner());
        Ok(())
    }

    /// Leaves in `path` the behaviour with this number, or the one that shows a failure.
    fn check_behaviour<M: Simulated>(
        self,
        model: &M,
        workers: &Workers<M::Worker>,
        initial: &States,
        number: u64,
        path: &mut Path,
    ) -> Result<(), M::Failure> {
        // The worker is given back before liveness is checked, since this thread may take up other
        // work meanwhile.
        let followed = self.follow(model, &mut workers.current(), initial, number, path);
        let visited = match followed {
            Ok(visited) => visited,
            Err(stop) => {
                path.extend(stop.next);
                return Err(stop.failure);
            }
        };

        if model.needs_graph()
            && let Some((failure, nodes)) = model.violation(&visited.graph())
        {
            *path = nodes.into_iter().map(|node| visited.state(node).to_vec()).collect();
            return Err(failure);
        }
        Ok(())
    }

    /// Puts in `path` the behaviour with this number, and checks every successor of its states but
    /// for a last one at the greatest depth.
    fn follow<M: Simulated>(
        self,
        model: &M,
        worker: &mut M::Worker,
        initial: &States,
        number: u64,
        path: &mut Path,
    ) -> Result<Visited, Stop<M::Failure>> {
        let mut random = fastrand::Rng::with_seed(mix(mix(0, self.seed), number));
        model.reseed(worker, random.u64(..));
        if let Some(at) = random.choice(0..initial.len()) {
            path.push(initial.state(at).to_vec());
        }

        let mut visited = Visited::default();
        let mut successors = model.states();
        // The stuttering step, which is there for the graph, is neither checked nor taken.
        let first_move = usize::from(model.needs_graph());
        while let Some(state) = path.last()
            && path.len() < self.depth
        {
            successors.clear();
            model.expand(worker, state, path.len(), &mut successors)?;
            check_all(model, worker, &successors, first_move, path.len() + 1)?;
            if model.needs_graph() {
                visited.add(state, &successors);
            }

            let Some(at) = random.choice(first_move..successors.len()) else { break };
            path.push(successors.state(at).to_vec());
        }
        Ok(visited)
    }
}

fn checked_initial_states<M: Model>(
    model: &M,
    worker: &mut M::Worker,
) -> Result<States, Stop<M::Failure>> {
    let mut initial = model.states();
    model.initial(worker, &mut initial)?;
    check_all(model, worker, &initial, 0, 1)?;
    Ok(initial)
}

/// Checks the states from number `first` on, which have this depth.
fn check_all<M: Model>(
    model: &M,
    worker: &mut M::Worker,
    states: &States,
    first: usize,
    depth: usize,
) -> Result<(), Stop<M::Failure>> {
    for at in first..states.len() {
        let state = states.state(at);
        if let Err(failure) = model.check(worker, state, depth, states.steps[at]) {
            return Err(Stop { failure, next: Some(state.to_vec()) });
        }
    }
    Ok(())
}

/// The states that one behaviour has gone through, each once, with their successors.
#[derive(Default)]
struct Visited {
    states: Vec<(Vec<u64>, States)>,
    /// The place of each state in `states`.
    numbers: FxHashMap<Vec<u64>, u32>,
}

impl Visited {
    fn add(&mut self, state: &[u64], successors: &States) {
        if !self.numbers.contains_key(state) {
            self.numbers.insert(state.to_vec(), self.states.len() as u32);
            self.states.push((state.to_vec(), successors.clone()));
        }
    }

    fn state(&self, number: u32) -> &[u64] {
        let (state, _) = &self.states[number as usize];
        state
    }

    /// Every step between two of the states, whether or not the behaviour took it.
    fn graph(&self) -> Graph {
        let mut graph = Graph { initial: 1, ..Graph::default() };
        for (_, successors) in &self.states {
            for (at, step) in successors.steps.iter().enumerate() {
                if let Some(&target) = self.numbers.get(successors.state(at)) {
                    graph.edges.push(Edge { target, label: step.label });
                }
            }
            graph.finish_node();
        }
        graph
    }
}
