//! A module with its symbols spelt another way, and its layout, comments and meaning kept.

use super::layout::{Piece, Scale, lay_out, pieces};
use super::symbols;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::FileId;
use crate::syntax::parse_module;
use crate::syntax::tokens::{Kind, Token, canonical, tokens};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// What is ASCII already stays as the author wrote it.
    Ascii,
    /// ASCII with one spelling for each symbol.
    Canonical,
    Unicode,
}

/// The result is parsed again, and given only if it has the same tree.
pub fn respell(text: &str, file: FileId, spelling: Spelling) -> Result<String, Diagnostic> {
    let module = parse_module(text, file)?;
    let shape = module.shape();
    let original = file_pieces(text);

    // Narrower symbols can leave no column between two bullets for a line that stood there. Padding
    // makes room.
    let attempts = [false, true]
        .into_iter()
        .map(|padded| lay_out(&spelt(&original, spelling, padded), Scale::Columns));
    attempts
        .map(|laid| laid.0)
        .find(|text| parse_module(text, file).is_ok_and(|new| new.shape() == shape))
        .ok_or_else(|| {
            Diagnostic::new("this module cannot be respelt without changing its meaning")
                .at(module.name.span)
                .help("this is a bug in tlars: please report it")
        })
}

/// The tokens of each module in a file, and the text around them.
pub fn file_pieces(text: &str) -> Vec<Piece> {
    let mut all = Vec::new();
    let mut end = 0;
    let verbatim = |range: std::ops::Range<usize>| {
        (!range.is_empty()).then_some(Token { kind: Kind::Verbatim, range })
    };
    while let Ok(module) = parse_module(&text[end..], FileId::default()) {
        let range = end + module.span.start as usize..end + module.span.end as usize;
        all.extend(verbatim(end..range.start));
        end = range.end;
        all.extend(tokens(text, range));
    }

    all.extend(verbatim(end..text.len()));
    pieces(text, all)
}

fn spelt(original: &[Piece], spelling: Spelling, padded: bool) -> Vec<Piece> {
    let mut result = original.to_vec();
    for piece in result
        .iter_mut()
        .filter(|piece| matches!(piece.kind, Kind::Symbol | Kind::Name))
    {
        piece.text = spell(&piece.text, spelling);
    }

    for next in 1..result.len() {
        let changed = (next - 1..=next).any(|index| result[index].text != original[index].text);
        let width = |pieces: &[Piece]| pieces[next - 1].text.chars().count();
        if padded {
            result[next].gap += width(original).saturating_sub(width(&result));
        }
        if changed && result[next].gap == 0 && result[next - 1].would_absorb(&result[next]) {
            result[next].gap = 1;
        }
    }
    result
}

fn spell(text: &str, spelling: Spelling) -> String {
    match (spelling, canonical(text)) {
        (Spelling::Unicode, ">>_") => "⟩_",
        (Spelling::Unicode, ascii) => {
            symbols::by_ascii(ascii).map_or(text, |symbol| symbol.unicode)
        }
        (Spelling::Ascii, _) if text.is_ascii() => text,
        (Spelling::Ascii, "=<") => "<=",
        (_, ascii) => ascii,
    }
    .to_owned()
}
