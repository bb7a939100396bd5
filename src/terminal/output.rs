//! Writing to the two streams. A reader that has gone away is no error.

use std::io::{IsTerminal, Write};

use crate::report::Report;

pub fn line(text: &str) {
    let _ = writeln!(std::io::stdout().lock(), "{text}");
}

pub fn note(text: &str) {
    let _ = writeln!(std::io::stderr().lock(), "{text}");
}

pub fn json(value: &serde_json::Value) {
    line(&value.to_string());
}

pub fn wants_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// `1,234`
pub fn number(count: u64) -> String {
    indicatif::HumanCount(count).to_string()
}

/// `1 state`, `1,234 states`
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", number(count), if count == 1 { "" } else { "s" })
}

/// Rows in columns: the first to the left, the others to the right.
pub fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0)
    };
    let cell = |(column, cell): (usize, &String)| {
        if column == 0 {
            format!("{cell:<0$}", width(0))
        } else {
            format!("{cell:>0$}", width(column))
        }
    };
    rows.iter()
        .map(|row| row.iter().enumerate().map(cell).collect::<Vec<_>>().join("  "))
        .collect::<Vec<_>>()
        .join("\n")
}

/// How many failures a run that keeps going has found, if there are several.
pub fn failure_count(report: &Report) -> Option<String> {
    let shown = report.further.len() as u64 + 1;
    let rest = if shown < report.failures {
        format!(", of which {shown} are shown")
    } else {
        String::new()
    };
    (report.failures > 1).then(|| format!("Found {}{rest}.", counted(report.failures, "violation")))
}
