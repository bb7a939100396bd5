//! Between the protocol's URIs and locations, and paths and spans.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_types::{Location, Uri};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use tempfile::TempDir;
use url::Url;

use super::analysis::Analysis;
use super::lines::Lines;
use crate::base::file;
use crate::base::source::Span;
use crate::load;

/// Gives each source a URI that the editor can open.
#[derive(Default)]
pub struct Places {
    /// The URIs of the open documents, as the editor spells them.
    pub open: BTreeMap<PathBuf, Uri>,
    /// An editor opens only files, so a bundled module is written to this temporary folder when it
    /// is first pointed at.
    bundled: Option<TempDir>,
}

/// What the path of a URL may have as it is, but not that of a URI.
const ESCAPED: &AsciiSet = &CONTROLS.add(b'[').add(b']').add(b'|').add(b'^');

impl Places {
    /// Where the editor finds a span of the analysed document, or of a module that it needs.
    pub fn location(&mut self, analysis: &Analysis, span: Span) -> Option<Location> {
        let source = analysis.sources.get(span.file);
        let path = Path::new(&*source.name);
        let uri = match self.open.get(path) {
            Some(uri) => uri.clone(),
            None if load::is_bundled(source) => {
                uri(&self.write_bundled(path, &source.text).ok()?)?
            }
            None => uri(path)?,
        };

        // The document's own source may be a repair, which keeps offsets but not columns.
        let range = if analysis.contains(span) {
            analysis.lines.range(span)
        } else {
            Lines::new(&source.text).range(span)
        };
        Some(Location::new(uri, range))
    }

    /// Whether a path is that of a copy of a bundled module.
    pub fn is_bundled(&self, path: &Path) -> bool {
        self.bundled.as_ref().is_some_and(|folder| path.starts_with(folder))
    }

    /// The path of a read-only copy of a bundled module, which is written if there is none yet.
    fn write_bundled(&mut self, name: &Path, text: &str) -> std::io::Result<PathBuf> {
        let folder = match &self.bundled {
            Some(folder) => folder,
            None => self.bundled.insert(TempDir::with_prefix("tlars-modules-")?),
        };

        let path = folder.path().join(name);
        if !path.exists() {
            file::write_bytes(&path, text)?;
            let mut permissions = path.metadata()?.permissions();
            permissions.set_readonly(true);
            std::fs::set_permissions(&path, permissions)?;
        }
        Ok(path)
    }
}

/// The path of a document. One that is no file of this machine, such as `untitled:1` or one on
/// another host, has its URI for a path.
pub fn path(uri: &Uri) -> PathBuf {
    if let Ok(url) = Url::parse(uri.as_str())
        && url.scheme() == "file"
        && let Ok(path) = url.to_file_path()
    {
        return path;
    }
    uri.as_str().into()
}

/// The `file:` URI of a path.
pub fn uri(path: &Path) -> Option<Uri> {
    let url = Url::from_file_path(std::path::absolute(path).ok()?).ok()?;
    let before_path = &url[..url::Position::BeforePath];
    let path = utf8_percent_encode(url.path(), ESCAPED);
    format!("{before_path}{path}").parse().ok()
}
