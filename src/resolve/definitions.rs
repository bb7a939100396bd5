//! Definitions of operators and functions, RECURSIVE declarations, and LET.

use std::sync::Arc;

use super::arguments;
use super::core::{Binder, Definition, DefinitionId, Expr, ExprKind, Form, Level, LocalId};
use super::expressions::{invalid, node};
use super::labels::Outline;
use super::levels::Instantiation;
use super::scope::{Context, Meaning, Visibility};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::syntax::ast::{self, Body, Name, Signature, UnitKind};

/// The definitions that can be used before their bodies are known.
#[derive(Default)]
pub struct Recursion {
    awaited: Vec<Awaited>,
    /// How many function definitions are being read.
    functions: usize,
    /// How many lists of definitions are being read: the module's, and a LET's or a DEFINE's within
    /// it.
    depth: usize,
    /// Definitions whose levels wait for the awaited ones.
    unsettled: Vec<DefinitionId>,
    /// Instances whose substitutions wait for those levels.
    unchecked: Vec<Instantiation>,
}

/// An operator declared RECURSIVE and not yet defined.
struct Awaited {
    id: DefinitionId,
    depth: usize,
    /// The first unit since the declaration that may not come before the definition.
    interruption: Option<Span>,
}

impl Recursion {
    pub fn is_settled(&self) -> bool {
        self.awaited.is_empty() && self.functions == 0
    }

    pub fn interrupt(&mut self, unit: Span) {
        for awaited in &mut self.awaited {
            awaited.interruption.get_or_insert(unit);
        }
    }
}

impl Context<'_> {
    /// Reads a list of definitions, which must define whatever it declares RECURSIVE.
    pub fn block(&mut self, definitions: impl FnOnce(&mut Self)) {
        self.recursion.depth += 1;
        definitions(self);
        let depth = self.recursion.depth;
        while let Some(awaited) = self.recursion.awaited.pop_if(|awaited| awaited.depth == depth) {
            let Definition { name, span, .. } = &self.program()[awaited.id];
            let error =
                Diagnostic::new(format!("`{name}` is declared RECURSIVE but never defined"))
                    .at(*span)
                    .help("define it after this declaration, or remove the declaration");
            self.report(error);
        }

        self.recursion.depth -= 1;
        self.settle();
    }

    /// The definitions of a LET or of a proof step.
    pub fn nested_units(&mut self, units: &[ast::Unit]) -> Vec<DefinitionId> {
        let mut made = Vec::new();
        self.block(|context| {
            for unit in units {
                made.extend(match &unit.kind {
                    UnitKind::Recursive(signatures) => {
                        context.recursive(signatures, Visibility::Nested)
                    }
                    UnitKind::Definition { definition, .. } => {
                        context.definition(definition, Visibility::Nested)
                    }
                    UnitKind::Instance { instance, .. } => {
                        context.instance(None, instance, Visibility::Nested)
                    }
                    _ => Vec::new(),
                });
            }
        });
        made
    }

    pub fn let_in(&mut self, units: &[ast::Unit], body: &ast::Expr) -> ExprKind {
        self.scoped(|context| {
            let definitions = context.nested_units(units);
            context.region.definitions.push(definitions);
            let body = context.expr(body);
            ExprKind::Let(context.region.definitions.pop().unwrap_or_default(), body)
        })
    }

    pub fn recursive(
        &mut self,
        signatures: &[Signature],
        visibility: Visibility,
    ) -> Vec<DefinitionId> {
        let declare = |Signature { name, arity }: &Signature| {
            let id = self.reserve(&name.text, name.span, Form::Recursive, visibility);
            self.definition_mut(id).parameters =
                (0..*arity).map(|_| self.fresh("_", 0, name.span)).collect();
            self.introduce(name, Meaning::Definition(id), visibility);
            self.recursion.awaited.push(Awaited {
                id,
                depth: self.recursion.depth,
                interruption: None,
            });
            id
        };
        signatures.iter().map(declare).collect()
    }

    /// Gives the definitions that it adds to the program: none for one that RECURSIVE has
    /// announced.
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

        let id = announced.unwrap_or_else(|| self.named(&tree.name, Form::Operator, visibility));
        self.complete(id, parameters, body, Outline { labels, parts: None });
        announced.is_none().then_some(id)
    }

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
            let sets = context.sets(bounds);
            let id =
                announced.unwrap_or_else(|| context.named(&tree.name, Form::Function, visibility));
            let function = context.scoped(|context| {
                ExprKind::Bind(Binder::Function, context.bounds(bounds, sets), context.expr(body))
            });
            (id, function)
        });

        self.recursion.functions -= 1;
        self.definition_mut(id).form = Form::Function;
        self.complete(id, Vec::new(), node(function, tree.span), Outline { labels, parts: None });
        announced.is_none().then_some(id)
    }

    pub fn parameters(&mut self, signatures: &[Signature]) -> Vec<LocalId> {
        signatures
            .iter()
            .map(|parameter| self.bind(&parameter.name, parameter.arity))
            .collect()
    }

    /// The operator that a RECURSIVE declaration has announced under this definition's name.
    fn announced(
        &mut self,
        tree: &ast::Definition,
        visibility: Visibility,
    ) -> Option<DefinitionId> {
        let Name { text: name, span } = &tree.name;
        let Meaning::Definition(id) = self.meaning(name)? else { return None };
        let awaited = self.recursion.awaited.iter_mut().find(|awaited| awaited.id == id)?;
        let depth = awaited.depth;
        let interruption = awaited.interruption.take();
        let declared = std::mem::replace(&mut self.definition_mut(id).span, *span);
        self.note(|index| index.announced.extend([(declared, *span)]));
        let arity = self.program()[id].parameters.len();
        let error = if depth != self.recursion.depth {
            Diagnostic::new(format!(
                "`{name}` is declared RECURSIVE outside the LET that defines it"
            ))
            .at(*span)
            .help("put the declaration and the definition side by side")
        } else if arity != tree.parameters.len() {
            let declared = arguments(arity);
            let defined = arguments(tree.parameters.len());
            Diagnostic::new(format!(
                "`{name}` is declared with {declared} but defined with {defined}"
            ))
            .at(*span)
            .help("give the RECURSIVE declaration one `_` for each parameter")
        } else if let Some(unit) = interruption {
            Diagnostic::new(format!(
                "only definitions may come between `RECURSIVE {name}` and its definition"
            ))
            .at(unit)
            .help("move this above the declaration or below the definition")
        } else {
            if visibility == Visibility::Local
                && let Some(entry) = Arc::make_mut(&mut self.top).names.get_mut(name.as_str())
            {
                entry.visibility = visibility;
            }
            return Some(id);
        };

        self.report(error.label(declared, "declared here"));
        Some(id)
    }

    fn named(&mut self, name: &Name, form: Form, visibility: Visibility) -> DefinitionId {
        let id = self.reserve(&name.text, name.span, form, visibility);
        self.introduce(name, Meaning::Definition(id), visibility);
        id
    }

    /// Defines the name of a theorem or an assumption.
    pub fn name_fact(&mut self, name: &Name, body: Expr, outline: Outline) -> DefinitionId {
        let id = self.reserve(&name.text, name.span, Form::Operator, Visibility::Public);
        self.introduce_or_repeat(
            name,
            Meaning::Definition(id),
            |context, earlier| matches!(earlier, Meaning::Definition(earlier) if context.is_fact(earlier)),
        );
        self.resolver.facts.insert(id);
        self.complete(id, Vec::new(), body, outline);
        id
    }

    /// Whether a definition is the name of a theorem or an assumption.
    pub fn is_fact(&self, id: DefinitionId) -> bool {
        self.resolver.facts.contains(&id)
    }

    /// A definition with no parameters and no body yet.
    pub fn reserve(
        &mut self,
        name: &str,
        span: Span,
        form: Form,
        visibility: Visibility,
    ) -> DefinitionId {
        let definitions = &mut self.resolver.program.definitions;
        definitions.push(Definition {
            name: name.into(),
            module: self.module,
            parameters: Vec::new(),
            body: invalid(span),
            form,
            nested: visibility == Visibility::Nested,
            level: Level::Constant,
            span,
        });

        self.resolver.levels.definitions.push(Default::default());
        DefinitionId(definitions.len() as u32 - 1)
    }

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

    fn settle(&mut self) {
        if self.recursion.is_settled() {
            let group = std::mem::take(&mut self.recursion.unsettled);
            self.resolver.settle_levels(&group);
            for instantiation in std::mem::take(&mut self.recursion.unchecked) {
                self.resolver.check_substitutions(instantiation);
            }
        }
    }

    fn definition_mut(&mut self, id: DefinitionId) -> &mut Definition {
        &mut self.resolver.program.definitions[id.0 as usize]
    }
}
