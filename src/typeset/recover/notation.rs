//! Mathematical notation that TLA+ lacks, and what stands for it.

use std::ops::Range;

use super::{Document, Draft};
use crate::syntax::tokens::Kind;
use crate::typeset::piece::Piece;

pub fn meaning(notation: &str) -> Option<&'static str> {
    Some(match notation {
        "\\nexists" => "~\\E",
        "\\emptyset" | "\\varnothing" => "{}",
        "\\mathds{N}" | "\\mathbb{N}" => "Nat",
        "\\mathds{Z}" | "\\mathbb{Z}" => "Int",
        "\\mathds{R}" | "\\mathbb{R}" => "Real",
        _ => return None,
    })
}

/// Writes `\E S \subseteq T : ...` as `\E S \in SUBSET T : ...`, and likewise after every other
/// binder.
pub fn subset_bounds(draft: &mut Draft, document: &Document) {
    for binder in (0..draft.pieces.len()).rev() {
        if !is_binder(&draft.pieces[binder]) {
            continue;
        }
        let mut start = binder + 1;
        loop {
            let names = draft.pieces[start..]
                .iter()
                .take_while(|piece| piece.kind == Kind::Name || piece.text == ",");
            let relation = start + names.count();
            let Some(mut end) = end_of_bound(&draft.pieces, relation) else { break };
            if draft.pieces[relation].text == "\\subseteq" && relation + 1 < end {
                let message =
                    "a bound `S \\subseteq T` is not TLA+, and is written `S \\in SUBSET T`"
                        .to_owned();
                draft.note("notation", message, document.span(&draft.pieces[relation].origin));
                if !is_closed(&draft.pieces[relation + 1..end]) {
                    parenthesise(&mut draft.pieces, relation + 1..end);
                    end += 2;
                }
                "\\in SUBSET".clone_into(&mut draft.pieces[relation].text);
            }

            if draft.pieces[end].text != "," {
                break;
            }
            start = end + 1;
        }
    }
}

fn is_binder(piece: &Piece) -> bool {
    matches!(piece.text.as_str(), "\\A" | "\\E" | "\\AA" | "\\EE" | "CHOOSE" | "PICK")
}

/// How a piece changes the depth of brackets.
pub fn nesting(piece: &Piece) -> i32 {
    match piece.text.as_str() {
        "(" | "[" | "{" | "<<" => 1,
        ")" | "]" | "}" | ">>" | "]_" | ">>_" => -1,
        _ => 0,
    }
}

/// The comma or colon after a bound.
fn end_of_bound(pieces: &[Piece], start: usize) -> Option<usize> {
    let mut depth = 0;
    let mut binders = 0;
    let length = pieces[start..].iter().position(|piece| {
        depth += nesting(piece);
        let ends =
            depth < 0 || (depth == 0 && binders == 0 && matches!(piece.text.as_str(), "," | ":"));
        binders +=
            i32::from(depth == 0 && is_binder(piece)) - i32::from(depth == 0 && piece.text == ":");
        ends
    });
    Some(start + length?)
}

/// Is this an operand with no operator outside brackets?
pub fn is_closed(pieces: &[Piece]) -> bool {
    let mut depth = 0;
    pieces.iter().all(|piece| {
        depth += nesting(piece);
        depth > 0
            || nesting(piece) < 0
            || piece.text == "."
            || !matches!(piece.kind, Kind::Symbol | Kind::Keyword)
    })
}

/// The range is not empty.
pub fn parenthesise(pieces: &mut Vec<Piece>, range: Range<usize>) {
    let bracket = |text: &str, beside: &Piece| Piece {
        kind: Kind::Symbol,
        text: text.to_owned(),
        ..beside.clone()
    };
    let last = pieces[range.clone()]
        .iter()
        .rposition(Piece::is_code)
        .map_or(range.end - 1, |last| range.start + last);
    pieces.insert(last + 1, Piece { breaks: 0, at: 0.0, ..bracket(")", &pieces[last]) });
    pieces.insert(range.start, bracket("(", &pieces[range.start]));
    (pieces[range.start + 1].breaks, pieces[range.start + 1].at) = (0, 0.0);
}
