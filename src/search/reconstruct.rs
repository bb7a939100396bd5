//! Reading a search back: behaviours, steps and samples. A key need not be a state, so states are
//! found by replay.

use std::io;

use rustc_hash::FxHashMap;

use super::breadth_first::Search;
use super::model::Model;
use super::states::States;

/// The states that a search found, and the steps from those that it expanded.
#[derive(Default)]
pub struct Steps {
    /// The states, by their numbers.
    pub states: Vec<Vec<u64>>,
    /// The depth of each state.
    pub depths: Vec<usize>,
    /// How many of the states are initial. Those come first.
    pub initial: usize,
    /// How many of the states were expanded. Those come first.
    pub expanded: usize,
    /// Each step that changes the state: the number that it is from, the state that it leads to,
    /// and the number of that state's key.
    pub steps: Vec<(usize, Vec<u64>, usize)>,
}

/// The number of each key of a search.
type Numbers = FxHashMap<Vec<u64>, usize>;

impl<M: Model> Search<'_, M> {
    /// The states of a path from an initial state, given by their numbers.
    pub fn behaviour(&self, numbers: &[u64]) -> io::Result<Vec<Vec<u64>>> {
        let keys = numbers.iter().map(|&number| self.state_list.key(number));
        Ok(self.replay(keys.collect::<io::Result<_>>()?))
    }

    /// The states of a behaviour that has these keys, as far as one is found.
    pub(super) fn replay(&self, keys: Vec<Vec<u64>>) -> Vec<Vec<u64>> {
        if self.model.states().key_width.is_none() {
            return keys;
        }

        let mut states = Vec::<Vec<u64>>::new();
        for (depth, key) in keys.into_iter().enumerate() {
            let candidates = self.successors(states.last().map(Vec::as_slice), depth);
            let Some(found) = (0..candidates.len()).find(|&at| candidates.key(at) == key) else {
                break;
            };
            states.push(candidates.state(found).to_vec());
        }
        states
    }

    /// The successors of a state, or the initial states, as far as they can be made: the failure
    /// being traced may lie among them.
    fn successors(&self, state: Option<&[u64]>, depth: usize) -> States {
        let mut candidates = self.model.states();
        let worker = &mut *self.workers.current();
        let _ = match state {
            Some(state) => self.model.expand(worker, state, depth, &mut candidates),
            None => self.model.initial(worker, &mut candidates),
        };

        // The search has counted these failures already.
        self.model.set_aside(worker);
        candidates
    }

    /// All the states and steps of the search, found by expanding its states again in their order.
    pub fn steps(&self) -> io::Result<Steps> {
        let mut numbers = Numbers::default();
        for number in 0..self.state_list.len() {
            numbers.insert(self.state_list.key(number)?, number as usize);
        }

        let mut steps = Steps::default();
        steps.add(None, &self.successors(None, 0), 1, &numbers);
        steps.initial = steps.states.len();

        for from in 0..self.level.start as usize {
            let Some(&depth) = steps.depths.get(from) else { break };
            let successors = self.successors(Some(&steps.states[from]), depth);
            steps.add(Some(from), &successors, depth + 1, &numbers);
            steps.expanded += 1;
        }
        Ok(steps)
    }

    /// About `count` keys, spread over the first `1 / divisor` of those that this process owns.
    pub fn sample(&self, divisor: u64, count: u64) -> io::Result<Vec<Vec<u64>>> {
        let end = self.state_list.len() / divisor;
        // An odd stride, so as not to fall in step with the actions.
        let stride = (end / count) as usize | 1;
        (0..end)
            .rev()
            .step_by(stride)
            .map(|number| self.state_list.key(number))
            .collect()
    }
}

impl Steps {
    /// Adds the successors of the state `from`, or the initial states, which have this depth. Those
    /// that the search did not number are left out.
    fn add(&mut self, from: Option<usize>, successors: &States, depth: usize, numbers: &Numbers) {
        for at in 0..successors.len() {
            let Some(&to) = numbers.get(successors.key(at)) else { continue };
            let state = successors.state(at);

            // States come up in the order in which the search numbered them.
            if to == self.states.len() {
                self.states.push(state.to_vec());
                self.depths.push(depth);
            }

            if let Some(from) = from
                && to < self.states.len()
                && self.states[from] != state
            {
                self.steps.push((from, state.to_vec(), to));
            }
        }
    }
}
