//! Text as a list of pieces: tokens and comments that remember where they stood.

use std::ops::Range;

use crate::base::source::FileId;
use crate::syntax::tokens::{Kind, Token, canonical, first_token, tokens};
use crate::syntax::{advance, parse_module};

/// A token, a comment or a stretch of other text, with the space before it.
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
    /// Whether it is `/\` or `\/` in any spelling, as a bullet or as an infix operator.
    pub fn is_junction(&self) -> bool {
        self.kind == Kind::Symbol && matches!(canonical(&self.text), "/\\" | "\\/")
    }

    /// Whether it is neither a comment nor text that is copied as it stands.
    pub fn is_code(&self) -> bool {
        !matches!(self.kind, Kind::Comment | Kind::Verbatim)
    }

    /// Whether `next` would be read as part of this piece if it followed with no space.
    pub fn would_absorb(&self, next: &Piece) -> bool {
        let last = tokens(&self.text, 0..self.text.len()).pop();
        let last = last.map_or("", |token| &self.text[token.range]);

        let is_letter = |character: char| character.is_ascii_alphanumeric();
        if last.ends_with(is_letter) && next.text.starts_with(is_letter) {
            return true;
        }

        let (_, length) = first_token(&format!("{last}{}", next.text));
        length != last.len()
    }
}

/// The pieces of a file: the tokens of each module in it, and the text around the modules.
pub fn file_pieces(text: &str) -> Vec<Piece> {
    let mut all = Vec::new();
    let mut end = 0;
    while let Ok(module) = parse_module(&text[end..], FileId::default()) {
        let range = end + module.span.start as usize..end + module.span.end as usize;
        all.extend(verbatim(end..range.start));
        end = range.end;
        all.extend(tokens(text, range));
    }
    all.extend(verbatim(end..text.len()));

    positioned(text, all)
}

/// A token for text outside the modules, if there is any.
fn verbatim(range: Range<usize>) -> Option<Token> {
    (!range.is_empty()).then_some(Token { kind: Kind::Verbatim, range })
}

/// Gives each token its column and the space before it.
fn positioned(text: &str, tokens: Vec<Token>) -> Vec<Piece> {
    let mut pieces = Vec::with_capacity(tokens.len());
    let mut end = 0;
    let mut column = 0;
    for Token { kind, range } in tokens {
        let space = &text[end..range.start];
        let own = &text[range.clone()];
        let breaks = space.matches('\n').count();
        let at = column_after(column, space);
        let gap = if breaks == 0 { at - column } else { at };

        end = range.end;
        column = column_after(at, own);
        pieces.push(Piece {
            kind,
            text: own.to_owned(),
            breaks,
            gap,
            at: at as f32,
            origin: range,
        });
    }
    pieces
}

/// The column in which `text` ends, if it starts in `column`.
pub fn column_after(mut column: usize, text: &str) -> usize {
    for character in text.chars() {
        column = if character == '\n' {
            0
        } else {
            advance(column, character)
        };
    }
    column
}
