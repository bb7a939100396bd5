//! A module that is open in an editor, resolved as far as it can be.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::files::Folders;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Sources;
use crate::resolve::{Finder, Index, Resolver, Text};

/// The texts in an editor, which stand in for the files of the same paths.
pub type Unsaved = FxHashMap<PathBuf, Arc<str>>;

pub struct Indexed {
    /// The module itself is the first.
    pub sources: Sources,
    pub index: Index,
    pub diagnostics: Vec<Diagnostic>,
    /// The modules that it could extend.
    pub modules: Vec<String>,
}

pub fn index(path: &Path, text: &str, include: &[PathBuf], unsaved: &Unsaved) -> Indexed {
    let mut folders = Folders::new(path.parent().unwrap_or(Path::new("")), include);
    folders.unsaved.clone_from(unsaved);
    let text = Text {
        name: path.to_string_lossy().into_owned(),
        text: text.to_owned(),
        bundled: false,
    };
    let mut resolver = Resolver::default();
    let (index, mut diagnostics) = resolver.index(&text, &folders);
    diagnostics.append(&mut resolver.warnings);
    Indexed {
        sources: resolver.program.sources,
        index,
        diagnostics,
        modules: folders.known(),
    }
}
