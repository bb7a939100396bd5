//! The model options of the command line, as a builder.

use std::path::Path;

use crate::load;

/// How to load and check a spec. Each method is the command's option of the same meaning.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(super) load: load::Options,
    pub(super) workers: usize,
    pub(super) max_states: Option<u64>,
}

impl Options {
    /// Options that leave everything to the configuration.
    pub fn new() -> Options {
        Options::default()
    }

    /// `--config`: the TLC configuration to read, in place of the one beside the spec.
    pub fn config(mut self, path: impl AsRef<Path>) -> Options {
        self.load.config = Some(path.as_ref().to_owned());
        self
    }

    /// `--const`: gives a constant or a definition the value of an expression, whose unknown names
    /// are model values.
    pub fn constant(mut self, name: &str, expression: &str) -> Options {
        self.load.constants.push(format!("{name}={expression}"));
        self
    }

    /// `--inv`: an invariant to check. Those given here replace the configuration's.
    pub fn invariant(mut self, name: &str) -> Options {
        self.load.invariants.push(name.to_owned());
        self
    }

    /// `--prop`: a temporal property to check. Those given here replace the configuration's.
    pub fn property(mut self, name: &str) -> Options {
        self.load.properties.push(name.to_owned());
        self
    }

    /// `-I`: one more folder to look for modules in.
    pub fn include(mut self, folder: impl AsRef<Path>) -> Options {
        self.load.include.push(folder.as_ref().to_owned());
        self
    }

    /// `--no-deadlock`: a state with no successor is no violation.
    pub fn no_deadlock(mut self) -> Options {
        self.load.no_deadlock = true;
        self
    }

    /// `--workers`: how many threads a check uses. With 0, the default, it uses all cores.
    pub fn workers(mut self, count: usize) -> Options {
        self.workers = count;
        self
    }

    /// `--max-states`: a check ends as incomplete soon after it has found more states than this.
    pub fn max_states(mut self, count: u64) -> Options {
        self.max_states = Some(count);
        self
    }
}
