//! A document that is being read, and a module of it as far as it has been read.

use std::ops::Range;

use super::tex::Macros;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{FileId, Span};
use crate::typeset::piece::Piece;

/// What all the modules of a document share.
pub struct Document<'t> {
    pub file: FileId,
    /// The macros that it defines.
    pub macros: Macros<'t>,
}

/// A module as far as it has been read.
#[derive(Default)]
pub struct Draft {
    pub pieces: Vec<Piece>,
    /// Warnings on what is written in another way than it was printed.
    pub notes: Vec<Diagnostic>,
    /// The fault at which the reading stopped.
    pub error: Option<Diagnostic>,
    /// Whether it is placed by widths in points, as by tla2tex, rather than by counts of spaces.
    pub measured: bool,
}

impl Document<'_> {
    /// The span of some bytes of the document.
    pub fn span(&self, range: &Range<usize>) -> Span {
        Span {
            file: self.file,
            start: range.start as u32,
            end: range.end as u32,
        }
    }
}

impl Draft {
    /// Adds a warning. Each is given once for a module, at its first cause.
    pub fn note(&mut self, code: &'static str, message: String, at: Span) {
        if self.notes.iter().all(|note| note.message != message) {
            self.notes.push(Diagnostic::warning(code, message).at(at));
        }
    }
}
