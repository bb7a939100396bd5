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

use super::grammar::Parsed;
use crate::base::source::{FileId, Sources};

/// The rendering of a tree, or of an error. An error is `LINE:COLUMN message`, then
/// ` | LINE:COLUMN` for each further label and ` | help`.
fn outcome<T: Render>(parse: fn(&str, FileId) -> Parsed<T>, text: &str) -> String {
    let mut sources = Sources::default();
    let error = match parse(text, sources.add("Test", text)) {
        Ok(tree) => return tree.render(),
        Err(error) => error,
    };

    let mut parts = Vec::new();
    for &(span, _) in &error.labels {
        let (line, column) = sources.position(span);
        parts.push(format!("{line}:{column}"));
    }
    parts[0] += &format!(" {}", error.message);
    parts.extend(error.help);
    parts.join(" | ")
}

/// Compares the [`outcome`] of a parse with `expected`. A final `...` in `expected` stands for the
/// rest of a message.
#[track_caller]
fn check<T: Render>(parse: fn(&str, FileId) -> Parsed<T>, text: &str, expected: &str) {
    let found = outcome(parse, text);
    let starts_as_expected =
        expected.strip_suffix("...").is_some_and(|start| found.starts_with(start));
    if !starts_as_expected {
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
