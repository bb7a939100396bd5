//! LaTeX as TeX's tokens, and the macros that a document defines. Nothing here knows TLA+.

use std::ops::Range;

use rustc_hash::FxHashMap;

/// What a token is to TeX.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tex<'t> {
    /// A macro, by its name without the backslash.
    Macro(&'t str),
    Character(char),
    /// A run of white space.
    Space,
    /// `{`
    Open,
    /// `}`
    Close,
}

/// A token, and the bytes of the document that it stands for.
#[derive(Clone, Debug)]
pub struct Token<'t> {
    pub tex: Tex<'t>,
    pub range: Range<usize>,
}

/// The macros that a document defines, by their names.
pub type Macros<'t> = FxHashMap<&'t str, Definition<'t>>;

/// What a macro is defined as.
pub struct Definition<'t> {
    /// How many arguments it takes.
    pub parameters: usize,
    pub body: &'t [Token<'t>],
}

/// Environments whose contents TeX does not typeset as commands.
const UNREAD: [&str; 5] = ["verbatim", "comment", "lstlisting", "tla", "pcal"];

/// The tokens of a document, without its comments and the environments that are not typeset.
pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut found = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        if let Some(after) = after_unread(rest) {
            rest = after;
            continue;
        }

        let (tex, length, skips_spaces) = match first {
            '\\' => macro_token(&rest[1..]),
            '{' => (Tex::Open, 1, false),
            '}' => (Tex::Close, 1, false),
            _ if first.is_whitespace() => (Tex::Space, first.len_utf8(), true),
            _ => (Tex::Character(first), first.len_utf8(), false),
        };

        let start = text.len() - rest.len();
        found.push(Token { tex, range: start..start + length });
        rest = &rest[length..];
        if skips_spaces {
            rest = rest.trim_start();
        }
    }
    found
}

/// What follows the comment or the unread environment that `text` starts with, if it does.
fn after_unread(text: &str) -> Option<&str> {
    if text.starts_with('%') {
        return Some(text.split_once('\n').map_or("", |(_, rest)| rest.trim_start()));
    }

    let (name, _) = text.strip_prefix("\\begin{")?.split_once('}')?;
    if !UNREAD.contains(&name) {
        return None;
    }
    Some(text.split_once(&format!("\\end{{{name}}}")).map_or("", |(_, rest)| rest))
}

/// The macro whose backslash comes just before `text`, its length with the backslash, and whether
/// TeX skips the spaces after it.
fn macro_token(text: &str) -> (Tex<'_>, usize, bool) {
    let is_letter = |next: char| next.is_ascii_alphabetic() || next == '@';
    let letters = text.len() - text.trim_start_matches(is_letter).len();
    if letters > 0 {
        return (Tex::Macro(&text[..letters]), 1 + letters, true);
    }
    if text.starts_with(char::is_whitespace) {
        return (Tex::Macro(" "), 1, true);
    }

    let length = text.chars().next().map_or(0, char::len_utf8);
    (Tex::Macro(&text[..length]), 1 + length, false)
}

/// The macros that are defined among some tokens. Of two definitions of a name, the last counts.
pub fn definitions<'t>(tokens: &'t [Token<'t>]) -> Macros<'t> {
    let mut macros = Macros::default();
    let mut cursor = Cursor::new(tokens);
    while let Some(token) = cursor.next() {
        if matches!(token.tex, Tex::Macro("newcommand" | "renewcommand" | "providecommand" | "def"))
            && let [Token { tex: Tex::Macro(name), .. }] = cursor.argument()
        {
            // What stands before the body is `[2]` or `#1#2`.
            let head = cursor.take_until(Tex::Open);
            let last_digit = literal(head).chars().rev().find_map(|digit| digit.to_digit(10));
            let parameters = last_digit.unwrap_or(0) as usize;
            macros.insert(*name, Definition { parameters, body: cursor.argument() });
        }
    }
    macros
}

/// The characters among some tokens.
pub fn literal(tokens: &[Token]) -> String {
    let character = |token: &Token| match token.tex {
        Tex::Character(character) => Some(character),
        _ => None,
    };
    tokens.iter().filter_map(character).collect()
}

/// A place in a list of tokens. A copy can look ahead.
#[derive(Clone, Copy)]
pub struct Cursor<'a, 't> {
    /// The tokens that are still to be read.
    pub rest: &'a [Token<'t>],
}

impl<'a, 't> Cursor<'a, 't> {
    pub fn new(tokens: &'a [Token<'t>]) -> Self {
        Cursor { rest: tokens }
    }

    /// Reads one token.
    pub fn next(&mut self) -> Option<&'a Token<'t>> {
        self.rest.split_off_first()
    }

    /// What the next token is, without reading it.
    pub fn peek(&self) -> Option<Tex<'t>> {
        self.rest.first().map(|token| token.tex)
    }

    /// Reads `count` tokens, or all that are left.
    pub fn take(&mut self, count: usize) -> &'a [Token<'t>] {
        let (taken, rest) = self.rest.split_at(count.min(self.rest.len()));
        self.rest = rest;
        taken
    }

    /// Reads the argument of a macro: the inside of a group, or else one token. A group that is
    /// never closed takes all that is left.
    pub fn argument(&mut self) -> &'a [Token<'t>] {
        while self.peek() == Some(Tex::Space) {
            self.next();
        }
        if self.peek() != Some(Tex::Open) {
            return self.take(1);
        }

        self.next();
        let length = self.distance_to_close(Tex::Open, Tex::Close);
        let inside = self.take(length.unwrap_or(usize::MAX));
        self.next();
        inside
    }

    pub fn skip_arguments(&mut self, count: usize) {
        for _ in 0..count {
            self.argument();
        }
    }

    /// How many tokens come before the `close` that matches an `open` which has been read.
    pub fn distance_to_close(&self, open: Tex, close: Tex) -> Option<usize> {
        let mut depth = 1;
        self.rest.iter().position(|token| {
            if token.tex == open {
                depth += 1;
            } else if token.tex == close {
                depth -= 1;
            }
            depth == 0
        })
    }

    /// The bytes from the start of `first` to the last token read, given the cursor as it was just
    /// after `first`.
    pub fn range_since(&self, first: &Token, earlier: Cursor) -> Range<usize> {
        let read = &earlier.rest[..earlier.rest.len() - self.rest.len()];
        let last = read.last().unwrap_or(first);
        first.range.start..last.range.end.max(first.range.end)
    }

    fn take_until(&mut self, end: Tex) -> &'a [Token<'t>] {
        self.take(self.rest.iter().take_while(|token| token.tex != end).count())
    }
}
