//! Small helpers for laying out words and lines.

use crate::search::Counts;
use crate::terminal::output::counted;

/// Joins names as a sentence does: `A`, `A and B`, `A, B and C`.
pub fn listed(names: &[String]) -> String {
    match names {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => names.concat(),
    }
}

/// The text on one line, with one space between words.
pub fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The first `width` characters of the text, with dots if there are more.
pub fn shortened(text: &str, width: usize) -> String {
    match text.char_indices().nth(width) {
        Some((end, _)) => format!("{} ...", &text[..end]),
        None => text.to_owned(),
    }
}

/// The text with this many spaces before each line.
pub fn indented(text: &str, columns: usize) -> String {
    let indent = " ".repeat(columns);
    let lines: Vec<String> = text.lines().map(|line| format!("{indent}{line}")).collect();
    lines.join("\n")
}

/// A row of a table that has only fixed words, such as its headings.
pub fn row(cells: &[&str]) -> Vec<String> {
    cells.iter().map(|&cell| cell.to_owned()).collect()
}

/// How much a simulation has done: `3 behaviours, 120 states`.
pub fn simulated(counts: Counts) -> String {
    let behaviours = counted(counts.traces, "behaviour");
    let states = counted(counts.generated, "state");
    format!("{behaviours}, {states}")
}
