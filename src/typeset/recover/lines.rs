//! The lines, comments and rules of one typeset module.

use super::formula::{Read, Reader};
use super::tex::{Cursor, Tex, Token, literal};
use super::{Document, Draft, prose};
use crate::syntax::tokens::Kind;

/// The length of rules and of comment lines.
pub const WIDTH: usize = 78;

/// Commands between lines that change only the look of the page, by their number of arguments.
const PAGE_COMMANDS: [&str; 3] = [
    "tlatex pagebreak newpage clearpage par medskip smallskip bigskip moduleRightDash \
     pcalshadingtrue pcalshadingfalse csyntaxtrue csyntaxfalse",
    "vspace vshade label",
    "setboolean setlength",
];

impl<'t> Document<'t> {
    /// A module as tla2tex writes it, from just after the rule that opens its header.
    pub(super) fn measured_module(&self, header: &Token, cursor: &mut Cursor<'_, 't>) -> Draft {
        let mut reader = Reader::new(self, true);
        reader.draft.error = reader.measured_lines(header, cursor).err();
        if reader.draft.error.is_some() {
            skip_module(cursor);
        }
        reader.draft
    }

    /// A file as `latex.rs` writes it, from just after `\tlastart`.
    pub(super) fn counted_module(&self, cursor: &mut Cursor<'_, 't>) -> Draft {
        let mut reader = Reader::new(self, false);
        reader.draft.error = reader.counted_lines(cursor).err();
        reader.draft
    }
}

/// Goes to the end of a module, past those inside it.
fn skip_module(cursor: &mut Cursor) {
    let mut depth = 1;
    let end = cursor.0.iter().position(|token| {
        depth += i32::from(token.tex == Tex::Macro("moduleLeftDash"))
            - i32::from(token.tex == Tex::Macro("bottombar"));
        depth == 0
    });
    cursor.take(end.unwrap_or(0));
}

impl<'t> Reader<'_, 't> {
    fn counted_lines(&mut self, cursor: &mut Cursor<'_, 't>) -> Read {
        while let Some(token) = cursor.next() {
            match token.tex {
                Tex::Macro("tlastop") => break,
                Tex::Macro(name @ ("tlaline" | "tlapast")) => {
                    self.gap = self.number(cursor, token)? as usize;
                    cursor.skip_arguments(usize::from(name == "tlapast"));
                    self.formula(cursor.argument())?;
                    self.breaks += 1;
                }
                _ => self.page_command(token, cursor)?,
            }
        }
        self.push(Kind::Verbatim, "", &(0..0));
        Ok(())
    }

    fn measured_lines(&mut self, header: &Token, cursor: &mut Cursor<'_, 't>) -> Read {
        let mut depth = 1;
        let mut in_algorithm = false;
        self.header(header, cursor)?;
        while let Some(token) = cursor.next() {
            match token.tex {
                Tex::Macro("pcalsymbolstrue") => in_algorithm = true,
                Tex::Macro("pcalsymbolsfalse") => in_algorithm = false,
                Tex::Macro(name @ ("@x" | "@xx")) => {
                    if name == "@x" {
                        self.breaks = self.breaks.max(1);
                        self.space = 0.0;
                    }
                    let line = cursor.argument();
                    if in_algorithm {
                        self.algorithm_line(token, line)
                    } else {
                        self.formula(line)?
                    }
                }
                Tex::Macro("@y" | "@z") => self.remark(token, cursor),
                Tex::Macro("@pvspace") => {
                    cursor.argument();
                    self.breaks = 2;
                }
                Tex::Macro("begin" | "end") => self.environment(token, cursor)?,
                Tex::Macro("midbar") => self.formula(std::slice::from_ref(token))?,
                Tex::Macro("moduleLeftDash") => {
                    depth += 1;
                    self.header(token, cursor)?;
                }
                Tex::Macro("bottombar") => {
                    self.push(Kind::Rule, "=".repeat(WIDTH), &token.range);
                    depth -= 1;
                    if depth == 0 {
                        return Ok(());
                    }
                }
                _ => self.page_command(token, cursor)?,
            }
        }

        Err(self
            .error("this module never ends", &header.range)
            .help("end it with \\@x{}\\bottombar\\@xx{}"))
    }

    fn header(&mut self, token: &Token, cursor: &mut Cursor<'_, 't>) -> Read {
        cursor.next();
        let title = cursor.argument();
        let rule =
            "-".repeat((WIDTH.saturating_sub(literal(title).len() + " MODULE  ".len()) / 2).max(4));
        self.push(Kind::Rule, &rule, &token.range);
        self.formula(title)?;
        self.push(Kind::Rule, rule, &token.range);
        Ok(())
    }

    fn page_command(&mut self, token: &Token, cursor: &mut Cursor) -> Read {
        let arguments = match token.tex {
            Tex::Space | Tex::Open | Tex::Close => Some(0),
            Tex::Macro(name) if prose::is_silent(name) => Some(0),
            Tex::Macro(name) => PAGE_COMMANDS
                .iter()
                .position(|names| names.split(' ').any(|known| known == name)),
            Tex::Character(_) => None,
        };
        cursor.skip_arguments(arguments.ok_or_else(|| self.unknown(token))?);
        Ok(())
    }

    /// A comment within a line.
    fn remark(&mut self, token: &Token, cursor: &mut Cursor) {
        let text = prose::words(cursor.argument()).join(" ");
        let mut ahead = *cursor;
        ahead.take(usize::from(ahead.peek() == Some(Tex::Space)));
        let goes_on = ahead.next().is_some_and(|next| next.tex == Tex::Macro("@xx"))
            && !ahead.argument().is_empty();
        let closed = || format!("(* {} *)", text.replace("(*", "( *").replace("*)", "* )"));
        let text = if goes_on {
            closed()
        } else {
            format!("\\* {text}").trim_end().to_owned()
        };
        self.push(Kind::Comment, text, &token.range);
    }

    /// A PlusCal algorithm is typeset like code, but is a comment.
    fn algorithm_line(&mut self, token: &Token, line: &[Token]) {
        if let [Token { tex: Tex::Macro("@s"), .. }, rest @ ..] = line {
            self.space =
                literal(Cursor(rest).argument()).parse().unwrap_or(0.0_f32).clamp(0.0, 500.0);
        }
        let words = prose::words(line);
        if !words.is_empty() {
            self.push(Kind::Comment, format!("\\* {}", words.join(" ")), &token.range);
        }
    }

    /// Comments of several lines come as paragraphs inside a block.
    fn environment(&mut self, token: &Token, cursor: &mut Cursor) -> Read {
        let name = literal(cursor.argument());
        let indent = match (name.as_str(), token.tex) {
            ("tlatex", _) => return Ok(()),
            ("lcom", Tex::Macro("begin")) => self.number(cursor, token)?,
            ("mcom", Tex::Macro("begin")) => self.number(cursor, token).map(|_width| 0.0)?,
            _ => {
                return Err(
                    self.error(format!("unknown environment `{name}` in a module"), &token.range)
                );
            }
        };

        let mut paragraphs = vec![Vec::new()];
        while let Some(next) = cursor.next() {
            let mut ahead = *cursor;
            let delimiter =
                matches!(next.tex, Tex::Macro("begin" | "end")).then(|| literal(ahead.argument()));
            match (delimiter, paragraphs.last_mut()) {
                (Some(inner), _) if inner == name => {
                    *cursor = ahead;
                    break;
                }
                (Some(inner), _) if inner == "cpar" => {
                    // The last of a paragraph's arguments is its label, which is text.
                    ahead.skip_arguments(if next.tex == Tex::Macro("begin") { 5 } else { 0 });
                    *cursor = ahead;
                    paragraphs.push(Vec::new());
                }
                (_, paragraph) => {
                    paragraph.into_iter().for_each(|paragraph| paragraph.push(next.clone()))
                }
            }
        }

        for line in paragraphs
            .iter()
            .flat_map(|paragraph| prose::fill(prose::words(paragraph), WIDTH - 3))
        {
            self.breaks = self.breaks.max(1);
            self.space = indent;
            self.push(Kind::Comment, format!("\\* {line}"), &token.range);
        }

        self.breaks = self.breaks.max(1);
        Ok(())
    }
}
