//! A module as LaTeX. The macros are in `prelude.tex`, and keep enough of the columns for `recover`
//! to read it back.

use super::piece::{Piece, file_pieces};
use super::spelling::{Spelling, respell};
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

/// A fragment from [`typeset`] as a LaTeX document of its own.
pub fn document(fragment: &str) -> String {
    format!("{OPENING}{fragment}\\end{{document}}\n")
}

/// The text of a file as a fragment of LaTeX, which needs no package and defines nothing outside
/// itself but one box.
pub fn typeset(text: &str, file: FileId) -> Result<String, Diagnostic> {
    let canonical_text = respell(text, file, Spelling::Canonical)?;
    let lines = lines(file_pieces(&canonical_text));

    let mut latex = format!("\\begingroup\n{}\\tlastart\n", include_str!("prelude.tex"));
    for (line, alignment) in lines.iter().zip(alignments(&lines)) {
        latex += &format!("{}{{{}}}\n", alignment.head, line_latex(line, &alignment.is_anchor));
    }
    Ok(latex + "\\tlastop\n\\endgroup\n")
}

/// The pieces of each line. A piece that runs over several lines is cut at their ends.
fn lines(pieces: Vec<Piece>) -> Vec<Vec<Piece>> {
    let mut lines = vec![Vec::new()];
    for Piece { kind, text, mut breaks, mut gap, mut at, .. } in pieces {
        for part in text.split('\n') {
            lines.resize(lines.len() + breaks, Vec::new());
            if !part.is_empty()
                && let Some(line) = lines.last_mut()
            {
                line.push(Piece {
                    kind,
                    text: part.to_owned(),
                    breaks,
                    gap,
                    at,
                    origin: 0..0,
                });
            }

            // The later parts start at the margin of the next line.
            breaks = 1;
            gap = 0;
            at = 0.0;
        }
    }

    lines.pop_if(|last| last.is_empty());
    lines
}

/// How one line is tied to the columns of the others.
struct Alignment {
    /// The macro that starts the line.
    head: String,
    /// For each piece of the line, whether a later line is placed by it.
    is_anchor: Vec<bool>,
}

/// A piece that a later line could be placed by.
struct Anchor {
    column: usize,
    line: usize,
    piece: usize,
}

/// Places each line by the nearest piece above it that is not further right. The font is
/// proportional, so a count of columns would not do.
fn alignments(lines: &[Vec<Piece>]) -> Vec<Alignment> {
    let mut alignments = Vec::<Alignment>::new();
    let mut above = Vec::<Anchor>::new();
    for (number, line) in lines.iter().enumerate() {
        let column = line.first().map_or(0, |first| first.at as usize);

        let mut anchor_column = 0;
        if let Some(anchor) = above.iter().rfind(|anchor| (1..=column).contains(&anchor.column)) {
            alignments[anchor.line].is_anchor[anchor.piece] = true;
            anchor_column = anchor.column;
        }

        let head = if anchor_column == column {
            format!("\\tlaline{{{column}}}")
        } else {
            format!("\\tlapast{{{column}}}{{{anchor_column}}}")
        };
        alignments.push(Alignment { head, is_anchor: vec![false; line.len()] });

        // A line of code hides what is above it, from its own first column on.
        if line.iter().any(Piece::is_code) {
            above.retain(|anchor| anchor.column < column);
            for (index, piece) in line.iter().enumerate() {
                above.push(Anchor {
                    column: piece.at as usize,
                    line: number,
                    piece: index,
                });
            }
        }
    }
    alignments
}

fn line_latex(line: &[Piece], is_anchor: &[bool]) -> String {
    let mut latex = String::new();

    // The index of the last piece of the subscript that is open.
    let mut subscript_end = None;
    for (index, piece) in line.iter().enumerate() {
        if index > 0 {
            latex += &"~".repeat(piece.gap);
        }
        if is_anchor[index] {
            latex += &format!("\\tlacol{{{}}}", piece.at);
        }

        let has_subscript =
            matches!(piece.text.as_str(), "]_" | ">>_" | "WF_" | "SF_") && piece.is_code();
        let text = if has_subscript {
            piece.text.trim_end_matches('_')
        } else {
            &piece.text
        };
        let own = piece_latex(piece.kind, text);

        // A letter would lengthen the name of a macro before it.
        if latex.ends_with(char::is_alphabetic) && own.starts_with(char::is_alphabetic) {
            latex.push(' ');
        }
        latex += &own;

        // A subscript is lowered only if it is simple, not inside another, and holds no anchor.
        if has_subscript {
            match subscript_length(&line[index + 1..]).map(|length| index + length) {
                Some(end)
                    if subscript_end.is_none() && !is_anchor[index + 1..=end].contains(&true) =>
                {
                    latex += "_{";
                    subscript_end = Some(end);
                }
                _ => latex += "\\_",
            }
        }

        if subscript_end == Some(index) {
            latex.push('}');
            subscript_end = None;
        }
    }
    latex
}

/// How many pieces at the start of `rest` make a name or a tuple of names.
fn subscript_length(rest: &[Piece]) -> Option<usize> {
    let (first, others) = rest.split_first()?;
    if first.kind == Kind::Name {
        return Some(1);
    }

    let is_listed = |piece: &&Piece| piece.kind == Kind::Name || piece.text == ",";
    let inner = others.iter().take_while(is_listed).count();
    let is_tuple = first.text == "<<" && others.get(inner)?.text == ">>";
    is_tuple.then_some(inner + 2)
}

fn piece_latex(kind: Kind, text: &str) -> String {
    let is_plain =
        |character: char| character.is_ascii_digit() || "()[],.:=<>+-*/|!?'@".contains(character);
    match (kind, symbols::by_ascii(text)) {
        (Kind::Name, _) => format!("\\mathit{{{}}}", text.replace('_', "\\_")),
        (Kind::Keyword, _) => format!("\\tlakey{{{text}}}"),
        (Kind::Rule, _) if text.starts_with('-') => format!("\\tlarule{{{}}}", text.len()),
        (Kind::Rule, _) => format!("\\tlaend{{{}}}", text.len()),
        (Kind::Step, _) => {
            let (level, label) = text[1..].split_once('>').unwrap_or_default();
            format!("\\tlastep{{{level}}}{{{}}}", label.replace('_', "\\_"))
        }
        (Kind::Symbol, Some(symbol)) => symbol.latex.to_owned(),
        // Braces keep one prime from running into a script beside it.
        (Kind::Symbol, _) if text == "'" => "{}'".to_owned(),
        (Kind::Symbol | Kind::Number, _) if text.chars().all(is_plain) => text.to_owned(),
        _ => format!("\\tlatext{{{}}}", escaped(text)),
    }
}

/// Text for a typewriter font, in which nothing is a command or a ligature.
fn escaped(text: &str) -> String {
    let mut latex = String::new();
    let mut previous = ' ';
    for character in text.chars() {
        let code = u32::from(character);
        match character {
            ' ' if previous == ' ' => latex.push('~'),
            '%' | '#' | '&' => latex.extend(['\\', character]),
            '\\' | '{' | '}' | '_' | '^' | '~' | '$' | '"' => {
                latex += &format!("\\symbol{{{code}}}")
            }
            '`' => latex += "{}\\symbol{96}",
            ' '..='~' => latex.push(character),
            _ => latex += &format!("\\tlachar{{{code:04X}}}{{{}}}", glyph(character)),
        }
        previous = character;
    }
    latex
}

/// What to print for a character beyond printable ASCII: itself if the base fonts have it, and else
/// its number.
fn glyph(character: char) -> String {
    if character == '\t' {
        return format!("\\hspace{{{}ex}}", advance(0, '\t'));
    }

    let text = character.to_string();
    if let Some(symbol) = symbols::by_ascii(canonical(&text)) {
        return format!("${}$", symbol.latex);
    }

    let is_latin = ('À'..='ÿ').contains(&character) && !"ÐÞðþ".contains(character);
    if is_latin || "–—‘’“”§©°".contains(character) {
        text
    } else {
        format!("[U+{:04X}]", u32::from(character))
    }
}
