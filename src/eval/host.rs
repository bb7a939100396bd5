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

/// The world outside the state, as a spec sees it.
pub struct Host {
    pub program: Arc<Program>,
    pub settings: Settings,
    pub progress: Progress,
    /// What the spec has read from outside its modules.
    pub inputs: Inputs,
    /// When the run began, for `TLCGet("duration")`.
    pub started: Instant,
    muted: AtomicBool,
    notes: Mutex<Notes>,
    /// What `TLCGet("spec")` gives, made when it is first asked for.
    specification: OnceLock<Value>,
}

/// The options of a run that evaluation depends on.
#[derive(Clone)]
pub struct Settings {
    /// Whether the spec may write files and run commands.
    pub allow_io: bool,
    /// The seed of all that is drawn at random.
    pub seed: u64,
    /// Where relative paths in a spec start.
    pub folder: std::path::PathBuf,
    /// What `TLCGet("config")` gives.
    pub configuration: Value,
    /// Makes what `TLCGet("spec")` gives.
    pub specification: Describe,
    /// Takes what a spec prints.
    pub print: Arc<dyn Fn(&str) + Send + Sync>,
    /// When present, compiled code tells it where it is.
    pub profile: Option<Arc<Profile>>,
}

/// A function that makes the record which describes a spec.
pub type Describe = Arc<dyn Fn(&Arc<Host>) -> Value + Send + Sync>;

/// How far the search is, for `TLCGet`.
#[derive(Default)]
pub struct Progress {
    /// The states that have been generated, repeats included.
    pub generated: AtomicU64,
    /// The different states among them.
    pub distinct: AtomicU64,
    /// The states that wait to be expanded.
    pub queue: AtomicU64,
    pub depth: AtomicU64,
    /// The behaviours that a simulation has made.
    pub traces: AtomicU64,
    /// Set by `TLCSet("exit", TRUE)`.
    pub stop: AtomicBool,
}

/// What evaluations write down for later ones, and for the report.
#[derive(Default)]
pub struct Notes {
    /// What `TLCSet` and `TLCCache` have stored, by key.
    pub registers: FxHashMap<Value, Value>,
    /// Sets, each with the model value that stands for something outside it.
    pub outside_values: Vec<(Value, Value)>,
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

    /// What `TLCGet("spec")` gives.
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

    /// Locks the notes.
    pub fn notes(&self) -> MutexGuard<'_, Notes> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
