//! How many lines of a module are specification, and how many are proof.
//!
//! The specification runs up to the first definition with `[][A]_v` in it; with none, it is all of
//! a module that has variables. Theorems and the rest, which is what the proof is about, are proof.
//! Comments, blank lines and rules do not count.

use super::ast::{Body, Expr, ExprKind, Module, Subscripted, UnitKind};
use crate::base::source::{Sources, Span};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Size {
    pub spec: usize,
    pub proof: usize,
}

impl Size {
    pub fn of(module: &Module, sources: &Sources) -> Size {
        let is_spec = |kind: &UnitKind| matches!(kind, UnitKind::Definition { definition, .. } if matches!(&definition.body, Body::Operator(body) if has_steps(body)));
        let has_variables =
            module.units.iter().any(|unit| matches!(unit.kind, UnitKind::Variables(_)));
        let end = module
            .units
            .iter()
            .find(|unit| is_spec(&unit.kind))
            .map_or(if has_variables { u32::MAX } else { 0 }, |unit| unit.span.end);
        let proofs: Vec<Span> = module
            .units
            .iter()
            .filter(|unit| matches!(unit.kind, UnitKind::Theorem { .. } | UnitKind::Use { .. }))
            .map(|unit| unit.span)
            .collect();
        let mut size = Size::default();
        let mut depth = 0;
        let mut start = module.span.start;
        for (number, line) in sources.text(module.span).split_inclusive('\n').enumerate() {
            let code = uncommented(line, &mut depth);
            let next = start + line.len() as u32;
            if number > 0 && !code.trim().trim_matches(['-', '=']).is_empty() {
                let is_proof = start >= end
                    || proofs.iter().any(|proof| proof.start < next && start < proof.end);
                *(if is_proof { &mut size.proof } else { &mut size.spec }) += 1;
            }
            start = next;
        }
        size
    }
}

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

/// `depth` is how many comments are open.
fn uncommented(line: &str, depth: &mut usize) -> String {
    let mut code = String::new();
    let mut characters = line.chars().peekable();
    let mut quoted = false;
    while let Some(character) = characters.next() {
        match (character, characters.peek()) {
            ('\\', _) if quoted => drop(characters.next()),
            ('(', Some('*')) | ('*', Some(')')) if !quoted && (character == '(' || *depth > 0) => {
                *depth = if character == '(' { *depth + 1 } else { *depth - 1 };
                characters.next();
            }
            _ if *depth > 0 => {}
            ('\\', Some('*')) => break,
            _ => {
                quoted ^= character == '"';
                code.push(character);
            }
        }
    }
    code
}
