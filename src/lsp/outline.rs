//! The declarations and definitions of a module, as a tree of symbols.

use lsp_types::{DocumentSymbol, SymbolKind};

use super::analysis::Analysis;
use super::place::Lines;
use crate::base::source::Span;
use crate::syntax::ast::{Body, Module, Name, Unit, UnitKind};

pub fn of(analysis: &Analysis) -> Vec<DocumentSymbol> {
    analysis.tree.iter().map(|tree| module(tree, &analysis.lines)).collect()
}

fn module(tree: &Module, lines: &Lines) -> DocumentSymbol {
    let children = tree.units.iter().flat_map(|unit| symbols(unit, lines)).collect();
    DocumentSymbol {
        children: Some(children),
        ..symbol(&tree.name, SymbolKind::MODULE, tree.span, lines)
    }
}

fn symbols(unit: &Unit, lines: &Lines) -> Vec<DocumentSymbol> {
    let declared = |name: &Name, kind| symbol(name, kind, name.span, lines);
    match &unit.kind {
        UnitKind::Variables(names) => {
            names.iter().map(|name| declared(name, SymbolKind::VARIABLE)).collect()
        }
        UnitKind::Constants(all) => all
            .iter()
            .map(|constant| declared(&constant.name, SymbolKind::CONSTANT))
            .collect(),
        UnitKind::Definition { definition, .. } => {
            let kind = if let Body::Instance(_) = definition.body {
                SymbolKind::NAMESPACE
            } else {
                SymbolKind::FUNCTION
            };
            let parameters: Vec<&str> =
                definition.parameters.iter().map(|one| one.name.text.as_str()).collect();
            let detail = (!parameters.is_empty()).then(|| format!("({})", parameters.join(", ")));
            vec![DocumentSymbol {
                detail,
                ..symbol(&definition.name, kind, unit.span, lines)
            }]
        }
        UnitKind::Assume { name, .. } | UnitKind::Theorem { name, .. } => name
            .iter()
            .map(|name| symbol(name, SymbolKind::PROPERTY, unit.span, lines))
            .collect(),
        UnitKind::Module(inner) => vec![module(inner, lines)],
        UnitKind::Recursive(_) | UnitKind::Instance { .. } | UnitKind::Use { .. } => Vec::new(),
    }
}

#[expect(deprecated, reason = "the type has no default for its field `deprecated`")]
fn symbol(name: &Name, kind: SymbolKind, whole: Span, lines: &Lines) -> DocumentSymbol {
    DocumentSymbol {
        name: name.text.clone(),
        detail: None,
        kind,
        tags: None,
        deprecated: None,
        range: lines.range(whole),
        selection_range: lines.range(name.span),
        children: None,
    }
}
