//! Writing to standard output and standard error, and the formatting of counts and tables. A
//! reader that has gone away is no error.

use std::io::{IsTerminal, Write};

use serde::Serialize;

use crate::report::Report;

/// Prints a line on standard output.
pub fn line(text: &str) {
    let _ = writeln!(std::io::stdout().lock(), "{text}");
}

/// Prints a line on standard error.
pub fn note(text: &str) {
    let _ = writeln!(std::io::stderr().lock(), "{text}");
}

/// Prints a value as one line of JSON on standard output.
pub fn json(value: &impl Serialize) {
    line(&serde_json::to_string(value).expect("the keys of a report are strings"));
}

/// Whether the stream is a terminal, and `NO_COLOR` does not forbid colour.
pub fn wants_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// A number with its thousands separated: `1,234`.
pub fn number(count: u64) -> String {
    indicatif::HumanCount(count).to_string()
}

/// A number and its noun: `1 state`, `1,234 states`.
pub fn counted(count: u64, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", number(count))
}

/// Lays out rows in columns. The first column is aligned to the left, the others to the right.
pub fn table(rows: &[Vec<String>]) -> String {
    let mut lines = Vec::new();
    for row in rows {
        let mut cells = Vec::new();
        for (column, cell) in row.iter().enumerate() {
            let width = column_width(rows, column);
            cells.push(if column == 0 {
                format!("{cell:<width$}")
            } else {
                format!("{cell:>width$}")
            });
        }
        lines.push(cells.join("  "));
    }
    lines.join("\n")
}

fn column_width(rows: &[Vec<String>], column: usize) -> usize {
    let cells = rows.iter().filter_map(|row| row.get(column));
    cells.map(|cell| cell.chars().count()).max().unwrap_or(0)
}

/// A sentence on how many failures a run that keeps going has found, if there are several.
pub fn failure_count(report: &Report) -> Option<String> {
    if report.failures <= 1 {
        return None;
    }

    let found = counted(report.failures, "violation");
    let shown = report.further.len() as u64 + 1;
    if shown < report.failures {
        Some(format!("Found {found}, of which {shown} are shown."))
    } else {
        Some(format!("Found {found}."))
    }
}
