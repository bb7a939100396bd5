//! Labels: the rules on where they may be, and collecting them for subexpression names.

use super::context::Context;
use super::core::{DefinitionId, Expr, LocalId};
use super::outline::{Label, Part, Region};
use crate::base::diagnostic::Diagnostic;
use crate::syntax::ast::{self, Name};

impl Context<'_> {
    /// Reads the body of a definition or a label, and gives the labels directly inside it.
    pub fn labelled<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> (T, Vec<Label>) {
        self.region(true, body)
    }

    /// Reads `body` as a [`Region`] of its own, and gives the labels directly inside it. A
    /// statement takes labels only if it has a name.
    pub fn region<T>(
        &mut self,
        takes_labels: bool,
        body: impl FnOnce(&mut Self) -> T,
    ) -> (T, Vec<Label>) {
        let empty = Region { takes_labels, ..Region::default() };
        let outer = std::mem::replace(&mut self.region, empty);
        let result = body(self);
        let inner = std::mem::replace(&mut self.region, outer);
        (result, inner.labels)
    }

    /// Resolves `name(parameters) :: body` to its body, and records the label.
    pub fn label(&mut self, name: &Name, parameters: &[Name], body: &ast::Expr) -> Expr {
        let part = self.label_part(name, parameters, |context| Part::Formula(context.expr(body)));
        let expr = part.into_expr(body.span);
        self.resolver.levels.labelled.insert(expr.span);
        expr
    }

    /// Records a label on what `body` reads, which need not be a formula.
    pub fn label_part(
        &mut self,
        name: &Name,
        parameters: &[Name],
        body: impl FnOnce(&mut Self) -> Part,
    ) -> Part {
        let bound_variable = |parameter: &Name| {
            let mut bound = self.region.bound.iter().copied();
            bound.find(|&local| self.program()[local].name == parameter.text)
        };
        let locals: Vec<_> = parameters.iter().filter_map(bound_variable).collect();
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

    /// The error, if any, in a label that has `listed` parameters, of which `locals` are bound
    /// here.
    fn label_error(&self, name: &Name, listed: usize, locals: &[LocalId]) -> Option<Diagnostic> {
        let Region { bound, labels, takes_labels, .. } = &self.region;
        let text = &name.text;
        let error = |message: &str, help: &str| Diagnostic::new(message).at(name.span).help(help);

        if !takes_labels {
            return Some(error(
                "a label must be inside a definition, or a statement that has a name",
                "name the assumption, theorem or step, or remove the label",
            ));
        }
        if self.sequents.iter().skip(1).any(|&has_new| has_new) {
            return Some(error(
                "a label cannot follow a NEW in a nested ASSUME ... PROVE",
                "label the whole ASSUME ... PROVE instead",
            ));
        }
        if let Some(first) = labels.iter().find(|label| label.name.text == *text) {
            let message = format!("the label `{text}` is used twice");
            return Some(
                error(&message, "rename one of them").label(first.name.span, "first here"),
            );
        }

        let names: Vec<_> =
            bound.iter().map(|&local| self.program()[local].name.as_str()).collect();
        if names.contains(&"@") {
            return Some(error(
                "a label cannot be inside an EXCEPT clause",
                "label the whole EXCEPT instead",
            ));
        }

        if listed == bound.len() && bound.iter().all(|local| locals.contains(local)) {
            return None;
        }
        let list = if names.is_empty() {
            String::new()
        } else {
            format!("({})", names.join(", "))
        };
        let message = format!("the label `{text}` must list exactly the names bound around it");
        Some(error(&message, &format!("write `{text}{list} ::`")))
    }

    /// Whether a definition names an ASSUME ... PROVE, or a proof step that is not a formula.
    pub fn is_sequent(&self, id: DefinitionId) -> bool {
        let outline = self.resolver.outlines.get(&self.program().original(id));
        outline.is_some_and(|outline| outline.parts.is_some())
    }
}
