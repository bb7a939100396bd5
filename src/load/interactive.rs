//! What a person who steps through a spec needs of its loader: typed expressions, names, and
//! invariants to show.

use std::path::PathBuf;

use super::files::{files_in, read, stem};
use super::{AT_HAND, ErrorKind, Loaded, Loader, neighbours};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::FileId;
use crate::eval::Override;
use crate::resolve::core::{Expr, Level, Symbol};
use crate::syntax;

impl Loader {
    /// An expression that may also name the model values that the constants were given.
    pub fn typed(&mut self, origin: &str, text: &str) -> Loaded<(Expr, Level)> {
        let mut refusal = match self.expression(origin, text) {
            Ok(resolved) => return Ok(resolved),
            Err(refusal) => refusal,
        };
        let known = self.setting_words();
        let is_model_value = |error: &Diagnostic| {
            error
                .span()
                .is_some_and(|span| known.iter().any(|word| word == self.sources().text(span)))
        };
        refusal.errors.retain(|error| !is_model_value(error));
        if !refusal.errors.is_empty() {
            return Err(refusal);
        }

        let parsed = syntax::parse_expression(text, self.add_source(origin, text));
        self.resolve(&parsed.map_err(|error| ErrorKind::Module.of(error))?, true, ErrorKind::Module)
    }

    /// The names in the values of constants, among which are the model values.
    fn setting_words(&self) -> Vec<String> {
        let values = self.bindings.overrides.values().flat_map(|replacement| match replacement {
            Override::Value(value) => vec![value],
            Override::Table(rows) => {
                rows.iter().flat_map(|(keys, value)| keys.iter().chain([value])).collect()
            }
            Override::Symbol(..) => Vec::new(),
        });
        let words = values.flat_map(|value| {
            self.sources()
                .text(value.span)
                .split(|c: char| !c.is_alphanumeric() && c != '_')
        });
        words
            .filter(|word| word.contains(char::is_alphabetic))
            .map(str::to_owned)
            .collect()
    }

    /// Every name that a typed expression can use.
    pub fn names(&mut self) -> Vec<String> {
        let scope = self.resolver.widen(self.scope, &AT_HAND, &self.folders).ok();
        [scope.map(|scope| self.resolver.names(scope)).unwrap_or_default(), self.setting_words()]
            .concat()
    }

    pub fn symbol(&mut self, name: &str) -> Option<Symbol> {
        self.find(name).ok().flatten()
    }

    /// The modules beside the spec that extend it directly, each with the invariants of its own
    /// configuration.
    pub fn invariant_modules(&self) -> Vec<(PathBuf, Vec<String>)> {
        let companion = |config: PathBuf| {
            let path = config.with_extension("tla");
            let spec = stem(&self.path);
            let text = read(&path).ok().filter(|text| text.contains(&spec))?;
            neighbours::parse(&text)?.extends.iter().find(|parent| parent.text == spec)?;
            let names =
                syntax::parse_config(&read(&config).ok()?, FileId::default()).ok()?.invariants;
            (!names.is_empty()).then(|| (path, names.into_iter().map(|name| name.text).collect()))
        };
        files_in(self.folder(), "cfg").into_iter().filter_map(companion).collect()
    }
}
