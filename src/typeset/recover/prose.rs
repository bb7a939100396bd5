//! The text of typeset comments and strings.

use super::names;
use super::tex::{Cursor, Tex, Token, literal};
use crate::syntax::tokens::{Kind, first_token};
use crate::typeset::symbols;

/// Macros that only change how their argument looks.
const STYLES: &str = "ensuremath mbox text textrm textit textsf texttt textbf textsl emph mathit \
     mathrm mathsf mathtt operatorname underline textsuperscript .";

/// Macros with no argument that print nothing, or only a little space.
const SILENT: &str = ", ; : ! / - relax quad qquad small footnotesize scriptsize it rm tt sf bf em \
     noindent protect tstrut rstrut xtstrut";

/// What some tokens print.
pub struct Prose<'a, 't> {
    pub text: String,
    /// The first macro that is not known. Such a macro is copied to the text with its arguments.
    pub unknown: Option<&'a Token<'t>>,
}

/// Reads tokens as text.
pub fn read<'a, 't>(tokens: &'a [Token<'t>]) -> Prose<'a, 't> {
    let mut text = String::new();
    let mut unknown = None;
    let mut cursor = Cursor::new(tokens);

    // For each open group, whether its braces are copied, as an argument of an unknown macro.
    let mut groups = Vec::new();
    let mut argument_may_follow = false;
    while let Some(token) = cursor.next() {
        let may_be_argument = std::mem::take(&mut argument_may_follow);
        match token.tex {
            Tex::Space | Tex::Character('~') | Tex::Macro(" " | "\\" | "par" | "newline") => {
                text.push(' ')
            }
            Tex::Character('$') => {}
            Tex::Character(character) => text.push(character),
            Tex::Open => {
                groups.push(may_be_argument);
                if may_be_argument {
                    text.push('{');
                }
            }
            Tex::Close => {
                if groups.pop() == Some(true) {
                    text.push('}');
                    argument_may_follow = true;
                }
            }
            Tex::Macro(name) => match meaning(name, &mut cursor) {
                Some(meaning) => text += &meaning,
                None => {
                    argument_may_follow = true;
                    unknown = unknown.or(Some(token));
                    let space = if cursor.peek() == Some(Tex::Open) { "" } else { " " };
                    text += &format!("\\{name}{space}");
                }
            },
        }
    }
    Prose { text, unknown }
}

/// A comment's words, with plain quotation marks.
pub fn words(tokens: &[Token]) -> Vec<String> {
    let text = read(tokens).text.replace("``", "\"").replace("''", "\"");
    text.split_whitespace().map(str::to_owned).collect()
}

/// The words in lines of at most `width` bytes, but for longer words.
pub fn fill(words: Vec<String>, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < width => *line += &format!(" {word}"),
            _ => lines.push(word),
        }
    }
    lines
}

/// Whether a macro only changes how its argument looks.
pub fn is_style(name: &str) -> bool {
    STYLES.split(' ').any(|style| style == name)
}

/// Whether a macro has no argument and prints nothing, or only a little space.
pub fn is_silent(name: &str) -> bool {
    SILENT.split(' ').any(|silent| silent == name)
}

/// Whether a macro is a word of TLA+, as tla2tex writes those.
pub fn is_keyword(name: &str) -> bool {
    first_token(name) == (Kind::Keyword, name.len())
        || matches!(name, "TRUE" | "FALSE" | "BOOLEAN" | "STRING" | "WF" | "SF")
}

/// What a macro prints, if it is known. This reads the arguments that it needs.
fn meaning(name: &str, cursor: &mut Cursor) -> Option<String> {
    let mut argument = || literal(cursor.argument());
    Some(match name {
        "symbol" => char::from_u32(argument().parse().ok()?)?.to_string(),
        "tlachar" => {
            let code = argument();
            let _glyph = argument();
            char::from_u32(u32::from_str_radix(&code, 16).ok()?)?.to_string()
        }
        "@pfstepnum" => format!("<{}>{}", argument(), argument()),
        "@w" => format!("\"{}\"", read(cursor.argument()).text),
        "@s" | "hspace" | "vspace" | "vshade" => {
            cursor.skip_arguments(1);
            " ".to_owned()
        }
        "textbackslash" => "\\".to_owned(),
        "textasciitilde" | "sim" | "~" => "~".to_owned(),
        "textasciicircum" | "^" => "^".to_owned(),
        "p@semicolon" => ";".to_owned(),
        "p@lbrace" => "{".to_owned(),
        "p@rbrace" => "}".to_owned(),
        "p@lparen" => "(".to_owned(),
        "p@rparen" => ")".to_owned(),
        _ if names::is_decoration(name) => format!("\\{name}{{{}}}", argument()),
        _ if is_style(name) || is_silent(name) => String::new(),
        _ => match symbols::by_macro(name) {
            // TeX drops the space after a macro, and a symbol such as `\in` needs one.
            Some(symbol)
                if symbol.ends_with(char::is_alphabetic) && cursor.peek() != Some(Tex::Close) =>
            {
                format!("{symbol} ")
            }
            Some(symbol) => symbol.to_owned(),
            None if is_keyword(name) => name.to_owned(),
            // The words of PlusCal have this prefix.
            None => name.strip_prefix("p@")?.replace("mm", "--"),
        },
    })
}
