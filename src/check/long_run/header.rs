//! The first record of a checkpoint: what it is a search of, and what the run had learnt beside the
//! search itself.

use serde::{Deserialize, Serialize};

use super::identity::ModelIdentity;
use crate::check::notes::Notes;
use crate::eval::Host;
use crate::eval::inputs::Reading;

/// In a header's identity, the subject that comes before what the spec had read.
const INPUTS: &str = "what the spec has read";

/// The first record of a checkpoint. The order of the fields is part of the format.
#[derive(Clone, Serialize, Deserialize)]
pub struct Header {
    /// That of the model, and then [`INPUTS`] and what the spec had read, unless it was saved
    /// without those.
    pub identity: ModelIdentity,
    /// How many states had been expanded, by all processes.
    pub expanded: u64,
    /// The variables that are given by bits.
    pub indexed: Vec<usize>,
    pub notes: Notes,
    /// If this is the search for liveness without the symmetry, what came of the search with it.
    pub earlier: Option<SymmetricResult>,
}

/// The counts and notes of a finished search with a symmetry, kept while liveness is checked
/// without it. The order of the fields is part of the format.
#[derive(Clone, Serialize, Deserialize)]
pub struct SymmetricResult {
    pub distinct: u64,
    pub generated: u64,
    pub depth: usize,
    pub notes: Notes,
}

/// How far a run has come. Later points are greater. Processes send these to each other, so the
/// order of the fields is part of a format.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Point {
    /// Whether it has gone on to the search without the symmetry.
    pub is_second_search: bool,
    /// How many states that search has expanded.
    pub expanded: u64,
}

impl Header {
    /// The `identity` for a header: that of a model, and what the spec has read so far.
    pub fn identity_with_inputs(model: &ModelIdentity, host: &Host) -> ModelIdentity {
        let mut identity = model.clone();
        identity.push((INPUTS.to_owned(), "listed".to_owned()));
        identity.extend(host.inputs.all());
        identity
    }

    /// The identity of the model alone.
    pub fn model_identity(&self) -> ModelIdentity {
        self.identity
            .iter()
            .take_while(|(subject, _)| subject != INPUTS)
            .cloned()
            .collect()
    }

    /// What the spec had read, if the checkpoint records that.
    pub fn inputs(&self) -> Option<&[Reading]> {
        let heading = self.identity.iter().position(|(subject, _)| subject == INPUTS)?;
        Some(&self.identity[heading + 1..])
    }

    pub fn point(&self) -> Point {
        Point {
            is_second_search: self.earlier.is_some(),
            expanded: self.expanded,
        }
    }
}
