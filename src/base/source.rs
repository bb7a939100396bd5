//! Source texts, and positions in them.

use std::sync::Arc;

/// Every text that a run has read: modules, configurations and expressions from the command line.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Source>,
    recoveries: Vec<Arc<Recovery>>,
}

/// The text of a module that was read out of a document.
#[derive(Debug)]
struct Recovery {
    document: FileId,
    text: String,
    /// Where each part of the text starts, in order, and where it stands in the document.
    parts: Vec<(u32, Span)>,
}

#[derive(Clone, Debug)]
pub struct Source {
    /// What reports call the text: a path, or the option that gave it.
    pub name: Arc<str>,
    pub text: Arc<str>,
    recovery: Option<Arc<Recovery>>,
}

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
    /// From the start of `self` to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

impl Sources {
    pub fn add(&mut self, name: &str, text: &str) -> FileId {
        let is_this =
            |known: &&Arc<Recovery>| *self.get(known.document).name == *name && known.text == text;
        let recovery = self.recoveries.iter().find(is_this).cloned();
        self.files.push(Source { name: name.into(), text: text.into(), recovery });
        FileId(self.files.len() as u32 - 1)
    }

    /// From now on, `text` added under the name of `document` has its positions reported in the
    /// document.
    pub fn recovered(&mut self, document: FileId, text: &str, parts: Vec<(u32, Span)>) {
        self.recoveries
            .push(Arc::new(Recovery { document, text: text.to_owned(), parts }));
    }

    /// The place that a person can open and mend: `span` itself, unless its text was read out of a
    /// document.
    pub fn written(&self, span: Span) -> Span {
        let Some(recovery) = &self.get(span.file).recovery else { return span };
        let part = |offset: u32| {
            let after = recovery.parts.partition_point(|part| part.0 <= offset);
            recovery.parts.get(after.saturating_sub(1)).map(|part| part.1)
        };
        let ends = part(span.start).zip(part(span.end.saturating_sub(1)));
        ends.map_or(span, |(first, last)| Span { end: first.end.max(last.end), ..first })
    }

    pub fn get(&self, file: FileId) -> &Source {
        &self.files[file.0 as usize]
    }

    pub fn all(&self) -> impl Iterator<Item = &Source> {
        self.files.iter()
    }

    pub fn text(&self, span: Span) -> &str {
        self.get(span.file)
            .text
            .get(span.start as usize..span.end as usize)
            .unwrap_or("")
    }

    /// The line and column where a span starts, both from 1. Columns count characters.
    pub fn position(&self, span: Span) -> (usize, usize) {
        let span = self.written(span);
        let before = self.text(Span { start: 0, end: span.start, ..span });
        let line = before.rsplit('\n').next().unwrap_or("");
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }

    /// The positions of a span's first and last characters.
    pub fn ends(&self, span: Span) -> [(usize, usize); 2] {
        let last = self.text(span).char_indices().last().map_or(0, |last| last.0 as u32);
        [self.position(span), self.position(Span { start: span.start + last, ..span })]
    }

    /// The name of a span's file without its folder and extension, by which tools find a module.
    pub fn module_name(&self, span: Span) -> String {
        let path = std::path::Path::new(&*self.get(span.file).name);
        path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// `File.tla:LINE:COLUMN`, without the file's folder.
    pub fn location(&self, span: Span) -> String {
        let name = &*self.get(span.file).name;
        let (line, column) = self.position(span);
        format!("{}:{line}:{column}", name.rsplit(['/', '\\']).next().unwrap_or(name))
    }
}
