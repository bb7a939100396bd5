//! Definitions of operators and functions, RECURSIVE declarations, and LET.

use std::sync::Arc;

use super::context::Context;
use super::core::{Binder, Definition, DefinitionId, Expr, ExprKind, Form, Level, LocalId};
use super::nodes::{invalid, node};
use super::outline::Outline;
use super::recursion::{Awaited, Instantiation};
use super::scope::{Meaning, Visibility};
use super::usage::arguments;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::syntax::ast::{self, Body, Name, Signature, UnitKind};

impl Context<'_> {
    /// Reads a list of definitions, which must define whatever it declares RECURSIVE.
    pub fn block(&mut self, definitions: impl FnOnce(&mut Self)) {
        self.recursion.depth += 1;
        definitions(self);

        let depth = self.recursion.depth;
        while let Some(awaited) = self.recursion.awaited.pop_if(|awaited| awaited.depth == depth) {
            let Definition { name, span, .. } = &self.program()[awaited.id];
            let message = format!("`{name}` is declared RECURSIVE but never defined");
            let error = Diagnostic::new(message)
                .at(*span)
                .help("define it after this declaration, or remove the declaration");
            self.report(error);
        }

        self.recursion.depth -= 1;
        self.settle();
    }

    /// Reads the units of a LET or of a DEFINE step, and gives the definitions that they make.
    pub fn nested_units(&mut self, units: &[ast::Unit]) -> Vec<DefinitionId> {
        let mut made = Vec::new();
        self.block(|context| {
            for unit in units {
                made.extend(context.nested_unit(unit));
            }
        });
        made
    }

    fn nested_unit(&mut self, unit: &ast::Unit) -> Vec<DefinitionId> {
        let visibility = Visibility::Nested;
        match &unit.kind {
            UnitKind::Recursive(signatures) => self.recursive(signatures, visibility),
            UnitKind::Definition { definition, .. } => self.definition(definition, visibility),
            UnitKind::Instance { instance, .. } => self.instance(None, instance, visibility),
            _ => Vec::new(),
        }
    }

    /// Resolves `LET units IN body`.
    pub fn let_in(&mut self, units: &[ast::Unit], body: &ast::Expr) -> ExprKind {
        self.scoped(|context| {
            let definitions = context.nested_units(units);

            // A label in the body must take these definitions with it when it is selected.
            context.region.definitions.push(definitions);
            let body = context.expr(body);
            let definitions = context.region.definitions.pop().unwrap_or_default();

            ExprKind::Let(definitions, body)
        })
    }

    /// Reads a RECURSIVE declaration, and gives its operators, which have no bodies yet.
    pub fn recursive(
        &mut self,
        signatures: &[Signature],
        visibility: Visibility,
    ) -> Vec<DefinitionId> {
        let mut declared = Vec::new();
        for Signature { name, arity } in signatures {
            let id = self.reserve(&name.text, name.span, Form::Recursive, visibility);
            let parameters = (0..*arity).map(|_| self.fresh("_", 0, name.span)).collect();
            self.definition_mut(id).parameters = parameters;
            self.introduce(name, Meaning::Definition(id), visibility);

            let depth = self.recursion.depth;
            self.recursion.awaited.push(Awaited { id, depth, interruption: None });
            declared.push(id);
        }
        declared
    }

    /// Reads a definition, and gives those that it adds to the program: many for an instance, and
    /// none for an operator that RECURSIVE has announced.
    pub fn definition(
        &mut self,
        tree: &ast::Definition,
        visibility: Visibility,
    ) -> Vec<DefinitionId> {
        self.note_extent(tree.name.span, tree.span);
        match &tree.body {
            Body::Operator(body) => self.operator(tree, body, visibility).into_iter().collect(),
            Body::Function(bounds, body) => {
                self.function(tree, bounds, body, visibility).into_iter().collect()
            }
            Body::Instance(instance) => self.instance(Some(tree), instance, visibility),
        }
    }

    /// Reads `F(x) == body`, and gives the definition unless RECURSIVE has announced it.
    fn operator(
        &mut self,
        tree: &ast::Definition,
        body: &ast::Expr,
        visibility: Visibility,
    ) -> Option<DefinitionId> {
        let announced = self.announced(tree, visibility);

        let ((parameters, body), labels) = self.labelled(|context| {
            context.scoped(|context| {
                let parameters = context.parameters(&tree.parameters);
                // The declaration does not say which parameters are operators, and the recursive
                // calls must know.
                if let Some(id) = announced {
                    context.definition_mut(id).parameters.clone_from(&parameters);
                }
                (parameters, context.expr(body))
            })
        });

        // Only here does the name come into scope, so the body cannot use it unannounced.
        let id = announced
            .unwrap_or_else(|| self.introduce_definition(&tree.name, Form::Operator, visibility));
        self.complete(id, parameters, body, Outline { labels, parts: None });
        announced.is_none().then_some(id)
    }

    /// Reads `f[x \in S] == body`, and gives the definition unless RECURSIVE has announced it.
    fn function(
        &mut self,
        tree: &ast::Definition,
        bounds: &[ast::Bound],
        body: &ast::Expr,
        visibility: Visibility,
    ) -> Option<DefinitionId> {
        let announced = self.announced(tree, visibility);

        self.recursion.functions += 1;
        let ((id, function), labels) = self.labelled(|context| {
            // The body can use the name of the function, but the sets cannot.
            let sets = context.sets(bounds);
            let id = announced.unwrap_or_else(|| {
                context.introduce_definition(&tree.name, Form::Function, visibility)
            });
            let function = context.scoped(|context| {
                let bounds = context.bounds(bounds, sets);
                ExprKind::Bind(Binder::Function, bounds, context.expr(body))
            });
            (id, function)
        });
        self.recursion.functions -= 1;

        self.definition_mut(id).form = Form::Function;
        self.complete(id, Vec::new(), node(function, tree.span), Outline { labels, parts: None });
        announced.is_none().then_some(id)
    }

    /// Introduces the parameters of a definition.
    pub fn parameters(&mut self, signatures: &[Signature]) -> Vec<LocalId> {
        signatures
            .iter()
            .map(|parameter| self.bind(&parameter.name, parameter.arity))
            .collect()
    }

    /// Finds the operator that a RECURSIVE declaration has announced under this definition's name,
    /// and checks that the two agree.
    fn announced(
        &mut self,
        tree: &ast::Definition,
        visibility: Visibility,
    ) -> Option<DefinitionId> {
        let Name { text: name, span } = &tree.name;
        let Meaning::Definition(id) = self.meaning(name)? else { return None };
        let awaited = self.recursion.awaited.iter_mut().find(|awaited| awaited.id == id)?;
        let awaited = Awaited {
            interruption: awaited.interruption.take(),
            ..*awaited
        };

        // From here on, the place of the operator is that of its definition.
        let declared = std::mem::replace(&mut self.definition_mut(id).span, *span);
        self.note_announced(declared, *span);

        if let Some(error) = self.disagreement(&awaited, tree) {
            self.report(error.label(declared, "declared here"));
        } else if visibility == Visibility::Local
            && let Some(entry) = Arc::make_mut(&mut self.top).names.get_mut(name.as_str())
        {
            // A RECURSIVE declaration cannot say LOCAL, so the definition decides.
            entry.visibility = visibility;
        }
        Some(id)
    }

    /// The error, if a definition does not fit its RECURSIVE declaration.
    fn disagreement(&self, awaited: &Awaited, tree: &ast::Definition) -> Option<Diagnostic> {
        let Name { text: name, span } = &tree.name;
        if awaited.depth != self.recursion.depth {
            let message = format!("`{name}` is declared RECURSIVE outside the LET that defines it");
            let help = "put the declaration and the definition side by side";
            return Some(Diagnostic::new(message).at(*span).help(help));
        }

        let arity = self.program()[awaited.id].parameters.len();
        if arity != tree.parameters.len() {
            let declared = arguments(arity);
            let defined = arguments(tree.parameters.len());
            let message =
                format!("`{name}` is declared with {declared} but defined with {defined}");
            let help = "give the RECURSIVE declaration one `_` for each parameter";
            return Some(Diagnostic::new(message).at(*span).help(help));
        }

        let unit = awaited.interruption?;
        let message =
            format!("only definitions may come between `RECURSIVE {name}` and its definition");
        let help = "move this above the declaration or below the definition";
        Some(Diagnostic::new(message).at(unit).help(help))
    }

    /// Reserves a definition, and introduces its name.
    fn introduce_definition(
        &mut self,
        name: &Name,
        form: Form,
        visibility: Visibility,
    ) -> DefinitionId {
        let id = self.reserve(&name.text, name.span, form, visibility);
        self.introduce(name, Meaning::Definition(id), visibility);
        id
    }

    /// Defines the name of a theorem or an assumption.
    pub fn name_fact(&mut self, name: &Name, body: Expr, outline: Outline) -> DefinitionId {
        let id = self.reserve(&name.text, name.span, Form::Operator, Visibility::Public);
        self.introduce_or_repeat(name, Meaning::Definition(id), |context, earlier| {
            let Meaning::Definition(earlier) = earlier else { return false };
            context.is_fact(earlier)
        });

        self.definition_mut(id).is_fact = true;
        self.complete(id, Vec::new(), body, outline);
        id
    }

    /// Whether a definition is the name of a theorem, an assumption or a step.
    pub fn is_fact(&self, id: DefinitionId) -> bool {
        self.program()[id].is_fact
    }

    /// Adds a definition to the program, whose parameters and body [`Self::complete`] gives later.
    pub fn reserve(
        &mut self,
        name: &str,
        span: Span,
        form: Form,
        visibility: Visibility,
    ) -> DefinitionId {
        let definitions = &mut self.resolver.program.definitions;
        let id = DefinitionId(definitions.len() as u32);
        definitions.push(Definition {
            name: name.into(),
            module: self.module,
            parameters: Vec::new(),
            body: invalid(span),
            form,
            nested: visibility == Visibility::Nested,
            is_local: visibility == Visibility::Local,
            is_fact: false,
            level: Level::Constant,
            span,
        });
        self.resolver.levels.definitions.push(Default::default());
        id
    }

    /// Fills in a reserved definition. Its level is found as soon as it can be.
    pub fn complete(
        &mut self,
        id: DefinitionId,
        parameters: Vec<LocalId>,
        body: Expr,
        outline: Outline,
    ) {
        let definition = self.definition_mut(id);
        definition.parameters = parameters;
        definition.body = body;
        if outline.parts.is_some() || !outline.labels.is_empty() {
            self.resolver.outlines.insert(id, outline);
        }

        self.recursion.awaited.retain(|awaited| awaited.id != id);
        self.recursion.unsettled.push(id);
        self.settle();
    }

    /// Checks the levels of an instance's substitutions, as soon as those are known.
    pub fn check_instance(&mut self, instantiation: Instantiation) {
        self.recursion.unchecked.push(instantiation);
        self.settle();
    }

    /// Runs the level checks that are waiting, unless some definition still lacks its body.
    fn settle(&mut self) {
        if !self.recursion.is_settled() {
            return;
        }

        let group = std::mem::take(&mut self.recursion.unsettled);
        self.resolver.settle_levels(&group);
        for instantiation in std::mem::take(&mut self.recursion.unchecked) {
            self.resolver.check_substitutions(instantiation);
        }
    }

    pub fn definition_mut(&mut self, id: DefinitionId) -> &mut Definition {
        &mut self.resolver.program.definitions[id.0 as usize]
    }
}
