//! The behaviour to check: the one that the configuration names, or else `Spec`, or `Init` and
//! `Next`.

use super::{ErrorKind, Loaded, Loader};
use crate::base::diagnostic::Diagnostic;
use crate::model::Behaviour;
use crate::resolve::core::{Level, Symbol};
use crate::syntax::ast::Name;
use crate::syntax::config::{Config, Setting};

impl Loader {
    /// The spec's behaviour, if it has one that is free of errors.
    pub fn behaviour_if_any(&mut self) -> Option<Behaviour> {
        let config = self.config.clone().unwrap_or_default();
        let needed = true;
        self.behaviour(&config, needed).ok().flatten()
    }

    /// The part of a configuration that names the behaviour. It warns if the rest replaces more
    /// than constants, since the spec that is read is then not the one that `eval` checks.
    pub(super) fn behaviour_of(&mut self, config: Config) -> Config {
        for Setting { name, .. } in &config.constants {
            let is_given =
                |setting: &String| setting.split('=').next().map(str::trim) == Some(&name.text);
            if let Some(Symbol::Definition(id)) = self.lookup(&name.text)
                && self.resolver.program[id].level > Level::Constant
                && !self.options.constants.iter().any(is_given)
            {
                let message = format!(
                    "the configuration replaces {}, but a proof takes it as the spec has it",
                    name.text
                );
                let help = format!("to replace it here too: --const '{}=...'", name.text);
                self.warnings.push(
                    Diagnostic::warning("replacement-ignored", message).at(name.span).help(help),
                );
            }
        }

        let Config { specification, init, next, .. } = config;
        Config { specification, init, next, ..Config::default() }
    }

    /// Resolves the behaviour. Unless it is `needed`, there may be none.
    pub(super) fn behaviour(&mut self, config: &Config, needed: bool) -> Loaded<Option<Behaviour>> {
        let refuse = |message: &str, name: &Name| {
            Err(ErrorKind::Configuration.of(Diagnostic::new(message).at(name.span)))
        };
        match (&config.specification, &config.init, &config.next) {
            (Some(spec), None, None) => self.specification(spec).map(Some),
            (None, Some(init), Some(next)) => self.init_and_next(init, next).map(Some),
            (None, None, None) => {
                let has_formulas = !config.invariants.is_empty() || !config.properties.is_empty();
                self.default_behaviour(needed || has_formulas)
            }
            (Some(_), Some(name), _) | (Some(_), _, Some(name)) => {
                refuse("a configuration has SPECIFICATION, or INIT and NEXT, but not both", name)
            }
            (None, Some(init), None) => refuse("the configuration has INIT but no NEXT", init),
            (None, None, Some(next)) => refuse("the configuration has NEXT but no INIT", next),
        }
    }

    /// The behaviour where no configuration names one.
    fn default_behaviour(&mut self, needed: bool) -> Loaded<Option<Behaviour>> {
        let has_variables = self.declarations().any(|id| self.resolver.program[id].variable);
        if !needed && !has_variables {
            return Ok(None);
        }
        if !needed && self.config.is_some() {
            let message = "the configuration has no SPECIFICATION, INIT or NEXT, so only the \
                           assumptions were checked";
            self.warnings.push(Diagnostic::warning("no-behaviour", message));
            return Ok(None);
        }

        if let Some(spec) = self.name_in_scope("Spec") {
            return self.specification(&spec).map(Some);
        }
        if let (Some(init), Some(next)) = (self.name_in_scope("Init"), self.name_in_scope("Next")) {
            return self.init_and_next(&init, &next).map(Some);
        }

        let message = format!("{} defines neither Spec, nor Init and Next", self.path.display());
        let help =
            "name the behaviour in a configuration, with SPECIFICATION or with INIT and NEXT";
        Err(ErrorKind::Configuration.of(Diagnostic::new(message).help(help)))
    }

    /// A name at the place where it is defined, if it is in scope.
    fn name_in_scope(&self, text: &str) -> Option<Name> {
        let symbol = self.lookup(text)?;
        Some(Name {
            text: text.to_owned(),
            span: self.defined_at(symbol),
        })
    }

    fn specification(&mut self, name: &Name) -> Loaded<Behaviour> {
        let formula = self.named(name, "the specification", Level::Temporal)?;
        Ok(Behaviour::Specification(formula))
    }

    fn init_and_next(&mut self, init: &Name, next: &Name) -> Loaded<Behaviour> {
        Ok(Behaviour::Parts {
            init: self.named(init, "the initial predicate", Level::State)?,
            next: self.named(next, "the next-state relation", Level::Action)?,
        })
    }
}
