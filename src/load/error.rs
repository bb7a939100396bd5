//! Why a spec could not be loaded.

use crate::base::diagnostic::Diagnostic;

/// The errors that ended a load.
#[derive(Debug)]
pub struct LoadError {
    pub kind: ErrorKind,
    pub errors: Vec<Diagnostic>,
}

/// Where the fault lies, which decides the exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// A module or an expression cannot be read, parsed or resolved.
    Module,
    /// The configuration or an option is wrong, or does not fit the spec.
    Configuration,
    /// Something outside the spec failed, such as a file that could not be written.
    System,
}

/// The result of a step of loading.
pub type Loaded<T> = Result<T, LoadError>;

impl ErrorKind {
    /// A refusal of this kind, for one error.
    pub fn of(self, error: Diagnostic) -> LoadError {
        self.of_all(vec![error])
    }

    /// A refusal of this kind, for several errors.
    pub fn of_all(self, errors: Vec<Diagnostic>) -> LoadError {
        LoadError { kind: self, errors }
    }
}
