//! How many lines of a module are specification, and how many are proof.
//!
//! The specification runs up to the first definition with `[][A]_v` in it; with none, it is all of
//! a module that has variables. Everything after it is proof, and so is a theorem wherever it
//! stands. Comments, blank lines, the header and lines of `-` or `=` do not count.

use super::ast::{Body, Expr, ExprKind, Module, Subscripted, Unit, UnitKind};
use crate::base::source::{Sources, Span};

/// The number of lines of each kind in a module.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Size {
    pub spec: usize,
    pub proof: usize,
}

impl Size {
    /// Counts the lines of a module whose text is in `sources`.
    pub fn of(module: &Module, sources: &Sources) -> Size {
        let spec_end = end_of_spec(module);
        let proofs: Vec<Span> = module
            .units
            .iter()
            .filter(|unit| matches!(unit.kind, UnitKind::Theorem { .. } | UnitKind::Use { .. }))
            .map(|unit| unit.span)
            .collect();

        let mut size = Size::default();
        let mut open_comments = 0;
        let mut end = module.span.start;
        for (number, line) in sources.text(module.span).split_inclusive('\n').enumerate() {
            let start = end;
            end += line.len() as u32;

            let code = uncommented(line, &mut open_comments);
            let is_header = number == 0;
            let is_blank_or_rule = code.trim().trim_matches(['-', '=']).is_empty();
            if is_header || is_blank_or_rule {
                continue;
            }

            let overlaps_line = |proof: &Span| proof.start < end && start < proof.end;
            if start >= spec_end || proofs.iter().any(overlaps_line) {
                size.proof += 1;
            } else {
                size.spec += 1;
            }
        }
        size
    }
}

/// The offset from which all of a module counts as proof.
fn end_of_spec(module: &Module) -> u32 {
    match module.units.iter().find(|unit| defines_spec(unit)) {
        Some(spec) => spec.span.end,
        None if module.declares_variables() => u32::MAX,
        None => 0,
    }
}

fn defines_spec(unit: &Unit) -> bool {
    let Some(definition) = unit.definition() else { return false };
    matches!(&definition.body, Body::Operator(body) if has_steps(body))
}

/// Is there a `[A]_v` in this formula, under nothing but conjunctions, `[]` and LETs?
fn has_steps(formula: &Expr) -> bool {
    match &formula.kind {
        ExprKind::Subscripted { form, .. } => *form == Subscripted::Square,
        ExprKind::Operator(name, operands) => {
            matches!(name.text.as_str(), "/\\" | "[]") && operands.iter().any(has_steps)
        }
        ExprKind::Junction(_, operands) => operands.iter().any(has_steps),
        ExprKind::Parenthesised(inner) | ExprKind::Let(_, inner) => has_steps(inner),
        _ => false,
    }
}

/// A line without its comments. `open_comments` carries their depth from one line to the next.
fn uncommented(line: &str, open_comments: &mut usize) -> String {
    let mut code = String::new();
    let mut characters = line.chars().peekable();
    let mut in_string = false;
    while let Some(character) = characters.next() {
        match (character, characters.peek()) {
            // An escaped quote does not end the string.
            ('\\', _) if in_string => {
                characters.next();
            }
            ('(', Some('*')) if !in_string => {
                *open_comments += 1;
                characters.next();
            }
            ('*', Some(')')) if !in_string && *open_comments > 0 => {
                *open_comments -= 1;
                characters.next();
            }
            _ if *open_comments > 0 => {}
            ('\\', Some('*')) => break,
            _ => {
                in_string ^= character == '"';
                code.push(character);
            }
        }
    }
    code
}
