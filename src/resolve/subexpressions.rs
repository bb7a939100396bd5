//! Names with `!`: the definitions of instances, labels, and subexpressions by position.

use std::sync::Arc;

use super::arguments;
use super::calls::{Usage, lambda, wrong_count};
use super::citations::not_a_definition;
use super::core::{Builtin, DefinitionId, Expr, ExprKind, InstanceId, LocalId};
use super::expressions::node;
use super::labels::{Label, Outline, Part};
use super::proofs::{NEW_DECLARATION, OUT_OF_SCOPE};
use super::scope::{Context, Meaning};
use crate::base::diagnostic::{Diagnostic, closest};
use crate::base::source::Span;
use crate::syntax::ast::{self, Name, Selector, SelectorKind};

/// What stands for the guard of the last arm of a CASE.
const OTHER: &str = "OTHER";

/// A part of a definition, with all that it needs to stand alone.
struct Selection {
    focus: Part,
    /// The labels that the next selector can name.
    labels: Vec<Label>,
    /// What is around the focus, outermost first.
    layers: Vec<Layer>,
    /// The path's arguments. They are bound outside all the layers, so that no instance changes
    /// their meaning.
    given: Vec<(LocalId, Expr)>,
    /// The parameters that the path gives no arguments for.
    open: Vec<LocalId>,
    usage: Usage,
    /// Whether the focus is the whole body of a definition.
    is_definition: bool,
}

enum Layer {
    Let(Vec<DefinitionId>),
    Within(InstanceId),
    Substitute(Vec<(LocalId, Expr)>),
}

impl Context<'_> {
    pub fn path(&mut self, selectors: &[Selector], usage: Usage, span: Span) -> Expr {
        let mut given = Vec::new();
        let Some((meaning, name, rest)) = self.head(selectors, usage, &mut given) else {
            return self.abandon(&given, span);
        };
        let selected = match meaning {
            _ if rest.is_empty() => return self.apply(meaning, &name, &given, usage, span),
            Meaning::Broken => return self.abandon(&given, span),
            Meaning::Definition(id) => self.select(id, &given, rest, usage, span),
            _ => {
                Err(Diagnostic::new(format!("`{}` is not an instance or a definition", name.text))
                    .label(name.span, "so `!` cannot follow it")
                    .help("a field of a record is written `r.field`"))
            }
        };
        selected.unwrap_or_else(|error| self.fail(error, span))
    }

    /// Reads the instances at the start of a path and the name after them, and collects their
    /// arguments.
    fn head<'t>(
        &mut self,
        selectors: &'t [Selector],
        usage: Usage,
        given: &mut Vec<&'t ast::Expr>,
    ) -> Option<(Meaning, Name, &'t [Selector])> {
        let mut whole = Name { text: String::new(), span: selectors.first()?.span };
        // An unnamed INSTANCE brings `I!D` without `I`, so a prefix with no meaning may yet lead to
        // one.
        let mut unknown = None;
        for (index, selector) in selectors.iter().enumerate() {
            let rest = &selectors[index + 1..];
            let (name, operands) = match &selector.kind {
                SelectorKind::Step(name) => {
                    let id = self.step_named(name, rest.is_empty().then_some(usage))?;
                    return Some((Meaning::Definition(id), name.clone(), rest));
                }
                SelectorKind::Name(name, operands) => (name, operands),
                _ => break,
            };

            whole.text = if index == 0 {
                name.text.clone()
            } else {
                format!("{}!{}", whole.text, name.text)
            };
            whole.span = whole.span.to(name.span);
            given.extend(operands);
            let meaning = self.meaning(&whole.text);
            meaning.into_iter().for_each(|meaning| self.note_use(name.span, meaning));
            match meaning {
                Some(Meaning::Instance { arity, .. }) if !rest.is_empty() => {
                    if !usage.is_operator() && given.len() != arity {
                        self.report(wrong_count(&whole.text, arity, given.len(), selector.span));
                        return None;
                    }
                    unknown = None;
                }
                Some(meaning) => return Some((meaning, whole, rest)),
                None => unknown = unknown.or_else(|| Some(whole.clone())),
            }
        }

        match unknown {
            Some(name) => self.unknown(&name),
            None => self.report(
                Diagnostic::new(format!("the name of a definition must follow `{}!`", whole.text))
                    .at(whole.span),
            ),
        }
        None
    }

    fn select(
        &mut self,
        id: DefinitionId,
        given: &[&ast::Expr],
        selectors: &[Selector],
        usage: Usage,
        span: Span,
    ) -> Result<Expr, Diagnostic> {
        let mut selection = Selection {
            focus: Part::Clauses(Vec::new()),
            labels: Vec::new(),
            layers: Vec::new(),
            given: Vec::new(),
            open: Vec::new(),
            usage,
            is_definition: false,
        };

        self.enter(&mut selection, id, given, span)?;
        for selector in selectors {
            self.follow(&mut selection, selector)?;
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
        while let Some((instance, inner, passed)) = self.instantiated(id) {
            let passed: Vec<_> = self.program()[inner]
                .parameters
                .iter()
                .copied()
                .zip(passed.iter().cloned())
                .collect();
            selection.layers.extend([Layer::Within(instance), Layer::Substitute(passed)]);
            id = inner;
        }

        let Outline { labels, parts } =
            self.resolver.outlines.get(&id).cloned().unwrap_or_default();
        selection.focus =
            parts.map_or_else(|| Part::Formula(self.program()[id].body.clone()), Part::Clauses);
        selection.labels = labels;
        selection.is_definition = true;
        Ok(())
    }

    fn supply(
        &mut self,
        selection: &mut Selection,
        name: &str,
        parameters: &[LocalId],
        given: &[&ast::Expr],
        span: Span,
    ) -> Result<(), Diagnostic> {
        if given.len() > parameters.len()
            || (given.len() < parameters.len() && !selection.usage.is_operator())
        {
            return Err(wrong_count(name, parameters.len(), given.len(), span));
        }
        for (&parameter, tree) in parameters.iter().zip(given) {
            selection
                .given
                .push((parameter, self.argument(tree, self.program()[parameter].arity)));
        }
        selection.open.extend(&parameters[given.len()..]);
        Ok(())
    }

    fn follow(&mut self, selection: &mut Selection, selector: &Selector) -> Result<(), Diagnostic> {
        let span = selector.span;
        let labels = std::mem::take(&mut selection.labels);
        selection.unwrap_names();
        selection.is_definition &= matches!(selector.kind, SelectorKind::Colon);
        let given = match &selector.kind {
            SelectorKind::Colon => return Ok(()),
            SelectorKind::Name(name, given) => {
                return self.follow_name(selection, labels, name, given, span);
            }
            SelectorKind::Arguments(given) => given.iter().collect(),
            SelectorKind::At => Vec::new(),
            position => return selection.operand(position, span),
        };

        let (bound, body) = match selection.kind().as_deref() {
            Some(ExprKind::Bind(_, bounds, body)) => (
                bounds.iter().flat_map(|bound| bound.names.iter().copied()).collect(),
                body.clone(),
            ),
            Some(ExprKind::Lambda(parameters, body)) => (parameters.clone(), body.clone()),
            _ => {
                return Err(Diagnostic::new("the expression selected so far binds no names")
                    .at(span)
                    .help(
                        "`!(...)` and `!@` enter a quantifier, a CHOOSE or a constructor; \
                         `!1` selects an operand",
                    ));
            }
        };

        selection.focus = Part::Formula(body);
        self.supply(selection, "!", &bound, &given, span)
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

        let defined = definitions.iter().map(|&id| self.program()[id].name.as_str());
        let help = match closest(
            &name.text,
            labels.iter().map(|label| label.name.text.as_str()).chain(defined),
        ) {
            Some(other) => format!("did you mean `{other}`?"),
            None => {
                "after a definition, `!name` selects one of its labels or a definition of its LET"
                    .into()
            }
        };

        Err(
            Diagnostic::new(format!("there is no label or LET definition `{}` here", name.text))
                .at(name.span)
                .help(help),
        )
    }
}

impl Selection {
    fn kind(&self) -> Option<Arc<ExprKind>> {
        match &self.focus {
            Part::Formula(expr) => Some(expr.kind.clone()),
            Part::Clauses(_) => None,
        }
    }

    /// Where the focus is itself a subexpression name, moves to what that names.
    fn unwrap_names(&mut self) {
        loop {
            let (layer, body) = match self.kind().as_deref() {
                Some(ExprKind::Substitute(pairs, body)) => {
                    (Layer::Substitute(pairs.clone()), body.clone())
                }
                Some(ExprKind::Within(instance, body)) => (Layer::Within(*instance), body.clone()),
                _ => return,
            };
            self.layers.push(layer);
            self.focus = Part::Formula(body);
        }
    }

    fn operand(&mut self, position: &SelectorKind, span: Span) -> Result<(), Diagnostic> {
        let operands = match &self.focus {
            Part::Clauses(clauses) => clauses.clone(),
            Part::Formula(expr) => operands(expr),
        };
        let count = operands.len();
        let index = match position {
            SelectorKind::Position(position) => position.checked_sub(1),
            SelectorKind::Left => Some(0),
            SelectorKind::Right if count <= 2 => count.checked_sub(1),
            _ => None,
        };
        if let Some(ExprKind::Let(definitions, _)) = self.kind().as_deref() {
            self.layers.push(Layer::Let(definitions.clone()));
        }

        self.focus = index.and_then(|index| operands.into_iter().nth(index)).ok_or_else(|| {
            let help = match count {
                0 => "the expression selected so far has no operands".into(),
                _ => format!("its operands are numbered from 1 to {count}"),
            };
            Diagnostic::new("this selects an operand that is not there").at(span).help(help)
        })?;
        Ok(())
    }

    /// What is wrong if the focus has a place in the text but no meaning by itself.
    fn meaningless(&self, span: Span) -> Option<Diagnostic> {
        let (message, help) = match (self.kind().as_deref()?, self.usage) {
            (ExprKind::Unevaluable(OUT_OF_SCOPE), _) => (
                "this selects a clause in the scope of a NEW declaration",
                "such a clause can be named only in the proof of its own ASSUME ... PROVE",
            ),
            (ExprKind::Unevaluable(NEW_DECLARATION), Usage::Arity(_)) => (
                "this selects a NEW declaration, not a formula",
                "the clauses are numbered from 1, NEW ones included",
            ),
            (ExprKind::Unevaluable(OTHER), _) => (
                "this selects the word OTHER, not a formula",
                "`!2` selects the value of that arm",
            ),
            _ => return None,
        };
        Some(Diagnostic::new(message).at(span).help(help))
    }

    fn finish(mut self, span: Span) -> Result<Expr, Diagnostic> {
        if self.usage == Usage::Definition && !self.is_definition {
            return Err(not_a_definition(span));
        }
        if let Some(error) = self.meaningless(span) {
            return Err(error);
        }

        if let Some(ExprKind::Lambda(parameters, body)) = self.kind().as_deref() {
            self.open.extend(parameters);
            self.focus = Part::Formula(body.clone());
        }

        if !self.usage.leaves(self.open.len()) {
            let message =
                format!("this selects something that takes {}", arguments(self.open.len()));
            let wanted = if let Usage::Arity(arity) = self.usage { arity } else { 0 };
            return Err(
                Diagnostic::new(message).label(span, format!("it must take {}", arguments(wanted)))
            );
        }

        if matches!((&self.focus, self.usage), (Part::Clauses(_), Usage::Arity(_))) {
            let error = Diagnostic::new("this selects a list of clauses, not a formula");
            return Err(error.at(span).help("add a selector such as `!1` for one of them"));
        }

        let layers = std::iter::once(Layer::Substitute(self.given)).chain(self.layers);
        let body = layers.rev().fold(self.focus.into_expr(span), |body, layer| match layer {
            Layer::Substitute(pairs) if pairs.is_empty() => body,
            Layer::Substitute(pairs) => node(ExprKind::Substitute(pairs, body), span),
            Layer::Let(definitions) => node(ExprKind::Let(definitions, body), span),
            Layer::Within(instance) => node(ExprKind::Within(instance, body), span),
        });
        Ok(lambda(self.open, body, span))
    }
}

/// What `!1`, `!2` and so on select, in the order in which they are written.
fn operands(expr: &Expr) -> Vec<Part> {
    let formulas: Vec<&Expr> = match &*expr.kind {
        ExprKind::Builtin(Builtin::WeakFairness | Builtin::StrongFairness, operands) => {
            operands.iter().rev().collect()
        }
        ExprKind::Builtin(_, operands)
        | ExprKind::Local(_, operands)
        | ExprKind::Declared(_, operands)
        | ExprKind::Defined(_, operands) => operands.iter().collect(),
        ExprKind::Record(fields) | ExprKind::RecordSet(fields) => {
            fields.iter().map(|field| &field.1).collect()
        }
        ExprKind::Let(_, first) | ExprKind::Except(first, _) => vec![first],
        ExprKind::Bind(_, bounds, _) => {
            let mut sets: Vec<_> = bounds.iter().filter_map(|bound| bound.set.as_ref()).collect();
            sets.dedup_by(|a, b| Arc::ptr_eq(&a.kind, &b.kind) && a.span == b.span);
            sets
        }
        ExprKind::Case(arms, other) => {
            let other = other
                .iter()
                .map(|value| (node(ExprKind::Unevaluable(OTHER), value.span), value.clone()));
            let arms = arms.iter().cloned().chain(other);
            return arms
                .map(|(guard, value)| {
                    Part::Clauses(vec![Part::Formula(guard), Part::Formula(value)])
                })
                .collect();
        }
        _ => Vec::new(),
    };
    formulas.into_iter().cloned().map(Part::Formula).collect()
}
