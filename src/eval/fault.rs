//! Why an evaluation failed, and where.

use crate::base::diagnostic::Diagnostic;

pub type Outcome<T> = Result<T, Box<Fault>>;

#[derive(Clone, Debug)]
pub struct Fault {
    pub kind: FaultKind,
    pub diagnostic: Diagnostic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    Evaluation,
    Assertion,
    /// Model values of different types were compared.
    Types,
}

impl From<Diagnostic> for Box<Fault> {
    fn from(diagnostic: Diagnostic) -> Self {
        Box::new(Fault { kind: FaultKind::Evaluation, diagnostic })
    }
}
