//! How to run a check.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::STACK;
use crate::base::diagnostic::Diagnostic;
use crate::eval::{Host, Profile, Settings, Traits};
use crate::model::{BuildError, Plan};
use crate::search::Counts;
use crate::search::cluster::{Hosts, Link};
use crate::search::simulation::Simulation;
use crate::value::Value;

#[derive(Clone)]
pub struct Run {
    /// 0 for as many as there are cores.
    pub workers: usize,
    pub plain: bool,
    pub coverage: bool,
    pub allow_io: bool,
    pub simulation: Option<Simulation>,
    pub print: Arc<dyn Fn(&str) + Send + Sync>,
    /// Go on past states that break an invariant.
    pub keep_going: bool,
    /// Put the state graph in the report.
    pub graph: bool,
    /// Look for a lasso only when the search has ended, and not now and then.
    pub final_liveness: bool,
    pub storage: Storage,
    pub profile: Option<Arc<Profile>>,
    /// The processes to share the search with, and a place for the link to them, which outlasts the
    /// check.
    pub cluster: Option<(Hosts, Arc<OnceLock<Link>>)>,
    pub notice: Arc<dyn Fn(Notice) + Send + Sync>,
}

/// News from a search that cannot wait for its report.
pub enum Notice<'a> {
    Resumed(Counts),
    /// From here on there is something to save.
    Searching,
    Saving,
    /// With the folder, if it has a checkpoint to resume from.
    Saved(Option<&'a Path>),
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
    pub resume: Option<PathBuf>,
    /// In bytes; by default, most of what the machine has.
    pub memory: Option<u64>,
    /// For what does not fit in memory; by default, a temporary folder of the system's.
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

impl Run {
    /// The threads for a model that does these things.
    pub(super) fn pool(&self, traits: Traits) -> Result<rayon::ThreadPool, BuildError> {
        let threads = match self.workers {
            // Registers are shared, so the order of evaluation must be that of one thread.
            _ if traits.contains(Traits::VOLATILE | Traits::EFFECT) => 1,
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            workers => workers,
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK).build();
        pool.map_err(|why| {
            BuildError::System(Diagnostic::new(format!("cannot start {threads} workers: {why}")))
        })
    }

    pub fn host(&self, plan: &Plan) -> Arc<Host> {
        let number =
            |number: Option<u64>| Value::integer(number.map_or(-1, |number| number as i64));
        let seed = self.simulation.map_or(0, |simulation| simulation.seed);
        let configuration = Value::record([
            (
                "mode",
                Value::string(if self.simulation.is_some() { "simulate" } else { "bfs" }),
            ),
            ("deadlock", Value::boolean(plan.check_deadlock)),
            // Specs ask this to make sure of a strict breadth-first order, which any number of
            // workers keeps.
            ("worker", Value::count(1)),
            ("depth", number(self.simulation.map(|simulation| simulation.depth as u64))),
            ("traces", number(self.simulation.map(|simulation| simulation.traces))),
            ("seed", Value::string(&seed.to_string())),
            ("install", Value::string("tlars")),
        ]);

        let allow_io = self.allow_io;
        let folder = plan.folder.clone();
        let print = self.print.clone();
        let described = plan.clone();
        Arc::new(Host::new(
            plan.program.clone(),
            Settings {
                allow_io,
                seed,
                folder,
                configuration: configuration.keep(),
                specification: Arc::new(move |host| crate::model::describe(&described, host)),
                print,
                profile: self.profile.clone(),
            },
        ))
    }
}
