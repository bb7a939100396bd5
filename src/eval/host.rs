//! What all the machines of one run share, beyond the state: settings, registers and counts.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::inputs::Inputs;
use super::profile::Profile;
use crate::base::source::Span;
use crate::resolve::core::{DefinitionId, Program};
use crate::value::Value;

pub struct Host {
    pub program: Arc<Program>,
    pub settings: Settings,
    pub progress: Progress,
    pub inputs: Inputs,
    pub started: Instant,
    muted: AtomicBool,
    notes: Mutex<Notes>,
    specification: OnceLock<Value>,
}

#[derive(Clone)]
pub struct Settings {
    pub allow_io: bool,
    pub seed: u64,
    /// Where relative paths in a spec start.
    pub folder: std::path::PathBuf,
    /// What `TLCGet("config")` gives.
    pub configuration: Value,
    /// Makes what `TLCGet("spec")` gives.
    pub specification: Describe,
    /// Takes what a spec prints.
    pub print: Arc<dyn Fn(&str) + Send + Sync>,
    pub profile: Option<Arc<Profile>>,
}

pub type Describe = Arc<dyn Fn(&Arc<Host>) -> Value + Send + Sync>;

/// How far the search is, for `TLCGet`.
#[derive(Default)]
pub struct Progress {
    pub generated: AtomicU64,
    pub distinct: AtomicU64,
    pub queue: AtomicU64,
    pub depth: AtomicU64,
    pub traces: AtomicU64,
    /// Set by `TLCSet("exit", TRUE)`.
    pub stop: AtomicBool,
}

#[derive(Default)]
pub struct Notes {
    pub registers: FxHashMap<Value, Value>,
    /// Sets, each with the model value that stands for something outside it.
    pub outsiders: Vec<(Value, Value)>,
    /// The CHOOSE expressions that were seen to have several witnesses.
    pub ambiguous: Vec<(Span, DefinitionId)>,
    /// For a spec that reads `Trace`: the state before each state at each depth.
    pub parents: FxHashMap<(Vec<u64>, usize), Vec<u64>>,
    /// The states of the violation, once the search is over.
    pub counterexample: Option<Value>,
}

impl Host {
    pub fn new(program: Arc<Program>, settings: Settings) -> Host {
        Host {
            program,
            settings,
            progress: Progress::default(),
            inputs: Inputs::default(),
            started: Instant::now(),
            muted: AtomicBool::new(false),
            notes: Mutex::default(),
            specification: OnceLock::new(),
        }
    }

    pub(super) fn specification(self: &Arc<Host>) -> Value {
        *self.specification.get_or_init(|| (self.settings.specification)(self).keep())
    }

    /// Runs `work`, which evaluates again what has been evaluated, so that nothing is printed or
    /// written twice.
    pub fn muted<T>(&self, work: impl FnOnce() -> T) -> T {
        let before = self.muted.swap(true, Ordering::Relaxed);
        let result = work();
        self.muted.store(before, Ordering::Relaxed);
        result
    }

    pub(super) fn is_muted(&self) -> bool {
        self.muted.load(Ordering::Relaxed)
    }

    pub fn notes(&self) -> MutexGuard<'_, Notes> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
