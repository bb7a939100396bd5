//! What the checks in `eval/strict.rs` have found on one machine.

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;

/// The likely mistakes that evaluation went past without failing.
#[derive(Default)]
pub struct StrictLog {
    /// Whether warnings are collected at all.
    pub(in crate::eval) is_strict: bool,
    /// The warnings of a strict machine, at most one for each place.
    pub warnings: Vec<Diagnostic>,
    /// Set on any machine when an EXCEPT first misses, so that its state can be evaluated strictly
    /// later.
    pub is_suspect: bool,
    /// The keys of the EXCEPTs that have missed.
    pub(in crate::eval) missed: Vec<Span>,
}

impl StrictLog {
    pub(in crate::eval) fn new(is_strict: bool) -> StrictLog {
        StrictLog { is_strict, ..StrictLog::default() }
    }
}
