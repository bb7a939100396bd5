//! Reading a search back: behaviours, steps and samples. A key need not be a state, so states are
//! found by replay.

use std::io;

use rustc_hash::FxHashMap;

use super::breadth_first::Search;
use super::{Model, States};

/// The states that a search found, and the steps from those that it expanded.
#[derive(Default)]
pub struct Steps {
    pub states: Vec<Vec<u64>>,
    pub depths: Vec<usize>,
    pub initial: usize,
    /// The steps are from this many states, which come first.
    pub expanded: usize,
    /// From one number, to a state whose key has another.
    pub steps: Vec<(usize, Vec<u64>, usize)>,
}

impl<M: Model> Search<'_, M> {
    /// The states of a path from an initial state.
    pub fn behaviour(&self, numbers: &[u64]) -> io::Result<Vec<Vec<u64>>> {
        Ok(self.replay(
            numbers
                .iter()
                .map(|&number| self.ledger.key(number))
                .collect::<io::Result<_>>()?,
        ))
    }

    pub(super) fn replay(&self, keys: Vec<Vec<u64>>) -> Vec<Vec<u64>> {
        if self.shape().key_width.is_none() {
            return keys;
        }
        let mut states = Vec::<Vec<u64>>::new();
        for (depth, key) in keys.into_iter().enumerate() {
            let candidates = self.successors(states.last(), depth);
            let Some(found) = (0..candidates.len()).find(|&at| candidates.key(at) == key) else {
                break;
            };
            states.push(candidates.state(found).to_vec());
        }
        states
    }

    /// As far as they can be made: the failure being traced may lie among them.
    fn successors(&self, state: Option<&Vec<u64>>, depth: usize) -> States {
        let mut candidates = self.shape();
        let worker = &mut *self.crew.mine();
        let _ = match state {
            Some(state) => self.model.expand(worker, state, depth, &mut candidates),
            None => self.model.initial(worker, &mut candidates),
        };
        self.model.set_aside(worker);
        candidates
    }

    pub fn steps(&self) -> io::Result<Steps> {
        let numbered =
            (0..self.ledger.len()).map(|number| Ok((self.ledger.key(number)?, number as usize)));
        let numbers = numbered.collect::<io::Result<FxHashMap<Vec<u64>, usize>>>()?;
        let mut graph = Steps::default();
        for from in std::iter::once(None).chain((0..self.level.start as usize).map(Some)) {
            let Some(depth) = from.map_or(Some(0), |from| graph.depths.get(from).copied()) else {
                break;
            };
            let candidates = self.successors(from.map(|from| &graph.states[from]), depth);
            for at in 0..candidates.len() {
                let Some(&to) = numbers.get(candidates.key(at)) else { continue };
                if to == graph.states.len() {
                    graph.states.push(candidates.state(at).to_vec());
                    graph.depths.push(depth + 1);
                }
                if let Some(from) = from.filter(|&from| {
                    to < graph.depths.len() && graph.states[from] != candidates.state(at)
                }) {
                    graph.steps.push((from, candidates.state(at).to_vec(), to));
                }
            }

            graph.expanded += usize::from(from.is_some());
            graph.initial = if from.is_none() {
                graph.states.len()
            } else {
                graph.initial
            };
        }
        Ok(graph)
    }

    /// About `count` keys, spread over the first `share`th of those that this process keeps.
    pub fn sample(&self, share: u64, count: u64) -> io::Result<Vec<Vec<u64>>> {
        let end = self.ledger.len() / share;
        // An odd stride, so as not to fall in step with the actions.
        (0..end)
            .rev()
            .step_by((end / count) as usize | 1)
            .map(|number| self.ledger.key(number))
            .collect()
    }
}
