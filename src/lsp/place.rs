//! Between the protocol's URIs and positions, and paths and offsets.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{Location, Position, Range, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use tempfile::TempDir;

use super::analysis::Analysis;
use crate::source::Span;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// A document that is no file, such as `untitled:1`, has its URI for a path.
pub fn path(uri: &Uri) -> PathBuf {
    let Some(path) = uri.as_str().strip_prefix("file:").map(|_| uri.path().as_str()) else {
        return uri.as_str().into();
    };
    let path = percent_decode_str(path).decode_utf8_lossy();
    if cfg!(windows) { path.trim_start_matches('/').into() } else { path.into_owned().into() }
}

fn uri(path: &Path) -> Option<Uri> {
    let path = std::path::absolute(path).ok()?.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED)).parse().ok()
}

/// A text with the starts of its lines. The protocol counts columns in UTF-16 units.
pub struct Lines {
    pub text: Arc<str>,
    starts: Vec<usize>,
}

impl Lines {
    pub fn new(text: &Arc<str>) -> Lines {
        let starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Lines { text: text.clone(), starts }
    }

    /// A position past the end of a line, or of the text, stands for that end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.starts.get(position.line as usize) else { return self.text.len() };
        let (line, mut units) = (self.text[start..].split('\n').next().unwrap_or(""), 0);
        let beyond = line.char_indices().find(|(_, character)| {
            units += character.len_utf16();
            units > position.character as usize
        });
        start + beyond.map_or(line.len(), |(at, _)| at)
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        Position::new(line as u32, self.text[self.starts[line]..offset].encode_utf16().count() as u32)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start as usize), self.position(span.end as usize))
    }
}

/// An editor opens only files, so a bundled module is written to a temporary folder when it is first pointed at.
#[derive(Default)]
pub struct Places {
    bundled: Option<TempDir>,
}

impl Places {
    pub fn location(&mut self, analysis: &Analysis, span: Span) -> Option<Location> {
        let source = analysis.sources.get(span.file);
        let path = Path::new(&*source.name);
        if source.name == analysis.sources.get(analysis.file).name {
            let uri = if path.is_absolute() { uri(path)? } else { source.name.parse().ok()? };
            return Some(Location::new(uri, analysis.lines.range(span)));
        }
        let is_bundled = crate::load::is_bundled(source);
        let uri = if is_bundled { uri(&self.write(path, &source.text).ok()?) } else { uri(path) };
        Some(Location::new(uri?, Lines::new(&source.text).range(span)))
    }

    pub fn is_bundled(&self, path: &Path) -> bool {
        self.bundled.as_ref().is_some_and(|folder| path.starts_with(folder))
    }

    fn write(&mut self, name: &Path, text: &str) -> std::io::Result<PathBuf> {
        let folder = self.bundled.take().map_or_else(|| TempDir::with_prefix("tlars-modules-"), Ok)?;
        let path = self.bundled.insert(folder).path().join(name);
        if !path.exists() {
            std::fs::write(&path, text)?;
            let mut permissions = path.metadata()?.permissions();
            permissions.set_readonly(true);
            std::fs::set_permissions(&path, permissions)?;
        }
        Ok(path)
    }
}
