//! What a search keeps once its states are on disk: their hashes, and the candidates that wait to
//! be compared with them.

use std::io;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::lineage::Parent;
use super::rows::{BLOCK, Rows, in_blocks};
use super::seen::{self, Seen};
use super::state_list::StateList;
use super::states::{States, Step, nth_row};

/// How many bits each waiting state has in the filter that spares most hashes a look at the table.
const FILTER_BITS: usize = 16;
/// In place of a number, for a waiting state that is not on disk.
pub const NEW: u64 = u64::MAX;

/// The part of a search that exists only while its states are on disk.
pub struct Spill {
    folder: PathBuf,
    /// The hash of each key in the search's list of states.
    hashes: Rows,
    /// Candidates that differ from each other, and are not yet known to be new.
    pub waiting: StateList,
    /// The [`Origin`] of each waiting state.
    pub origins: Rows,
    /// The graph's edges from here on lead to numbers of waiting states.
    pub first_waiting_edge: usize,
}

/// How a waiting state was reached.
pub struct Origin {
    pub parent: Parent,
    /// The step. A row does not keep its label, which the graph has already.
    pub step: Step,
}

impl Spill {
    /// For states like those of `shape`, and a graph that has this many edges so far.
    pub fn new(folder: PathBuf, shape: &States, edges: usize) -> Spill {
        Spill {
            folder,
            hashes: Rows::new(1),
            waiting: StateList::new(shape),
            origins: Rows::new(Origin::WIDTH),
            first_waiting_edge: edges,
        }
    }

    /// Moves to disk what has been added to the list of states, with the hashes of its keys.
    pub fn store(&mut self, stored: &mut StateList) -> io::Result<()> {
        let mut keys = Vec::new();
        for numbers in in_blocks(self.hashes.len()..stored.len()) {
            stored.keys.read(numbers.clone(), &mut keys)?;
            for at in 0..numbers.count() {
                self.hashes.push(&[seen::hash(nth_row(&keys, stored.keys.width, at))]);
            }
            self.hashes.spill(&self.folder)?;
        }

        if let Some(states) = &mut stored.states {
            states.spill(&self.folder)?;
        }
        stored.keys.spill(&self.folder)
    }

    /// For each waiting state, its number among the stored ones, or [`NEW`]. `seen` finds the
    /// waiting states.
    pub fn look_up(&self, seen: &Seen, stored: &StateList) -> io::Result<Vec<u64>> {
        let filter = self.filter()?;
        let found: Vec<AtomicU64> = (0..self.waiting.len()).map(|_| AtomicU64::new(NEW)).collect();

        (0..stored.len().div_ceil(BLOCK)).into_par_iter().try_for_each(|block| {
            let numbers = block * BLOCK..stored.len().min((block + 1) * BLOCK);
            self.match_block(numbers, &filter, seen, &stored.keys, &found)
        })?;
        Ok(found.into_iter().map(AtomicU64::into_inner).collect())
    }

    /// A bit for the low bits of each waiting state's hash. Its length is a power of two.
    fn filter(&self) -> io::Result<FixedBitSet> {
        let waiting = &self.waiting.keys;
        let length = (FILTER_BITS * waiting.len() as usize).next_power_of_two();
        let mut filter = FixedBitSet::with_capacity(length);

        let mut keys = Vec::new();
        for numbers in in_blocks(0..waiting.len()) {
            waiting.read(numbers.clone(), &mut keys)?;
            for at in 0..numbers.count() {
                let hash = seen::hash(nth_row(&keys, waiting.width, at));
                filter.insert(hash as usize & (length - 1));
            }
        }
        Ok(filter)
    }

    /// Notes in `found` the waiting states that are among the stored ones with these numbers.
    fn match_block(
        &self,
        numbers: Range<u64>,
        filter: &FixedBitSet,
        seen: &Seen,
        stored_keys: &Rows,
        found: &[AtomicU64],
    ) -> io::Result<()> {
        // The hashes say which keys are worth reading.
        let first = numbers.start;
        let mut hashes = Vec::new();
        self.hashes.read(numbers, &mut hashes)?;
        let mask = filter.len() - 1;
        let mut suspects: Vec<usize> = (0..hashes.len())
            .filter(|&at| filter.contains(hashes[at] as usize & mask))
            .collect();
        suspects.retain(|&at| seen.find(hashes[at], |_| true).is_some());
        let (Some(&low), Some(&high)) = (suspects.first(), suspects.last()) else {
            return Ok(());
        };

        // Whole keys decide.
        let mut keys = Vec::new();
        stored_keys.read(first + low as u64..first + high as u64 + 1, &mut keys)?;
        for at in suspects {
            let key = nth_row(&keys, stored_keys.width, at - low);
            let has_key = |number: u32| self.waiting.keys.row_equals(number.into(), key);
            if let Some(waiting) = seen.find(hashes[at], has_key) {
                found[waiting as usize].store(first + at as u64, Relaxed);
            }
        }
        Ok(())
    }
}

impl Origin {
    /// How many words its row has.
    pub const WIDTH: usize = 2;

    #[inline]
    pub fn into_row(self) -> [u64; Origin::WIDTH] {
        [self.parent, u64::from(self.step.action) << 32 | u64::from(self.step.same)]
    }

    #[inline]
    pub fn from_row(row: &[u64]) -> Origin {
        let step = Step {
            action: (row[1] >> 32) as u32,
            same: row[1] as u32,
            label: 0,
        };
        Origin { parent: row[0], step }
    }
}
