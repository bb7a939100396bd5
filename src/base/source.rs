//! Source texts, and positions in them.

use std::path::Path;
use std::sync::Arc;

/// Every text that a run has read: modules, configurations and expressions from the command line.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Source>,
    recoveries: Vec<Arc<Recovery>>,
}

/// The text of a module that was read out of a LaTeX document, with a map back to the document.
#[derive(Debug)]
struct Recovery {
    document: FileId,
    text: String,
    /// Where each part of the text starts, in order, and where it stands in the document.
    parts: Vec<(u32, Span)>,
}

/// One text, with its name.
#[derive(Clone, Debug)]
pub struct Source {
    /// What reports call the text: a path, or the option that gave it.
    pub name: Arc<str>,
    pub text: Arc<str>,
    /// Where the text came from, if it was read out of a document.
    recovery: Option<Arc<Recovery>>,
}

/// The index of a text in [`Sources`]. The default is the first that was added.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

/// A range of bytes in one source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The span from the start of `self` to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

impl Sources {
    /// Adds a text. It gets a new id even if it has been added before.
    pub fn add(&mut self, name: &str, text: &str) -> FileId {
        let is_this = |recovery: &Recovery| {
            *self.get(recovery.document).name == *name && recovery.text == text
        };
        let recovery = self.recoveries.iter().find(|recovery| is_this(recovery)).cloned();

        self.files.push(Source { name: name.into(), text: text.into(), recovery });
        FileId(self.files.len() as u32 - 1)
    }

    /// Records that `text` was read out of `document`. If it is later added under the document's
    /// name, its positions are reported in the document.
    pub fn recovered(&mut self, document: FileId, text: &str, parts: Vec<(u32, Span)>) {
        let recovery = Recovery { document, text: text.to_owned(), parts };
        self.recoveries.push(Arc::new(recovery));
    }

    /// The place that a person can open and mend: `span` itself, unless its text was read out of a
    /// document.
    pub fn written(&self, span: Span) -> Span {
        let Some(recovery) = &self.get(span.file).recovery else { return span };
        match (recovery.part_at(span.start), recovery.part_at(span.end.saturating_sub(1))) {
            (Some(first), Some(last)) => Span { end: first.end.max(last.end), ..first },
            _ => span,
        }
    }

    /// The name and the text of a file.
    pub fn get(&self, file: FileId) -> &Source {
        &self.files[file.0 as usize]
    }

    /// Every source, in the order in which they were added.
    pub fn all(&self) -> impl Iterator<Item = &Source> {
        self.files.iter()
    }

    /// The text of a span. It is empty if the span is no range of characters in its source.
    pub fn text(&self, span: Span) -> &str {
        let text = &self.get(span.file).text;
        text.get(span.start as usize..span.end as usize).unwrap_or("")
    }

    /// The line and column where a span starts, both from 1. Columns count characters.
    pub fn position(&self, span: Span) -> (usize, usize) {
        let span = self.written(span);
        let before = self.text(Span { start: 0, end: span.start, ..span });
        let start_of_line = before.rsplit('\n').next().unwrap_or("");

        let line = before.matches('\n').count() + 1;
        let column = start_of_line.chars().count() + 1;
        (line, column)
    }

    /// The positions of a span's first and last characters.
    pub fn ends(&self, span: Span) -> [(usize, usize); 2] {
        let (offset, _) = self.text(span).char_indices().last().unwrap_or_default();
        let last = Span { start: span.start + offset as u32, ..span };
        [self.position(span), self.position(last)]
    }

    /// The name of a span's file without its folder and extension, by which tools find a module.
    pub fn module_name(&self, span: Span) -> String {
        let path = Path::new(&*self.get(span.file).name);
        path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Where a span starts, as `File.tla:LINE:COLUMN`, without the file's folder.
    pub fn location(&self, span: Span) -> String {
        let name = &*self.get(span.file).name;
        let file = name.rsplit(['/', '\\']).next().unwrap_or(name);
        let (line, column) = self.position(span);
        format!("{file}:{line}:{column}")
    }
}

impl Recovery {
    /// Where the document has the part of the text that an offset is in.
    fn part_at(&self, offset: u32) -> Option<Span> {
        let next = self.parts.partition_point(|&(start, _)| start <= offset);
        let &(_, span) = self.parts.get(next.saturating_sub(1))?;
        Some(span)
    }
}
