//! Errors and warnings as people see them, with the source line.

use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, MietteError,
    MietteSpanContents, Severity, SourceCode, SourceSpan, SpanContents,
};

use super::diagnostic::Diagnostic;
use super::source::{Source, Sources, Span};

/// A span of more lines is shown by its first.
const MAX_LINES: usize = 8;

/// A line of more bytes is not shown: a label on it gives only its location.
const MAX_COLUMNS: usize = 400;

const MAX_CALLS: usize = 12;

/// The text of a diagnostic after `heading`: its message, source lines, calls and help.
pub fn render(heading: &str, diagnostic: &Diagnostic, sources: &Sources, colour: bool) -> String {
    let theme = if colour {
        GraphicalTheme::unicode()
    } else {
        GraphicalTheme::unicode_nocolor()
    };
    let style = if diagnostic.is_error() {
        theme.styles.error
    } else {
        theme.styles.warning
    };
    let mut lines = vec![format!("{}{}", style.style(heading), diagnostic.message)];

    // Neighbouring labels in one file share an excerpt.
    let mut labels = diagnostic.labels.clone();
    for (span, _) in &mut labels {
        *span = sources.written(*span);
    }
    for labels in labels.chunk_by(|(a, _), (b, _)| a.file == b.file) {
        lines.extend(excerpt(labels, sources, theme.clone()));
    }

    lines.extend(call_lines(&diagnostic.calls, sources));
    if let Some(help) = &diagnostic.help {
        lines.push(format!("  help: {help}"));
    }
    lines.join("\n")
}

/// A line for each of the innermost calls. A recursion through one place takes one line.
fn call_lines(calls: &[(String, Span)], sources: &Sources) -> Vec<String> {
    let mut runs = calls.chunk_by(|a, b| a == b);

    let mut lines = Vec::new();
    for run in runs.by_ref().take(MAX_CALLS) {
        let (name, span) = &run[0];
        let repeatedly = if run.len() > 1 { " (repeatedly)" } else { "" };
        lines.push(format!("  in {name} ({}){repeatedly}", sources.location(*span)));
    }

    let hidden = runs.count();
    if hidden > 0 {
        lines.push(format!("  and in {hidden} more"));
    }
    lines
}

/// The source lines of some labels, with the labels drawn in. All are in one file.
fn excerpt(labels: &[(Span, String)], sources: &Sources, theme: GraphicalTheme) -> Vec<String> {
    let (first, _) = &labels[0];
    let source = sources.get(first.file);

    let is_too_wide = |(span, _): &(Span, String)| has_long_line(clipped(*span, sources), sources);
    if source.text.is_empty() || labels.iter().any(is_too_wide) {
        let location_only = |(span, text): &(Span, String)| {
            format!("  at {} {text}", sources.location(*span)).trim_end().to_owned()
        };
        return labels.iter().map(location_only).collect();
    }

    let mut drawn = Vec::new();
    for (span, text) in labels {
        let text = (!text.is_empty()).then(|| text.clone());
        let Span { start, end, .. } = clipped(*span, sources);
        let span = SourceSpan::from((start as usize, (end - start) as usize));
        if drawn.is_empty() {
            drawn.push(LabeledSpan::new_primary_with_span(text, span));
        } else {
            drawn.push(LabeledSpan::new_with_span(text, span));
        }
    }

    // miette draws a whole report, of which only the box around the source is wanted.
    let bare = MietteDiagnostic::new("").with_severity(Severity::Advice).with_labels(drawn);
    let report = miette::Report::new(bare).with_source_code(WholeLines(source.clone()));
    let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false);
    let mut text = String::new();
    let _ = handler.render_report(&mut text, report.as_ref());

    let boxed = text.lines().skip_while(|line| !line.contains("╭─["));
    boxed.map(str::to_owned).collect()
}

/// The span, or only its first line if it has too many.
fn clipped(span: Span, sources: &Sources) -> Span {
    let lines: Vec<&str> = sources.text(span).split_inclusive('\n').take(MAX_LINES + 1).collect();
    if lines.len() <= MAX_LINES {
        return span;
    }
    Span {
        end: span.start + lines[0].trim_end().len() as u32,
        ..span
    }
}

/// Whether one of the lines that a span is on is too long to show.
fn has_long_line(span: Span, sources: &Sources) -> bool {
    let text = &sources.get(span.file).text;
    let start = last_line_start(&text[..span.start as usize]);
    let count = sources.text(span).lines().count().clamp(1, MAX_LINES);
    text[start..].lines().take(count).any(|line| line.len() > MAX_COLUMNS)
}

fn last_line_start(text: &str) -> usize {
    text.rfind('\n').map_or(0, |newline| newline + 1)
}

/// A source for miette that shows the lines of a span and no others, and counts columns in
/// characters.
struct WholeLines(Source);

impl SourceCode for WholeLines {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _lines_before: usize,
        _lines_after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let WholeLines(Source { name, text, .. }) = self;
        let span_end = span.offset() + span.len();
        let before = text.get(..span.offset()).ok_or(MietteError::OutOfBounds)?;
        let after = text.get(span_end..).ok_or(MietteError::OutOfBounds)?;

        let start = last_line_start(before);
        let end = span_end + after.find('\n').map_or(after.len(), |newline| newline + 1);
        let lines = &text[start..end];

        let line = before.matches('\n').count();
        let column = before[start..].chars().count();
        Ok(Box::new(MietteSpanContents::new_named(
            name.to_string(),
            lines.as_bytes(),
            SourceSpan::from((start, lines.len())),
            line,
            column,
            lines.lines().count(),
        )))
    }
}
