//! The state that each state was first reached from, which gives the trace of a failure.

use super::bit_list::BitList;

/// The state that another was reached from: its number plus one, or [`NO_PARENT`].
pub type Parent = u64;

/// The parent of an initial state.
pub const NO_PARENT: Parent = 0;

/// The parent of each state, in two bits a state. In breadth-first order parents never decrease, so
/// each state is a one, after as many zeros as its parent.
#[derive(Default)]
pub struct Lineage {
    pub(super) bits: BitList,
}

impl Lineage {
    /// Records the parent of the next state.
    #[inline]
    pub fn push(&mut self, parent: Parent) {
        while self.bits.len - self.bits.ones < parent {
            self.bits.push(false);
        }
        self.bits.push(true);
    }

    /// The numbers of the states from an initial one to `last`.
    pub fn path(&self, last: Parent) -> Vec<u64> {
        let backwards = std::iter::successors(last.checked_sub(1), |&state| self.parent_of(state));
        let mut path: Vec<u64> = backwards.collect();
        path.reverse();
        path
    }

    /// The number of a state's parent, unless the state is initial.
    fn parent_of(&self, state: u64) -> Option<u64> {
        let zeros_before = self.bits.place_of_one(state) - state;
        // A path ends even if the bits come from a damaged checkpoint.
        zeros_before.checked_sub(1).filter(|&parent| parent < state)
    }
}
