//! Expressions from outside any module: those of options, and those that a user types.

use super::{ErrorKind, Loaded, Loader};
use crate::base::diagnostic::Diagnostic;
use crate::eval::Override;
use crate::resolve::core::{Expr, Level, ModuleId};
use crate::syntax::{self, ast};

/// What to make of a name that is not in scope.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum UnknownNames {
    Errors,
    ModelValues,
}

/// The modules that such an expression can use, whether or not the spec extends them.
const IMPLICIT_MODULES: [&str; 4] = ["Integers", "Sequences", "FiniteSets", "TLC"];

impl Loader {
    /// Resolves an expression in the spec's scope. Errors call its text `origin`, which is commonly
    /// the option that gave it.
    pub fn expression(&mut self, origin: &str, text: &str) -> Loaded<(Expr, Level)> {
        let parsed = self.parse_expression(origin, text)?;
        self.resolve(&parsed, UnknownNames::Errors, ErrorKind::Module)
    }

    /// The same for an expression that a user has typed, which may also name the model values that
    /// the constants were given.
    pub fn typed(&mut self, origin: &str, text: &str) -> Loaded<(Expr, Level)> {
        let mut refusal = match self.expression(origin, text) {
            Ok(resolved) => return Ok(resolved),
            Err(refusal) => refusal,
        };

        // Any other unknown name is still an error.
        let known = self.setting_words();
        refusal.errors.retain(|error| {
            let name = error.span().map(|span| self.sources().text(span));
            !known.iter().any(|word| Some(word.as_str()) == name)
        });
        if !refusal.errors.is_empty() {
            return Err(refusal);
        }

        let parsed = self.parse_expression(origin, text)?;
        self.resolve(&parsed, UnknownNames::ModelValues, ErrorKind::Module)
    }

    /// The same as [`Loader::typed`], for what must be a state predicate.
    pub fn predicate(&mut self, origin: &str, text: &str) -> Loaded<Expr> {
        let (expr, level) = self.typed(origin, text)?;
        if !matches!(level, Level::Constant | Level::State) {
            let error = Diagnostic::new(format!("{origin} takes a formula about one state"));
            return Err(ErrorKind::Configuration.of(error.at(expr.span)));
        }
        Ok(expr)
    }

    /// Resolves the formula of `--state`. Its unknown names are model values, as in the states that
    /// are printed.
    pub fn state(&mut self, text: &str) -> Loaded<Expr> {
        let parsed = self.parse_expression("--state", text)?;
        let (expr, _) = self.resolve(&parsed, UnknownNames::ModelValues, ErrorKind::Module)?;
        Ok(expr)
    }

    fn parse_expression(&mut self, origin: &str, text: &str) -> Loaded<ast::Expr> {
        let file = self.add_source(origin, text);
        syntax::parse_expression(text, file).map_err(|error| ErrorKind::Module.of(error))
    }

    /// Resolves an expression, and looks for the names that the spec lacks in the modules beside
    /// it. The expression's own errors are of the given `kind`.
    pub(super) fn resolve(
        &mut self,
        expr: &ast::Expr,
        unknown: UnknownNames,
        kind: ErrorKind,
    ) -> Loaded<(Expr, Level)> {
        let model_values = unknown == UnknownNames::ModelValues;
        loop {
            let scope = self.expression_scope()?;
            let errors = match self.resolver.expression(scope, expr, model_values) {
                Ok(resolved) => return Ok(resolved),
                Err(errors) => errors,
            };

            // It is worth trying again only if some module joins the scope.
            let before = self.scope;
            for span in errors.iter().filter_map(Diagnostic::span) {
                let name = self.sources().text(span).to_owned();
                self.find(&name)?;
            }
            if self.scope == before {
                return Err(kind.of_all(errors));
            }
        }
    }

    /// The spec's scope, with the implicit modules.
    pub(super) fn expression_scope(&mut self) -> Loaded<ModuleId> {
        let scope = self.resolver.widen(self.scope, &IMPLICIT_MODULES, &self.folders);
        scope.map_err(|errors| ErrorKind::Module.of_all(errors))
    }

    /// The words in the values of constants, among which are the model values.
    pub(super) fn setting_words(&self) -> Vec<String> {
        let mut values = Vec::new();
        for replacement in self.bindings.overrides.values() {
            match replacement {
                Override::Value(value) => values.push(value),
                Override::Table(rows) => {
                    for (arguments, value) in rows {
                        values.extend(arguments);
                        values.push(value);
                    }
                }
                Override::Symbol(..) => {}
            }
        }

        let all = values.iter().flat_map(|value| words(self.sources().text(value.span)));
        all.filter(|word| word.contains(char::is_alphabetic))
            .map(str::to_owned)
            .collect()
    }
}

/// Splits a text at each character that cannot be in a name.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
}
