//! Mathematical notation that TLA+ lacks, and what stands for it.

use std::ops::Range;

use super::draft::{Document, Draft};
use crate::syntax::tokens::Kind;
use crate::typeset::piece::Piece;

/// The TLA+ for a piece of LaTeX that has no symbol of its own there.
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
    // From the last binder to the first, since parentheses move the pieces after them.
    for binder in (0..draft.pieces.len()).rev() {
        if is_binder(&draft.pieces[binder]) {
            rewrite_bounds(draft, binder + 1, document);
        }
    }
}

/// Rewrites each `\subseteq` in the list of bounds that begins at `start`.
fn rewrite_bounds(draft: &mut Draft, mut start: usize, document: &Document) {
    let is_listed = |piece: &&Piece| piece.kind == Kind::Name || piece.text == ",";
    loop {
        let relation = start + draft.pieces[start..].iter().take_while(is_listed).count();
        let Some(mut end) = end_of_bound(&draft.pieces, relation) else { return };

        let set = relation + 1..end;
        if draft.pieces[relation].text == "\\subseteq" && !set.is_empty() {
            let message = "a bound `S \\subseteq T` is not TLA+, and is written `S \\in SUBSET T`";
            let at = document.span(&draft.pieces[relation].origin);
            draft.note("notation", message.to_owned(), at);

            draft.pieces[relation].text = "\\in SUBSET".to_owned();
            if !is_closed(&draft.pieces[set.clone()]) {
                parenthesise(&mut draft.pieces, set);
                end += 2;
            }
        }

        if draft.pieces[end].text != "," {
            return;
        }
        start = end + 1;
    }
}

fn is_binder(piece: &Piece) -> bool {
    matches!(piece.text.as_str(), "\\A" | "\\E" | "\\AA" | "\\EE" | "CHOOSE" | "PICK")
}

/// How a piece changes the depth of brackets.
fn nesting(piece: &Piece) -> i32 {
    match piece.text.as_str() {
        "(" | "[" | "{" | "<<" => 1,
        ")" | "]" | "}" | ">>" | "]_" | ">>_" => -1,
        _ => 0,
    }
}

/// The index of the comma, colon or closing bracket after a bound.
fn end_of_bound(pieces: &[Piece], start: usize) -> Option<usize> {
    let mut depth = 0;

    // The binders in the bound's own set that are still waiting for their colons.
    let mut binders = 0;
    for (index, piece) in pieces.iter().enumerate().skip(start) {
        depth += nesting(piece);
        match piece.text.as_str() {
            _ if depth < 0 => return Some(index),
            _ if depth > 0 => {}
            "," | ":" if binders == 0 => return Some(index),
            ":" => binders -= 1,
            _ if is_binder(piece) => binders += 1,
            _ => {}
        }
    }
    None
}

/// Whether the pieces are an operand with no operator outside brackets.
pub fn is_closed(pieces: &[Piece]) -> bool {
    let mut depth = 0;
    pieces.iter().all(|piece| {
        depth += nesting(piece);
        let is_bracketed = depth > 0 || nesting(piece) < 0;
        let is_operator = matches!(piece.kind, Kind::Symbol | Kind::Keyword) && piece.text != ".";
        is_bracketed || !is_operator
    })
}

/// Puts parentheses around a range of pieces, which is not empty. Comments at its end stay outside.
pub fn parenthesise(pieces: &mut Vec<Piece>, range: Range<usize>) {
    let bracket = |text: &str, beside: &Piece| Piece {
        kind: Kind::Symbol,
        text: text.to_owned(),
        ..beside.clone()
    };
    let first = range.start;
    let last = range.clone().rfind(|&index| pieces[index].is_code()).unwrap_or(range.end - 1);

    pieces.insert(last + 1, Piece { breaks: 0, at: 0.0, ..bracket(")", &pieces[last]) });

    // The opening one takes over the space before the first piece.
    pieces.insert(first, bracket("(", &pieces[first]));
    pieces[first + 1].breaks = 0;
    pieces[first + 1].at = 0.0;
}
