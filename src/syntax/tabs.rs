//! Bulleted lists that mean one thing to TLA+'s tools and show another in an editor with narrower
//! tabs.

use super::ast::{Junction, Module, UnitKind};
use super::layout::TAB_WIDTH;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;

const EDITOR_WIDTHS: [usize; 2] = [4, 2];

pub fn doubt(text: &str, module: &Module) -> Option<Diagnostic> {
    if !text.contains('\t') {
        return None;
    }
    let ours = grouping(module);
    EDITOR_WIDTHS.into_iter().find_map(|width| {
        let theirs = grouping(&super::module_with_tabs(text, module.span.file, width).ok()?);
        let (differing, _) = ours.iter().zip(&theirs).find(|(ours, theirs)| ours != theirs)?;
        let message = format!(
            "a tab decides what this formula means: it groups differently with tabs of \
                 width {width}"
        );
        let help = format!(
            "tlars, like TLC, takes a tab to the next multiple of {TAB_WIDTH}: indent with spaces"
        );
        Some(Diagnostic::warning("tab-column", message).at(differing.0).help(help))
    })
}

/// Each part that is no conjunction or disjunction, with its depth and the junction that it is
/// directly in. A list and a chain of infix operators come out the same.
fn grouping(module: &Module) -> Vec<(Span, usize, Option<Junction>)> {
    let mut found = Vec::new();
    for unit in &module.units {
        let formulas = match &unit.kind {
            UnitKind::Definition { definition, .. } => definition.children(),
            UnitKind::Assume { body, .. } => vec![body],
            UnitKind::Module(inner) => {
                found.extend(grouping(inner));
                continue;
            }
            _ => continue,
        };
        let mut pending: Vec<_> =
            formulas.into_iter().rev().map(|formula| (formula, 0, None)).collect();
        while let Some((expr, depth, within)) = pending.pop() {
            let children = expr.children();
            let own = expr.junction();
            let (depth, within) = match own {
                Some(_) if children.len() == 1 || own == within => (depth, within),
                Some(_) => (depth + 1, own),
                None => {
                    found.push((expr.span, depth, within));
                    (depth + 1, None)
                }
            };
            pending.extend(children.into_iter().rev().map(|child| (child, depth, within)));
        }
    }
    found
}
