//! Names with `!`: the definitions of instances, labels, and subexpressions by position.

mod selection;

use self::selection::{Layer, Selection};
use super::context::Context;
use super::core::{DefinitionId, Expr, ExprKind, LocalId};
use super::outline::{Label, Outline, Part};
use super::scope::Meaning;
use super::usage::{Usage, wrong_count};
use crate::base::diagnostic::{Diagnostic, closest};
use crate::base::source::Span;
use crate::syntax::ast::{self, Name, Selector, SelectorKind};

/// The name at the start of a path, such as the `I!D` of `I!D!2`.
struct Head<'t> {
    meaning: Meaning,
    name: Name,
    /// The selectors after it.
    rest: &'t [Selector],
}

impl Context<'_> {
    /// Resolves a name with `!` in it, or the name of a proof step.
    pub fn path(&mut self, selectors: &[Selector], usage: Usage, span: Span) -> Expr {
        let mut given = Vec::new();
        let Some(Head { meaning, name, rest }) = self.head(selectors, usage, &mut given) else {
            return self.abandon_call(&given, span);
        };
        if rest.is_empty() {
            return self.apply(meaning, &name, &given, usage, span);
        }

        let selected = match meaning {
            Meaning::Broken => return self.abandon_call(&given, span),
            Meaning::Definition(id) => self.select(id, &given, rest, usage, span),
            _ => Err(nothing_to_select(&name)),
        };
        selected.unwrap_or_else(|error| self.fail(error, span))
    }

    /// Reads the instances at the start of a path and the name after them, and collects their
    /// arguments in `given`. Gives `None` after an error.
    fn head<'t>(
        &mut self,
        selectors: &'t [Selector],
        usage: Usage,
        given: &mut Vec<&'t ast::Expr>,
    ) -> Option<Head<'t>> {
        let mut prefix = Name { text: String::new(), span: selectors.first()?.span };
        // An unnamed INSTANCE brings `I!D` without `I`, so a prefix with no meaning may yet lead to
        // one.
        let mut unknown = None;

        for (index, selector) in selectors.iter().enumerate() {
            let rest = &selectors[index + 1..];
            let (name, operands) = match &selector.kind {
                SelectorKind::Step(name) => {
                    let id = self.step_named(name, rest.is_empty().then_some(usage))?;
                    let meaning = Meaning::Definition(id);
                    return Some(Head { meaning, name: name.clone(), rest });
                }
                SelectorKind::Name(name, operands) => (name, operands),
                _ => break,
            };

            if index > 0 {
                prefix.text.push('!');
            }
            prefix.text.push_str(&name.text);
            prefix.span = prefix.span.to(name.span);
            given.extend(operands);

            let Some(meaning) = self.meaning(&prefix.text) else {
                unknown.get_or_insert_with(|| prefix.clone());
                continue;
            };
            self.note_use(name.span, meaning);

            match meaning {
                Meaning::Instance { arity, .. } if !rest.is_empty() => {
                    if !usage.may_be_operator() && given.len() != arity {
                        self.report(wrong_count(&prefix.text, arity, given.len(), selector.span));
                        return None;
                    }
                    unknown = None;
                }
                _ => return Some(Head { meaning, name: prefix, rest }),
            }
        }

        if let Some(name) = unknown {
            self.report_unknown(&name);
        } else {
            let message = format!("the name of a definition must follow `{}!`", prefix.text);
            self.report(Diagnostic::new(message).at(prefix.span));
        }
        None
    }

    /// Follows `selectors` from a definition that is `given` some arguments.
    fn select(
        &mut self,
        id: DefinitionId,
        given: &[&ast::Expr],
        selectors: &[Selector],
        usage: Usage,
        span: Span,
    ) -> Result<Expr, Diagnostic> {
        let mut selection = Selection::new(usage);
        self.enter(&mut selection, id, given, span)?;
        for selector in selectors {
            self.follow(&mut selection, selector)?;
        }
        if usage == Usage::Fact {
            self.last_named = Some(id);
        }
        selection.finish(span)
    }

    /// Moves to the body of a definition, through the instances that made it.
    fn enter(
        &mut self,
        selection: &mut Selection,
        mut id: DefinitionId,
        given: &[&ast::Expr],
        span: Span,
    ) -> Result<(), Diagnostic> {
        let name = self.program()[id].name.clone();
        let parameters = self.program()[id].parameters.clone();
        self.supply(selection, &name, &parameters, given, span)?;

        while let Some((instance, inner, arguments)) = self.program().instantiated(id) {
            let parameters = self.program()[inner].parameters.iter().copied();
            let pairs = parameters.zip(arguments.iter().cloned()).collect();
            selection.layers.push(Layer::Within(instance));
            selection.layers.push(Layer::Substitute(pairs));
            id = inner;
        }

        let Outline { labels, parts } =
            self.resolver.outlines.get(&id).cloned().unwrap_or_default();
        selection.focus = match parts {
            Some(clauses) => Part::Clauses(clauses),
            None => Part::Formula(self.program()[id].body.clone()),
        };
        selection.labels = labels;
        selection.is_definition = true;
        Ok(())
    }

    /// Pairs the parameters of what is being entered with the `given` arguments. The others stay
    /// open, where the usage allows that.
    fn supply(
        &mut self,
        selection: &mut Selection,
        name: &str,
        parameters: &[LocalId],
        given: &[&ast::Expr],
        span: Span,
    ) -> Result<(), Diagnostic> {
        let too_many = given.len() > parameters.len();
        let too_few = given.len() < parameters.len() && !selection.usage.may_be_operator();
        if too_many || too_few {
            return Err(wrong_count(name, parameters.len(), given.len(), span));
        }

        for (&parameter, tree) in parameters.iter().zip(given) {
            let argument = self.argument(tree, self.program()[parameter].arity);
            selection.given.push((parameter, argument));
        }
        selection.open.extend(&parameters[given.len()..]);
        Ok(())
    }

    /// Moves by one selector.
    fn follow(&mut self, selection: &mut Selection, selector: &Selector) -> Result<(), Diagnostic> {
        let span = selector.span;
        let labels = std::mem::take(&mut selection.labels);
        selection.unwrap_names();
        selection.is_definition &= matches!(selector.kind, SelectorKind::Colon);

        match &selector.kind {
            SelectorKind::Colon => Ok(()),
            SelectorKind::Name(name, given) => {
                self.follow_name(selection, labels, name, given, span)
            }
            SelectorKind::Arguments(given) => self.enter_binder(selection, given, span),
            SelectorKind::At => self.enter_binder(selection, &[], span),
            position => selection.move_to_operand(position, span),
        }
    }

    /// Moves to the body of a binder or a LAMBDA, with the `given` arguments for its names.
    fn enter_binder(
        &mut self,
        selection: &mut Selection,
        given: &[ast::Expr],
        span: Span,
    ) -> Result<(), Diagnostic> {
        let (names, body) = match selection.kind().as_deref() {
            Some(ExprKind::Bind(_, bounds, body)) => {
                let names = bounds.iter().flat_map(|bound| &bound.names).copied().collect();
                (names, body.clone())
            }
            Some(ExprKind::Lambda(parameters, body)) => (parameters.clone(), body.clone()),
            _ => {
                let message = "the expression selected so far binds no names";
                let help = "`!(...)` and `!@` enter a quantifier, a CHOOSE or a constructor; \
                            `!1` selects an operand";
                return Err(Diagnostic::new(message).at(span).help(help));
            }
        };

        selection.focus = Part::Formula(body);
        let given: Vec<_> = given.iter().collect();
        self.supply(selection, "!", &names, &given, span)
    }

    /// Moves to a label or to a definition of a LET.
    fn follow_name(
        &mut self,
        selection: &mut Selection,
        labels: Vec<Label>,
        name: &Name,
        given: &[ast::Expr],
        span: Span,
    ) -> Result<(), Diagnostic> {
        let given: Vec<_> = given.iter().collect();
        if let Some(label) = labels.iter().find(|label| label.name.text == name.text) {
            selection.layers.extend(label.definitions.iter().cloned().map(Layer::Let));
            selection.focus = label.body.clone();
            selection.labels = label.inner.clone();
            return self.supply(selection, &name.text, &label.parameters, &given, span);
        }

        let definitions = match selection.kind().as_deref() {
            Some(ExprKind::Let(definitions, _)) => definitions.clone(),
            _ => Vec::new(),
        };
        if let Some(&id) = definitions.iter().find(|&&id| self.program()[id].name == name.text) {
            selection.layers.push(Layer::Let(definitions));
            return self.enter(selection, id, &given, span);
        }

        let labelled = labels.iter().map(|label| label.name.text.as_str());
        let defined = definitions.iter().map(|&id| self.program()[id].name.as_str());
        let help = match closest(&name.text, labelled.chain(defined)) {
            Some(other) => format!("did you mean `{other}`?"),
            None => {
                "after a definition, `!name` selects one of its labels or a definition of its LET"
                    .into()
            }
        };
        let message = format!("there is no label or LET definition `{}` here", name.text);
        Err(Diagnostic::new(message).at(name.span).help(help))
    }
}

/// The error for `!` after a name that has no parts.
fn nothing_to_select(name: &Name) -> Diagnostic {
    Diagnostic::new(format!("`{}` is not an instance or a definition", name.text))
        .label(name.span, "so `!` cannot follow it")
        .help("a field of a record is written `r.field`")
}
