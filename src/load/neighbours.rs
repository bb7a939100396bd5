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
        let lookup = |this: &Self| this.resolver.lookup(this.scope?, name);
        if lookup(self).is_some() || self.spec.is_none() {
            return Ok(lookup(self));
        }

        let defines = |path: &PathBuf| {
            let text = self.neighbour_text(path).map(|text| text.text);
            text.is_ok_and(|text| {
                text.contains(name) && self.offered(&text).iter().any(|offer| offer == name)
            })
        };
        let candidates: Vec<PathBuf> = self.neighbours().into_iter().filter(defines).collect();
        match &candidates[..] {
            [] => Ok(None),
            [only] => self.add_module(only).map(|()| lookup(self)),
            several => {
                let files: Vec<String> =
                    several.iter().map(|path| path.display().to_string()).collect();
                let error = Diagnostic::new(format!(
                    "{name} is defined in more than one module that extends the spec: {}",
                    files.join(" and ")
                ));
                Err(ErrorKind::Configuration
                    .of(error.help(format!("choose one: --with {}", files[0]))))
            }
        }
    }

    /// The same, for a name that must exist.
    pub(super) fn require(&mut self, name: &str, span: Span, role: &str) -> Loaded<Symbol> {
        if let Some(symbol) = self.find(name)? {
            return Ok(symbol);
        }

        let mut known = self.scope.map(|scope| self.resolver.names(scope)).unwrap_or_default();
        let mut broken = None;
        for path in files_in(self.folder(), "tla").iter().filter(|_| self.spec.is_some()) {
            let text = read(path).unwrap_or_default();
            known.extend(self.offered(&text));
            broken = broken
                .or((text.contains(name) && parse(&text).is_none())
                    .then(|| path.display().to_string()));
        }

        let meant = closest(name, known.iter().map(String::as_str))
            .or_else(|| syntax::misspelt_keyword(name));
        let help = match (meant, broken) {
            (_, Some(path)) => {
                format!("{path} mentions it but has a syntax error; `tlars parse {path}` shows it")
            }
            (Some(meant), _) => format!("did you mean {meant}?"),
            _ => "if it is in a module of its own, name the file with --with".to_owned(),
        };

        Err(ErrorKind::Configuration.of(Diagnostic::new(format!(
            "{role} {name} is not defined in {}",
            self.name()
        ))
        .at(span)
        .help(help)))
    }

    /// The names that a module defines, if it extends the spec.
    fn offered(&self, text: &str) -> Vec<String> {
        let module = text.contains("EXTENDS").then(|| parse(text)).flatten();
        let units = module
            .filter(|module| extends(module, &self.name(), self.folder(), &mut Vec::new()))
            .map_or(Vec::new(), |module| module.units);
        let name = |unit: ast::Unit| match unit.kind {
            ast::UnitKind::Definition { definition, .. } => Some(definition.name.text),
            ast::UnitKind::Theorem { name, .. } => name.map(|name| name.text),
            _ => None,
        };
        units.into_iter().filter_map(name).collect()
    }
}

pub(super) fn parse(text: &str) -> Option<ast::Module> {
    syntax::parse_module(text, FileId::default()).ok()
}

fn extends(module: &ast::Module, spec: &str, folder: &Path, tried: &mut Vec<String>) -> bool {
    module.extends.iter().any(|parent| parent.text == spec)
        || module.extends.iter().any(|parent| {
            let fresh = !tried.contains(&parent.text);
            tried.push(parent.text.clone());
            let parent = fresh
                .then(|| parse(&read(&folder.join(format!("{}.tla", parent.text))).ok()?))
                .flatten();
            parent.is_some_and(|parent| extends(&parent, spec, folder, tried))
        })
}
