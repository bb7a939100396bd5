//! Why an evaluation failed, and where.

use crate::base::diagnostic::Diagnostic;

/// The result of an evaluation. The fault is boxed, so that success stays small.
pub type Outcome<T> = Result<T, Box<Fault>>;

/// An evaluation that failed.
#[derive(Clone, Debug)]
pub struct Fault {
    pub kind: FaultKind,
    pub diagnostic: Diagnostic,
}

/// The classes of fault that a report tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// An expression has no value that can be computed.
    Evaluation,
    /// An `Assert` failed.
    Assertion,
    /// Model values of different types were compared.
    Types,
}

impl From<Diagnostic> for Box<Fault> {
    fn from(diagnostic: Diagnostic) -> Self {
        Box::new(Fault { kind: FaultKind::Evaluation, diagnostic })
    }
}
