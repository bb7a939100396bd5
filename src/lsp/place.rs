//! Between the protocol's URIs and positions, and paths and offsets.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{Location, Position, Range, Uri};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use tempfile::TempDir;
use url::Url;

use super::analysis::Analysis;
use crate::base::source::Span;

/// What the path of a URL may have as it is, but not that of a URI.
const ESCAPED: &AsciiSet = &CONTROLS.add(b'[').add(b']').add(b'|').add(b'^');

/// A document that is no file of this machine, such as `untitled:1` or one on another host, has its
/// URI for a path.
pub fn path(uri: &Uri) -> PathBuf {
    let url = Url::parse(uri.as_str()).ok().filter(|url| url.scheme() == "file");
    url.and_then(|url| url.to_file_path().ok())
        .unwrap_or_else(|| uri.as_str().into())
}

pub fn uri(path: &Path) -> Option<Uri> {
    let url = Url::from_file_path(std::path::absolute(path).ok()?).ok()?;
    format!(
        "{}{}",
        &url[..url::Position::BeforePath],
        utf8_percent_encode(url.path(), ESCAPED)
    )
    .parse()
    .ok()
}

/// A text with the starts of its lines. The protocol counts columns in UTF-16 units.
pub struct Lines {
    pub text: Arc<str>,
    starts: Vec<usize>,
}

impl Lines {
    pub fn new(text: &Arc<str>) -> Lines {
        let starts =
            [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Lines { text: text.clone(), starts }
    }

    /// A position past the end of a line, or of the text, stands for that end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.starts.get(position.line as usize) else { return self.text.len() };
        let line = self.text[start..].split('\n').next().unwrap_or("");
        let mut units = 0;
        let beyond = line.char_indices().find(|(_, character)| {
            units += character.len_utf16();
            units > position.character as usize
        });
        start + beyond.map_or(line.len(), |(at, _)| at)
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        Position::new(
            line as u32,
            self.text[self.starts[line]..offset].encode_utf16().count() as u32,
        )
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start as usize), self.position(span.end as usize))
    }
}

/// Gives each source a URI that the editor can open.
#[derive(Default)]
pub struct Places {
    /// The open documents, as the editor spells them.
    pub open: BTreeMap<PathBuf, Uri>,
    /// An editor opens only files, so a bundled module is written to a temporary folder when it is
    /// first pointed at.
    bundled: Option<TempDir>,
}

impl Places {
    pub fn location(&mut self, analysis: &Analysis, span: Span) -> Option<Location> {
        let source = analysis.sources.get(span.file);
        let path = Path::new(&*source.name);
        let uri = match self.open.get(path) {
            Some(uri) => uri.clone(),
            None if crate::load::is_bundled(source) => {
                uri(&self.write(path, &source.text).ok()?)?
            }
            None => uri(path)?,
        };

        let is_own = source.name == analysis.sources.get(analysis.file).name;
        let range = if is_own {
            analysis.lines.range(span)
        } else {
            Lines::new(&source.text).range(span)
        };
        Some(Location::new(uri, range))
    }

    pub fn is_bundled(&self, path: &Path) -> bool {
        self.bundled.as_ref().is_some_and(|folder| path.starts_with(folder))
    }

    fn write(&mut self, name: &Path, text: &str) -> std::io::Result<PathBuf> {
        let folder =
            self.bundled.take().map_or_else(|| TempDir::with_prefix("tlars-modules-"), Ok)?;
        let path = self.bundled.insert(folder).path().join(name);
        if !path.exists() {
            crate::base::file::write_bytes(&path, text)?;
            let mut permissions = path.metadata()?.permissions();
            permissions.set_readonly(true);
            std::fs::set_permissions(&path, permissions)?;
        }
        Ok(path)
    }
}
