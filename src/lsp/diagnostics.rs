//! Errors and warnings in the protocol's form.

use std::path::Path;

use lsp_types::{self as lsp, DiagnosticSeverity, NumberOrString};

use super::analysis::Analysis;
use super::place::Places;
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::source::Span;
use crate::resolve::Role;

const MAX_SHOWN: usize = 100;

/// An error in a module that this one needs is shown on that module's name. A warning there is left
/// out.
pub fn of(analysis: &Analysis, places: &mut Places) -> Vec<lsp::Diagnostic> {
    let is_here = |span: &Span| {
        analysis.sources.get(span.file).name == analysis.sources.get(analysis.file).name
    };
    let convert =
        |diagnostic: &Diagnostic| {
            let (span, mut message) = match diagnostic.span() {
                Some(span) if is_here(&span) => (span, diagnostic.message.clone()),
                _ if !diagnostic.is_error() => return None,
                Some(span) => (
                    gateway(analysis, span),
                    format!("in {}: {}", analysis.sources.location(span), diagnostic.message),
                ),
                None => (Span::default(), diagnostic.message.clone()),
            };

            message.extend(diagnostic.help.iter().map(|help| format!("\nhelp: {help}")));
            let related = diagnostic.labels.iter().filter(|label| label.0 != span).filter_map(
                |(span, text)| {
                    let message = if text.is_empty() { &diagnostic.message } else { text }.clone();
                    Some(lsp::DiagnosticRelatedInformation {
                        location: places.location(analysis, *span)?,
                        message,
                    })
                },
            );

            Some(lsp::Diagnostic {
                range: analysis.lines.range(span),
                severity: Some(match diagnostic.severity {
                    Severity::Error => DiagnosticSeverity::ERROR,
                    Severity::Warning { .. } => DiagnosticSeverity::WARNING,
                }),
                code: diagnostic.code().map(|code| NumberOrString::String(code.to_owned())),
                source: Some("tlars".to_owned()),
                message,
                related_information: Some(related.collect()),
                ..lsp::Diagnostic::default()
            })
        };
    analysis.diagnostics.iter().filter_map(convert).take(MAX_SHOWN).collect()
}

/// Where this document names the module that `fault` is in; its own name, if it needs that module
/// only through others.
fn gateway(analysis: &Analysis, fault: Span) -> Span {
    let module = Path::new(&*analysis.sources.get(fault.file).name)
        .file_stem()
        .unwrap_or_default();
    let extended = analysis.tree.iter().flat_map(|tree| &tree.extends).map(|name| name.span);
    let used = analysis
        .index
        .uses
        .iter()
        .filter(|(_, target)| target.role == Role::Module)
        .map(|(span, _)| *span);
    let named = extended
        .chain(used)
        .find(|&span| span.file == analysis.file && module == analysis.sources.text(span));
    named.or(analysis.tree.as_ref().map(|tree| tree.name.span)).unwrap_or_default()
}
