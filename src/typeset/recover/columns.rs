//! Where the pieces of a typeset line stand, and the spaces to write between them.
//!
//! The LaTeX gives only the start of each line. A bullet further along gets its place from the next
//! bullet of its list, which starts a line, and everything else is estimated from the widths of
//! 10-point Computer Modern.

use std::ops::Range;

use crate::syntax::tokens::{Kind, ends_operand};
use crate::typeset::layout::TOLERANCE;
use crate::typeset::piece::Piece;

/// How far off an estimate may be, as a part of the distance from the last known place. Authors
/// change the fonts.
const ERROR: f32 = 0.3;

/// How far off any estimate may be: about half the width of a bullet. tla2tex itself is at times
/// off by that.
const LEAST_ERROR: f32 = 5.5;

/// The widths of the letters from `a` on, in tenths of a point.
const LOWER: [u8; 26] = [
    51, 46, 46, 51, 46, 31, 46, 51, 31, 31, 46, 26, 82, 56, 51, 51, 46, 42, 41, 33, 54, 46, 66, 46,
    49, 41,
];

/// The same from `A` on.
const UPPER: [u8; 26] = [
    74, 70, 72, 76, 68, 65, 77, 74, 39, 53, 77, 63, 90, 74, 77, 68, 77, 73, 56, 72, 74, 74, 100,
    74, 74, 61,
];

/// Gives each piece the space before it that a person would type.
pub fn space(pieces: &mut Vec<Piece>) {
    // The dots after a step's number are typeset apart from it.
    pieces.dedup_by(|next, step| {
        let joins = step.kind == Kind::Step && next.text == "." && next.breaks == 0;
        if joins {
            step.text.push('.');
        }
        joins
    });

    let infix = after_operand(pieces);
    for index in 1..pieces.len() {
        pieces[index].gap = usize::from(needs_space(pieces, &infix, index));
    }
}

/// Whether a space goes before the piece at `index`.
fn needs_space(pieces: &[Piece], infix: &[bool], index: usize) -> bool {
    let previous = &pieces[index - 1];
    let next = &pieces[index];
    let is_tight = match (previous.text.as_str(), next.text.as_str()) {
        _ if !previous.is_code() || !next.is_code() => false,
        ("]_" | ">>_" | "WF_" | "SF_" | "." | "!", _) | (_, ".") => return false,
        ("(" | "[" | "{" | "<<" | "~" | "<>" | ".." | "^", _) => true,
        (_, "," | ")" | "]" | "}" | ">>" | "]_" | ">>_") => true,
        (_, "'" | ".." | "^" | "^+" | "^*" | "^#") => true,
        ("-" | "[]", _) => !infix[index - 1],
        (_, "(" | "[") => infix[index],
        (_, "!") => infix[index] || previous.kind == Kind::Step,
        _ => false,
    };

    // Brackets around a lone operator would spell another one, as in `(+)`.
    let is_circled = previous.text == "("
        && next.kind == Kind::Symbol
        && pieces.get(index + 1).is_some_and(|after| after.text == ")");
    !is_tight || is_circled || previous.would_absorb(next)
}

/// For each piece, whether the code before it ends an operand, so that an operator there is infix.
fn after_operand(pieces: &[Piece]) -> Vec<bool> {
    let mut infix = Vec::with_capacity(pieces.len());
    let mut ended = false;
    for piece in pieces {
        infix.push(ended);
        if piece.is_code() {
            ended = ends_operand(piece.kind, &piece.text);
        }
    }
    infix
}

/// Turns the space before each piece into its distance from the margin.
pub fn measure(pieces: &mut [Piece]) {
    // Estimate every place by adding up widths.
    let mut end = 0.0;
    for piece in pieces.iter_mut() {
        piece.at = if piece.breaks > 0 {
            piece.at.max(0.0)
        } else {
            end + piece.at.max(-2.0)
        };
        end = piece.at + width(piece);
    }

    // Correct the estimates by the bullets. `known` is the last piece whose place is exact.
    let infix = after_operand(pieces);
    let mut known = 0;
    let mut open = Vec::<Bullet>::new();
    for index in 0..pieces.len() {
        if pieces[index].breaks > 0 {
            known = index;
            start_line(&mut pieces[index..], infix[index], &mut open);
        } else if pieces[index].is_junction() && !infix[index] {
            let length = pieces[index..].iter().take_while(|piece| piece.breaks == 0).count();
            let rest_of_line = index..index + length;
            let place = next_bullet(pieces, &infix, known, rest_of_line.clone());
            open.push(Bullet::new(&pieces[index], place.unwrap_or(pieces[index].at)));
            if let Some(place) = place {
                move_bullet(pieces, known, rest_of_line, place);
                known = index;
            }
        }
    }
}

/// Moves `rest`, the rest of a line, so that the bullet at its start is at `place`. The pieces from
/// `known` up to the bullet are stretched to fit.
fn move_bullet(pieces: &mut [Piece], known: usize, rest: Range<usize>, place: f32) {
    let from = pieces[known].at;
    let estimate = pieces[rest.start].at;
    for piece in &mut pieces[known..rest.start] {
        piece.at = from + (piece.at - from) * (place - from) / (estimate - from);
    }
    for piece in &mut pieces[rest] {
        piece.at += place - estimate;
    }
}

/// The bullet of a list that is still open.
struct Bullet {
    at: f32,
    symbol: String,
    /// Whether a comment has started a line to its left since.
    interrupted: bool,
}

impl Bullet {
    fn new(piece: &Piece, at: f32) -> Bullet {
        Bullet { at, symbol: piece.text.clone(), interrupted: false }
    }

    /// How far from this bullet the next one of its list may be.
    fn tolerance(&self) -> f32 {
        if self.interrupted { self.at * ERROR } else { TOLERANCE }
    }
}

/// Notes which lists the line at the start of `rest` ends or opens. After a comment further left,
/// tla2tex loses the place of a list and only counts spaces: then the item goes back under the
/// nearest bullet like its own.
fn start_line(rest: &mut [Piece], infix: bool, open: &mut Vec<Bullet>) {
    let first = &rest[0];
    let at = first.at;
    if !first.is_code() {
        for bullet in open {
            bullet.interrupted |= bullet.at > at + TOLERANCE;
        }
        return;
    }

    // Find the list that the line goes on with, if any.
    let distance = |bullet: &Bullet| (bullet.at - at).abs();
    let alike = open.iter().filter(|bullet| infix && bullet.symbol == first.text);
    let nearest = alike.min_by(|one, other| distance(one).total_cmp(&distance(other)));
    let own = nearest.filter(|bullet| distance(bullet) <= bullet.tolerance());
    let place = own.map_or(at, |bullet| bullet.at);
    let is_item = own.is_some() || (first.is_junction() && !infix);

    open.retain(|bullet| bullet.at < place - TOLERANCE);
    if is_item {
        open.push(Bullet::new(first, place));
    }

    // Move the item, and all up to the next line of code that starts further left.
    if (place - at).abs() > TOLERANCE {
        let moves_along =
            |piece: &&mut Piece| piece.breaks == 0 || !piece.is_code() || piece.at > at - TOLERANCE;
        for piece in rest.iter_mut().take_while(moves_along) {
            piece.at += place - at;
        }
    }
}

/// The place of the second bullet in the list that opens `rest`, the rest of a line.
fn next_bullet(pieces: &[Piece], infix: &[bool], known: usize, rest: Range<usize>) -> Option<f32> {
    let bullet = &pieces[rest.start];
    let error = ((bullet.at - pieces[known].at) * ERROR).max(LEAST_ERROR);
    let distance = |at: f32| (at - bullet.at).abs();

    // Another list that opens later on the line may have the better claim to a bullet.
    let opens_list = |&index: &usize| !infix[index] && pieces[index].text == bullet.text;
    let rival = (rest.start + 1..rest.end).find(opens_list).map(|index| &pieces[index]);

    let mut leftmost = f32::MAX;
    let mut candidates = Vec::new();
    for (index, piece) in pieces.iter().enumerate().skip(rest.end) {
        if piece.breaks == 0 || !piece.is_code() {
            continue;
        }
        if piece.at < bullet.at - error {
            break;
        }

        // All of the first item lies to the right of the second bullet.
        let is_next = piece.at < leftmost - TOLERANCE && infix[index] && piece.text == bullet.text;
        let is_rivals = rival.is_some_and(|rival| (rival.at - piece.at).abs() < distance(piece.at));
        if is_next && !is_rivals && distance(piece.at) <= error {
            candidates.push(piece.at);
        }
        leftmost = leftmost.min(piece.at);
    }

    candidates
        .into_iter()
        .min_by(|one, other| distance(*one).total_cmp(&distance(*other)))
}

/// An estimate of the points that a piece takes up, with the space that TeX puts around it.
fn width(piece: &Piece) -> f32 {
    let letter = |byte: u8| match byte {
        b'a'..=b'z' => f32::from(LOWER[usize::from(byte - b'a')]) / 10.0,
        b'A'..=b'Z' => f32::from(UPPER[usize::from(byte - b'A')]) / 10.0,
        b'_' => 3.6,
        _ => 5.0,
    };
    let letters = piece.text.bytes().map(letter).sum::<f32>();
    let length = piece.text.len() as f32;

    match (piece.kind, piece.text.as_str()) {
        (_, "/\\" | "\\/" | "\\cup" | "\\cap") => 11.11,
        (_, "==") => 18.9,
        (_, "=>" | "|->" | "->" | "<-" | "~>") => 15.56,
        (_, "\\in" | "\\notin" | "+" | "-" | "\\X" | "IF") => 12.2,
        (_, ":") => 8.33,
        (_, "," | "~") => 6.3,
        (_, "(" | ")" | "<<" | ">>" | ">>_") => 3.89,
        (_, "[" | "]" | "]_" | "." | "'") => 2.78,
        (_, "{" | "}" | "!") => 5.0,
        (_, "\\A" | "\\E" | "[]" | "<>" | "@") => 7.3,
        (_, "LET" | "IN") => 23.0,
        (_, "THEN" | "ELSE") => 31.0,
        (Kind::Keyword, _) | (_, "TRUE" | "FALSE" | "BOOLEAN") => 5.6 * length + 3.5,
        (Kind::Name, _) => letters + 0.9,
        (Kind::Number | Kind::String, _) => letters,
        (Kind::Step, _) => letters - 1.0,
        (Kind::Comment, _) => 3.8 * length,
        _ => 13.33,
    }
}
