//! States in the order in which they were found.

use std::io;
use std::ops::Range;

use super::chunk::Chunk;
use super::rows::Rows;
use super::states::States;

/// The key of every state, by its number, and the states that are still to be expanded.
pub struct StateList {
    pub keys: Rows,
    /// The states themselves, where they are not their own keys.
    pub states: Option<Rows>,
    /// The number of the first row of `states`. A checkpoint has none that were expanded.
    pub first_state: u64,
}

impl StateList {
    /// An empty list for states like those of `shape`.
    pub fn new(shape: &States) -> StateList {
        StateList {
            keys: Rows::new(shape.key_width.unwrap_or(shape.width)),
            states: shape.key_width.map(|_| Rows::new(shape.width)),
            first_state: 0,
        }
    }

    pub fn len(&self) -> u64 {
        self.keys.len()
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> u64 {
        self.keys.bytes() + self.states.as_ref().map_or(0, Rows::bytes)
    }

    /// Appends the new states of some chunks.
    #[inline]
    pub fn push_new_states<F>(&mut self, chunks: &[Chunk<F>]) {
        for chunk in chunks {
            for &at in &chunk.new_states {
                self.keys.push(chunk.candidates.key(at as usize));
                if let Some(states) = &mut self.states {
                    states.push(chunk.candidates.state(at as usize));
                }
            }
        }
    }

    /// Replaces the contents of `out` by the states with these numbers.
    pub fn read_states(&self, numbers: Range<u64>, out: &mut Vec<u64>) -> io::Result<()> {
        let Some(states) = &self.states else { return self.keys.read(numbers, out) };
        states.read(numbers.start - self.first_state..numbers.end - self.first_state, out)
    }

    /// The key of the state with this number.
    pub fn key(&self, number: u64) -> io::Result<Vec<u64>> {
        let mut key = Vec::new();
        self.keys.read(number..number + 1, &mut key)?;
        Ok(key)
    }

    /// Frees the states before this one, of which only the keys are still needed.
    pub fn forget_states(&mut self, before: u64) {
        if let Some(states) = &mut self.states {
            states.forget(before - self.first_state);
        }
    }
}
