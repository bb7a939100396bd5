//! A module as LaTeX. The macros are in `prelude.tex`, and keep enough of the columns for `recover`
//! to read it back.

use super::layout::Piece;
use super::spelling::{Spelling, file_pieces, respell};
use super::symbols;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::FileId;
use crate::syntax::advance;
use crate::syntax::tokens::{Kind, canonical};

const OPENING: &str = r"\documentclass{article}
\usepackage{amssymb}
\setlength{\textwidth}{7in}
\setlength{\oddsidemargin}{-.3in}
\setlength{\textheight}{9.4in}
\setlength{\topmargin}{-.7in}
\begin{document}
";

/// A fragment as a document of its own.
pub fn document(fragment: &str) -> String {
    format!("{OPENING}{fragment}\\end{{document}}\n")
}

/// A fragment that needs no package and defines nothing outside itself but one box.
pub fn typeset(text: &str, file: FileId) -> Result<String, Diagnostic> {
    let lines = lines(file_pieces(&respell(text, file, Spelling::Canonical)?));
    let (heads, marked) = alignment(&lines);
    let mut latex = format!("\\begingroup\n{}\\tlastart\n", include_str!("prelude.tex"));
    for ((line, head), marked) in lines.iter().zip(heads).zip(marked) {
        latex += &format!("{head}{{{}}}\n", line_latex(line, &marked));
    }
    Ok(latex + "\\tlastop\n\\endgroup\n")
}

/// A piece that runs over several lines is cut at their ends.
fn lines(pieces: Vec<Piece>) -> Vec<Vec<Piece>> {
    let mut lines = vec![Vec::new()];
    for piece in pieces {
        for (index, text) in piece.text.split('\n').enumerate() {
            let (breaks, gap, at) = if index == 0 {
                (piece.breaks, piece.gap, piece.at)
            } else {
                (1, 0, 0.0)
            };
            lines.resize(lines.len() + breaks, Vec::new());
            if let Some(line) = lines.last_mut().filter(|_| !text.is_empty()) {
                line.push(Piece {
                    kind: piece.kind,
                    text: text.to_owned(),
                    breaks,
                    gap,
                    at,
                    origin: 0..0,
                });
            }
        }
    }

    lines.pop_if(|last| last.is_empty());
    lines
}

/// The macro that starts each line, and for each piece whether a later line is placed by it.
fn alignment(lines: &[Vec<Piece>]) -> (Vec<String>, Vec<Vec<bool>>) {
    let mut marked: Vec<Vec<bool>> = lines.iter().map(|line| vec![false; line.len()]).collect();
    let mut heads = Vec::new();
    let mut above = Vec::<(usize, usize, usize)>::new();
    for (number, line) in lines.iter().enumerate() {
        let column = line.first().map_or(0, |first| first.at as usize);
        let anchor = above.iter().rfind(|mark| mark.0 <= column && mark.0 > 0).map_or(
            0,
            |&(at, line, piece)| {
                marked[line][piece] = true;
                at
            },
        );

        heads.push(match anchor == column {
            true => format!("\\tlaline{{{column}}}"),
            false => format!("\\tlapast{{{column}}}{{{anchor}}}"),
        });
        if line.iter().any(Piece::is_code) {
            above.retain(|mark| mark.0 < column);
            above.extend(
                line.iter().enumerate().map(|(index, piece)| (piece.at as usize, number, index)),
            );
        }
    }
    (heads, marked)
}

fn line_latex(line: &[Piece], marked: &[bool]) -> String {
    let mut latex = String::new();
    let mut subscript_end = None;
    for (index, piece) in line.iter().enumerate() {
        if index > 0 {
            latex += &"~".repeat(piece.gap);
        }
        if marked[index] {
            latex += &format!("\\tlacol{{{}}}", piece.at);
        }

        let subscripted =
            matches!(piece.text.as_str(), "]_" | ">>_" | "WF_" | "SF_") && piece.is_code();
        let own =
            piece_latex(piece.kind, &piece.text[..piece.text.len() - usize::from(subscripted)]);
        if latex.ends_with(char::is_alphabetic) && own.starts_with(char::is_alphabetic) {
            latex.push(' ');
        }

        latex += &own;
        if subscripted {
            let end = subscript(&line[index + 1..]).map(|length| index + length);
            let end = end
                .filter(|&end| subscript_end.is_none() && !marked[index + 1..=end].contains(&true));
            latex += if end.is_some() { "_{" } else { "\\_" };
            subscript_end = subscript_end.or(end);
        }

        if subscript_end.take_if(|end| *end == index).is_some() {
            latex.push('}');
        }
    }
    latex
}

/// How many pieces make a subscript that is a name or a tuple of names.
fn subscript(rest: &[Piece]) -> Option<usize> {
    let inner = rest
        .iter()
        .skip(1)
        .take_while(|piece| piece.kind == Kind::Name || piece.text == ",")
        .count();
    let first = rest.first()?;
    if first.kind == Kind::Name {
        return Some(1);
    }
    (first.text == "<<" && rest.get(inner + 1)?.text == ">>").then_some(inner + 2)
}

fn piece_latex(kind: Kind, text: &str) -> String {
    let plain =
        |character: char| character.is_ascii_digit() || "()[],.:=<>+-*/|!?'@".contains(character);
    match (kind, symbols::by_ascii(text)) {
        (Kind::Name, _) => format!("\\mathit{{{}}}", text.replace('_', "\\_")),
        (Kind::Keyword, _) => format!("\\tlakey{{{text}}}"),
        (Kind::Rule, _) => {
            format!("\\tla{}{{{}}}", if text.starts_with('-') { "rule" } else { "end" }, text.len())
        }
        (Kind::Step, _) => {
            let (level, label) = text[1..].split_once('>').unwrap_or_default();
            format!("\\tlastep{{{level}}}{{{}}}", label.replace('_', "\\_"))
        }
        (Kind::Symbol, Some(symbol)) => symbol.latex.to_owned(),
        // Braces keep one prime from running into a script beside it.
        (Kind::Symbol, _) if text == "'" => "{}'".to_owned(),
        (Kind::Symbol | Kind::Number, _) if text.chars().all(plain) => text.to_owned(),
        _ => format!("\\tlatext{{{}}}", escaped(text)),
    }
}

/// Text for a typewriter font, in which nothing is a command or a ligature.
fn escaped(text: &str) -> String {
    let mut latex = String::new();
    let mut previous = ' ';
    for character in text.chars() {
        match character {
            ' ' if previous == ' ' => latex.push('~'),
            '%' | '#' | '&' => latex.extend(['\\', character]),
            '\\' | '{' | '}' | '_' | '^' | '~' | '$' | '"' => {
                latex += &format!("\\symbol{{{}}}", u32::from(character))
            }
            '`' => latex += "{}\\symbol{96}",
            ' '..='~' => latex.push(character),
            _ => {
                latex +=
                    &format!("\\tlachar{{{:04X}}}{{{}}}", u32::from(character), glyph(character))
            }
        }
        previous = character;
    }
    latex
}

/// What to print for a character beyond ASCII: itself if the base fonts have it, and else its
/// number.
fn glyph(character: char) -> String {
    let text = character.to_string();
    match (character, symbols::by_ascii(canonical(&text))) {
        ('\t', _) => format!("\\hspace{{{}ex}}", advance(0, '\t')),
        (_, Some(symbol)) => format!("${}$", symbol.latex),
        ('À'..='ÿ' | '–' | '—' | '‘' | '’' | '“' | '”' | '§' | '©' | '°', _)
            if !"ÐÞðþ".contains(character) =>
        {
            text
        }
        _ => format!("[U+{:04X}]", u32::from(character)),
    }
}
