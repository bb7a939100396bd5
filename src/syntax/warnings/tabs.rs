//! Bulleted lists that mean one thing to TLA+'s tools and show another in an editor with narrower
//! tabs.

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::syntax::ast::{Expr, Junction, Module, UnitKind};
use crate::syntax::layout::TAB_WIDTH;
use crate::syntax::reader::read_module;

/// The widths that editors commonly give a tab.
const EDITOR_WIDTHS: [usize; 2] = [4, 2];

/// A warning on the first formula that groups differently when the module is read with an editor's
/// tabs.
pub fn warning(text: &str, module: &Module) -> Option<Diagnostic> {
    if !text.contains('\t') {
        return None;
    }

    let as_parsed = grouping(module);
    for width in EDITOR_WIDTHS {
        let Ok(shown) = read_module(text, module.span.file, width) else { continue };
        for (parsed, shown) in as_parsed.iter().zip(grouping(&shown)) {
            if *parsed != shown {
                return Some(regrouped(parsed.span, width));
            }
        }
    }
    None
}

fn regrouped(span: Span, width: usize) -> Diagnostic {
    let message = format!(
        "a tab decides what this formula means: it groups differently with tabs of width {width}"
    );
    let help = format!(
        "tlars, like TLC, takes a tab to the next multiple of {TAB_WIDTH}: indent with spaces"
    );
    Diagnostic::warning("tab-column", message).at(span).help(help)
}

/// Where an expression that is no conjunction or disjunction stands in its formula.
#[derive(PartialEq)]
struct Placement {
    span: Span,
    depth: usize,
    /// The junction that it is directly in.
    within: Option<Junction>,
}

/// The placements in a module's definitions and assumptions. A list and a chain of infix operators
/// come out the same.
fn grouping(module: &Module) -> Vec<Placement> {
    let mut found = Vec::new();
    for unit in &module.units {
        match &unit.kind {
            UnitKind::Definition { definition, .. } => {
                for formula in definition.children() {
                    add_placements(formula, &mut found);
                }
            }
            UnitKind::Assume { body, .. } => add_placements(body, &mut found),
            UnitKind::Module(inner) => found.extend(grouping(inner)),
            _ => {}
        }
    }
    found
}

fn add_placements(formula: &Expr, found: &mut Vec<Placement>) {
    let mut pending = vec![(formula, 0, None)];
    while let Some((expr, depth, within)) = pending.pop() {
        let children = expr.children();
        let junction = expr.junction();
        let (depth, within) = match junction {
            // A list of one item groups nothing, and nor does a junction inside the same junction.
            Some(_) if children.len() == 1 || junction == within => (depth, within),
            Some(_) => (depth + 1, junction),
            None => {
                found.push(Placement { span: expr.span, depth, within });
                (depth + 1, None)
            }
        };
        pending.extend(children.into_iter().rev().map(|child| (child, depth, within)));
    }
}
