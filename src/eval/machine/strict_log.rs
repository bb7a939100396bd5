//! What the strict checks have found.

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;

#[derive(Default)]
pub struct Doubts {
    pub(in crate::eval) is_strict: bool,
    /// At most one for each place.
    pub warnings: Vec<Diagnostic>,
    /// Set on any machine when an EXCEPT first misses, so that its state can be evaluated strictly
    /// later.
    pub is_suspect: bool,
    pub(in crate::eval) missed: Vec<Span>,
}

impl Doubts {
    pub(in crate::eval) fn new(is_strict: bool) -> Doubts {
        Doubts { is_strict, ..Doubts::default() }
    }
}
