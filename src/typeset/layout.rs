//! Puts pieces of text on lines so that each line starts where it did relative to the bullets above
//! it, however the pieces have changed in width.

use super::piece::{Piece, column_after};
use crate::syntax::tokens::Kind;

/// What the positions of pieces are measured in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    /// Exact columns of a text.
    Columns,
    /// Points on a typeset page, most of them estimates.
    Points,
}

/// The width that tla2tex gives a space.
const POINTS_PER_COLUMN: f32 = 4.1;

/// Positions that differ by no more than this are the same.
pub const TOLERANCE: f32 = 0.3;

/// Pieces that have been put on lines.
pub struct Layout {
    /// It ends with a line end.
    pub text: String,
    /// The offset in the text of each piece.
    pub starts: Vec<usize>,
}

/// Writes out the pieces, with the first code on each line aligned as it was.
pub fn lay_out(pieces: &[Piece], scale: Scale) -> Layout {
    let is_exact = scale == Scale::Columns;
    let mut text = String::new();
    let mut starts = Vec::new();
    let mut ruler = Ruler { marks: Vec::new(), scale };
    let mut column = 0;
    let mut line_has_code = false;

    // Where the last comment stood and where it went, so that one under it can follow.
    let mut comment_at = 0.0;
    let mut comment_column = 0;

    for (index, piece) in pieces.iter().enumerate() {
        if piece.breaks > 0 {
            text += &"\n".repeat(piece.breaks);
            column = 0;
            line_has_code = false;
        }

        let starts_line = column == 0;
        let ends_line = pieces.get(index + 1).is_none_or(|next| next.breaks > 0);
        let wanted = match piece.kind {
            // The later lines of a comment are copied, so its first must not move.
            Kind::Comment if starts_line && is_exact && piece.text.contains('\n') => {
                piece.at as usize
            }
            Kind::Comment if starts_line && is_exact && piece.at == comment_at => comment_column,
            Kind::Comment if starts_line => ruler.column(piece),
            // A comment beside code keeps its column if there is room.
            Kind::Comment if ends_line && is_exact => {
                (piece.at as usize).max(column + piece.gap.min(1))
            }
            _ if !line_has_code && piece.is_code() => ruler.column(piece),
            _ => column + piece.gap,
        };

        // A comment before the code may already reach past the column that the code needs.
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
            line_has_code = true;
        } else {
            comment_at = piece.at;
            comment_column = wanted;
            line_has_code &= !piece.text.contains('\n');
        }
    }

    if !text.ends_with('\n') {
        text.push('\n');
    }
    Layout { text, starts }
}

/// From left to right, the pieces that a new line can stand under: those with no later line
/// starting to their left. Every bullet whose list is still open is among them.
struct Ruler {
    marks: Vec<Mark>,
    scale: Scale,
}

/// A piece of code that has been written.
struct Mark {
    /// Where it stood.
    at: f32,
    /// Where it went.
    column: usize,
    is_junction: bool,
}

impl Ruler {
    /// Notes that `piece` went to `column`, which hides the marks that are not to its left.
    fn mark(&mut self, piece: &Piece, column: usize) {
        let is_hidden = |mark: &Mark| mark.at >= piece.at - TOLERANCE || mark.column >= column;
        while self.marks.last().is_some_and(is_hidden) {
            self.marks.pop();
        }
        self.marks.push(Mark {
            at: piece.at,
            column,
            is_junction: piece.is_junction(),
        });
    }

    /// The column for a piece that starts a line.
    fn column(&self, piece: &Piece) -> usize {
        let split = self.marks.partition_point(|mark| mark.at <= piece.at + TOLERANCE);
        let (left, right) = self.marks.split_at(split);

        // What stood under a mark goes under it.
        let (at, column) = left.last().map_or((0.0, 0), |mark| (mark.at, mark.column));
        if piece.at - at <= TOLERANCE {
            return column;
        }

        // Widths in points are estimates, so a near miss was meant as a hit.
        let (unit, slack) = match self.scale {
            Scale::Points => (POINTS_PER_COLUMN, 2.0),
            Scale::Columns => (1.0, 0.0),
        };
        if let Some(next) = right.first()
            && !next.is_junction
            && next.at - piece.at < slack
        {
            return next.column;
        }

        // What stood between two marks stays between them, and above all right of the last bullet.
        let ideal = column + ((piece.at - at) / unit).round() as usize;
        let most = right.first().map_or(usize::MAX, |next| next.column.saturating_sub(1));
        let least = left.iter().rfind(|mark| mark.is_junction).map_or(0, |mark| mark.column + 1);
        ideal.min(most).max(least)
    }
}
