//! The TLA+ tokens of a line of typeset mathematics.

use std::ops::Range;

use super::tex::{Cursor, Tex, Token, literal};
use super::{Document, Draft, names, notation, prose};
use crate::base::diagnostic::Diagnostic;
use crate::syntax::tokens::{Kind, canonical, first_token, tokens};
use crate::typeset::piece::Piece;
use crate::typeset::symbols;

/// How deeply groups and the document's own macros may nest, and how many of those a module may
/// use.
const MAX_DEPTH: usize = 50;
const MAX_EXPANSIONS: usize = 100_000;

/// Further left or right than any page reaches, in points or in columns.
const MAX_WIDTH: f32 = 20_000.0;

pub type Read = Result<(), Diagnostic>;

pub struct Reader<'d, 't> {
    pub document: &'d Document<'t>,
    pub draft: Draft,
    /// What comes before the next piece: line ends, counted spaces, and measured space.
    pub breaks: usize,
    pub gap: usize,
    pub space: f32,
    depth: usize,
    expansions: usize,
}

/// Is this one of the words that tla2tex writes as a macro?
pub fn is_keyword(name: &str) -> bool {
    first_token(name) == (Kind::Keyword, name.len())
        || matches!(name, "TRUE" | "FALSE" | "BOOLEAN" | "STRING" | "WF" | "SF")
}

impl<'d, 't> Reader<'d, 't> {
    pub fn new(document: &'d Document<'t>, measured: bool) -> Self {
        let draft = Draft { measured, ..Draft::default() };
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

    /// Until `columns::measure` has run, a piece's `at` is only the measured space before it.
    pub fn push(&mut self, kind: Kind, text: impl Into<String>, origin: &Range<usize>) {
        let breaks = std::mem::take(&mut self.breaks);
        let gap = std::mem::take(&mut self.gap);
        let at = std::mem::take(&mut self.space);
        self.draft.pieces.push(Piece {
            kind,
            text: text.into(),
            breaks,
            gap,
            at,
            origin: origin.clone(),
        });
    }

    fn push_tokens(&mut self, text: &str, origin: &Range<usize>) {
        for token in tokens(text, 0..text.len()) {
            self.push(token.kind, &text[token.range], origin);
        }
    }

    pub fn error(&self, message: impl Into<String>, at: &Range<usize>) -> Diagnostic {
        Diagnostic::new(message).at(self.document.span(at))
    }

    pub fn unknown(&self, token: &Token) -> Diagnostic {
        let Tex::Macro(name) = token.tex else {
            return self.error("this text is not part of a line or a comment", &token.range);
        };
        self.error(format!("unknown macro `\\{name}`"), &token.range)
            .help("write the TLA+ that it stands for, or define it in this file with \\newcommand")
    }

    pub fn number(&self, cursor: &mut Cursor, owner: &Token) -> Result<f32, Diagnostic> {
        let argument = cursor.argument();
        let plain = argument.iter().all(|token| !matches!(token.tex, Tex::Macro(_)));
        let number = literal(argument)
            .parse()
            .ok()
            .filter(|number: &f32| plain && number.abs() < MAX_WIDTH);
        number.ok_or_else(|| self.error("this needs a width, written as a number", &owner.range))
    }

    pub fn formula(&mut self, formula: &[Token<'t>]) -> Read {
        self.depth += 1;
        let mut cursor = Cursor(formula);
        while let Some(token) = cursor.next() {
            if self.depth > MAX_DEPTH || self.expansions > MAX_EXPANSIONS {
                return Err(self.error(
                    "the macros here nest too deeply, or expand without end",
                    &token.range,
                ));
            }
            match token.tex {
                Tex::Space | Tex::Open | Tex::Close | Tex::Character('$') => {}
                Tex::Character('~') => self.gap += 1,
                Tex::Character(script @ ('_' | '^')) => self.script(script, token, &mut cursor)?,
                Tex::Character(_) | Tex::Macro("_") => self.run(token, &mut cursor),
                Tex::Macro(name) => self.command(name, token, &mut cursor)?,
            }
        }

        self.depth -= 1;
        Ok(())
    }

    /// Characters with no space between them, which may be several tokens.
    fn run(&mut self, first: &Token, cursor: &mut Cursor) {
        let character = |token: &Token| match token.tex {
            Tex::Character(character) if !"~_^$".contains(character) => Some(character),
            tex => (tex == Tex::Macro("_")).then_some('_'),
        };
        let rest = cursor.take(cursor.0.iter().map_while(character).count());
        let text: String = std::iter::once(first).chain(rest).filter_map(character).collect();
        let whole = first.range.start..rest.last().unwrap_or(first).range.end;
        let start = self.draft.pieces.len();
        self.push_tokens(&text, &(whole.start..whole.end.max(first.range.end)));
        for piece in self.draft.pieces[start..].iter_mut().filter(|piece| !piece.text.is_ascii()) {
            piece.text = canonical(&piece.text).to_owned();
        }
    }

    fn script(&mut self, script: char, token: &Token, cursor: &mut Cursor<'_, 't>) -> Read {
        let argument = cursor.argument();
        let start = self.draft.pieces.len();
        let last = self.draft.pieces.last_mut();
        match (script, last) {
            ('_', Some(last)) if matches!(last.text.as_str(), "]" | ">>" | "WF" | "SF") => {
                last.text.push('_');
                last.kind = first_token(&last.text).0;
                return self.formula(argument);
            }
            ('_', Some(last)) if last.kind == Kind::Name && prose::text(argument).1.is_none() => {
                last.text = format!("{}_{{{}}}", last.text, prose::words(argument).concat());
                return Ok(());
            }
            ('_', _) => return Err(self.error("TLA+ has no subscript in this place", &token.range)),
            _ => self.push(Kind::Symbol, "^", &token.range),
        }

        self.formula(argument)?;
        match &self.draft.pieces[start + 1..] {
            [only] if matches!(only.text.as_str(), "+" | "*" | "#") => self.join(start),
            [only] if only.text == "'" => drop(self.draft.pieces.remove(start)),
            exponent if notation::is_closed(exponent) => {}
            _ => {
                let end = self.draft.pieces.len();
                notation::parenthesise(&mut self.draft.pieces, start + 1..end);
            }
        }
        Ok(())
    }

    /// Makes one symbol of the symbols from `start` on.
    fn join(&mut self, start: usize) {
        let parts = &self.draft.pieces[start..];
        let text: String = parts.iter().map(|piece| piece.text.as_str()).collect();
        if parts.len() > 1 && first_token(&text) == (Kind::Symbol, text.len()) {
            self.draft.pieces.truncate(start + 1);
            self.draft.pieces[start].text = text;
        }
    }

    fn command(&mut self, name: &str, token: &Token, cursor: &mut Cursor<'_, 't>) -> Read {
        let earlier = *cursor;
        let (kind, text) = match name {
            "@s" => return self.number(cursor, token).map(|width| self.space += width),
            "tlacol" => return self.number(cursor, token).map(drop),
            "." => {
                let start = self.draft.pieces.len();
                return self.formula(cursor.argument()).map(|()| self.join(start));
            }
            "midbar" => (Kind::Rule, "-".repeat(super::lines::WIDTH)),
            "tlarule" => (Kind::Rule, "-".repeat(self.number(cursor, token)? as usize)),
            "tlaend" => (Kind::Rule, "=".repeat(self.number(cursor, token)? as usize)),
            "tlatext" => (Kind::Verbatim, self.exact_text(cursor)?),
            "@w" => (Kind::String, format!("\"{}\"", self.exact_text(cursor)?)),
            "@pfstepnum" | "tlastep" => (
                Kind::Step,
                format!("<{}>{}", self.exact_text(cursor)?, self.exact_text(cursor)?),
            ),
            "tlakey" | "textsc" => (Kind::Keyword, self.exact_text(cursor)?.trim().to_uppercase()),
            "textcolor" => {
                return cursor
                    .argument()
                    .first()
                    .map_or(Ok(()), |_| self.formula(cursor.argument()));
            }
            _ if name == " " || prose::is_style(name) || prose::is_silent(name) => return Ok(()),
            _ if is_keyword(name) => (first_token(name).0, name.to_owned()),
            _ => match symbols::by_macro(name) {
                Some(symbol) => (Kind::Symbol, symbol.to_owned()),
                None if names::is_decoration(name) => {
                    (Kind::Name, format!("\\{name}{{{}}}", self.exact_text(cursor)?.trim()))
                }
                None if notation::meaning(&format!("\\{name}")).is_some() => {
                    (Kind::Symbol, format!("\\{name}"))
                }
                None => return self.expand(name, token, cursor),
            },
        };

        let origin = cursor.range_since(token, earlier);
        match notation::meaning(&text).filter(|_| kind != Kind::Verbatim) {
            Some(meaning) => {
                let message = format!("`{text}` is not TLA+, and is written `{meaning}`");
                self.draft.note("notation", message, self.document.span(&origin));
                self.push_tokens(meaning, &origin);
            }
            None => self.push(kind, text, &origin),
        }
        Ok(())
    }

    fn exact_text(&self, cursor: &mut Cursor) -> Result<String, Diagnostic> {
        let (text, unknown) = prose::text(cursor.argument());
        unknown.map_or(Ok(text), |token| Err(self.unknown(token)))
    }

    /// A macro that the document defines. Its body counts as standing where it is used.
    fn expand(&mut self, name: &str, token: &Token, cursor: &mut Cursor<'_, 't>) -> Read {
        let &(count, body) = self.document.macros.get(name).ok_or_else(|| self.unknown(token))?;
        let arguments: Vec<_> = (0..count).map(|_| cursor.argument()).collect();
        let mut expansion = Vec::new();
        let mut body = Cursor(body);
        while let Some(next) = body.next() {
            if next.tex == Tex::Character('#') {
                let number = literal(body.take(1)).parse().unwrap_or(0_usize);
                expansion.extend_from_slice(
                    arguments.get(number.wrapping_sub(1)).ok_or_else(|| self.unknown(token))?,
                );
            } else {
                expansion.push(Token { tex: next.tex, range: token.range.clone() });
            }
        }

        self.expansions += 1 + expansion.len() / 8;
        self.formula(&expansion)
    }
}
