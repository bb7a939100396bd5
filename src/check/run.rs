//! The options of a run, and the threads and the evaluator's host that follow from them.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use crate::base::diagnostic::Diagnostic;
use crate::eval::{Host, Profile, Settings, Traits};
use crate::model::{BuildError, Plan};
use crate::search::Counts;
use crate::search::cluster::{Hosts, Link};
use crate::search::simulation::Simulation;
use crate::value::Value;

/// The size of the stack of a thread that evaluates. It has room for the recursion that values and
/// trees need; deeper recursion in a spec grows the stack itself.
pub const STACK: usize = 64 << 20;

/// How to run a check. What to check is in the [`Plan`].
#[derive(Clone)]
pub struct Run {
    /// The number of threads, or 0 for as many as there are cores.
    pub workers: usize,
    /// Turn every optimisation off.
    pub plain: bool,
    /// Put in the report how often each action ran, and what was never evaluated.
    pub coverage: bool,
    /// Let the spec use the operators that reach outside the run, as by writing a file.
    pub allow_io: bool,
    /// Take random walks in place of a search.
    pub simulation: Option<Simulation>,
    /// Takes what the spec prints.
    pub print: Arc<dyn Fn(&str) + Send + Sync>,
    /// Go on past states that break an invariant.
    pub keep_going: bool,
    /// Put the state graph in the report.
    pub graph: bool,
    /// Look for a lasso only when the search has ended, and not now and then.
    pub final_liveness: bool,
    pub storage: Storage,
    /// Where to record the cost of evaluation, if that is wanted.
    pub profile: Option<Arc<Profile>>,
    /// The processes to share the search with, and a place for the link to them, which outlasts the
    /// check.
    pub cluster: Option<(Hosts, Arc<OnceLock<Link>>)>,
    /// Takes the news that cannot wait for the report.
    pub notice: Arc<dyn Fn(Notice) + Send + Sync>,
}

/// News from a search that cannot wait for its report.
pub enum Notice<'a> {
    /// The search goes on from a checkpoint with these counts.
    Resumed(Counts),
    /// The search has begun, so from here on there is something to save.
    Searching,
    /// A checkpoint is being written.
    Saving,
    /// Saving has ended. This has the folder, if there is a checkpoint in it to resume from.
    Saved(Option<&'a Path>),
    /// States are moving to this folder, since they do not fit in memory.
    OnDisk(&'a Path),
    /// The search has been stopped, and the graph so far is being checked for liveness.
    CheckingLiveness,
    /// The variable that may keep the search from ending, if there is one.
    Growing(Option<&'a str>),
    Warning(&'a Diagnostic),
}

/// Where a search keeps its states.
#[derive(Clone, Default)]
pub struct Storage {
    /// The folder to save the search in, and how often.
    pub checkpoint: Option<(PathBuf, Duration)>,
    /// The checkpoint to go on from.
    pub resume: Option<PathBuf>,
    /// The memory budget in bytes; by default, most of what the machine has.
    pub memory: Option<u64>,
    /// The folder for states that do not fit in memory; by default, a temporary one.
    pub spill: Option<PathBuf>,
}

impl Default for Run {
    fn default() -> Run {
        Run {
            workers: 0,
            plain: false,
            coverage: false,
            allow_io: false,
            simulation: None,
            print: Arc::new(|_| {}),
            keep_going: false,
            graph: false,
            final_liveness: false,
            storage: Storage::default(),
            profile: None,
            cluster: None,
            notice: Arc::new(|_| {}),
        }
    }
}

/// Starts this many threads for evaluating, or for 0, one a core.
pub fn thread_pool(workers: usize) -> Result<rayon::ThreadPool, Diagnostic> {
    let threads = match workers {
        0 => std::thread::available_parallelism().map_or(1, usize::from),
        workers => workers,
    };

    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK).build();
    pool.map_err(|why| Diagnostic::new(format!("cannot start {threads} workers: {why}")))
}

impl Run {
    /// Starts the threads for a model whose formulas have these traits.
    pub(super) fn pool(&self, traits: Traits) -> Result<rayon::ThreadPool, BuildError> {
        // Registers are shared, so the order of evaluation must be that of one thread.
        let is_ordered = traits.contains(Traits::VOLATILE | Traits::EFFECT);
        thread_pool(if is_ordered { 1 } else { self.workers }).map_err(BuildError::System)
    }

    /// Makes the evaluator's link to the world outside the spec, for one run of a plan.
    pub fn host(&self, plan: &Plan) -> Arc<Host> {
        let described = plan.clone();
        let settings = Settings {
            allow_io: self.allow_io,
            seed: self.seed(),
            folder: plan.folder.clone(),
            configuration: self.configuration(plan).keep(),
            specification: Arc::new(move |host| crate::model::describe(&described, host)),
            print: self.print.clone(),
            profile: self.profile.clone(),
        };
        Arc::new(Host::new(plan.program.clone(), settings))
    }

    /// The value of `TLCGet("config")`.
    fn configuration(&self, plan: &Plan) -> Value {
        let (mode, depth, traces) = match self.simulation {
            Some(simulation) => ("simulate", simulation.depth as i64, simulation.traces as i64),
            None => ("bfs", -1, -1),
        };
        Value::record([
            ("mode", Value::string(mode)),
            ("deadlock", Value::boolean(plan.check_deadlock)),
            // Specs ask this to make sure of a strict breadth-first order, which any number of
            // workers keeps.
            ("worker", Value::count(1)),
            ("depth", Value::integer(depth)),
            ("traces", Value::integer(traces)),
            ("seed", Value::string(&self.seed().to_string())),
            ("install", Value::string("tlars")),
        ])
    }

    fn seed(&self) -> u64 {
        self.simulation.map_or(0, |simulation| simulation.seed)
    }
}
