//! LaTeX as TeX's tokens, and the macros that a document defines. Nothing here knows TLA+.

use std::ops::Range;

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tex<'t> {
    /// Without its backslash.
    Macro(&'t str),
    Character(char),
    Space,
    Open,
    Close,
}

#[derive(Clone, Debug)]
pub struct Token<'t> {
    pub tex: Tex<'t>,
    pub range: Range<usize>,
}

/// The number of parameters and the body of each macro.
pub type Macros<'t> = FxHashMap<&'t str, (usize, &'t [Token<'t>])>;

/// Environments whose contents TeX does not typeset as commands.
const UNREAD: [&str; 5] = ["verbatim", "comment", "lstlisting", "tla", "pcal"];

pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut found = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let after = &rest[first.len_utf8()..];
        let environment =
            rest.strip_prefix("\\begin{").and_then(|rest| Some(rest.split_once('}')?.0));
        if let Some(name) = environment.filter(|name| UNREAD.contains(name)) {
            rest = rest.split_once(&format!("\\end{{{name}}}")).map_or("", |(_, rest)| rest);
            continue;
        }

        let (tex, length, skips_spaces) = match first {
            '%' => {
                rest = after.split_once('\n').map_or("", |(_, rest)| rest.trim_start());
                continue;
            }
            '\\' => match after
                .find(|next: char| !next.is_ascii_alphabetic() && next != '@')
                .unwrap_or(after.len())
            {
                0 if after.starts_with(char::is_whitespace) => (Tex::Macro(" "), 1, true),
                0 => {
                    let length = after.chars().next().map_or(0, char::len_utf8);
                    (Tex::Macro(&after[..length]), 1 + length, false)
                }
                length => (Tex::Macro(&after[..length]), 1 + length, true),
            },
            '{' => (Tex::Open, 1, false),
            '}' => (Tex::Close, 1, false),
            _ if first.is_whitespace() => (Tex::Space, first.len_utf8(), true),
            _ => (Tex::Character(first), first.len_utf8(), false),
        };

        found.push(Token { tex, range: start..start + length });
        rest = if skips_spaces {
            rest[length..].trim_start()
        } else {
            &rest[length..]
        };
    }
    found
}

pub fn definitions<'t>(tokens: &'t [Token<'t>]) -> Macros<'t> {
    let mut macros = Macros::default();
    let mut cursor = Cursor(tokens);
    while let Some(token) = cursor.next() {
        if matches!(token.tex, Tex::Macro("newcommand" | "renewcommand" | "providecommand" | "def"))
            && let [Token { tex: Tex::Macro(name), .. }] = cursor.argument()
        {
            // What stands before the body is `[2]` or `#1#2`.
            let head = cursor.take_while_not(Tex::Open);
            let count = literal(head).chars().rev().find_map(|digit| digit.to_digit(10));
            macros.insert(*name, (count.unwrap_or(0) as usize, cursor.argument()));
        }
    }
    macros
}

/// The characters among some tokens.
pub fn literal(tokens: &[Token]) -> String {
    tokens
        .iter()
        .filter_map(|token| {
            if let Tex::Character(character) = token.tex {
                Some(character)
            } else {
                None
            }
        })
        .collect()
}

/// The tokens that are still to be read.
#[derive(Clone, Copy)]
pub struct Cursor<'a, 't>(pub &'a [Token<'t>]);

impl<'a, 't> Cursor<'a, 't> {
    pub fn next(&mut self) -> Option<&'a Token<'t>> {
        self.0.split_off_first()
    }

    pub fn peek(&self) -> Option<Tex<'t>> {
        self.0.first().map(|token| token.tex)
    }

    /// The inside of a group, or else one token. A group that is never closed takes all that is
    /// left.
    pub fn argument(&mut self) -> &'a [Token<'t>] {
        while self.peek() == Some(Tex::Space) {
            self.next();
        }
        if self.peek() != Some(Tex::Open) {
            return self.take(1);
        }

        self.next();
        let mut depth = 1;
        let length = self.0.iter().position(|token| {
            depth += i32::from(token.tex == Tex::Open) - i32::from(token.tex == Tex::Close);
            depth == 0
        });
        let inside = self.take(length.unwrap_or(usize::MAX));
        self.next();
        inside
    }

    pub fn skip_arguments(&mut self, count: usize) {
        for _ in 0..count {
            self.argument();
        }
    }

    pub fn take_while_not(&mut self, end: Tex) -> &'a [Token<'t>] {
        self.take(self.0.iter().take_while(|token| token.tex != end).count())
    }

    pub fn take(&mut self, count: usize) -> &'a [Token<'t>] {
        let (taken, rest) = self.0.split_at(count.min(self.0.len()));
        self.0 = rest;
        taken
    }

    /// From the start of `first` to the last token read, given the cursor as it was just after
    /// `first`.
    pub fn range_since(&self, first: &Token, earlier: Cursor) -> Range<usize> {
        let read = &earlier.0[..earlier.0.len() - self.0.len()];
        first.range.start..read.last().unwrap_or(first).range.end.max(first.range.end)
    }
}
