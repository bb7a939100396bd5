//! States in the order in which they were found.

use std::io;
use std::ops::Range;

use super::States;
use super::rows::Rows;

pub struct StateList {
    pub keys: Rows,
    /// The states themselves, where they are not their own keys, from the number `origin` on.
    pub states: Option<Rows>,
    pub origin: u64,
}

impl StateList {
    pub fn new(shape: &States) -> StateList {
        let states = shape.key_width.map(|_| Rows::new(shape.width));
        StateList {
            keys: Rows::new(shape.key_width.unwrap_or(shape.width)),
            states,
            origin: 0,
        }
    }

    pub fn len(&self) -> u64 {
        self.keys.len()
    }

    pub fn bytes(&self) -> u64 {
        self.keys.bytes() + self.states.as_ref().map_or(0, Rows::bytes)
    }

    #[inline]
    pub fn push(&mut self, candidates: &States, at: usize) {
        self.keys.push(candidates.key(at));
        if let Some(states) = &mut self.states {
            states.push(candidates.state(at));
        }
    }

    pub fn read_states(&self, numbers: Range<u64>, out: &mut Vec<u64>) -> io::Result<()> {
        match &self.states {
            Some(states) => {
                states.read(numbers.start - self.origin..numbers.end - self.origin, out)
            }
            None => self.keys.read(numbers, out),
        }
    }

    pub fn key(&self, number: u64) -> io::Result<Vec<u64>> {
        let mut key = Vec::new();
        self.keys.read(number..number + 1, &mut key).map(|()| key)
    }

    /// Of the states before this one, only the keys are still needed.
    pub fn forget_states(&mut self, before: u64) {
        self.states.iter_mut().for_each(|states| states.forget(before - self.origin));
    }
}
