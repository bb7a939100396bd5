//! Tests of the parser: each compares a compact rendering of a tree, or of an error, with the
//! expected one.

mod bullets;
mod configs;
mod expressions;
mod limits;
mod mistakes;
mod modules;
mod render;

use render::Render;

use super::reader::Parsed;
use crate::base::source::{FileId, Sources};

/// An error is rendered as `LINE:COLUMN message`, then ` | LINE:COLUMN` for each further label and
/// ` | help`.
fn outcome<T: Render>(parse: fn(&str, FileId) -> Parsed<T>, text: &str) -> String {
    let mut sources = Sources::default();
    let error = match parse(text, sources.add("Test", text)) {
        Ok(tree) => return tree.render(),
        Err(error) => error,
    };
    let mut places = error
        .labels
        .iter()
        .map(|label| sources.position(label.0))
        .map(|at| format!("{}:{}", at.0, at.1));
    let first = format!("{} {}", places.next().unwrap(), error.message);
    std::iter::once(first)
        .chain(places)
        .chain(error.help)
        .collect::<Vec<_>>()
        .join(" | ")
}

/// A final `...` in `expected` stands for the rest of a message.
#[track_caller]
fn check<T: Render>(parse: fn(&str, FileId) -> Parsed<T>, text: &str, expected: &str) {
    let found = outcome(parse, text);
    if !expected.strip_suffix("...").is_some_and(|start| found.starts_with(start)) {
        assert_eq!(found, expected, "for\n{text}");
    }
}

/// Parses `units` as the inside of a module, without moving them from their lines.
fn units(units: &str, file: FileId) -> Parsed<Vec<super::ast::Unit>> {
    const HEADER: &str = "---- MODULE M ----\n";
    match super::parse_module(&format!("{HEADER}{units}\n===="), file) {
        Ok(module) => Ok(module.units),
        Err(mut error) => {
            for (span, _) in &mut error.labels {
                span.start = (span.start - HEADER.len() as u32).min(units.len() as u32);
            }
            Err(error)
        }
    }
}
