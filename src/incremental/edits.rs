//! Changes to the text of a module, made on its tokens so that the printer keeps its bullets
//! aligned.

use std::ops::Range;

use crate::base::source::Span;
use crate::syntax::tokens::Kind;
use crate::typeset::layout::{Piece, Scale, lay_out};
use crate::typeset::spelling::file_pieces;

pub struct Edits(Vec<Piece>);

impl Edits {
    pub fn new(text: &str) -> Edits {
        Edits(file_pieces(text))
    }

    fn within(&self, span: Span) -> Range<usize> {
        let before =
            |offset: u32| self.0.partition_point(|piece| piece.origin.start < offset as usize);
        before(span.start)..before(span.end)
    }

    pub fn replace(&mut self, span: Span, text: &str) {
        let range = self.within(span);
        self.0.drain(range.start + 1..range.end);
        let piece = &mut self.0[range.start];
        piece.kind = Kind::Name;
        piece.text = text.to_owned();
        piece.origin.end = span.end as usize;
    }

    pub fn surround(&mut self, span: Span, before: &str, after: &str) {
        let range = self.within(span);
        self.0[range.start].text.insert_str(0, before);
        self.0[range.end - 1].text += after;
    }

    /// The piece before an expression.
    pub fn before(&self, span: Span) -> &str {
        self.0[..self.within(span).start]
            .iter()
            .rfind(|piece| piece.is_code())
            .map_or("", |piece| &piece.text)
    }

    /// Where a unit's lines start and end, with the comments above it and beside its last line.
    fn lines_of(&self, unit: Span) -> Range<usize> {
        let Range { mut start, mut end } = self.within(unit);
        while self.0[start].breaks == 1
            && self.0[start - 1].kind == Kind::Comment
            && self.0[start - 1].breaks > 0
        {
            start -= 1;
        }
        while self.0[end].kind == Kind::Comment && self.0[end].breaks == 0 {
            end += 1;
        }
        start..end
    }

    /// Lays out the module with blocks of lines put in. Each goes before or after a unit, or before
    /// the module's last line, and the units in `moved` go just before the first block that stands
    /// before a unit.
    pub fn finish(self, blocks: &[(Place, String)], moved: &[Span]) -> String {
        let moved: Vec<Range<usize>> = moved.iter().map(|&unit| self.lines_of(unit)).collect();
        let mut pieces = Vec::new();
        let mut pending = &moved[..];
        let mut after_block = false;
        for (index, piece) in self.0.iter().enumerate() {
            for (place, text) in blocks {
                let (at, takes_moved) = match *place {
                    Place::Before(unit) => (self.lines_of(unit).start, true),
                    Place::After(unit) => (self.lines_of(unit).end, false),
                    Place::End(module) => (self.within(module).end - 1, false),
                };
                if at != index {
                    continue;
                }

                for range in if takes_moved { std::mem::take(&mut pending) } else { &[] } {
                    pieces.push(Piece { breaks: 2, ..self.0[range.start].clone() });
                    pieces.extend_from_slice(&self.0[range.start + 1..range.end]);
                }

                pieces.push(Piece {
                    kind: Kind::Verbatim,
                    text: text.clone(),
                    breaks: 2,
                    gap: 0,
                    at: 0.0,
                    origin: 0..0,
                });
                after_block = true;
            }
            if !moved.iter().any(|range| range.contains(&index)) {
                let least = if std::mem::take(&mut after_block) {
                    1 + usize::from(piece.kind != Kind::Rule)
                } else {
                    0
                };
                pieces.push(Piece { breaks: piece.breaks.max(least), ..piece.clone() });
            }
        }
        lay_out(&pieces, Scale::Columns).0
    }
}

#[derive(Clone, Copy)]
pub enum Place {
    Before(Span),
    After(Span),
    End(Span),
}
