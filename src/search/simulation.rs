//! Random behaviours. Each depends on the seed and its own number alone, so threads do not change
//! the outcome.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::graph::{Edge, Graph};
use super::{Counts, End, Model, States, Stop, Watcher, Workers};
use crate::value::mix;

#[derive(Clone, Copy)]
pub struct Simulation {
    pub seed: u64,
    /// The most states in one behaviour.
    pub depth: usize,
    pub traces: u64,
}

pub trait Simulated: Model {
    /// Makes the model's own random choices anew, for another behaviour.
    fn reseed(&self, worker: &mut Self::Worker, seed: u64);

    /// Whether there is liveness to check. If so, steps have labels, and the first from each state
    /// is to itself.
    fn needs_graph(&self) -> bool;

    /// What is wrong with some behaviour of a graph, and its nodes.
    fn violation(&self, graph: &Graph) -> Option<(Self::Failure, Vec<u32>)>;
}

type Path = Vec<Vec<u64>>;

impl Simulation {
    pub fn run<M: Simulated>(
        self,
        model: &M,
        crew: &Workers<M::Worker>,
        watcher: Watcher,
    ) -> (End<M::Failure>, Counts) {
        let mut counts = Counts::default();
        let mut initial = model.states();
        let made = model.initial(&mut crew.mine(), &mut initial);
        if let Err(stop) = made.and_then(|()| check_all(model, &mut crew.mine(), &initial, 0, 1)) {
            let states = u64::from(stop.next.is_some());
            let counts = Counts {
                traces: states,
                generated: states,
                depth: states as usize,
                ..counts
            };
            return (End::Failed(stop.failure, stop.next.into_iter().collect()), counts);
        }

        while counts.traces < self.traces && initial.len() > 0 {
            if !watcher(counts) {
                return (End::Stopped, counts);
            }

            let batch = counts.traces..self.traces.min(counts.traces + 1 + counts.traces.min(255));
            let states = AtomicU64::new(0);
            let depth = AtomicUsize::new(0);
            let failed = batch.clone().into_par_iter().find_map_first(|number| {
                let mut path = Vec::new();
                let failure = self.check_behaviour(model, crew, &initial, number, &mut path).err();
                states.fetch_add(path.len() as u64, Relaxed);
                depth.fetch_max(path.len(), Relaxed);
                failure.map(|failure| (failure, path, number))
            });

            if let Some((failure, path, number)) = failed {
                counts.traces = number + 1;
                counts.generated += path.len() as u64;
                counts.depth = path.len();
                return (End::Failed(failure, path), counts);
            }

            counts.traces = batch.end;
            counts.depth = counts.depth.max(depth.into_inner());
            counts.generated += states.into_inner();
        }
        (End::Finished, counts)
    }

    /// Leaves in `path` the behaviour with this number, or the one that shows a failure.
    fn check_behaviour<M: Simulated>(
        self,
        model: &M,
        crew: &Workers<M::Worker>,
        initial: &States,
        number: u64,
        path: &mut Path,
    ) -> Result<(), M::Failure> {
        // The worker is given back before liveness is checked, since this thread may take up other
        // work meanwhile.
        let followed = self.follow(model, &mut crew.mine(), initial, number, path);
        let visited = followed.map_err(|stop| {
            path.extend(stop.next);
            stop.failure
        })?;
        if !model.needs_graph() {
            return Ok(());
        }

        let Some((failure, nodes)) = model.violation(&visited.graph()) else { return Ok(()) };
        *path = nodes.into_iter().map(|node| visited.states[node as usize].0.clone()).collect();
        Err(failure)
    }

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
        path.extend(random.choice(0..initial.len()).map(|at| initial.state(at).to_vec()));

        let mut visited = Visited::default();
        let mut successors = model.states();
        let first_move = usize::from(model.needs_graph());
        while let Some(state) = path.last().filter(|_| path.len() < self.depth) {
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

/// Checks the states from number `first` on, which have this depth.
fn check_all<M: Model>(
    model: &M,
    worker: &mut M::Worker,
    states: &States,
    first: usize,
    depth: usize,
) -> Result<(), Stop<M::Failure>> {
    for at in first..states.len() {
        let checked = model.check(worker, states.state(at), depth, states.steps[at]);
        checked.map_err(|failure| Stop { failure, next: Some(states.state(at).to_vec()) })?;
    }
    Ok(())
}

/// The states that one behaviour has gone through, each once, with their successors.
#[derive(Default)]
struct Visited {
    states: Vec<(Vec<u64>, States)>,
    numbers: FxHashMap<Vec<u64>, u32>,
}

impl Visited {
    fn add(&mut self, state: &[u64], successors: &States) {
        if !self.numbers.contains_key(state) {
            self.numbers.insert(state.to_vec(), self.states.len() as u32);
            self.states.push((state.to_vec(), successors.clone()));
        }
    }

    /// Every step between two of the states, whether or not the behaviour took it.
    fn graph(&self) -> Graph {
        let mut graph = Graph { initial: 1, ..Graph::default() };
        for (_, successors) in &self.states {
            for (at, step) in successors.steps.iter().enumerate() {
                let target = self.numbers.get(successors.state(at));
                graph.edges.extend(target.map(|&target| Edge { target, label: step.label }));
            }
            graph.ends.push(graph.edges.len());
        }
        graph
    }
}
