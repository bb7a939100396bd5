//! What one thread keeps while it evaluates a model: its machine, buffers, caches and counts.

use super::failure::Failure;
use super::homes::Homes;
use super::liveness::Labeller;
use super::noted::{Noted, Visit};
use super::symmetry::Orbits;
use crate::eval::Machine;
use crate::search::Stop;

/// One thread's own part of a [`Model`](super::Model).
pub struct Worker {
    /// What evaluates the model's formulas.
    pub machine: Machine,
    /// The counts for each action label, after one for steps that have none.
    pub tallies: Vec<Tally>,
    /// The states that it keeps for the checks after the run.
    pub noted: Noted,
    /// The steps that were generated last, as [`Change`](crate::eval::Change)s.
    pub(super) changes: Vec<u64>,
    /// Room for the successor that is being checked.
    pub(super) next: Vec<u64>,
    pub(super) orbits: Orbits,
    pub(super) labeller: Labeller,
    pub(super) homes: Homes,
    /// The failures that it has gone past, until the search takes them.
    pub(super) set_aside: Vec<Stop<Failure>>,
    /// The number of the expansion that it is at, counting from one.
    pub(super) expanded: u64,
    /// Whether what is drawn at random is a function of the state.
    pub(super) repeatable: bool,
}

/// How much one action has done.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    /// The states in which it was enabled.
    pub enabled: u64,
    /// Its steps that changed the state.
    pub moved: u64,
    /// The new states that it led to.
    pub found: u64,
    /// The latest [`Worker::expanded`] at which it was enabled.
    last_enabled: u64,
}

impl Worker {
    /// Empties its caches, and keeps them to about this many bytes from now on.
    pub fn shrink(&mut self, bytes: usize) {
        // The symmetry gets half, which it counts in words of 8 bytes.
        self.orbits = Orbits::within(Some(bytes / 16));
        self.machine.shrink_caches(bytes / 2);
    }

    /// Makes what is drawn at random a function of `state`, if this worker is to be repeatable.
    #[inline]
    pub(super) fn seed_if_repeatable(&mut self, state: &[u64]) {
        if self.repeatable {
            self.machine.seed_from(state);
        }
    }

    /// Counts an action as enabled in the state being expanded, once however many steps it has.
    #[inline]
    pub(super) fn count_enabled(&mut self, action: usize) {
        let tally = &mut self.tallies[action];
        tally.enabled += u64::from(tally.last_enabled != self.expanded);
        tally.last_enabled = self.expanded;
    }

    /// Counts a step of an action that changes `state`.
    #[inline]
    pub(super) fn count_move(&mut self, action: usize, state: &[u64], depth: usize) {
        let tally = &mut self.tallies[action];
        tally.moved += 1;
        if tally.moved == 1 {
            self.noted.first_moves.push(Visit::of(state, depth));
        }
    }
}
