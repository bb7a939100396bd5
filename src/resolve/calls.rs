//! A use of a name: what it stands for, whether it has the right arguments, and operators as
//! arguments.

use super::builtins::standard_module;
use super::context::Context;
use super::core::{Expr, ExprKind, LocalId};
use super::deep;
use super::nodes::{invalid, lambda, node};
use super::scope::{Meaning, Visibility};
use super::usage::{
    Usage, arguments, not_a_definition, not_a_formula, operator_needed, wrong_count,
};
use crate::base::diagnostic::{Diagnostic, closest};
use crate::base::source::Span;
use crate::syntax::ast::{self, ExprKind as Tree, Name};

/// The errors of one request beyond this many get no suggestion of a similar name.
const MAX_SUGGESTIONS: usize = 50;

impl Context<'_> {
    /// Resolves a name with the arguments that it is `given`, if any.
    pub fn call(&mut self, name: &Name, given: &[ast::Expr], usage: Usage, span: Span) -> Expr {
        let given: Vec<_> = given.iter().collect();
        match self.meaning(&name.text) {
            Some(meaning) => self.apply(meaning, name, &given, usage, span),
            None if self.takes_model_values && given.is_empty() && usage == Usage::Arity(0) => {
                node(ExprKind::ModelValue(name.text.clone()), span)
            }
            None => {
                self.report_unknown(name);
                self.abandon_call(&given, span)
            }
        }
    }

    /// Applies what `name` means. Parameters beyond the `given` arguments become those of a LAMBDA.
    pub fn apply(
        &mut self,
        meaning: Meaning,
        name: &Name,
        given: &[&ast::Expr],
        usage: Usage,
        span: Span,
    ) -> Expr {
        self.note_use(name.span, meaning);
        let arities = meaning.parameter_arities(self.program());
        if let Some(error) = self.misuse(meaning, name, &arities, given.len(), usage, span) {
            self.report(error);
            return self.abandon_call(given, span);
        }

        if let (Meaning::Definition(id), Usage::Definition) = (meaning, usage) {
            self.last_named = Some(id);
        }

        // These are no errors, but there is no value to make of them.
        if usage.is_name_only() || matches!(meaning, Meaning::Instance { .. } | Meaning::Broken) {
            return self.abandon_call(given, span);
        }

        let mut operands = Vec::with_capacity(given.len());
        for (tree, &arity) in given.iter().zip(&arities) {
            operands.push(self.argument(tree, arity));
        }
        let open = self.open_parameters(arities.len() - given.len(), &mut operands, span);

        let kind = match meaning {
            Meaning::Primitive(primitive) => primitive.applied(operands),
            Meaning::Declaration(id) => ExprKind::Declared(id, operands),
            Meaning::Definition(id) => ExprKind::Defined(id, operands),
            Meaning::Local(id) => ExprKind::Local(id, operands),
            Meaning::Instance { .. } | Meaning::Broken => return invalid(span),
        };
        lambda(open, node(kind, span), span)
    }

    /// Resolves the argument for a parameter that takes `arity` arguments itself.
    pub fn argument(&mut self, tree: &ast::Expr, arity: usize) -> Expr {
        if arity == 0 {
            return self.expr(tree);
        }

        let span = tree.span;
        let found = match &tree.kind {
            Tree::Apply(name, given) if given.is_empty() => {
                return self.call(name, given, Usage::Arity(arity), span);
            }
            Tree::Path(selectors) => return self.path(selectors, Usage::Arity(arity), span),
            Tree::Parenthesised(inner) => return deep(|| self.argument(inner, arity)),
            Tree::Lambda(names, body) if names.len() == arity => {
                return self.scoped(|context| {
                    let parameters = context.bound_names(names);
                    let body = context.expr(body);
                    lambda(parameters, body, span)
                });
            }
            Tree::Lambda(names, _) => format!("this takes {}", arguments(names.len())),
            _ => "this is a value".into(),
        };
        self.fail(operator_needed(arity, span, found), span)
    }

    /// Resolves a name, or any other expression, that a proof cites.
    pub fn cited(&mut self, tree: &ast::Expr, usage: Usage) -> Expr {
        match &tree.kind {
            Tree::Apply(name, given) if given.is_empty() => {
                self.call(name, given, usage, tree.span)
            }
            Tree::Path(selectors) => self.path(selectors, usage, tree.span),
            _ if usage == Usage::Definition => self.fail(not_a_definition(tree.span), tree.span),
            Tree::Apply(name, given) => self.call(name, given, usage, tree.span),
            _ => self.expr(tree),
        }
    }

    /// The argument that passes on a local, which is a LAMBDA if the local is an operator.
    pub fn local_argument(&mut self, local: LocalId, span: Span) -> Expr {
        let mut operands = Vec::new();
        let open = self.open_parameters(self.program()[local].arity, &mut operands, span);
        lambda(open, node(ExprKind::Local(local, operands), span), span)
    }

    /// Makes `count` parameters for a LAMBDA, and adds a use of each to `operands`.
    fn open_parameters(
        &mut self,
        count: usize,
        operands: &mut Vec<Expr>,
        span: Span,
    ) -> Vec<LocalId> {
        let mut parameters = Vec::new();
        for index in 1..=count {
            let parameter = self.fresh(&format!("_{index}"), 0, span);
            parameters.push(parameter);
            operands.push(node(ExprKind::Local(parameter, Vec::new()), span));
        }
        parameters
    }

    /// Looks for errors in the arguments of a call that cannot be made, where any of them may be an
    /// operator.
    pub fn abandon_call(&mut self, given: &[&ast::Expr], span: Span) -> Expr {
        for tree in given {
            match &tree.kind {
                Tree::Lambda(names, _) => self.argument(tree, names.len()),
                Tree::Apply(_, operands) if !operands.is_empty() => self.expr(tree),
                _ => self.cited(tree, Usage::Unknown),
            };
        }
        invalid(span)
    }

    /// The error, if any, in using a name so, when it has parameters of these `arities` and is
    /// `given` so many arguments.
    fn misuse(
        &self,
        meaning: Meaning,
        name: &Name,
        arities: &[usize],
        given: usize,
        usage: Usage,
        span: Span,
    ) -> Option<Diagnostic> {
        let text = &name.text;
        let missing = arities.len().checked_sub(given);

        let error = match (meaning, usage) {
            (Meaning::Broken, _)
            | (Meaning::Instance { .. }, Usage::Fact | Usage::Definition | Usage::Unknown) => {
                return None;
            }
            (
                Meaning::Primitive(_) | Meaning::Declaration(_) | Meaning::Local(_),
                Usage::Definition,
            ) => not_a_definition(span),
            (Meaning::Instance { .. }, _) => {
                Diagnostic::new(format!("`{text}` is an instance, which has no value"))
                    .at(span)
                    .help(format!("name one of its definitions, as in `{text}!Spec`"))
            }
            (Meaning::Definition(id), Usage::Arity(_)) if self.is_sequent(id) => {
                not_a_formula(text, span)
            }
            (_, Usage::Arity(arity @ 1..)) if missing != Some(arity) => {
                let found = format!("`{text}` takes {}", arguments(missing.unwrap_or(0)));
                operator_needed(arity, span, found)
            }
            (_, Usage::Arity(1..)) if arities[given..].iter().any(|&arity| arity > 0) => {
                let message =
                    format!("`{text}` takes an operator, so it cannot be an argument itself");
                Diagnostic::new(message).at(span).help("pass a LAMBDA that calls it")
            }
            _ if missing.is_some_and(|missing| usage.allows_missing(missing)) => return None,
            _ => wrong_count(text, arities.len(), given, span),
        };
        Some(meaning.label_origin(self.program(), error, "introduced here"))
    }

    /// Reports a name that has no meaning, unless it may be from a module that failed to load.
    pub fn report_unknown(&mut self, name: &Name) {
        if self.top.incomplete {
            return;
        }

        // The prefix minus is named `-.`, but is not written so.
        let shown = if name.text == "-." { "-" } else { &name.text };
        let error = Diagnostic::new(format!("unknown name `{shown}`"))
            .label(name.span, "not defined here")
            .help(self.help_for_unknown(&name.text));
        self.report(error);
    }

    fn help_for_unknown(&self, name: &str) -> String {
        if let Some(module) = standard_module(name) {
            return format!("the standard module {module} defines it: add `{module}` to EXTENDS");
        }
        if let Some(module) = self.module_with_local(name) {
            return format!("it is LOCAL to the module `{module}`, so no other module sees it");
        }

        let candidates = self.visible_names().chain(["TRUE", "FALSE", "BOOLEAN", "STRING"]);
        if self.resolver.errors.len() < MAX_SUGGESTIONS
            && let Some(other) = closest(name, candidates)
        {
            return format!("did you mean `{other}`?");
        }

        "declare or define it above this use; an operator that calls itself needs a RECURSIVE \
         declaration"
            .into()
    }

    /// The name of a module of the user's that has a LOCAL definition of `name`.
    fn module_with_local(&self, name: &str) -> Option<&str> {
        for (module, scope) in self.program().modules.iter().zip(&self.resolver.scopes) {
            let visibility = scope.names.get(name).map(|entry| entry.visibility);
            if !module.bundled && visibility == Some(Visibility::Local) {
                return Some(&module.name);
            }
        }
        None
    }
}
