//! The TLA+ tokens of a line of typeset mathematics.

use super::reader::{LINE_WIDTH, Read, Reader};
use super::tex::{Cursor, Tex, Token, literal};
use super::{names, notation, prose};
use crate::base::diagnostic::Diagnostic;
use crate::syntax::tokens::{Kind, canonical, first_token};
use crate::typeset::symbols;

/// How deeply groups and the document's own macros may nest.
const MAX_DEPTH: usize = 50;

/// How much a module may use the document's own macros.
const MAX_EXPANSIONS: usize = 100_000;

impl<'t> Reader<'_, 't> {
    /// Reads some mathematics into pieces.
    pub fn formula(&mut self, formula: &[Token<'t>]) -> Read {
        self.depth += 1;
        let mut cursor = Cursor::new(formula);
        while let Some(token) = cursor.next() {
            if self.depth > MAX_DEPTH || self.expansions > MAX_EXPANSIONS {
                let message = "the macros here nest too deeply, or expand without end";
                return Err(self.error(message, &token.range));
            }

            match token.tex {
                Tex::Space | Tex::Open | Tex::Close | Tex::Character('$') => {}
                Tex::Character('~') => self.gap += 1,
                Tex::Character('_') => self.subscript(token, cursor.argument())?,
                Tex::Character('^') => self.superscript(token, cursor.argument())?,
                Tex::Character(_) | Tex::Macro("_") => self.characters(token, &mut cursor),
                Tex::Macro(name) => self.command(name, token, &mut cursor)?,
            }
        }

        self.depth -= 1;
        Ok(())
    }

    /// Reads characters with no space between them, which may be several tokens.
    fn characters(&mut self, first: &Token, cursor: &mut Cursor) {
        let rest = cursor.take(cursor.rest.iter().map_while(printed_character).count());
        let text: String = [first].into_iter().chain(rest).filter_map(printed_character).collect();

        // In the expansion of a macro, a later token may come from an earlier place.
        let end = rest.last().unwrap_or(first).range.end.max(first.range.end);
        let start = self.draft.pieces.len();
        self.push_tokens(&text, &(first.range.start..end));

        for piece in &mut self.draft.pieces[start..] {
            if !piece.text.is_ascii() {
                piece.text = canonical(&piece.text).to_owned();
            }
        }
    }

    /// Reads the subscript of an action, or one that decorates a name.
    fn subscript(&mut self, token: &Token, argument: &[Token<'t>]) -> Read {
        match self.draft.pieces.last_mut() {
            Some(last) if matches!(last.text.as_str(), "]" | ">>" | "WF" | "SF") => {
                last.text.push('_');
                (last.kind, _) = first_token(&last.text);
                self.formula(argument)
            }
            Some(last) if last.kind == Kind::Name && prose::read(argument).unknown.is_none() => {
                last.text = format!("{}_{{{}}}", last.text, prose::words(argument).concat());
                Ok(())
            }
            _ => Err(self.error("TLA+ has no subscript in this place", &token.range)),
        }
    }

    /// Reads a postfix operator, a prime or an exponent.
    fn superscript(&mut self, token: &Token, argument: &[Token<'t>]) -> Read {
        let caret = self.draft.pieces.len();
        self.push(Kind::Symbol, "^", &token.range);
        self.formula(argument)?;

        let raised = caret + 1..self.draft.pieces.len();
        match &self.draft.pieces[raised.clone()] {
            [only] if matches!(only.text.as_str(), "+" | "*" | "#") => self.join(caret),
            [only] if only.text == "'" => {
                self.draft.pieces.remove(caret);
            }
            exponent if notation::is_closed(exponent) => {}
            _ => notation::parenthesise(&mut self.draft.pieces, raised),
        }
        Ok(())
    }

    /// Makes one piece of those from `start` on, if together they spell one symbol.
    fn join(&mut self, start: usize) {
        let parts = &self.draft.pieces[start..];
        let text: String = parts.iter().map(|piece| piece.text.as_str()).collect();
        if parts.len() > 1 && first_token(&text) == (Kind::Symbol, text.len()) {
            self.draft.pieces.truncate(start + 1);
            self.draft.pieces[start].text = text;
        }
    }

    /// Reads a macro with its arguments.
    fn command(&mut self, name: &str, token: &Token, cursor: &mut Cursor<'_, 't>) -> Read {
        match name {
            "@s" => self.space += self.width(cursor, token)?,
            "tlacol" => {
                self.width(cursor, token)?;
            }
            // tla2tex puts this around an operator.
            "." => {
                let start = self.draft.pieces.len();
                self.formula(cursor.argument())?;
                self.join(start);
            }
            "textcolor" => {
                let colour = cursor.argument();
                if !colour.is_empty() {
                    self.formula(cursor.argument())?;
                }
            }
            _ if name == " " || prose::is_style(name) || prose::is_silent(name) => {}
            _ => self.printing_command(name, token, cursor)?,
        }
        Ok(())
    }

    /// Reads a macro that prints one token, or else one that the document defines.
    fn printing_command(&mut self, name: &str, token: &Token, cursor: &mut Cursor<'_, 't>) -> Read {
        let earlier = *cursor;
        let (kind, text) = match name {
            "midbar" => (Kind::Rule, "-".repeat(LINE_WIDTH)),
            "tlarule" => (Kind::Rule, "-".repeat(self.width(cursor, token)? as usize)),
            "tlaend" => (Kind::Rule, "=".repeat(self.width(cursor, token)? as usize)),
            "tlatext" => (Kind::Verbatim, self.exact_text(cursor)?),
            "@w" => (Kind::String, format!("\"{}\"", self.exact_text(cursor)?)),
            "@pfstepnum" | "tlastep" => {
                let level = self.exact_text(cursor)?;
                let label = self.exact_text(cursor)?;
                (Kind::Step, format!("<{level}>{label}"))
            }
            "tlakey" | "textsc" => (Kind::Keyword, self.exact_text(cursor)?.trim().to_uppercase()),
            _ if prose::is_keyword(name) => {
                let (kind, _) = first_token(name);
                (kind, name.to_owned())
            }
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
        match notation::meaning(&text) {
            Some(meaning) if kind != Kind::Verbatim => {
                let message = format!("`{text}` is not TLA+, and is written `{meaning}`");
                self.draft.note("notation", message, self.document.span(&origin));
                self.push_tokens(meaning, &origin);
            }
            _ => self.push(kind, text, &origin),
        }
        Ok(())
    }

    /// Reads an argument as text, in which every macro must be known.
    fn exact_text(&self, cursor: &mut Cursor) -> Result<String, Diagnostic> {
        let prose = prose::read(cursor.argument());
        match prose.unknown {
            Some(token) => Err(self.unknown(token)),
            None => Ok(prose.text),
        }
    }

    /// Reads a macro that the document defines. Its body counts as standing where it is used.
    fn expand(&mut self, name: &str, token: &Token, cursor: &mut Cursor<'_, 't>) -> Read {
        let definition = self.document.macros.get(name).ok_or_else(|| self.unknown(token))?;
        let arguments: Vec<_> = (0..definition.parameters).map(|_| cursor.argument()).collect();

        let mut expansion = Vec::new();
        let mut body = Cursor::new(definition.body);
        while let Some(next) = body.next() {
            if next.tex == Tex::Character('#') {
                let number = literal(body.take(1)).parse().unwrap_or(0_usize);
                let argument = number.checked_sub(1).and_then(|index| arguments.get(index));
                expansion.extend_from_slice(argument.ok_or_else(|| self.unknown(token))?);
            } else {
                expansion.push(Token { tex: next.tex, range: token.range.clone() });
            }
        }

        self.expansions += 1 + expansion.len() / 8;
        self.formula(&expansion)
    }
}

/// The character that a token prints, unless it is a command or a space.
fn printed_character(token: &Token) -> Option<char> {
    match token.tex {
        Tex::Character('~' | '_' | '^' | '$') => None,
        Tex::Character(character) => Some(character),
        Tex::Macro("_") => Some('_'),
        _ => None,
    }
}
