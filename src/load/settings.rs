//! The values of constants and the replacements of definitions, from the configuration and the
//! command line.

use std::sync::Arc;

use super::expressions::UnknownNames;
use super::{ErrorKind, LoadError, Loaded, Loader};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::{Override, Reach};
use crate::resolve::core::{Builtin, Expr, ExprKind, Symbol};
use crate::syntax::config::{Replacement, Setting};
use crate::syntax::{self, ast};

/// Where a setting was written.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// In a configuration, where it means what it does to TLC.
    Configuration,
    /// In `--const`, where a name in its value may be one of the spec's.
    CommandLine,
}

impl Loader {
    /// Applies the configuration's settings, then those of `--const`, which so win over them, and
    /// then `--choose-any`.
    pub(super) fn apply_settings(&mut self) -> Loaded<()> {
        let configured = self.config.as_ref().map(|config| config.constants.clone());
        for setting in configured.unwrap_or_default() {
            self.resolver.number_model_values(&setting, None);
            self.apply(&setting, Origin::Configuration)?;
        }

        for text in self.options.constants.clone() {
            let file = self.add_source("--const", &text);
            let setting = syntax::parse_setting(&text, file)
                .map_err(|error| ErrorKind::Configuration.of(error))?;
            self.resolver.number_model_values(&setting, self.scope);
            if let Err(refusal) = self.apply(&setting, Origin::CommandLine) {
                self.tolerate_if_shared(text, refusal)?;
            }
        }

        for name in self.options.choose_any.clone() {
            if let Err(refusal) = self.choose_any(&name) {
                self.tolerate_if_shared(name, refusal)?;
            }
        }
        Ok(())
    }

    /// Tries again the settings that named nothing, since they may be about a module that has
    /// joined the scope since. Those that are left get a warning.
    pub(super) fn apply_unused(&mut self) -> Loaded<()> {
        for setting in std::mem::take(&mut self.unused) {
            self.apply(&setting, Origin::Configuration)?;
        }

        for Setting { name, .. } in std::mem::take(&mut self.unused) {
            let message =
                format!("the configuration sets {}, which the spec does not have", name.text);
            let warning = Diagnostic::warning("unused-constant", message);
            self.warnings.push(warning.at(name.span));
        }
        Ok(())
    }

    /// Passes on the refusal of an option, unless the option may be meant for another spec.
    fn tolerate_if_shared(&mut self, option: String, refusal: LoadError) -> Loaded<()> {
        if !self.options.shared {
            return Err(refusal);
        }
        self.rejected_options.push((option, refusal));
        Ok(())
    }

    fn apply(&mut self, setting: &Setting, origin: Origin) -> Loaded<()> {
        let Some(target) = self.target(setting, origin)? else { return Ok(()) };
        if let Symbol::Declaration(id) = target
            && self.resolver.program[id].variable
        {
            let message = format!(
                "{} is a variable; only constants and definitions can be given a value",
                setting.name.text
            );
            return refuse(message, setting.name.span);
        }

        let replacement = self.replacement(target, setting, origin)?;
        self.bind(target, replacement, setting, origin);
        Ok(())
    }

    /// What a setting is about. There is nothing if a configuration gives a value to a name that
    /// the spec does not have, which TLC allows.
    fn target(&mut self, setting: &Setting, origin: Origin) -> Loaded<Option<Symbol>> {
        let name = &setting.name;
        if let Some(module) = &setting.module {
            let scope = self.resolver.module_named(&module.text);
            let symbol = scope.and_then(|scope| self.resolver.lookup(scope, &name.text));
            if symbol.is_none() {
                let message =
                    format!("the spec uses no module {} that defines {}", module.text, name.text);
                return refuse(message, name.span);
            }
            return Ok(symbol);
        }

        if origin == Origin::Configuration
            && !self.is_in_scope(&name.text)
            && let Replacement::Value(value) = &setting.replacement
        {
            // `a = a` only introduces a model value, and so is not unused.
            if self.sources().text(value.span) != name.text {
                self.unused.push(setting.clone());
            }
            return Ok(None);
        }

        self.require(&name.text, name.span, "the constant").map(Some)
    }

    /// What a setting puts in place of its target.
    fn replacement(
        &mut self,
        target: Symbol,
        setting: &Setting,
        origin: Origin,
    ) -> Loaded<Override> {
        if let Some(truth) = truth_of(setting) {
            return Ok(Override::Value(truth));
        }

        let name = &setting.name;
        let arity = self.arity(target);
        if let Some((symbol, other)) = self.replacing_symbol(target, setting, origin)? {
            let other_arity = self.arity(symbol);
            if other_arity != arity {
                let message = format!(
                    "{} takes {arity} arguments, but {} takes {other_arity}",
                    name.text, other.text
                );
                return refuse(message, other.span);
            }
            return Ok(Override::Symbol(symbol));
        }

        match &setting.replacement {
            Replacement::Value(value) if setting.arguments.is_empty() => {
                Ok(Override::Value(self.setting_value(value, name, origin)?))
            }
            // `Op(1, a) = 2` adds a row to the operator's table, before those that it has.
            Replacement::Value(value) if setting.arguments.len() == arity => {
                let mut arguments = Vec::new();
                for argument in &setting.arguments {
                    arguments.push(self.setting_value(argument, name, origin)?);
                }
                let mut rows = vec![(arguments, self.setting_value(value, name, origin)?)];
                if let Some(Override::Table(earlier)) = self.bindings.overrides.remove(&target) {
                    rows.extend(earlier);
                }
                Ok(Override::Table(rows))
            }
            _ => refuse(format!("{} takes {arity} arguments", name.text), name.span),
        }
    }

    /// The `Other` of `Name <- Other`, or of `--const Name=Other`, with what it stands for.
    fn replacing_symbol<'s>(
        &mut self,
        target: Symbol,
        setting: &'s Setting,
        origin: Origin,
    ) -> Loaded<Option<(Symbol, &'s ast::Name)>> {
        let other = match &setting.replacement {
            Replacement::Definition(other) => other,
            Replacement::Value(ast::Expr {
                kind: ast::ExprKind::Apply(other, arguments), ..
            }) if origin == Origin::CommandLine
                && arguments.is_empty()
                && other.text != setting.name.text =>
            {
                // Where a value would do, a name that the spec lacks is a model value.
                if self.arity(target) == 0 {
                    return Ok(self.find(&other.text)?.map(|symbol| (symbol, other)));
                }
                other
            }
            Replacement::Value(_) => return Ok(None),
        };
        let symbol = self.require(&other.text, other.span, "the replacement")?;
        Ok(Some((symbol, other)))
    }

    /// Resolves a value or an argument in the setting of `target`.
    fn setting_value(
        &mut self,
        value: &ast::Expr,
        target: &ast::Name,
        origin: Origin,
    ) -> Loaded<Expr> {
        let is_model_value = |name: &str| origin == Origin::Configuration || name == target.text;
        if let Some(literal) = literal(value, &is_model_value) {
            return Ok(literal);
        }

        let (expr, _) = self.resolve(value, UnknownNames::ModelValues, ErrorKind::Configuration)?;
        Ok(expr)
    }

    /// Records a replacement, with how far into instances it reaches.
    fn bind(
        &mut self,
        mut target: Symbol,
        replacement: Override,
        setting: &Setting,
        origin: Origin,
    ) {
        // Unlike a configuration, --const bounds a definition such as `Ballots == Nat` inside its
        // instances too.
        while origin == Origin::CommandLine
            && let Symbol::Definition(id) = target
            && let Some(&original) = self.resolver.program.aliases.get(&id)
        {
            self.bindings.overrides.remove(&target);
            target = Symbol::Definition(original);
        }

        let reach = match replacement {
            _ if setting.module.is_some() => None,
            _ if origin == Origin::Configuration => Some(Reach::Name),
            Override::Symbol(_) => Some(Reach::Aliases),
            Override::Value(_) | Override::Table(_) => None,
        };
        self.bindings.reach.remove(&target);
        if let Some(reach) = reach {
            self.bindings.reach.insert(target, reach);
        }
        self.bindings.overrides.insert(target, replacement);
    }
}

fn refuse<T>(message: String, span: Span) -> Loaded<T> {
    Err(ErrorKind::Configuration.of(Diagnostic::new(message).at(span)))
}

/// The TRUE or FALSE that a setting puts in place of a whole operator, whatever its arguments.
fn truth_of(setting: &Setting) -> Option<Expr> {
    let word = match &setting.replacement {
        Replacement::Definition(word) => word,
        Replacement::Value(ast::Expr { kind: ast::ExprKind::Apply(word, _), .. })
            if setting.arguments.is_empty() =>
        {
            word
        }
        Replacement::Value(_) => return None,
    };
    let truth = match word.text.as_str() {
        "TRUE" => true,
        "FALSE" => false,
        _ => return None,
    };
    Some(Expr {
        kind: Arc::new(ExprKind::Boolean(truth)),
        span: word.span,
    })
}

/// A value of the kind that TLC takes, in which a name is a model value even if the spec defines
/// it. There is none if it has a name that `is_model_value` rejects.
fn literal(value: &ast::Expr, is_model_value: &dyn Fn(&str) -> bool) -> Option<Expr> {
    let kind = match &value.kind {
        ast::ExprKind::Integer(number) => ExprKind::Integer(number.clone()),
        ast::ExprKind::String(text) => ExprKind::String(text.clone()),
        ast::ExprKind::Apply(name, arguments) if arguments.is_empty() => match name.text.as_str() {
            "TRUE" => ExprKind::Boolean(true),
            "FALSE" => ExprKind::Boolean(false),
            "BOOLEAN" | "STRING" | "Nat" | "Int" => return None,
            name if is_model_value(name) => ExprKind::ModelValue(name.to_owned()),
            _ => return None,
        },
        ast::ExprKind::Set(items) => {
            let items = items.iter().map(|item| literal(item, is_model_value));
            ExprKind::Builtin(Builtin::Set, items.collect::<Option<_>>()?)
        }
        _ => return None,
    };
    Some(Expr { kind: Arc::new(kind), span: value.span })
}
