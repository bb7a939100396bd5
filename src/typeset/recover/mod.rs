//! The modules of a LaTeX document, as tla2tex or `latex.rs` typeset them, made into TLA+ again.
//!
//! `tex` gives the tokens of the document, `lines` and `formula` read those of a module into
//! pieces, `notation` and `names` replace what TLA+ lacks, and `columns` finds where each stood.

mod columns;
mod draft;
mod formula;
mod lines;
mod names;
mod notation;
mod prose;
mod reader;
mod tex;

use super::layout::{Layout, Scale, lay_out};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{FileId, Sources};
use crate::syntax::tokens::Kind;
use draft::{Document, Draft};
use tex::{Cursor, Tex};

/// A module that was read out of a document.
pub struct Recovered {
    pub name: String,
    /// Its TLA+. A fault in one module does not keep the others from being read.
    pub text: Result<String, Diagnostic>,
    /// Warnings on what is written in another way than it was printed.
    pub notes: Vec<Diagnostic>,
}

/// Reads the modules of the document `file`, and tells `sources` where each part of each came from.
/// Each of `renames` is `OLD=NEW`, for a decorated name.
pub fn recover(
    sources: &mut Sources,
    file: FileId,
    renames: &[String],
) -> Result<Vec<Recovered>, Diagnostic> {
    let text = sources.get(file).text.clone();
    let tokens = tex::tokens(&text);
    let document = Document { file, macros: tex::definitions(&tokens) };

    let mut cursor = Cursor::new(&tokens);
    let mut drafts = Vec::new();
    while let Some(token) = cursor.next() {
        match (token.tex, cursor.peek()) {
            (Tex::Macro("moduleLeftDash"), Some(Tex::Macro("@xx"))) => {
                drafts.push(lines::measured_module(&document, token, &mut cursor));
            }
            (Tex::Macro("tlastart"), Some(Tex::Macro("tlaline" | "tlapast"))) => {
                drafts.push(lines::counted_module(&document, &mut cursor));
            }
            _ => {}
        }
    }

    for draft in drafts.iter_mut().filter(|draft| draft.measured) {
        notation::subset_bounds(draft, &document);
    }
    names::choose(&mut drafts, renames, &document)?;

    Ok(drafts.into_iter().map(|draft| finish(draft, &document, sources)).collect())
}

/// Lays out a module, and records in `sources` where its pieces came from.
fn finish(draft: Draft, document: &Document, sources: &mut Sources) -> Recovered {
    let Draft { mut pieces, notes, error, measured } = draft;
    let mut header = pieces.iter().skip_while(|piece| piece.text != "MODULE");
    let name = header.nth(1).map(|piece| piece.text.clone()).unwrap_or_default();

    if measured {
        columns::space(&mut pieces);
        columns::measure(&mut pieces);
    } else {
        // The counts of spaces are exact, so nothing is to be aligned.
        for piece in &mut pieces {
            piece.kind = Kind::Verbatim;
        }
    }
    let Layout { text, starts } = lay_out(&pieces, Scale::Points);

    let origins = pieces.iter().map(|piece| document.span(&piece.origin));
    let parts = starts.into_iter().map(|start| start as u32).zip(origins);
    sources.recovered(document.file, &text, parts.collect());

    Recovered { name, text: error.map_or(Ok(text), Err), notes }
}
