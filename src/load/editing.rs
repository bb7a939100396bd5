//! A module that is open in an editor, resolved as far as it can be.

use std::path::{Path, PathBuf};

use super::files::{Folders, Unsaved, folder_of, user_text};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Sources;
use crate::resolve::{Finder, Index, Resolver};

/// What an editor needs to know of a module.
pub struct Indexed {
    /// The texts that were read, of which the module itself is the first.
    pub sources: Sources,
    /// The names, and what each use of one refers to.
    pub index: Index,
    /// The errors, and then the warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// The names of the modules that it could extend.
    pub modules: Vec<String>,
}

/// Resolves `text` as the module in the file `path`. Errors do not stop it.
pub fn index(path: &Path, text: &str, include: &[PathBuf], unsaved: &Unsaved) -> Indexed {
    let mut folders = Folders::new(folder_of(path), include);
    folders.unsaved.clone_from(unsaved);

    let mut resolver = Resolver::default();
    let (index, mut diagnostics) = resolver.index(&user_text(path, text.to_owned()), &folders);
    diagnostics.append(&mut resolver.warnings);

    Indexed {
        sources: resolver.program.sources,
        index,
        diagnostics,
        modules: folders.known(),
    }
}
