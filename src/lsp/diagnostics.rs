//! Errors and warnings in the protocol's form.

use std::path::Path;

use lsp_types::{self as lsp, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString};

use super::analysis::Analysis;
use super::place::Places;
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::source::Span;
use crate::resolve::Role;

const MAX_SHOWN: usize = 100;

/// The diagnostics to show in a document. An error in a module that it needs is shown on that
/// module's name, and a warning there is left out.
pub fn of(analysis: &Analysis, places: &mut Places) -> Vec<lsp::Diagnostic> {
    let all = analysis.diagnostics.iter();
    all.filter_map(|diagnostic| convert(diagnostic, analysis, places))
        .take(MAX_SHOWN)
        .collect()
}

fn convert(
    diagnostic: &Diagnostic,
    analysis: &Analysis,
    places: &mut Places,
) -> Option<lsp::Diagnostic> {
    let mut message = diagnostic.message.clone();
    let span = match diagnostic.span() {
        Some(span) if analysis.contains(span) => span,
        _ if !diagnostic.is_error() => return None,
        Some(elsewhere) => {
            message = format!("in {}: {message}", analysis.sources.location(elsewhere));
            mention_of_module(analysis, elsewhere)
        }
        None => Span::default(),
    };
    if let Some(help) = &diagnostic.help {
        message = format!("{message}\nhelp: {help}");
    }

    // Every label at another place becomes a link.
    let mut related = Vec::new();
    for (label, text) in &diagnostic.labels {
        if *label != span
            && let Some(location) = places.location(analysis, *label)
        {
            let text = if text.is_empty() { &diagnostic.message } else { text };
            related.push(DiagnosticRelatedInformation { location, message: text.clone() });
        }
    }

    let severity = match diagnostic.severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning { .. } => DiagnosticSeverity::WARNING,
    };
    Some(lsp::Diagnostic {
        range: analysis.lines.range(span),
        severity: Some(severity),
        code: diagnostic.code().map(|code| NumberOrString::String(code.to_owned())),
        source: Some("tlars".to_owned()),
        message,
        related_information: Some(related),
        ..lsp::Diagnostic::default()
    })
}

/// Where this document names the module that `fault` is in; its own name, if it needs that module
/// only through others.
fn mention_of_module(analysis: &Analysis, fault: Span) -> Span {
    let path = Path::new(&*analysis.sources.get(fault.file).name);
    let module = path.file_stem().unwrap_or_default();

    let extended = analysis.tree.iter().flat_map(|tree| &tree.extends).map(|name| name.span);
    let uses = analysis.index.uses.iter().filter(|(_, target)| target.role == Role::Module);
    let mut mentions = extended.chain(uses.map(|&(span, _)| span));
    let mention =
        mentions.find(|&span| span.file == analysis.file && module == analysis.sources.text(span));

    let own_name = analysis.tree.as_ref().map(|tree| tree.name.span);
    mention.or(own_name).unwrap_or_default()
}
