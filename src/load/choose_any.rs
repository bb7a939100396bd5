//! `--choose-any`: finding the definitions whose CHOOSE is to try every witness.

use super::expressions::words;
use super::{ErrorKind, Loaded, Loader};
use crate::base::diagnostic::Diagnostic;
use crate::eval::Override;
use crate::resolve::core::{DefinitionId, ExprKind, Form, Symbol};

impl Loader {
    /// Marks the operator `name`, and whatever replaces it. One of those must have a CHOOSE.
    pub(super) fn choose_any(&mut self, name: &str) -> Loaded<()> {
        let span = self.option_span("--choose-any", name);
        let named = self.require(name, span, "the operator")?;

        let mut choosing = Vec::new();
        for symbol in self.with_replacements(named) {
            let Symbol::Definition(id) = symbol else { continue };
            let original = self.original(id);
            if self.has_choose(original) {
                choosing.push(original);
            }
        }
        if choosing.is_empty() {
            let error = Diagnostic::new(format!("{name} has no CHOOSE of its own"))
                .at(span)
                .help("name the definition that the CHOOSE is written in");
            return Err(ErrorKind::Configuration.of(error));
        }

        self.bindings.choose_any.extend(choosing);
        Ok(())
    }

    /// A symbol, the one that replaces it, the one that replaces that, and so on.
    fn with_replacements(&self, first: Symbol) -> impl Iterator<Item = Symbol> {
        let overrides = &self.bindings.overrides;
        let replacement = |symbol: &Symbol| match overrides.get(symbol) {
            Some(Override::Symbol(other)) => Some(*other),
            _ => None,
        };

        // Replacements may go round in a circle.
        std::iter::successors(Some(first), replacement).take(overrides.len() + 1)
    }

    /// The definition that an INSTANCE made this one from, or else itself.
    fn original(&self, id: DefinitionId) -> DefinitionId {
        let definition = &self.resolver.program[id];
        if let Form::Instantiated = definition.form
            && let ExprKind::Within(_, body) = &*definition.body.kind
            && let ExprKind::Defined(inner, _) = &*body.kind
        {
            return self.original(*inner);
        }
        id
    }

    /// Whether the text of a definition's body has the word CHOOSE.
    fn has_choose(&self, id: DefinitionId) -> bool {
        let body = self.sources().text(self.resolver.program[id].body.span);
        words(body).any(|word| word == "CHOOSE")
    }
}
