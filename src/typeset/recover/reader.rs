//! The state of reading one module. `lines` and `formula` hold the reading itself.

use std::ops::Range;

use super::draft::{Document, Draft};
use super::tex::{Cursor, Tex, Token, literal};
use crate::base::diagnostic::Diagnostic;
use crate::syntax::tokens::{Kind, tokens};
use crate::typeset::piece::Piece;

/// The length of rules and of comment lines.
pub const LINE_WIDTH: usize = 78;

/// Further left or right than any page reaches, in points or in columns.
const MAX_WIDTH: f32 = 20_000.0;

/// The outcome of reading a part of a module into the draft.
pub type Read = Result<(), Diagnostic>;

/// Turns the tokens of a typeset module into pieces.
pub struct Reader<'d, 't> {
    pub document: &'d Document<'t>,
    pub draft: Draft,
    /// The line ends before the next piece.
    pub breaks: usize,
    /// The counted spaces before the next piece.
    pub gap: usize,
    /// The measured space before the next piece, in points.
    pub space: f32,
    /// How many formulas are being read, one inside another.
    pub depth: usize,
    /// A measure of the work that expanding the document's macros has taken.
    pub expansions: usize,
}

impl<'d, 't> Reader<'d, 't> {
    /// A reader that adds to `draft`.
    pub fn new(document: &'d Document<'t>, draft: Draft) -> Self {
        Reader {
            document,
            draft,
            breaks: 0,
            gap: 0,
            space: 0.0,
            depth: 0,
            expansions: 0,
        }
    }

    /// Adds a piece, with the space that has been read before it. Until `columns::measure` has run,
    /// its `at` is only that space.
    pub fn push(&mut self, kind: Kind, text: impl Into<String>, origin: &Range<usize>) {
        self.draft.pieces.push(Piece {
            kind,
            text: text.into(),
            breaks: std::mem::take(&mut self.breaks),
            gap: std::mem::take(&mut self.gap),
            at: std::mem::take(&mut self.space),
            origin: origin.clone(),
        });
    }

    /// Adds a piece for each TLA+ token of a text.
    pub fn push_tokens(&mut self, text: &str, origin: &Range<usize>) {
        for token in tokens(text, 0..text.len()) {
            self.push(token.kind, &text[token.range], origin);
        }
    }

    /// Has the next piece start a line.
    pub fn end_line(&mut self) {
        self.breaks = self.breaks.max(1);
    }

    /// Reads the next argument of the macro `owner` as a width.
    pub fn width(&self, cursor: &mut Cursor, owner: &Token) -> Result<f32, Diagnostic> {
        let argument = cursor.argument();
        let has_macro = argument.iter().any(|token| matches!(token.tex, Tex::Macro(_)));
        match literal(argument).parse::<f32>() {
            Ok(width) if !has_macro && width.abs() < MAX_WIDTH => Ok(width),
            _ => Err(self.error("this needs a width, written as a number", &owner.range)),
        }
    }

    /// An error at some bytes of the document.
    pub fn error(&self, message: impl Into<String>, at: &Range<usize>) -> Diagnostic {
        Diagnostic::new(message).at(self.document.span(at))
    }

    /// The error for a token that has no meaning where it stands.
    pub fn unknown(&self, token: &Token) -> Diagnostic {
        let Tex::Macro(name) = token.tex else {
            return self.error("this text is not part of a line or a comment", &token.range);
        };
        self.error(format!("unknown macro `\\{name}`"), &token.range)
            .help("write the TLA+ that it stands for, or define it in this file with \\newcommand")
    }
}
