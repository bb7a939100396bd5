//! The values of constants and the replacements of definitions, from the configuration and the
//! command line.

use std::sync::Arc;

use super::{ErrorKind, Loaded, Loader, Refusal};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::{Lowering, Override, Reach};
use crate::model::Plan;
use crate::resolve::core::{Builtin, DeclarationId, DefinitionId, Expr, ExprKind, Form, Symbol};
use crate::syntax::config::{Replacement, Setting};
use crate::syntax::{self, ast};

impl Loader {
    pub(super) fn apply_settings(&mut self) -> Loaded<()> {
        for setting in self.config.as_ref().map_or(Vec::new(), |config| config.constants.clone()) {
            self.resolver.number_model_values(&setting, None);
            self.apply(&setting, true)?;
        }

        for text in self.options.constants.clone() {
            let file = self.add_source("--const", &text);
            let setting = syntax::parse_setting(&text, file)
                .map_err(|error| ErrorKind::Configuration.of(error))?;
            self.resolver.number_model_values(&setting, self.scope);
            self.apply(&setting, false).or_else(|refusal| self.excuse(text, refusal))?;
        }

        for name in self.options.choose_any.clone() {
            self.choose_any(&name).or_else(|refusal| self.excuse(name, refusal))?;
        }
        Ok(())
    }

    fn excuse(&mut self, option: String, refusal: Refusal) -> Loaded<()> {
        if !self.options.shared {
            return Err(refusal);
        }
        self.unfit.push((option, refusal));
        Ok(())
    }

    fn choose_any(&mut self, name: &str) -> Loaded<()> {
        let span = self.option_span("--choose-any", name);
        let named = self.require(name, span, "the operator")?;

        // What replaces the operator takes its place here too. Replacements may go round in a
        // circle.
        let replacement = |symbol: &Symbol| match self.bindings.overrides.get(symbol) {
            Some(Override::Symbol(other)) => Some(*other),
            _ => None,
        };
        let symbols =
            std::iter::successors(Some(named), replacement).take(self.bindings.overrides.len() + 1);
        let definitions = symbols.filter_map(|symbol| match symbol {
            Symbol::Definition(definition) => Some(self.original(definition)),
            Symbol::Declaration(_) => None,
        });
        let chooses = |&definition: &DefinitionId| {
            let text = self.sources().text(self.resolver.program[definition].body.span);
            text.split(|c: char| !c.is_alphanumeric() && c != '_')
                .any(|word| word == "CHOOSE")
        };
        let choosing: Vec<DefinitionId> = definitions.filter(chooses).collect();
        if choosing.is_empty() {
            let error = Diagnostic::new(format!("{name} has no CHOOSE of its own"))
                .at(span)
                .help("name the definition that the CHOOSE is written in");
            return Err(ErrorKind::Configuration.of(error));
        }

        self.bindings.choose_any.extend(choosing);
        Ok(())
    }

    /// The definition that an INSTANCE made this one from.
    fn original(&self, id: DefinitionId) -> DefinitionId {
        let definition = &self.resolver.program[id];
        match &*definition.body.kind {
            ExprKind::Within(_, body)
                if let (Form::Instantiated, ExprKind::Defined(inner, _)) =
                    (definition.form, &*body.kind) =>
            {
                self.original(*inner)
            }
            _ => id,
        }
    }

    /// A span for the whole of an option's value.
    pub(super) fn option_span(&mut self, option: &str, text: &str) -> Span {
        Span {
            file: self.add_source(option, text),
            start: 0,
            end: text.len() as u32,
        }
    }

    pub(super) fn arity(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Declaration(id) => self.resolver.program[id].arity,
            Symbol::Definition(id) => self.resolver.program[id].parameters.len(),
        }
    }

    fn apply(&mut self, setting: &Setting, from_file: bool) -> Loaded<()> {
        let Setting { name, .. } = setting;
        let refuse = |message: String, span| {
            Err(ErrorKind::Configuration.of(Diagnostic::new(message).at(span)))
        };
        let Some(target) = self.target(setting, from_file)? else { return Ok(()) };
        if matches!(target, Symbol::Declaration(id) if self.resolver.program[id].variable) {
            return refuse(
                format!(
                    "{} is a variable; only constants and definitions can be given a value",
                    name.text
                ),
                name.span,
            );
        }

        if let Some(truth) = truth_of(setting) {
            self.replace(target, Override::Value(truth), setting, from_file);
            return Ok(());
        }

        let other = match &setting.replacement {
            Replacement::Definition(other) => {
                Some((self.require(&other.text, other.span, "the replacement")?, other))
            }
            Replacement::Value(ast::Expr { kind: ast::ExprKind::Apply(other, args), .. })
                if !from_file && args.is_empty() && other.text != name.text =>
            {
                match self.arity(target) {
                    0 => self.find(&other.text)?.map(|symbol| (symbol, other)),
                    _ => Some((self.require(&other.text, other.span, "the replacement")?, other)),
                }
            }
            Replacement::Value(_) => None,
        };

        let replacement = match (other, &setting.replacement) {
            (Some((symbol, other)), _) if self.arity(symbol) != self.arity(target) => {
                return refuse(
                    format!(
                        "{} takes {} arguments, but {} takes {}",
                        name.text,
                        self.arity(target),
                        other.text,
                        self.arity(symbol)
                    ),
                    other.span,
                );
            }
            (Some((symbol, _)), _) => Override::Symbol(symbol),
            (None, Replacement::Value(value)) if setting.arguments.is_empty() => {
                Override::Value(self.setting_value(value, name, from_file)?)
            }
            (None, Replacement::Value(value)) if setting.arguments.len() == self.arity(target) => {
                let keys = setting
                    .arguments
                    .iter()
                    .map(|key| self.setting_value(key, name, from_file))
                    .collect::<Loaded<_>>()?;
                let mut rows = vec![(keys, self.setting_value(value, name, from_file)?)];
                if let Some(Override::Table(earlier)) = self.bindings.overrides.remove(&target) {
                    rows.extend(earlier);
                }
                Override::Table(rows)
            }
            _ => {
                return refuse(
                    format!("{} takes {} arguments", name.text, self.arity(target)),
                    name.span,
                );
            }
        };

        self.replace(target, replacement, setting, from_file);
        Ok(())
    }

    fn replace(
        &mut self,
        mut target: Symbol,
        replacement: Override,
        setting: &Setting,
        from_file: bool,
    ) {
        // Unlike a configuration, --const bounds a definition such as `Ballots == Nat` inside its
        // instances too.
        while let (Symbol::Definition(id), false) = (target, from_file)
            && let Some(&original) = self.resolver.program.aliases.get(&id)
        {
            self.bindings.overrides.remove(&target);
            target = Symbol::Definition(original);
        }

        let reach = match replacement {
            _ if setting.module.is_some() => None,
            _ if from_file => Some(Reach::Name),
            Override::Symbol(_) => Some(Reach::Aliases),
            Override::Value(_) | Override::Table(_) => None,
        };
        self.bindings.reach.remove(&target);
        self.bindings.reach.extend(reach.map(|reach| (target, reach)));
        self.bindings.overrides.insert(target, replacement);
    }

    /// Nothing for a name that a configuration sets and the spec does not have, which TLC allows.
    fn target(&mut self, setting: &Setting, from_file: bool) -> Loaded<Option<Symbol>> {
        let name = &setting.name;
        if let Some(module) = &setting.module {
            let symbol = self
                .resolver
                .module_named(&module.text)
                .and_then(|scope| self.resolver.lookup(scope, &name.text));
            let error = || {
                Diagnostic::new(format!(
                    "the spec uses no module {} that defines {}",
                    module.text, name.text
                ))
                .at(name.span)
            };
            return symbol.map(Some).ok_or_else(|| ErrorKind::Configuration.of(error()));
        }

        let known = self.scope.and_then(|scope| self.resolver.lookup(scope, &name.text));
        match &setting.replacement {
            Replacement::Value(value) if from_file && known.is_none() => {
                if self.sources().text(value.span) != name.text {
                    self.unused.push(setting.clone());
                }
                Ok(None)
            }
            _ => self.require(&name.text, name.span, "the constant").map(Some),
        }
    }

    /// The settings that named nothing may be about a module that has joined the scope since.
    pub(super) fn apply_unused(&mut self) -> Loaded<()> {
        for setting in std::mem::take(&mut self.unused) {
            self.apply(&setting, true)?;
        }
        for Setting { name, .. } in std::mem::take(&mut self.unused) {
            let message =
                format!("the configuration sets {}, which the spec does not have", name.text);
            self.warnings
                .push(Diagnostic::warning("unused-constant", message).at(name.span));
        }
        Ok(())
    }

    fn setting_value(
        &mut self,
        value: &ast::Expr,
        target: &ast::Name,
        from_file: bool,
    ) -> Loaded<Expr> {
        if let Some(literal) = literal(value, &|name| from_file || name == target.text) {
            return Ok(literal);
        }
        Ok(self.resolve(value, true, ErrorKind::Configuration)?.0)
    }

    pub(super) fn require_constants(&self) -> Loaded<()> {
        let program = &self.resolver.program;
        let unset =
            self.scope
                .iter()
                .flat_map(|&scope| &program[scope].declarations)
                .filter(|&&id| {
                    !program[id].variable
                        && !self.bindings.overrides.contains_key(&Symbol::Declaration(id))
                });

        let errors: Vec<Diagnostic> = unset
            .map(|&id| {
                let name = &program[id].name;
                let initial = name.chars().next().unwrap_or('x').to_ascii_lowercase();
                let is_number = name.len() == 1
                    || ["Max", "Min", "Num"]
                        .iter()
                        .any(|prefix| name.to_lowercase().starts_with(&prefix.to_lowercase()));
                let example = match program[id].arity {
                    0 if is_number => "3".to_owned(),
                    0 => format!("{{{initial}1, {initial}2}}"),
                    _ => "SomeOperator".to_owned(),
                };
                let help = format!(
                    "give it one in the configuration, or for this run, such as: \
                         --const '{name}={example}'"
                );
                Diagnostic::new(format!("the constant {name} has no value"))
                    .at(program[id].span)
                    .help(help)
            })
            .collect();

        if errors.is_empty() {
            Ok(())
        } else {
            Err(ErrorKind::Configuration.of_all(errors))
        }
    }
}

/// Refuses a constant whose value depends on a variable, through any number of replacements. As in
/// TLC, an operator with arguments may do so.
pub(super) fn refuse_varying_constants(plan: &Plan) -> Loaded<()> {
    let mut lowering = Lowering::new(plan.program.clone(), plan.bindings.clone(), false);
    for (constant, id) in plan.program.declarations.iter().zip((0..).map(DeclarationId)) {
        let span = match plan.bindings.overrides.get(&Symbol::Declaration(id)) {
            Some(Override::Value(value)) => value.span,
            Some(&Override::Symbol(Symbol::Definition(other))) => plan.program[other].span,
            Some(&Override::Symbol(Symbol::Declaration(other))) => plan.program[other].span,
            _ => continue,
        };
        let name = Expr {
            kind: Arc::new(ExprKind::Declared(id, Vec::new())),
            span,
        };
        if constant.arity == 0 && !lowering.formula(&name).info.inputs.is_empty() {
            let error = Diagnostic::new(format!(
                "the value of the constant {} mentions a variable",
                constant.name
            ))
            .at(span)
            .help(
                "a constant has one value in all states: give it one with no variables, \
                     or make it a definition",
            );
            return Err(ErrorKind::Configuration.of(error));
        }
    }
    Ok(())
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
    let truth = ["FALSE", "TRUE"].iter().position(|&truth| truth == word.text)? == 1;
    Some(Expr {
        kind: Arc::new(ExprKind::Boolean(truth)),
        span: word.span,
    })
}

/// A value of the kind that TLC takes, in which a name is a model value even if the spec defines
/// it.
fn literal(value: &ast::Expr, is_model_value: &dyn Fn(&str) -> bool) -> Option<Expr> {
    let kind = match &value.kind {
        ast::ExprKind::Integer(number) => ExprKind::Integer(number.clone()),
        ast::ExprKind::String(text) => ExprKind::String(text.clone()),
        ast::ExprKind::Apply(name, args) if args.is_empty() => match name.text.as_str() {
            "TRUE" | "FALSE" => ExprKind::Boolean(name.text == "TRUE"),
            "BOOLEAN" | "STRING" | "Nat" | "Int" => return None,
            name => is_model_value(name).then(|| ExprKind::ModelValue(name.to_owned()))?,
        },
        ast::ExprKind::Set(items) => ExprKind::Builtin(
            Builtin::Set,
            items.iter().map(|item| literal(item, is_model_value)).collect::<Option<_>>()?,
        ),
        _ => return None,
    };
    Some(Expr { kind: Arc::new(kind), span: value.span })
}
