//! Labels, and whatever else a subexpression name can select that the core language does not keep.

use super::core::{DefinitionId, Expr, ExprKind, LocalId};
use super::expressions::node;
use super::scope::Context;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::syntax::ast::{self, Name};

/// What a definition has besides its body.
#[derive(Clone, Default)]
pub struct Outline {
    pub labels: Vec<Label>,
    /// The clauses of a theorem or a proof step that is not a formula.
    pub parts: Option<Vec<Part>>,
}

#[derive(Clone)]
pub enum Part {
    Formula(Expr),
    Clauses(Vec<Part>),
}

#[derive(Clone)]
pub struct Label {
    pub name: Name,
    pub parameters: Vec<LocalId>,
    /// The LETs between it and the label or definition around it, outermost first.
    pub definitions: Vec<Vec<DefinitionId>>,
    pub body: Part,
    pub inner: Vec<Label>,
}

/// What has been met since the start of the nearest definition or label.
#[derive(Default)]
pub struct Region {
    pub bound: Vec<LocalId>,
    pub definitions: Vec<Vec<DefinitionId>>,
    /// Whether it has a name, through which a label in it could be selected.
    pub takes_labels: bool,
    labels: Vec<Label>,
}

impl Part {
    /// The formula, or a stand-in for what is not one.
    pub fn into_expr(self, span: Span) -> Expr {
        match self {
            Part::Formula(expr) => expr,
            Part::Clauses(_) => node(ExprKind::Unevaluable("an ASSUME ... PROVE"), span),
        }
    }
}

impl Context<'_> {
    /// Reads the body of a definition or a label, and gives the labels directly inside it.
    pub fn labelled<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> (T, Vec<Label>) {
        self.region(true, body)
    }

    /// The same for a statement, which takes labels only if it has a name.
    pub fn region<T>(
        &mut self,
        takes_labels: bool,
        body: impl FnOnce(&mut Self) -> T,
    ) -> (T, Vec<Label>) {
        let outer =
            std::mem::replace(&mut self.region, Region { takes_labels, ..Region::default() });
        let result = body(self);
        (result, std::mem::replace(&mut self.region, outer).labels)
    }

    pub fn label(&mut self, name: &Name, parameters: &[Name], body: &ast::Expr) -> Expr {
        let part = self.label_part(name, parameters, |context| Part::Formula(context.expr(body)));
        let expr = part.into_expr(body.span);
        self.resolver.levels.labelled.insert(expr.span);
        expr
    }

    pub fn label_part(
        &mut self,
        name: &Name,
        parameters: &[Name],
        body: impl FnOnce(&mut Self) -> Part,
    ) -> Part {
        let bound = |parameter: &Name| {
            self.region
                .bound
                .iter()
                .copied()
                .find(|&local| self.program()[local].name == parameter.text)
        };
        let locals: Vec<_> = parameters.iter().filter_map(bound).collect();
        if let Some(error) = self.label_error(name, parameters.len(), &locals) {
            self.report(error);
        }

        let (body, inner) = self.labelled(body);
        let definitions = self.region.definitions.clone();
        self.region.labels.push(Label {
            name: name.clone(),
            parameters: locals,
            definitions,
            body: body.clone(),
            inner,
        });
        body
    }

    fn label_error(&self, name: &Name, listed: usize, locals: &[LocalId]) -> Option<Diagnostic> {
        let Region { bound, labels, .. } = &self.region;
        let text = &name.text;
        let names: Vec<_> =
            bound.iter().map(|&local| self.program()[local].name.as_str()).collect();
        if !self.region.takes_labels {
            let error = Diagnostic::new(
                "a label must be inside a definition, or a statement that has a name",
            );
            Some(
                error
                    .at(name.span)
                    .help("name the assumption, theorem or step, or remove the label"),
            )
        } else if self.sequents.iter().skip(1).any(|&has_new| has_new) {
            let error = Diagnostic::new("a label cannot follow a NEW in a nested ASSUME ... PROVE");
            Some(error.at(name.span).help("label the whole ASSUME ... PROVE instead"))
        } else if let Some(first) = labels.iter().find(|label| label.name.text == *text) {
            let error = Diagnostic::new(format!("the label `{text}` is used twice")).at(name.span);
            Some(error.label(first.name.span, "first here").help("rename one of them"))
        } else if names.contains(&"@") {
            let error = Diagnostic::new("a label cannot be inside an EXCEPT clause");
            Some(error.at(name.span).help("label the whole EXCEPT instead"))
        } else if listed != bound.len() || !bound.iter().all(|local| locals.contains(local)) {
            let list = if names.is_empty() {
                String::new()
            } else {
                format!("({})", names.join(", "))
            };
            let error = Diagnostic::new(format!(
                "the label `{text}` must list exactly the names bound around it"
            ));
            Some(error.at(name.span).help(format!("write `{text}{list} ::`")))
        } else {
            None
        }
    }

    /// Whether a definition names an ASSUME ... PROVE, or a proof step that is not a formula.
    pub fn is_sequent(&self, id: DefinitionId) -> bool {
        self.resolver
            .outlines
            .get(&self.original(id))
            .is_some_and(|outline| outline.parts.is_some())
    }
}
