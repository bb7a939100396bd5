//! The lines, comments and rules of one typeset module.

use super::draft::{Document, Draft};
use super::prose;
use super::reader::{LINE_WIDTH, Read, Reader};
use super::tex::{Cursor, Tex, Token, literal};
use crate::syntax::tokens::Kind;

/// Commands between lines that change only the look of the page, by their number of arguments.
const PAGE_COMMANDS: [&str; 3] = [
    "tlatex pagebreak newpage clearpage par medskip smallskip bigskip moduleRightDash \
     pcalshadingtrue pcalshadingfalse csyntaxtrue csyntaxfalse",
    "vspace vshade label",
    "setboolean setlength",
];

/// Reads a module as tla2tex writes it, from just after the rule that opens its header.
pub fn measured_module<'t>(
    document: &Document<'t>,
    header: &Token,
    cursor: &mut Cursor<'_, 't>,
) -> Draft {
    let mut reader = Reader::new(document, Draft { measured: true, ..Draft::default() });
    if let Err(error) = reader.measured_lines(header, cursor) {
        reader.draft.error = Some(error);
        skip_module(cursor);
    }
    reader.draft
}

/// Reads a file as `latex.rs` writes it, from just after `\tlastart`.
pub fn counted_module<'t>(document: &Document<'t>, cursor: &mut Cursor<'_, 't>) -> Draft {
    let mut reader = Reader::new(document, Draft::default());
    reader.draft.error = reader.counted_lines(cursor).err();
    reader.draft
}

impl<'t> Reader<'_, 't> {
    fn counted_lines(&mut self, cursor: &mut Cursor<'_, 't>) -> Read {
        while let Some(token) = cursor.next() {
            match token.tex {
                Tex::Macro("tlastop") => break,
                Tex::Macro(name @ ("tlaline" | "tlapast")) => {
                    self.gap = self.width(cursor, token)? as usize;
                    if name == "tlapast" {
                        cursor.skip_arguments(1);
                    }
                    self.formula(cursor.argument())?;
                    self.breaks += 1;
                }
                _ => self.page_command(token, cursor)?,
            }
        }

        // An empty piece carries the last line ends.
        self.push(Kind::Verbatim, "", &(0..0));
        Ok(())
    }

    fn measured_lines(&mut self, header: &Token, cursor: &mut Cursor<'_, 't>) -> Read {
        let mut open_modules = 1;
        let mut in_algorithm = false;
        self.header(header, cursor)?;
        while let Some(token) = cursor.next() {
            match token.tex {
                Tex::Macro("pcalsymbolstrue") => in_algorithm = true,
                Tex::Macro("pcalsymbolsfalse") => in_algorithm = false,
                // The first starts a line, and the second goes on with one.
                Tex::Macro(name @ ("@x" | "@xx")) => {
                    if name == "@x" {
                        self.end_line();
                        self.space = 0.0;
                    }
                    if in_algorithm {
                        self.algorithm_line(token, cursor.argument());
                    } else {
                        self.formula(cursor.argument())?;
                    }
                }
                Tex::Macro("@y" | "@z") => self.inline_comment(token, cursor),
                Tex::Macro("@pvspace") => {
                    cursor.skip_arguments(1);
                    self.breaks = 2;
                }
                Tex::Macro("begin" | "end") => self.environment(token, cursor)?,
                Tex::Macro("midbar") => self.formula(std::slice::from_ref(token))?,
                Tex::Macro("moduleLeftDash") => {
                    open_modules += 1;
                    self.header(token, cursor)?;
                }
                Tex::Macro("bottombar") => {
                    self.push(Kind::Rule, "=".repeat(LINE_WIDTH), &token.range);
                    open_modules -= 1;
                    if open_modules == 0 {
                        return Ok(());
                    }
                }
                _ => self.page_command(token, cursor)?,
            }
        }

        let error = self.error("this module never ends", &header.range);
        Err(error.help("end it with \\@x{}\\bottombar\\@xx{}"))
    }

    /// Reads the title of a module, and puts it between two rules.
    fn header(&mut self, token: &Token, cursor: &mut Cursor<'_, 't>) -> Read {
        cursor.next();
        let title = cursor.argument();
        let room = LINE_WIDTH.saturating_sub(literal(title).len() + " MODULE  ".len());
        let rule = "-".repeat((room / 2).max(4));

        self.push(Kind::Rule, &rule, &token.range);
        self.formula(title)?;
        self.push(Kind::Rule, rule, &token.range);
        Ok(())
    }

    /// Skips what stands between lines and prints nothing. Anything else is an error.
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

    /// Reads a comment within a line. It is written in `(* *)` only if more of the line follows.
    fn inline_comment(&mut self, token: &Token, cursor: &mut Cursor) {
        let text = prose::words(cursor.argument()).join(" ");

        let mut ahead = *cursor;
        if ahead.peek() == Some(Tex::Space) {
            ahead.next();
        }
        let line_goes_on = ahead.next().is_some_and(|next| next.tex == Tex::Macro("@xx"))
            && !ahead.argument().is_empty();

        let comment = if line_goes_on {
            format!("(* {} *)", text.replace("(*", "( *").replace("*)", "* )"))
        } else {
            format!("\\* {text}").trim_end().to_owned()
        };
        self.push(Kind::Comment, comment, &token.range);
    }

    /// Reads a line of a PlusCal algorithm, which is typeset like code but is a comment.
    fn algorithm_line(&mut self, token: &Token, line: &[Token]) {
        if let [Token { tex: Tex::Macro("@s"), .. }, rest @ ..] = line {
            let indent: f32 = literal(Cursor::new(rest).argument()).parse().unwrap_or(0.0);
            self.space = indent.clamp(0.0, 500.0);
        }

        let words = prose::words(line);
        if !words.is_empty() {
            self.push(Kind::Comment, format!("\\* {}", words.join(" ")), &token.range);
        }
    }

    /// Reads a comment of several lines, which comes as paragraphs inside an environment.
    fn environment(&mut self, token: &Token, cursor: &mut Cursor) -> Read {
        let name = literal(cursor.argument());
        let indent = match (name.as_str(), token.tex) {
            ("tlatex", _) => return Ok(()),
            ("lcom", Tex::Macro("begin")) => self.width(cursor, token)?,
            // Its argument is the width of the comment, not of the space before it.
            ("mcom", Tex::Macro("begin")) => {
                self.width(cursor, token)?;
                0.0
            }
            _ => {
                let message = format!("unknown environment `{name}` in a module");
                return Err(self.error(message, &token.range));
            }
        };

        for paragraph in paragraphs(&name, cursor) {
            for line in prose::fill(prose::words(&paragraph), LINE_WIDTH - "\\* ".len()) {
                self.end_line();
                self.space = indent;
                self.push(Kind::Comment, format!("\\* {line}"), &token.range);
            }
        }
        self.end_line();
        Ok(())
    }
}

/// Reads to the end of an environment, and gives the tokens of each paragraph in it.
fn paragraphs<'t>(environment: &str, cursor: &mut Cursor<'_, 't>) -> Vec<Vec<Token<'t>>> {
    let mut paragraphs = Vec::new();
    let mut current = Vec::new();
    while let Some(token) = cursor.next() {
        let mut ahead = *cursor;
        let is_delimiter = matches!(token.tex, Tex::Macro("begin" | "end"));
        let delimited = is_delimiter.then(|| literal(ahead.argument()));
        match delimited.as_deref() {
            Some(name) if name == environment => {
                *cursor = ahead;
                break;
            }
            Some("cpar") => {
                // The last of a paragraph's six arguments is its label, which is text.
                if token.tex == Tex::Macro("begin") {
                    ahead.skip_arguments(5);
                }
                *cursor = ahead;
                paragraphs.push(std::mem::take(&mut current));
            }
            _ => current.push(token.clone()),
        }
    }

    paragraphs.push(current);
    paragraphs
}

/// Goes to the end of a module, past those inside it. It stays where it is if there is no end.
fn skip_module(cursor: &mut Cursor) {
    let end = cursor.distance_to_close(Tex::Macro("moduleLeftDash"), Tex::Macro("bottombar"));
    cursor.take(end.unwrap_or(0));
}
