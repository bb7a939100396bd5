//! The modules of a LaTeX document, as tla2tex or `latex.rs` typeset them, made into TLA+ again.

mod columns;
mod formula;
mod lines;
mod names;
mod notation;
mod prose;
mod tex;

use std::ops::Range;

use super::layout::{Layout, Scale, lay_out};
use super::piece::Piece;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{FileId, Sources, Span};
use crate::syntax::tokens::Kind;
use tex::{Cursor, Macros, Tex};

pub struct Recovered {
    pub name: String,
    /// A fault in one module does not keep the others from being read.
    pub text: Result<String, Diagnostic>,
    /// What was written in another way than it was printed.
    pub notes: Vec<Diagnostic>,
}

/// A module as far as it has been read.
#[derive(Default)]
struct Draft {
    pieces: Vec<Piece>,
    notes: Vec<Diagnostic>,
    error: Option<Diagnostic>,
    /// Is it placed by widths in points, rather than by counts of spaces?
    measured: bool,
}

/// What all the modules of a document share.
struct Document<'t> {
    file: FileId,
    macros: Macros<'t>,
}

/// Reads the document `file`, and tells `sources` where each part of each module came from.
pub fn recover(
    sources: &mut Sources,
    file: FileId,
    renames: &[String],
) -> Result<Vec<Recovered>, Diagnostic> {
    let text = sources.get(file).text.clone();
    let tokens = tex::tokens(&text);
    let document = Document { file, macros: tex::definitions(&tokens) };
    let mut cursor = Cursor(&tokens);
    let mut drafts = Vec::new();
    while let Some(token) = cursor.next() {
        let draft = match (token.tex, cursor.peek()) {
            (Tex::Macro("moduleLeftDash"), Some(Tex::Macro("@xx"))) => {
                document.measured_module(token, &mut cursor)
            }
            (Tex::Macro("tlastart"), Some(Tex::Macro("tlaline" | "tlapast"))) => {
                document.counted_module(&mut cursor)
            }
            _ => continue,
        };
        drafts.push(draft);
    }

    for draft in drafts.iter_mut().filter(|draft| draft.measured) {
        notation::subset_bounds(draft, &document);
    }

    names::choose(&mut drafts, renames, &document)?;
    Ok(drafts.into_iter().map(|draft| draft.finish(sources, file)).collect())
}

impl Draft {
    fn finish(mut self, sources: &mut Sources, file: FileId) -> Recovered {
        let mut header = self.pieces.iter().skip_while(|piece| piece.text != "MODULE");
        let name = header.nth(1).map(|piece| piece.text.clone()).unwrap_or_default();
        if self.measured {
            columns::space(&mut self.pieces);
            columns::measure(&mut self.pieces);
        } else {
            self.pieces.iter_mut().for_each(|piece| piece.kind = Kind::Verbatim);
        }

        let Layout { text, starts } = lay_out(&self.pieces, Scale::Points);
        let parts = self
            .pieces
            .iter()
            .zip(starts)
            .map(|(piece, start)| (start as u32, span(file, &piece.origin)));
        sources.recovered(file, &text, parts.collect());
        Recovered {
            name,
            text: self.error.map_or(Ok(text), Err),
            notes: self.notes,
        }
    }

    /// Each remark is made once for a module, at its first cause.
    fn note(&mut self, code: &'static str, message: String, at: Span) {
        if self.notes.iter().all(|note| note.message != message) {
            self.notes.push(Diagnostic::warning(code, message).at(at));
        }
    }
}

impl Document<'_> {
    fn span(&self, range: &Range<usize>) -> Span {
        span(self.file, range)
    }
}

fn span(file: FileId, range: &Range<usize>) -> Span {
    Span {
        file,
        start: range.start as u32,
        end: range.end as u32,
    }
}
