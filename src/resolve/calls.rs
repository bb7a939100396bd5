//! A use of a name: what it stands for, whether it has the right arguments, and operators as
//! arguments.

use super::builtins::standard_module;
use super::citations::{not_a_definition, not_a_formula};
use super::core::{Expr, ExprKind, LocalId};
use super::expressions::{invalid, node};
use super::scope::{Context, Meaning, Visibility};
use super::{MAX_SUGGESTIONS, arguments, deep};
use crate::base::diagnostic::{Diagnostic, closest};
use crate::base::source::Span;
use crate::syntax::ast::{self, ExprKind as Tree, Name};

/// What the place of a name asks of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    /// An operator that takes so many arguments. With none, a value.
    Arity(usize),
    /// Something that a proof cites: a formula, an ASSUME ... PROVE or an instance.
    Fact,
    /// A name after DEF, which has no arguments.
    Definition,
    /// An argument of a call that has an error, which may have been meant as anything.
    Unknown,
}

impl Usage {
    /// Whether so many parameters may be left without arguments.
    pub fn leaves(self, open: usize) -> bool {
        match self {
            Usage::Arity(arity) => open == arity,
            Usage::Fact => open == 0,
            Usage::Definition | Usage::Unknown => true,
        }
    }

    pub fn is_operator(self) -> bool {
        !self.leaves(0) || self.is_name_only()
    }

    /// Whether nothing is made of the name, so that it needs no arguments.
    fn is_name_only(self) -> bool {
        matches!(self, Usage::Definition | Usage::Unknown)
    }
}

impl Context<'_> {
    pub fn call(&mut self, name: &Name, given: &[ast::Expr], usage: Usage, span: Span) -> Expr {
        let given: Vec<_> = given.iter().collect();
        match self.meaning(&name.text) {
            Some(meaning) => self.apply(meaning, name, &given, usage, span),
            None if self.model_values && given.is_empty() && usage == Usage::Arity(0) => {
                node(ExprKind::ModelValue(name.text.clone()), span)
            }
            None => {
                self.unknown(name);
                self.abandon(&given, span)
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
        let parameters = meaning.parameters(self.program());
        if let Some(error) = self.misuse(meaning, name, &parameters, given.len(), usage, span) {
            self.report(error);
            return self.abandon(given, span);
        }

        if usage.is_name_only() || matches!(meaning, Meaning::Instance { .. } | Meaning::Broken) {
            return self.abandon(given, span);
        }

        let mut operands: Vec<_> = given
            .iter()
            .zip(&parameters)
            .map(|(tree, &arity)| self.argument(tree, arity))
            .collect();
        let open = self.open_parameters(parameters.len() - given.len(), &mut operands, span);
        let kind = match meaning {
            Meaning::Primitive(primitive) => primitive.applied(operands),
            Meaning::Declaration(id) => ExprKind::Declared(id, operands),
            Meaning::Definition(id) => ExprKind::Defined(id, operands),
            Meaning::Local(id) => ExprKind::Local(id, operands),
            Meaning::Instance { .. } | Meaning::Broken => return invalid(span),
        };
        lambda(open, node(kind, span), span)
    }

    /// The argument for a parameter that takes `arity` arguments itself.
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
                    lambda(context.bound_names(names), context.expr(body), span)
                });
            }
            Tree::Lambda(names, _) => format!("this takes {}", arguments(names.len())),
            _ => "this is a value".into(),
        };
        self.fail(operator_needed(arity, span, found), span)
    }

    /// A name, or any other expression, that a proof cites.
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

    /// A local passed on as an argument.
    pub fn local_argument(&mut self, local: LocalId, span: Span) -> Expr {
        let mut operands = Vec::new();
        let open = self.open_parameters(self.program()[local].arity, &mut operands, span);
        lambda(open, node(ExprKind::Local(local, operands), span), span)
    }

    fn open_parameters(
        &mut self,
        count: usize,
        operands: &mut Vec<Expr>,
        span: Span,
    ) -> Vec<LocalId> {
        let open: Vec<_> =
            (1..=count).map(|index| self.fresh(&format!("_{index}"), 0, span)).collect();
        operands.extend(open.iter().map(|&local| node(ExprKind::Local(local, Vec::new()), span)));
        open
    }

    /// Looks for errors in the arguments of a call that cannot be made, where any of them may be an
    /// operator.
    pub fn abandon(&mut self, given: &[&ast::Expr], span: Span) -> Expr {
        for tree in given {
            match &tree.kind {
                Tree::Lambda(names, _) => self.argument(tree, names.len()),
                Tree::Apply(_, operands) if !operands.is_empty() => self.expr(tree),
                _ => self.cited(tree, Usage::Unknown),
            };
        }
        invalid(span)
    }

    fn misuse(
        &self,
        meaning: Meaning,
        name: &Name,
        parameters: &[usize],
        given: usize,
        usage: Usage,
        span: Span,
    ) -> Option<Diagnostic> {
        let text = &name.text;
        let open = parameters.len().checked_sub(given);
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
            (_, Usage::Arity(arity @ 1..)) if open != Some(arity) => operator_needed(
                arity,
                span,
                format!("`{text}` takes {}", arguments(open.unwrap_or(0))),
            ),
            (_, Usage::Arity(1..)) if parameters[given..].iter().any(|&arity| arity > 0) => {
                Diagnostic::new(format!(
                    "`{text}` takes an operator, so it cannot be an argument itself"
                ))
                .at(span)
                .help("pass a LAMBDA that calls it")
            }
            _ if open.is_some_and(|open| usage.leaves(open)) => return None,
            _ => wrong_count(text, parameters.len(), given, span),
        };
        Some(meaning.point(self.program(), error, "introduced here"))
    }

    pub fn unknown(&mut self, name: &Name) {
        if self.top.incomplete {
            return;
        }

        let text = &name.text;
        let help = if let Some(module) = standard_module(text) {
            format!("the standard module {module} defines it: add `{module}` to EXTENDS")
        } else if let Some(module) = self.keeps_local(text) {
            format!("it is LOCAL to the module `{module}`, so no other module sees it")
        } else if self.resolver.errors.len() < MAX_SUGGESTIONS
            && let Some(other) =
                closest(text, self.visible_names().chain(["TRUE", "FALSE", "BOOLEAN", "STRING"]))
        {
            format!("did you mean `{other}`?")
        } else {
            "declare or define it above this use; an operator that calls itself needs a \
             RECURSIVE declaration"
                .into()
        };

        let shown = if text == "-." { "-" } else { text };
        self.report(
            Diagnostic::new(format!("unknown name `{shown}`"))
                .label(name.span, "not defined here")
                .help(help),
        );
    }

    /// A module of the user's with a LOCAL definition of that name.
    fn keeps_local(&self, name: &str) -> Option<&str> {
        let mut modules = self.program().modules.iter().zip(&self.resolver.scopes);
        let found = modules.find(|(module, scope)| {
            !module.bundled
                && scope.names.get(name).is_some_and(|entry| entry.visibility == Visibility::Local)
        });
        found.map(|(module, _)| module.name.as_str())
    }
}

/// A LAMBDA, or just the body if there are no parameters.
pub fn lambda(parameters: Vec<LocalId>, body: Expr, span: Span) -> Expr {
    if parameters.is_empty() {
        body
    } else {
        node(ExprKind::Lambda(parameters, body), span)
    }
}

pub fn wrong_count(name: &str, takes: usize, given: usize, span: Span) -> Diagnostic {
    let count = if given == 0 { "none".into() } else { given.to_string() };
    let help = match takes {
        0 => format!("if it is a function, apply it with square brackets: `{name}[...]`"),
        _ => format!("write it as `{name}({})`", vec!["_"; takes].join(", ")),
    };
    Diagnostic::new(format!("`{name}` takes {} but is given {count}", arguments(takes)))
        .at(span)
        .help(help)
}

fn operator_needed(arity: usize, span: Span, found: String) -> Diagnostic {
    let parameters: Vec<_> = (1..=arity).map(|index| format!("x{index}")).collect();
    Diagnostic::new(format!("an operator that takes {} is needed here", arguments(arity)))
        .label(span, found)
        .help(format!(
            "give the name of such an operator, or `LAMBDA {} : ...`",
            parameters.join(", ")
        ))
}
