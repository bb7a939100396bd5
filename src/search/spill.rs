//! Searching with the states on disk.
//!
//! Candidates that differ from each other wait in memory, unchecked. When there is no more room,
//! and at the end of a level, one pass over the hashes on disk finds those that may be old, and
//! whole keys decide. The rest are admitted in their order, so the search is the same one as in
//! memory.

use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::breadth_first::{Going, READY_BATCH, Search};
use super::marks::Parent;
use super::rows::{BLOCK, Rows};
use super::seen::{self, Seen};
use super::state_list::StateList;
use super::{Model, Step};

/// For each waiting state, in the filter that spares most hashes a look at the table.
const FILTER_BITS: usize = 16;
const NEW: u64 = u64::MAX;

pub struct Spill {
    folder: PathBuf,
    /// Of the keys in the ledger.
    hashes: Rows,
    pub waiting: StateList,
    /// For each waiting state, its parent, and its step's action and `same`.
    origins: Rows,
    /// The graph's edges from here on lead to numbers of waiting states.
    first_edge: usize,
}

impl Spill {
    /// Moves to disk what has been added to the ledger.
    pub(super) fn store(&mut self, ledger: &mut StateList) -> io::Result<()> {
        let mut keys = Vec::new();
        while self.hashes.len() < ledger.len() {
            let numbers = self.hashes.len()..ledger.len().min(self.hashes.len() + BLOCK);
            ledger.keys.read(numbers.clone(), &mut keys)?;
            let width = ledger.keys.width;
            (0..numbers.count())
                .for_each(|at| self.hashes.push(&[seen::hash(&keys[at * width..][..width])]));
            self.hashes.spill(&self.folder)?;
        }
        ledger
            .states
            .iter_mut()
            .chain([&mut ledger.keys])
            .try_for_each(|rows| rows.spill(&self.folder))
    }

    /// For each waiting state, its number in the ledger, or [`NEW`].
    fn look_up(&self, seen: &Seen, ledger: &StateList) -> io::Result<Vec<u64>> {
        let waiting = &self.waiting.keys;
        let width = ledger.keys.width;
        let mut filter =
            FixedBitSet::with_capacity((FILTER_BITS * waiting.len() as usize).next_power_of_two());
        let mask = filter.len() - 1;
        let mut keys = Vec::new();
        for first in (0..waiting.len()).step_by(BLOCK as usize) {
            let numbers = first..waiting.len().min(first + BLOCK);
            waiting.read(numbers.clone(), &mut keys)?;
            (0..numbers.count()).for_each(|at| {
                filter.insert(seen::hash(&keys[at * width..][..width]) as usize & mask)
            });
        }

        let found: Vec<AtomicU64> = (0..waiting.len()).map(|_| AtomicU64::new(NEW)).collect();
        (0..ledger.len().div_ceil(BLOCK)).into_par_iter().try_for_each(|block| {
            let numbers = block * BLOCK..ledger.len().min((block + 1) * BLOCK);
            let mut hashes = vec![];
            let mut keys = vec![];
            self.hashes.read(numbers.clone(), &mut hashes)?;
            let mut suspects: Vec<usize> = (0..hashes.len())
                .filter(|&at| filter.contains(hashes[at] as usize & mask))
                .collect();
            suspects.retain(|&at| seen.find(hashes[at], |_| true).is_some());
            let (Some(&low), Some(&high)) = (suspects.first(), suspects.last()) else {
                return Ok(());
            };
            ledger
                .keys
                .read(numbers.start + low as u64..numbers.start + high as u64 + 1, &mut keys)?;
            for at in suspects {
                let key = &keys[(at - low) * width..][..width];
                if let Some(same) = seen.find(hashes[at], |number| waiting.has(number.into(), key))
                {
                    found[same as usize].store(numbers.start + at as u64, Relaxed);
                }
            }
            io::Result::Ok(())
        })?;
        Ok(found.into_iter().map(AtomicU64::into_inner).collect())
    }
}

impl<M: Model> Search<'_, M> {
    pub fn is_on_disk(&self) -> bool {
        self.spill.is_some()
    }

    /// The memory that [`Search::move_to_disk`] or [`Search::settle`] would free, and how much more
    /// may be taken at a stroke, by the table when it grows and by that work itself.
    pub fn footprint(&self) -> (u64, u64) {
        let table = self.seen.bytes();
        match &self.spill {
            Some(spill) => (
                table + spill.waiting.bytes() + spill.origins.bytes(),
                table / 2 + 10 * spill.waiting.len(),
            ),
            None => (table + self.ledger.bytes(), table / 2),
        }
    }

    pub fn move_to_disk(&mut self, folder: PathBuf) -> Going<M::Failure> {
        self.drop_table();
        let waiting = StateList::new(&self.shape());
        let first_edge = self.graph.as_ref().map_or(0, |graph| graph.edges.len());
        let spill = Spill {
            folder,
            hashes: Rows::new(1),
            waiting,
            origins: Rows::new(2),
            first_edge,
        };
        Ok(self.spill.insert(spill).store(&mut self.ledger)?)
    }

    /// Lets the batch's new states wait, unless it has findings: what is wrong with those states
    /// comes before them.
    pub(super) fn put_off(&mut self) -> Going<M::Failure> {
        let mut findings = Vec::new();
        for chunk in self.batch.chunks_mut() {
            let Some(spill) = &mut self.spill else { break };
            for (at, parent) in chunk.newcomers() {
                let step = chunk.candidates.steps[at];
                spill
                    .origins
                    .push(&[parent, u64::from(step.action) << 32 | u64::from(step.same)]);
            }
            self.counts.generated += chunk.candidates.generated;
            findings.append(&mut chunk.findings);
        }

        if findings.iter().any(|finding| finding.is_final) {
            self.settle()?;
        }
        self.act_on(findings, 0)
    }

    /// Admits the waiting states that are not on disk.
    pub fn settle(&mut self) -> Going<M::Failure> {
        let shape = self.shape();
        let Some(spill) = self.spill.as_mut().filter(|spill| spill.waiting.len() > 0) else {
            return Ok(());
        };
        let mut numbers = spill.look_up(&self.seen, &self.ledger)?;
        self.seen = Seen::new(self.seen.shards.len());
        let waiting = std::mem::replace(&mut spill.waiting, StateList::new(&shape));
        let origins = std::mem::replace(&mut spill.origins, Rows::new(2));

        let mut states = Vec::new();
        let mut keys = Vec::new();
        let mut ways = Vec::new();
        let width = shape.width;
        let key_width = shape.key_width.unwrap_or(0);
        for (first, numbers) in (0..).step_by(READY_BATCH).zip(numbers.chunks_mut(READY_BATCH)) {
            let part = first..first + numbers.len() as u64;
            waiting.read_states(part.clone(), &mut states)?;
            waiting.keys.read(part.clone(), &mut keys)?;
            origins.read(part, &mut ways)?;
            let fresh: Vec<usize> = (0..numbers.len()).filter(|&at| numbers[at] == NEW).collect();
            fresh
                .iter()
                .zip(self.ledger.len()..)
                .for_each(|(&at, number)| numbers[at] = number);
            let hands = (self.model, &self.crew);
            let depth = self.counts.covered + 1;
            self.batch.fill(fresh.len(), |share, chunk| {
                for &at in &fresh[share] {
                    let parent: Parent = ways[2 * at];
                    let step: u64 = ways[2 * at + 1];
                    let step = Step {
                        action: (step >> 32) as u32,
                        same: step as u32,
                        label: 0,
                    };
                    chunk.fresh.push(chunk.candidates.len() as u32);
                    chunk.push(
                        parent,
                        &states[at * width..][..width],
                        &keys[at * key_width..][..key_width],
                        step,
                    );
                }
                chunk.check(hands, depth);
            });

            for chunk in self.batch.chunks() {
                chunk
                    .fresh
                    .iter()
                    .for_each(|&at| self.ledger.push(&chunk.candidates, at as usize));
            }

            self.enrol()?;
            self.spill.iter_mut().try_for_each(|spill| spill.store(&mut self.ledger))?;
        }

        if let (Some(graph), Some(spill)) = (&mut self.graph, &mut self.spill) {
            let first = std::mem::replace(&mut spill.first_edge, graph.edges.len());
            graph.edges[first..]
                .iter_mut()
                .for_each(|edge| edge.target = numbers[edge.target as usize] as u32);
        }
        Ok(())
    }

    /// After edges have been read from a checkpoint.
    pub(super) fn note_settled_edges(&mut self) {
        self.spill
            .iter_mut()
            .zip(&self.graph)
            .for_each(|(spill, graph)| spill.first_edge = graph.edges.len());
    }
}
