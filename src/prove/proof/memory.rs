//! The problems that have been proved, each by a SHA-256 hash of all that a solver is told of it.
//!
//! Whether a problem has a model depends on nothing but that text. So an entry stays true whatever
//! becomes of the spec, and a damaged one is the hash of no problem.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashSet;
use sha2::{Digest, Sha256};

/// Stands for the text of a problem.
#[derive(Clone, Copy)]
pub struct Key([u8; 32]);

/// What earlier runs have proved, and where to tell later ones.
pub struct Memory {
    known: FxHashSet<String>,
    /// The lines that this run has stored.
    stored: Mutex<FxHashSet<String>>,
    /// Gets each new line of the stored form.
    store: Box<dyn Fn(&str) + Send + Sync>,
}

/// The version of the stored form, with which each of its lines starts.
const FORMAT: &str = "1";

impl Key {
    pub fn of(script: &str) -> Key {
        Key(Sha256::digest(script).into())
    }

    /// The line that says something of this problem. Another release of tlars has other lines, so
    /// that no proof outlives the cure of a fault in the prover.
    fn line(self, fact: &str) -> String {
        let parts = [env!("CARGO_PKG_VERSION").as_bytes(), &self.0, fact.as_bytes()];
        let hash = parts
            .iter()
            .fold(Sha256::new(), |hash, part| hash.chain_update(part))
            .finalize();
        let digits: String = hash.iter().map(|byte| format!("{byte:02x}")).collect();
        format!("{FORMAT} {digits}")
    }
}

impl Memory {
    /// A memory that starts from the lines that an earlier one gave to its `store`.
    pub fn new(stored: &str, store: impl Fn(&str) + Send + Sync + 'static) -> Memory {
        let known = stored.lines().map(str::to_owned).collect();
        Memory {
            known,
            stored: Mutex::default(),
            store: Box::new(store),
        }
    }

    /// Whether an earlier run has noted something of a problem, such as who proved it.
    pub(super) fn has(&self, key: Key, fact: &str) -> bool {
        self.known.contains(&key.line(fact))
    }

    pub(super) fn note(&self, key: Key, fact: &str) {
        let line = key.line(fact);
        let mut stored = self.stored.lock().unwrap_or_else(PoisonError::into_inner);
        if !self.known.contains(&line) && stored.insert(line.clone()) {
            (self.store)(&line);
        }
    }
}
