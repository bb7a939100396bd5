//! What a user who steps through a spec needs of its loader: names, and invariants to show.

use std::path::{Path, PathBuf};

use super::files::{files_in, read, stem};
use super::{Loader, neighbours};
use crate::base::source::FileId;
use crate::resolve::core::Symbol;
use crate::syntax;

impl Loader {
    /// Every name that a typed expression can use.
    pub fn names(&mut self) -> Vec<String> {
        let mut names = match self.expression_scope() {
            Ok(scope) => self.resolver.names(scope),
            Err(_) => Vec::new(),
        };
        names.extend(self.setting_words());
        names
    }

    /// The same as [`Loader::find`], but an error counts as not found.
    pub fn symbol(&mut self, name: &str) -> Option<Symbol> {
        self.find(name).ok().flatten()
    }

    /// The modules beside the spec that extend it directly, each with the invariants of its own
    /// configuration. One that has none is left out.
    pub fn invariant_modules(&self) -> Vec<(PathBuf, Vec<String>)> {
        let spec = stem(&self.path);

        let mut modules = Vec::new();
        for config in files_in(self.folder(), "cfg") {
            let module = config.with_extension("tla");
            if extends_directly(&module, &spec)
                && let Some(invariants) = invariants_of(&config)
                && !invariants.is_empty()
            {
                modules.push((module, invariants));
            }
        }
        modules
    }
}

fn extends_directly(path: &Path, spec: &str) -> bool {
    let Ok(text) = read(path) else { return false };

    // A look at the text spares most files from being parsed.
    text.contains(spec)
        && neighbours::parse(&text)
            .is_some_and(|module| module.extends.iter().any(|parent| parent.text == spec))
}

fn invariants_of(config: &Path) -> Option<Vec<String>> {
    let text = read(config).ok()?;
    let config = syntax::parse_config(&text, FileId::default()).ok()?;
    Some(config.invariants.into_iter().map(|name| name.text).collect())
}
