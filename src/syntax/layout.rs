//! Where tokens stand on the page, and the rule that all of a bulleted item stays to the right of
//! its bullet.

use std::ops::Range;

use super::grammar::Parsed;
use super::lexical::{
    BrokenComment, block_comment_length, is_space, line_comment_length, string_length, token_at,
};
use super::limits::too_deep;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{FileId, Span};

/// The distance between tab stops. It is SANY's, so that a list with tabs has the same shape in
/// both tools.
pub const TAB_WIDTH: usize = 8;

/// The comments and line starts of a text, and how far it has been checked against its bullets.
pub struct Layout<'t> {
    text: &'t str,
    file: FileId,
    /// [`TAB_WIDTH`], except to learn how an editor with other tab stops shows the text.
    pub tab_width: usize,
    comments: Vec<Range<usize>>,
    /// The offset of the first token of each line. Only such a token can be the first to cross a
    /// bullet's column.
    first_tokens: Vec<usize>,
    /// How many of `first_tokens` have been checked.
    checked: usize,
    /// The place whose column was last asked for. Questions come in the order of the text, so none
    /// needs to start afresh.
    cursor: Cursor,
    /// The bullet of the innermost item that is being read.
    bullet: Option<Bullet<'t>>,
    /// The error for a comment that is never closed, or that nests too deeply.
    pub broken_comment: Option<Diagnostic>,
}

/// The `/\` or `\/` that starts an item of a bulleted list.
#[derive(Clone, Copy)]
pub struct Bullet<'t> {
    pub span: Span,
    /// The column of its list, counting from 1.
    pub column: usize,
    /// The symbol of its list, if the list takes bullets that are one column out of line.
    pub tolerates: Option<&'t str>,
}

/// An offset with its column, counting from 0.
#[derive(Clone, Copy, Default)]
struct Cursor {
    offset: usize,
    column: usize,
}

impl<'t> Layout<'t> {
    /// Finds the comments of `text`, and the first token of each line, from `start` on.
    pub fn scan(text: &'t str, start: usize, file: FileId) -> Self {
        let mut layout = Layout {
            text,
            file,
            tab_width: TAB_WIDTH,
            comments: Vec::new(),
            first_tokens: Vec::new(),
            checked: 0,
            cursor: Cursor::default(),
            bullet: None,
            broken_comment: None,
        };

        let mut at = start;
        let mut awaits_first_token = true;
        while let Some(next) = text[at..].chars().next() {
            let rest = &text[at..];
            let length = match rest.as_bytes() {
                [b'\\', b'*', ..] => {
                    let length = line_comment_length(rest);
                    layout.comments.push(at..at + length);
                    length
                }
                [b'(', b'*', ..] => {
                    let length = layout.measure_block_comment(at);
                    layout.comments.push(at..at + length);
                    awaits_first_token |= rest[..length].contains('\n');
                    length
                }
                _ if is_space(next) => {
                    awaits_first_token |= next == '\n';
                    next.len_utf8()
                }
                _ => {
                    if awaits_first_token {
                        layout.first_tokens.push(at);
                        awaits_first_token = false;
                    }
                    // A string is passed whole, since a `(*` in it opens no comment.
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

    /// The length of the block comment at `start`. A broken one is noted, and takes the rest of the
    /// text.
    fn measure_block_comment(&mut self, start: usize) -> usize {
        let opener = self.span(start..start + 2);
        let error = match block_comment_length(&self.text[start..]) {
            Ok(length) => return length,
            Err(BrokenComment::TooDeep) => too_deep(opener),
            Err(BrokenComment::Unclosed) => unclosed_comment(opener),
        };
        self.broken_comment = Some(error);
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

    /// The column of the character at `offset`, counting from 1.
    pub fn column(&mut self, offset: usize) -> usize {
        if offset < self.cursor.offset {
            self.cursor = Cursor::default();
        }

        let passed = &self.text[self.cursor.offset..offset];
        let (line, mut column) = match passed.rsplit_once('\n') {
            Some((_, last_line)) => (last_line, 0),
            None => (passed, self.cursor.column),
        };
        for character in line.chars() {
            column = advance_by(self.tab_width, column, character);
        }

        self.cursor = Cursor { offset, column };
        column + 1
    }

    /// Is the token at `offset` to the right of the bullet in force?
    pub fn is_inside_item(&mut self, offset: usize) -> bool {
        self.bullet.is_none_or(|bullet| self.column(offset) > bullet.column)
    }

    /// Is this operator taken for the next bullet of the list in force, although it is one column
    /// out of line?
    pub fn is_misaligned_bullet(&mut self, symbol: &str, span: Span) -> bool {
        self.bullet.is_some_and(|bullet| self.is_misaligned_after(bullet, symbol, span))
    }

    /// [`Layout::is_misaligned_bullet`], for the list of a bullet that need not be in force.
    pub fn is_misaligned_after(&mut self, bullet: Bullet, symbol: &str, span: Span) -> bool {
        bullet.tolerates == Some(symbol)
            && self.starts_line(span)
            && self.column(span.start as usize).abs_diff(bullet.column) == 1
    }

    /// Puts `bullet` in force, and gives the bullet to restore at the end of its item.
    pub fn enter_item(&mut self, bullet: Bullet<'t>) -> Parsed<Option<Bullet<'t>>> {
        self.check_up_to(bullet.span.end as usize)?;
        Ok(self.bullet.replace(bullet))
    }

    /// Checks the rest of the item that ends at `end`, and puts the `outer` bullet back in force.
    pub fn leave_item(&mut self, end: usize, outer: Option<Bullet<'t>>) -> Parsed<()> {
        self.check_up_to(end)?;
        self.bullet = outer;
        Ok(())
    }

    /// Checks the lines that start before `end` against the bullet in force.
    pub fn check_up_to(&mut self, end: usize) -> Parsed<()> {
        while let Some(&token) = self.first_tokens.get(self.checked)
            && token < end
        {
            self.checked += 1;
            let Some(bullet) = self.bullet else { continue };

            // The cursor may be past this line, and would then count from the start of the text.
            self.cursor = Cursor { offset: self.line_start(token), column: 0 };
            if self.column(token) <= bullet.column {
                return Err(self.outside_item(token, bullet));
            }
        }
        Ok(())
    }

    /// The error for a token of an item that is not to the right of the item's bullet.
    fn outside_item(&self, offset: usize, bullet: Bullet) -> Diagnostic {
        let token = token_at(self.text, offset);
        let span = self.span(offset..offset + token.len());
        let help = self.tab_advice(span, bullet.span).unwrap_or(
            "finish the item first, or indent this line: all of an item must stand to the right \
             of its bullet",
        );
        Diagnostic::new(format!("`{token}` ends a bulleted item that is not complete"))
            .label(span, "this is not to the right of the bullet")
            .label(bullet.span, "the item starts here")
            .help(help)
    }

    /// What to say when a tab has a part in the column of either token.
    pub fn tab_advice(&self, one: Span, other: Span) -> Option<&'static str> {
        let after_tab = |span: Span| {
            let start = span.start as usize;
            self.text[self.line_start(start)..start].contains('\t')
        };
        (after_tab(one) || after_tab(other)).then_some(
            "a tab decides a column here, and it reaches to the next multiple of 8 whatever \
             your editor shows: indent with spaces",
        )
    }

    /// Is this the first token of its line?
    pub fn starts_line(&self, span: Span) -> bool {
        self.first_tokens.binary_search(&(span.start as usize)).is_ok()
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

fn unclosed_comment(opener: Span) -> Diagnostic {
    Diagnostic::new("this comment is never closed")
        .label(opener, "it starts here")
        .help("end it with `*)`; comments nest, so each `(*` inside it needs its own `*)` too")
}
