//! The declarations and definitions of a module, as a tree of symbols.

use lsp_types::{DocumentSymbol, SymbolKind};

use super::analysis::Analysis;
use super::lines::Lines;
use crate::base::source::Span;
use crate::syntax::ast::{Body, Definition, Module, Name, Unit, UnitKind};

/// The symbol of the module, with all others below it. A document with no tree has none.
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

/// The names that a unit introduces.
fn symbols(unit: &Unit, lines: &Lines) -> Vec<DocumentSymbol> {
    let declared = |name: &Name, kind| symbol(name, kind, name.span, lines);
    match &unit.kind {
        UnitKind::Variables(names) => {
            names.iter().map(|name| declared(name, SymbolKind::VARIABLE)).collect()
        }
        UnitKind::Constants(constants) => {
            let names = constants.iter().map(|constant| &constant.name);
            names.map(|name| declared(name, SymbolKind::CONSTANT)).collect()
        }
        UnitKind::Definition { definition, .. } => vec![defined(definition, unit.span, lines)],
        UnitKind::Assume { name, .. } | UnitKind::Theorem { name, .. } => match name {
            Some(name) => vec![symbol(name, SymbolKind::PROPERTY, unit.span, lines)],
            None => Vec::new(),
        },
        UnitKind::Module(inner) => vec![module(inner, lines)],
        UnitKind::Recursive(_) | UnitKind::Instance { .. } | UnitKind::Use { .. } => Vec::new(),
    }
}

/// The symbol of a definition, with its parameters as the detail.
fn defined(definition: &Definition, whole: Span, lines: &Lines) -> DocumentSymbol {
    let kind = match definition.body {
        Body::Instance(_) => SymbolKind::NAMESPACE,
        _ => SymbolKind::FUNCTION,
    };
    let parameters: Vec<&str> = definition
        .parameters
        .iter()
        .map(|parameter| parameter.name.text.as_str())
        .collect();
    DocumentSymbol {
        detail: (!parameters.is_empty()).then(|| format!("({})", parameters.join(", "))),
        ..symbol(&definition.name, kind, whole, lines)
    }
}

/// A symbol with no children. `whole` is all the text that belongs to the name.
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
