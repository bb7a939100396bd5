//! A module with its symbols spelt another way, and its layout, comments and meaning kept.

use super::layout::{Scale, lay_out};
use super::piece::{Piece, file_pieces};
use super::symbols;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::FileId;
use crate::syntax::parse_module;
use crate::syntax::tokens::{Kind, canonical};

/// A way to write the symbols of TLA+.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// ASCII, in which what is ASCII already stays as the author wrote it.
    Ascii,
    /// ASCII with one spelling for each symbol.
    Canonical,
    Unicode,
}

/// The text of a file in another spelling. The result is parsed again, and given only if it has the
/// same tree.
pub fn respell(text: &str, file: FileId, spelling: Spelling) -> Result<String, Diagnostic> {
    let module = parse_module(text, file)?;
    let shape = module.shape();
    let original = file_pieces(text);

    // Narrower symbols can leave no column between two bullets for a line that stood there. Padding
    // makes room.
    for padded in [false, true] {
        let respelt = lay_out(&spelt(&original, spelling, padded), Scale::Columns).text;
        if parse_module(&respelt, file).is_ok_and(|new| new.shape() == shape) {
            return Ok(respelt);
        }
    }

    Err(Diagnostic::new("this module cannot be respelt without changing its meaning")
        .at(module.name.span)
        .help("this is a bug in tlars: please report it"))
}

/// The pieces in another spelling. If `padded`, spaces make up for the width that a symbol loses.
fn spelt(original: &[Piece], spelling: Spelling, padded: bool) -> Vec<Piece> {
    let mut result = original.to_vec();
    for piece in &mut result {
        if matches!(piece.kind, Kind::Symbol | Kind::Name) {
            piece.text = spell(&piece.text, spelling).to_owned();
        }
    }

    let width = |piece: &Piece| piece.text.chars().count();
    for next in 1..result.len() {
        let previous = next - 1;
        if padded {
            result[next].gap += width(&original[previous]).saturating_sub(width(&result[previous]));
        }

        // `x∈S` must not become `x\inS`.
        let changed = (previous..=next).any(|index| result[index].text != original[index].text);
        if changed && result[next].gap == 0 && result[previous].would_absorb(&result[next]) {
            result[next].gap = 1;
        }
    }
    result
}

fn spell(token: &str, spelling: Spelling) -> &str {
    match (spelling, canonical(token)) {
        (Spelling::Unicode, ">>_") => "⟩_",
        (Spelling::Unicode, ascii) => {
            symbols::by_ascii(ascii).map_or(token, |symbol| symbol.unicode)
        }
        (Spelling::Ascii, _) if token.is_ascii() => token,
        (Spelling::Ascii, "=<") => "<=",
        (_, ascii) => ascii,
    }
}
