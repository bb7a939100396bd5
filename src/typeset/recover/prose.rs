//! The text of typeset comments and strings.

use super::names;
use super::tex::{Cursor, Tex, Token, literal};
use crate::typeset::symbols;

/// Macros that only change how their argument looks.
const STYLES: &str = "ensuremath mbox text textrm textit textsf texttt textbf textsl emph mathit mathrm \
     mathsf mathtt operatorname underline textsuperscript .";

/// Macros with no argument that print nothing, or only a little space.
const SILENT: &str = ", ; : ! / - relax quad qquad small footnotesize scriptsize it rm tt sf bf em noindent protect \
    tstrut rstrut xtstrut";

pub fn is_style(name: &str) -> bool {
    STYLES.split(' ').any(|style| style == name)
}

pub fn is_silent(name: &str) -> bool {
    SILENT.split(' ').any(|silent| silent == name)
}

/// The text, and the first macro in it that is not known. Such a macro is copied with its
/// arguments.
pub fn text<'a, 't>(tokens: &'a [Token<'t>]) -> (String, Option<&'a Token<'t>>) {
    let mut text = String::new();
    let mut cursor = Cursor(tokens);
    let mut unknown = None;

    // For each open group, whether its braces are copied.
    let mut groups = Vec::new();
    let mut copying = false;
    while let Some(token) = cursor.next() {
        let after_unknown = std::mem::take(&mut copying);
        match token.tex {
            Tex::Space | Tex::Character('~') | Tex::Macro(" " | "\\" | "par" | "newline") => {
                text.push(' ')
            }
            Tex::Character('$') => {}
            Tex::Character(character) => text.push(character),
            Tex::Open => {
                groups.push(after_unknown);
                text.extend(after_unknown.then_some('{'));
            }
            Tex::Close => {
                copying = groups.pop() == Some(true);
                text.extend(copying.then_some('}'));
            }
            Tex::Macro(name) => match meaning(name, &mut cursor) {
                Some(meaning) => text += &meaning,
                None => {
                    copying = true;
                    unknown = unknown.or(Some(token));
                    text += &format!(
                        "\\{name}{}",
                        if cursor.peek() == Some(Tex::Open) { "" } else { " " }
                    );
                }
            },
        }
    }
    (text, unknown)
}

fn meaning(name: &str, cursor: &mut Cursor) -> Option<String> {
    let mut argument = || literal(cursor.argument());
    Some(match name {
        "symbol" => char::from_u32(argument().parse().ok()?)?.to_string(),
        "tlachar" => {
            char::from_u32(u32::from_str_radix(&[argument(), argument()][0], 16).ok()?)?.to_string()
        }
        "@pfstepnum" => format!("<{}>{}", argument(), argument()),
        "@w" => format!("\"{}\"", text(cursor.argument()).0),
        "@s" | "hspace" | "vspace" | "vshade" => [argument(), " ".to_owned()][1].clone(),
        "textbackslash" => "\\".to_owned(),
        "textasciitilde" | "sim" | "~" => "~".to_owned(),
        "textasciicircum" | "^" => "^".to_owned(),
        "p@semicolon" => ";".to_owned(),
        "p@lbrace" | "p@rbrace" => symbols::by_macro(&name[2..])?.to_owned(),
        "p@lparen" => "(".to_owned(),
        "p@rparen" => ")".to_owned(),
        _ if names::is_decoration(name) => format!("\\{name}{{{}}}", argument()),
        _ if is_style(name) || is_silent(name) => String::new(),
        _ => match symbols::by_macro(name) {
            Some(symbol)
                if symbol.ends_with(char::is_alphabetic) && cursor.peek() != Some(Tex::Close) =>
            {
                format!("{symbol} ")
            }
            Some(symbol) => symbol.to_owned(),
            None if super::formula::is_keyword(name) => name.to_owned(),
            None => name.strip_prefix("p@")?.replace("mm", "--"),
        },
    })
}

/// A comment's words, with plain quotation marks.
pub fn words(tokens: &[Token]) -> Vec<String> {
    text(tokens)
        .0
        .replace("``", "\"")
        .replace("''", "\"")
        .split_whitespace()
        .map(str::to_owned)
        .collect()
}

/// Lines of at most `width` characters, but for longer words.
pub fn fill(words: Vec<String>, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut().filter(|line| line.len() + word.len() < width) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word),
        }
    }
    lines
}
