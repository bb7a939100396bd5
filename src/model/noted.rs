//! The few states that a worker keeps, to be evaluated again after the run, in search of mistakes.
//! `check/mistakes/sample.rs` collects them.

use crate::eval::Machine;

/// The gap between two noted states is the number checked so far, divided by this.
const SPACING: u64 = 16;

/// The states that one worker has noted.
#[derive(Default)]
pub struct Noted {
    /// The first state in which each action took a step.
    pub first_moves: Vec<Visit>,
    /// The first state in which each EXCEPT missed its domain.
    pub suspects: Vec<Visit>,
    /// States from all over the run: each of the first few, and then at gaps that grow.
    pub spread: Vec<Visit>,
    /// How many states the worker has checked.
    checked: u64,
    /// The next state joins `spread` once `checked` is past this.
    next_to_note: u64,
}

/// A stored state, and its depth. The initial predicate is evaluated in no state, at depth 0.
pub struct Visit {
    /// The words of the state, in the layout of the model that noted it.
    pub state: Vec<u64>,
    /// Its depth, which is 1 for an initial state.
    pub depth: usize,
}

impl Visit {
    #[cold]
    pub(super) fn of(state: &[u64], depth: usize) -> Visit {
        Visit { state: state.to_vec(), depth }
    }
}

impl Noted {
    /// Notes a state if the machine has met an EXCEPT that missed its domain since it was last
    /// asked.
    #[inline]
    pub(super) fn if_suspect(&mut self, machine: &mut Machine, state: &[u64], depth: usize) {
        if std::mem::take(&mut machine.strict_log.is_suspect) {
            self.suspects.push(Visit::of(state, depth));
        }
    }

    /// Counts a state that is being checked, and notes it if its turn has come.
    #[inline]
    pub(super) fn now_and_then(&mut self, state: &[u64], depth: usize) {
        self.checked += 1;
        if self.checked > self.next_to_note {
            self.next_to_note = self.checked + self.checked / SPACING;
            self.spread.push(Visit::of(state, depth));
        }
    }
}
