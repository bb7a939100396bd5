//! Errors and warnings as people see them, with the source line.

use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, MietteError,
    MietteSpanContents, Severity, SourceCode, SourceSpan, SpanContents,
};

use super::diagnostic::Diagnostic;
use super::source::{Source, Sources, Span};

/// A longer span is shown by its start, and a longer line not at all.
const MAX_LINES: usize = 8;
const MAX_COLUMNS: usize = 400;
const MAX_CALLS: usize = 12;

/// The text of a diagnostic after `heading`: its message, source lines, calls and help.
pub fn render(heading: &str, diagnostic: &Diagnostic, sources: &Sources, colour: bool) -> String {
    let theme = if colour {
        GraphicalTheme::unicode()
    } else {
        GraphicalTheme::unicode_nocolor()
    };
    let style = if !diagnostic.is_error() {
        theme.styles.warning
    } else {
        theme.styles.error
    };
    let mut lines = vec![format!("{}{}", style.style(heading), diagnostic.message)];
    let labels: Vec<_> = diagnostic
        .labels
        .iter()
        .map(|(span, text)| (sources.written(*span), text.clone()))
        .collect();
    for labels in labels.chunk_by(|a, b| a.0.file == b.0.file) {
        lines.extend(excerpt(labels, sources, theme.clone()));
    }

    let mut calls: Vec<(&(String, Span), usize)> = diagnostic
        .calls
        .chunk_by(|a, b| a == b)
        .map(|same| (&same[0], same.len()))
        .collect();
    let hidden = calls.drain(MAX_CALLS.min(calls.len())..).count();
    for ((name, span), times) in calls {
        let place = format!(" ({})", sources.location(*span));
        lines.push(format!("  in {name}{place}{}", if times > 1 { " (repeatedly)" } else { "" }));
    }

    lines.extend((hidden > 0).then(|| format!("  and in {hidden} more")));
    lines.extend(diagnostic.help.iter().map(|help| format!("  help: {help}")));
    lines.join("\n")
}

fn excerpt(labels: &[(Span, String)], sources: &Sources, theme: GraphicalTheme) -> Vec<String> {
    let source = sources.get(labels[0].0.file);
    let clipped = |span: Span| {
        let lines: Vec<&str> =
            sources.text(span).split_inclusive('\n').take(MAX_LINES + 1).collect();
        Span {
            end: if lines.len() > MAX_LINES {
                span.start + lines[0].trim_end().len() as u32
            } else {
                span.end
            },
            ..span
        }
    };
    let is_wide = |span: Span| {
        let start = source.text[..span.start as usize].rfind('\n').map_or(0, |at| at + 1);
        source.text[start..]
            .lines()
            .take(MAX_LINES)
            .take(sources.text(span).lines().count().max(1))
            .any(|line| line.len() > MAX_COLUMNS)
    };
    if source.text.is_empty() || labels.iter().any(|label| is_wide(clipped(label.0))) {
        return labels
            .iter()
            .map(|(span, text)| {
                format!("  at {} {text}", sources.location(*span)).trim_end().to_owned()
            })
            .collect();
    }

    let label = |(at, (span, text)): (usize, &(Span, String))| {
        let text = Some(text.clone()).filter(|text| !text.is_empty());
        let span = clipped(*span);
        let span = (span.start as usize, (span.end - span.start) as usize);
        if at == 0 {
            LabeledSpan::new_primary_with_span(text, span)
        } else {
            LabeledSpan::new_with_span(text, span)
        }
    };
    let bare = MietteDiagnostic::new("")
        .with_severity(Severity::Advice)
        .with_labels(labels.iter().enumerate().map(label));
    let report = miette::Report::new(bare).with_source_code(WholeLines(source.clone()));
    let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false);
    let mut text = String::new();
    let _ = handler.render_report(&mut text, report.as_ref());
    text.lines()
        .skip_while(|line| !line.contains("╭─["))
        .map(str::to_owned)
        .collect()
}

/// Shows the lines of a span and no others, and counts columns in characters.
struct WholeLines(Source);

impl SourceCode for WholeLines {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let text = &*self.0.text;
        let (before, after) = text
            .get(..span.offset())
            .zip(text.get(span.offset() + span.len()..))
            .ok_or(MietteError::OutOfBounds)?;
        let start = before.rfind('\n').map_or(0, |at| at + 1);
        let lines = &text
            [start..text.len() - after.len() + after.find('\n').map_or(after.len(), |at| at + 1)];
        let line = before.matches('\n').count();
        let column = before[start..].chars().count();
        let name = self.0.name.to_string();
        let place = (start, lines.len()).into();
        Ok(Box::new(MietteSpanContents::new_named(
            name,
            lines.as_bytes(),
            place,
            line,
            column,
            lines.lines().count(),
        )))
    }
}
