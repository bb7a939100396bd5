//! Names that a spec lacks, found in the modules beside it that extend it.

use std::path::{Path, PathBuf};

use super::files::{files_in, read};
use super::{ErrorKind, Loaded, Loader};
use crate::base::diagnostic::{Diagnostic, closest};
use crate::base::source::{FileId, Span};
use crate::resolve::core::Symbol;
use crate::syntax::{self, ast};

impl Loader {
    /// What a name stands for. If a module beside the spec defines it, that module joins the scope.
    pub fn find(&mut self, name: &str) -> Loaded<Option<Symbol>> {
        let symbol = self.lookup(name);
        if symbol.is_some() || self.spec.is_none() {
            return Ok(symbol);
        }

        match &self.neighbours_defining(name)[..] {
            [] => Ok(None),
            [only] => {
                self.add_module(only)?;
                Ok(self.lookup(name))
            }
            several => {
                let files: Vec<_> = several.iter().map(|path| path.display().to_string()).collect();
                let message = format!(
                    "{name} is defined in more than one module that extends the spec: {}",
                    files.join(" and ")
                );
                let help = format!("choose one: --with {}", files[0]);
                Err(ErrorKind::Configuration.of(Diagnostic::new(message).help(help)))
            }
        }
    }

    /// The modules beside the spec that extend it and define a name.
    pub fn neighbours_defining(&self, name: &str) -> Vec<PathBuf> {
        let mut found = self.neighbours();
        found.retain(|path| self.neighbour_defines(path, name));
        found
    }

    /// What a name stands for, as by [`Loader::find`], if it must exist. The error calls it
    /// `role`, such as "the invariant".
    pub(super) fn require(&mut self, name: &str, span: Span, role: &str) -> Loaded<Symbol> {
        if let Some(symbol) = self.find(name)? {
            return Ok(symbol);
        }

        let message = format!("{role} {name} is not defined in {}", self.name());
        let error = Diagnostic::new(message).at(span).help(self.help_for_unknown(name));
        Err(ErrorKind::Configuration.of(error))
    }

    /// What to do about a name that neither the spec nor a module beside it defines.
    fn help_for_unknown(&self, name: &str) -> String {
        let mut known = self.scope.map(|scope| self.resolver.names(scope)).unwrap_or_default();
        if self.spec.is_some() {
            for path in files_in(self.folder(), "tla") {
                let text = read(&path).unwrap_or_default();
                if text.contains(name) && parse(&text).is_none() {
                    let path = path.display();
                    return format!(
                        "{path} mentions it but has a syntax error; `tlars parse {path}` shows it"
                    );
                }
                known.extend(self.names_added_by(&text));
            }
        }

        let similar = closest(name, known.iter().map(String::as_str));
        match similar.or_else(|| syntax::misspelt_keyword(name)) {
            Some(meant) => format!("did you mean {meant}?"),
            None => "if it is in a module of its own, name the file with --with".to_owned(),
        }
    }

    fn neighbour_defines(&self, path: &Path, name: &str) -> bool {
        let Ok(module) = self.neighbour_text(path) else { return false };

        // A look at the text spares most files from being parsed.
        module.text.contains(name)
            && self.names_added_by(&module.text).iter().any(|added| added == name)
    }

    /// The names of the definitions and theorems of the module in `text`, if it extends the spec.
    fn names_added_by(&self, text: &str) -> Vec<String> {
        if text.contains("EXTENDS")
            && let Some(module) = parse(text)
            && extends(&module, &self.name(), self.folder(), &mut Vec::new())
        {
            return module.units.into_iter().filter_map(defined_name).collect();
        }
        Vec::new()
    }
}

/// Parses a module that is only looked into, so that its errors and positions do not matter.
pub(super) fn parse(text: &str) -> Option<ast::Module> {
    syntax::parse_module(text, FileId::default()).ok()
}

fn defined_name(unit: ast::Unit) -> Option<String> {
    match unit.kind {
        ast::UnitKind::Definition { definition, .. } => Some(definition.name.text),
        ast::UnitKind::Theorem { name, .. } => name.map(|name| name.text),
        _ => None,
    }
}

/// Whether a module extends `spec`, directly or through others in `folder` that are not yet
/// `visited`.
fn extends(module: &ast::Module, spec: &str, folder: &Path, visited: &mut Vec<String>) -> bool {
    if module.extends.iter().any(|parent| parent.text == spec) {
        return true;
    }

    for ast::Name { text: name, .. } in &module.extends {
        if visited.contains(name) {
            continue;
        }
        visited.push(name.clone());
        if let Ok(text) = read(&folder.join(format!("{name}.tla")))
            && let Some(parent) = parse(&text)
            && extends(&parent, spec, folder, visited)
        {
            return true;
        }
    }
    false
}
