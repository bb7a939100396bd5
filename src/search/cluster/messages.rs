//! What processes send each other. The order of the fields of a message is part of its format.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::search::lineage::Parent;
use crate::search::model::{Part, Portable};
use crate::search::states::Step;

/// The bytes of one message for each process, or from each.
pub(super) type Messages = Vec<Vec<u8>>;

/// What comes back in a round, or why nothing does.
pub(super) type Round = Result<Messages, String>;

/// What a link asks of its thread.
pub(super) enum Request {
    /// Send these, and reply with what the processes sent in the same round.
    Round(Messages),
    /// Reply once all that was sent has left, and end.
    Close,
}

/// Where a candidate, or a failure, comes in the order of a single thread.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Rank {
    pub parent: Parent,
    /// Its place among that parent's successors.
    pub index: u32,
}

impl Rank {
    /// The rank of a failure in making a parent's successors, which is after all of those.
    pub fn of_failed_expansion(parent: Parent) -> Rank {
        Rank { parent, index: u32::MAX }
    }

    pub fn is_failed_expansion(self) -> bool {
        self == Rank::of_failed_expansion(self.parent)
    }

    /// The rank as it is sent, after one with the parent `last`, which becomes this one's.
    #[inline]
    pub fn relative_to(self, last: &mut Parent) -> RelativeRank {
        let distance = (self.parent - *last) as u32;
        *last = self.parent;
        RelativeRank { distance, index: self.index }
    }
}

/// A [`Rank`] in a list, with its parent as the distance from the one before, which is small.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct RelativeRank {
    distance: u32,
    index: u32,
}

impl RelativeRank {
    /// The inverse of [`Rank::relative_to`].
    #[inline]
    pub fn after(self, last: &mut Parent) -> Rank {
        *last += u64::from(self.distance);
        Rank { parent: *last, index: self.index }
    }
}

/// What a batch came to, in one process.
#[derive(Serialize, Deserialize)]
pub(super) struct Outcome {
    /// The candidates that it owns and found new.
    pub new_states: Vec<RelativeRank>,
    pub generated: u64,
    /// Its first failure.
    pub failure: Option<Rank>,
    /// How many states it would like to expand in the next batch.
    pub batch_size: usize,
}

/// Candidates that go from one process to their owner, in the words of the process that has them.
#[derive(Default)]
pub(super) struct Candidates {
    pub steps: Vec<(Rank, Step)>,
    pub states: Vec<u64>,
    /// Empty if the states are their own keys.
    pub keys: Vec<u64>,
}

/// [`Candidates`] as they are sent.
#[derive(Serialize, Deserialize)]
struct PackedCandidates {
    steps: Vec<PackedStep>,
    #[serde(with = "serde_bytes")]
    states: Vec<u8>,
    #[serde(with = "serde_bytes")]
    keys: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
struct PackedStep {
    rank: RelativeRank,
    action: u32,
    /// The parts of the state that changed: the complement of [`Step::same`].
    changed: u32,
}

impl Candidates {
    /// The message for these candidates, whose parents are all `base` or later.
    pub fn pack<M: Portable>(
        &self,
        model: &M,
        worker: &mut M::Worker,
        packer: &mut M::Packer,
        base: Parent,
    ) -> Result<Vec<u8>, String> {
        let mut last = base;
        let pack_step = |&(rank, step): &(Rank, Step)| PackedStep {
            rank: rank.relative_to(&mut last),
            action: step.action,
            changed: !step.same,
        };
        let steps: Vec<PackedStep> = self.steps.iter().map(pack_step).collect();

        let states = model.pack(worker, packer, Part::State, steps.len(), &self.states)?;
        let keys = match model.states().key_width {
            Some(_) => model.pack(worker, packer, Part::Key, steps.len(), &self.keys)?,
            None => Vec::new(),
        };
        encode(&PackedCandidates { steps, states, keys })
    }

    /// The inverse of [`Candidates::pack`].
    pub fn unpack<M: Portable>(
        bytes: &[u8],
        model: &M,
        worker: &mut M::Worker,
        unpacker: &mut M::Unpacker,
        base: Parent,
    ) -> Result<Candidates, String> {
        let PackedCandidates { steps, states, keys } = decode(bytes)?;

        let mut unpack_rows = |part, bytes: &[u8]| {
            let (count, words) = model.unpack(worker, unpacker, part, bytes)?;
            if count != steps.len() {
                return Err("it has more steps or more states than the other".to_owned());
            }
            Ok(words)
        };
        let states = unpack_rows(Part::State, &states)?;
        let keys = match model.states().key_width {
            Some(_) => unpack_rows(Part::Key, &keys)?,
            None => Vec::new(),
        };

        let mut last = base;
        let unpack_step = |&PackedStep { rank, action, changed }: &PackedStep| {
            (rank.after(&mut last), Step { action, same: !changed, label: 0 })
        };
        Ok(Candidates {
            steps: steps.iter().map(unpack_step).collect(),
            states,
            keys,
        })
    }
}

pub(super) fn encode(message: &impl Serialize) -> Result<Vec<u8>, String> {
    postcard::to_stdvec(message).map_err(|why| why.to_string())
}

pub(super) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, String> {
    postcard::from_bytes(bytes).map_err(|why| why.to_string())
}

/// The fault for a message that is not as it should be.
pub(super) fn malformed(sender: &str, why: &str) -> String {
    format!("{sender} sent a malformed message: {why}")
}
