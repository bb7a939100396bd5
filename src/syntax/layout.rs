//! Where tokens stand on the page, and the rule that all of a bulleted item stays to the right of
//! its bullet.

use std::ops::Range;

use super::reader::{MAX_NESTING, Parsed, too_deep};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{FileId, Span};

/// SANY's, so that a list with tabs has the same shape in both tools.
pub const TAB_WIDTH: usize = 8;

/// The column after a character that stands in `column`, counting from 0.
pub fn advance(column: usize, character: char) -> usize {
    advance_by(TAB_WIDTH, column, character)
}

fn advance_by(tab_width: usize, column: usize, character: char) -> usize {
    if character == '\t' {
        (column / tab_width + 1) * tab_width
    } else {
        column + 1
    }
}

pub struct Layout<'t> {
    text: &'t str,
    file: FileId,
    pub tab_width: usize,
    comments: Vec<Range<usize>>,
    /// The offset of the first token of each line. Only such a token can be the first to cross a
    /// bullet's column.
    margins: Vec<usize>,
    /// How many of `margins` have been checked.
    checked: usize,
    /// The offset and column last asked for. Questions come in the order of the text, so none needs
    /// to start afresh.
    cursor: (usize, usize),
    /// The bullet of the innermost item that is being read.
    bullet: Option<Bullet<'t>>,
    /// A comment that is never closed, or that nests too deeply.
    pub broken_comment: Option<Diagnostic>,
}

#[derive(Clone, Copy)]
pub struct Bullet<'t> {
    pub span: Span,
    pub column: usize,
    /// The symbol of its list, if the list takes bullets that are one column out of line.
    pub tolerates: Option<&'t str>,
}

impl<'t> Layout<'t> {
    /// Finds the comments and margins of `text` from `start` on.
    pub fn scan(text: &'t str, start: usize, file: FileId) -> Self {
        let comments = Vec::new();
        let margins = Vec::new();
        let mut layout = Layout {
            text,
            file,
            tab_width: TAB_WIDTH,
            comments,
            margins,
            checked: 0,
            cursor: (0, 0),
            bullet: None,
            broken_comment: None,
        };

        let mut at = start;
        let mut fresh_line = true;
        while let Some(next) = text[at..].chars().next() {
            let rest = &text[at..];
            let length = match rest.as_bytes() {
                [b'\\', b'*', ..] => layout.comment(at, rest.find('\n').unwrap_or(rest.len())),
                [b'(', b'*', ..] => {
                    let length = layout.block_comment_length(at);
                    fresh_line |= rest[..length].contains('\n');
                    layout.comment(at, length)
                }
                _ if is_space(next) => {
                    fresh_line |= next == '\n';
                    next.len_utf8()
                }
                _ => {
                    if std::mem::take(&mut fresh_line) {
                        layout.margins.push(at);
                    }
                    if next == '"' {
                        string_length(rest)
                    } else {
                        next.len_utf8()
                    }
                }
            };
            at += length;
        }
        layout
    }

    fn comment(&mut self, start: usize, length: usize) -> usize {
        self.comments.push(start..start + length);
        length
    }

    fn block_comment_length(&mut self, start: usize) -> usize {
        let depth = match comment_length(&self.text[start..]) {
            Ok(length) => return length,
            Err(depth) => depth,
        };
        let opener = self.span(start..start + 2);
        self.broken_comment = Some(if depth == MAX_NESTING {
            too_deep(opener)
        } else {
            Diagnostic::new("this comment is never closed")
                .label(opener, "it starts here")
                .help(
                    "end it with `*)`; comments nest, so each `(*` inside it needs its own \
                     `*)` too",
                )
        });
        self.text.len() - start
    }

    /// Goes back from `offset` over spaces and comments.
    pub fn end_of_token_before(&self, mut offset: usize) -> usize {
        loop {
            offset = self.text[..offset].trim_end_matches(is_space).len();
            let earlier = self.comments.partition_point(|comment| comment.start < offset);
            match self.comments[..earlier].last() {
                Some(comment) if comment.end >= offset => offset = comment.start,
                _ => return offset,
            }
        }
    }

    /// Counts from 1.
    pub fn column(&mut self, offset: usize) -> usize {
        let (from, column) = if self.cursor.0 <= offset { self.cursor } else { (0, 0) };
        let passed = &self.text[from..offset];
        let (line, column) =
            passed.rsplit_once('\n').map_or((passed, column), |(_, line)| (line, 0));
        self.cursor = (
            offset,
            line.chars()
                .fold(column, |column, next| advance_by(self.tab_width, column, next)),
        );
        self.cursor.1 + 1
    }

    /// Is the token at `offset` to the right of the bullet in force?
    pub fn is_inside_item(&mut self, offset: usize) -> bool {
        self.bullet.is_none_or(|bullet| self.column(offset) > bullet.column)
    }

    /// Is this operator taken for the next bullet of the list in force, although it is one column
    /// out of line?
    pub fn is_stray(&mut self, symbol: &str, span: Span) -> bool {
        self.bullet.is_some_and(|bullet| self.is_stray_of(bullet, symbol, span))
    }

    pub fn is_stray_of(&mut self, bullet: Bullet, symbol: &str, span: Span) -> bool {
        bullet.tolerates == Some(symbol)
            && self.starts_line(span)
            && self.column(span.start as usize).abs_diff(bullet.column) == 1
    }

    /// Puts `bullet` in force, and gives the bullet to restore at the end of its item.
    pub fn enter_item(&mut self, bullet: Bullet<'t>) -> Parsed<Option<Bullet<'t>>> {
        self.check_up_to(bullet.span.end as usize)?;
        Ok(self.bullet.replace(bullet))
    }

    pub fn leave_item(&mut self, end: usize, outer: Option<Bullet<'t>>) -> Parsed<()> {
        self.check_up_to(end)?;
        self.bullet = outer;
        Ok(())
    }

    /// Checks the lines that start before `end` against the bullet in force.
    pub fn check_up_to(&mut self, end: usize) -> Parsed<()> {
        while let Some(&margin) = self.margins.get(self.checked).filter(|&&margin| margin < end) {
            self.checked += 1;
            if let Some(bullet) = self.bullet {
                self.cursor = (self.line_start(margin), 0);
                if self.column(margin) <= bullet.column {
                    return Err(self.outside_item(margin, bullet));
                }
            }
        }
        Ok(())
    }

    fn outside_item(&self, offset: usize, bullet: Bullet) -> Diagnostic {
        let token = super::mistake::token_at(self.text, offset);
        let span = self.span(offset..offset + token.len());
        Diagnostic::new(format!("`{token}` ends a bulleted item that is not complete"))
            .label(span, "this is not to the right of the bullet")
            .label(bullet.span, "the item starts here")
            .help(self.tab_advice(span, bullet.span).unwrap_or(
                "finish the item first, or indent this line: all of an item must stand to the \
                 right of its bullet",
            ))
    }

    /// What to say when a tab has a part in the column of either token.
    pub fn tab_advice(&self, one: Span, other: Span) -> Option<&'static str> {
        let after_tab = |span: Span| {
            self.text[self.line_start(span.start as usize)..span.start as usize].contains('\t')
        };
        (after_tab(one) || after_tab(other)).then_some(
            "a tab decides a column here, and it reaches to the next multiple of 8 whatever \
             your editor shows: indent with spaces",
        )
    }

    pub fn starts_line(&self, span: Span) -> bool {
        self.margins.binary_search(&(span.start as usize)).is_ok()
    }

    fn line_start(&self, offset: usize) -> usize {
        self.text[..offset].rfind('\n').map_or(0, |newline| newline + 1)
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span {
            file: self.file,
            start: range.start as u32,
            end: range.end as u32,
        }
    }
}

/// The grammar's WHITESPACE, without comments.
pub fn is_space(character: char) -> bool {
    character.is_ascii_whitespace()
        || matches!(
            character,
            '\u{A0}' | '\u{2000}'..='\u{200A}' | '\u{202F}' | '\u{205F}' | '\u{3000}' | '\u{FEFF}'
        )
}

/// The length of the block comment that `text` starts with, or else how many comments are open
/// where reading it ends.
pub fn comment_length(text: &str) -> Result<usize, usize> {
    let mut at = 0;
    let mut depth = 0;
    while at < text.len() && depth < MAX_NESTING {
        match text.as_bytes()[at..] {
            [b'(', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [b'*', b')', ..] if depth == 1 => return Ok(at + 2),
            [b'*', b')', ..] => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Err(depth)
}

/// The length of the string literal that `text` starts with, up to the end of the line if it is not
/// closed.
pub fn string_length(text: &str) -> usize {
    let mut escaped = false;
    for (at, byte) in text.bytes().enumerate().skip(1) {
        match byte {
            b'\n' => return at,
            b'"' if !escaped => return at + 1,
            _ => escaped = byte == b'\\' && !escaped,
        }
    }
    text.len()
}
