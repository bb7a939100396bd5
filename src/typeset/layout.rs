//! The one printer: puts pieces of text on lines so that each line starts where it did relative to
//! the bullets above it, however the pieces have changed in width.

use std::ops::Range;

use crate::syntax::advance;
use crate::syntax::tokens::{Kind, Token, canonical, first_token};

#[derive(Clone, Debug)]
pub struct Piece {
    pub kind: Kind,
    pub text: String,
    /// How many lines end before it.
    pub breaks: usize,
    /// How many spaces come before it, unless alignment decides.
    pub gap: usize,
    /// How far from the left margin it stood.
    pub at: f32,
    /// The bytes that it came from.
    pub origin: Range<usize>,
}

impl Piece {
    pub fn is_junction(&self) -> bool {
        self.kind == Kind::Symbol && matches!(canonical(&self.text), "/\\" | "\\/")
    }

    pub fn is_code(&self) -> bool {
        !matches!(self.kind, Kind::Comment | Kind::Verbatim)
    }

    /// Would `next` be read as part of this piece if it followed with no space?
    pub fn would_absorb(&self, next: &Piece) -> bool {
        let last = crate::syntax::tokens::tokens(&self.text, 0..self.text.len()).pop();
        let last = last.map_or("", |token| &self.text[token.range]);
        let is_letter = |character: char| character.is_ascii_alphanumeric();
        (last.ends_with(is_letter) && next.text.starts_with(is_letter))
            || first_token(&format!("{last}{}", next.text)).1 != last.len()
    }
}

/// What the positions of pieces are measured in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    Columns,
    Points,
}

/// The width that tla2tex gives a space.
pub const POINTS_PER_COLUMN: f32 = 4.1;

/// Positions that differ by no more than this are the same.
pub const TOLERANCE: f32 = 0.3;

pub fn pieces(text: &str, tokens: Vec<Token>) -> Vec<Piece> {
    let mut end = 0;
    let mut column = 0;
    let piece = |Token { kind, range }| {
        let space = &text[end..range.start];
        let own = &text[range.clone()];
        let breaks = space.matches('\n').count();
        let at = column_after(column, space);
        let gap = if breaks == 0 { at - column } else { at };
        end = range.end;
        column = column_after(at, own);
        Piece {
            kind,
            text: own.to_owned(),
            breaks,
            gap,
            at: at as f32,
            origin: range,
        }
    };
    tokens.into_iter().map(piece).collect()
}

fn column_after(column: usize, text: &str) -> usize {
    text.chars()
        .fold(column, |column, next| if next == '\n' { 0 } else { advance(column, next) })
}

/// The text, and where in it each piece starts.
pub fn lay_out(pieces: &[Piece], scale: Scale) -> (String, Vec<usize>) {
    let mut text = String::new();
    let mut starts = Vec::new();
    let mut ruler = Ruler { marks: Vec::new(), scale };
    let mut column = 0;
    let mut first_code = true;
    let mut remark = (0.0, 0);
    for (index, piece) in pieces.iter().enumerate() {
        if piece.breaks > 0 {
            text += &"\n".repeat(piece.breaks);
            column = 0;
            first_code = true;
        }

        let starts_line = column == 0;
        let exact = scale == Scale::Columns;
        let ends_line = pieces.get(index + 1).is_none_or(|next| next.breaks > 0);
        let wanted = match piece.kind {
            Kind::Comment if starts_line && exact && piece.text.contains('\n') => piece.at as usize,
            Kind::Comment if starts_line && exact && piece.at == remark.0 => remark.1,
            Kind::Comment if starts_line => ruler.column(piece),
            Kind::Comment if ends_line && exact => {
                (piece.at as usize).max(column + piece.gap.min(1))
            }
            _ if first_code && piece.is_code() => ruler.column(piece),
            _ => column + piece.gap,
        };

        if wanted < column {
            text.push('\n');
            column = 0;
        }

        text += &" ".repeat(wanted - column);
        starts.push(text.len());
        text += &piece.text;
        column = column_after(wanted, &piece.text);
        if piece.is_code() {
            ruler.mark(piece, wanted);
            first_code = false;
        } else {
            remark = (piece.at, wanted);
            first_code |= piece.text.contains('\n');
        }
    }

    if !text.ends_with('\n') {
        text.push('\n');
    }
    (text, starts)
}

/// From left to right, the pieces that a new line can stand under: those with no later line
/// starting to their left. Every bullet whose list is still open is among them.
struct Ruler {
    marks: Vec<Mark>,
    scale: Scale,
}

struct Mark {
    at: f32,
    column: usize,
    junction: bool,
}

impl Ruler {
    fn mark(&mut self, piece: &Piece, column: usize) {
        while self
            .marks
            .last()
            .is_some_and(|last| last.at >= piece.at - TOLERANCE || last.column >= column)
        {
            self.marks.pop();
        }
        self.marks.push(Mark {
            at: piece.at,
            column,
            junction: piece.is_junction(),
        });
    }

    fn column(&self, piece: &Piece) -> usize {
        let (left, right) = self
            .marks
            .split_at(self.marks.partition_point(|mark| mark.at <= piece.at + TOLERANCE));
        let (at, column) = left.last().map_or((0.0, 0), |mark| (mark.at, mark.column));
        if piece.at - at <= TOLERANCE {
            return column;
        }

        let least = left.iter().rfind(|mark| mark.junction).map_or(0, |mark| mark.column + 1);
        let (unit, slack) = if self.scale == Scale::Points {
            (POINTS_PER_COLUMN, 2.0)
        } else {
            (1.0, 0.0)
        };
        match right.first() {
            // Widths in points are estimates, so a near miss was meant as a hit.
            Some(next) if !next.junction && next.at - piece.at < slack => next.column,
            next => {
                let ideal = column + ((piece.at - at) / unit).round() as usize;
                ideal
                    .min(next.map_or(usize::MAX, |next| next.column.saturating_sub(1)))
                    .max(least)
            }
        }
    }
}
