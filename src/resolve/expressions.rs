//! Each form of expression, to the core language.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::calls::Usage;
use super::core::{Binder, Bound, Builtin, Expr, ExprKind, Form, LocalId, Update};
use super::scope::Context;
use super::{arguments, deep};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::syntax::ast::{self, ExprKind as Tree, Junction, Key, Name, Quantifier, Subscripted};

impl Context<'_> {
    pub fn expr(&mut self, tree: &ast::Expr) -> Expr {
        deep(|| self.form(tree))
    }

    fn form(&mut self, tree: &ast::Expr) -> Expr {
        let span = tree.span;
        let kind = match &tree.kind {
            Tree::Integer(value) => ExprKind::Integer(value.clone()),
            Tree::Decimal(text) => ExprKind::Decimal(text.clone()),
            Tree::String(text) => ExprKind::String(text.clone()),
            Tree::Operator(name, sets) if name.text == "\\X" => {
                self.builtin(Builtin::Product, sets)
            }
            Tree::Apply(name, operands) | Tree::Operator(name, operands) => {
                return self.call(name, operands, Usage::Arity(0), span);
            }
            Tree::Path(selectors) => return self.path(selectors, Usage::Arity(0), span),
            Tree::At => return self.old_value(span),
            Tree::Parenthesised(inner) => return self.expr(inner),
            Tree::Label(name, parameters, body) => return self.label(name, parameters, body),
            Tree::Junction(Junction::And, items) => self.builtin(Builtin::And, items),
            Tree::Junction(Junction::Or, items) => self.builtin(Builtin::Or, items),
            Tree::Quantified(quantifier, bounds, body) => {
                self.binder(quantifier_of(*quantifier), bounds, body)
            }
            Tree::Choose(bound, body) => {
                self.binder(Binder::Choose, std::slice::from_ref(bound), body)
            }
            Tree::Filter(bound, body) => {
                self.binder(Binder::Filter, std::slice::from_ref(bound), body)
            }
            Tree::Map(body, bounds) => self.binder(Binder::Map, bounds, body),
            Tree::Function(bounds, body) => self.binder(Binder::Function, bounds, body),
            Tree::Set(items) => self.builtin(Builtin::Set, items),
            Tree::Tuple(items) => self.builtin(Builtin::Tuple, items),
            Tree::FunctionSet(domain, range) => {
                self.builtin(Builtin::FunctionSet, [&**domain, range])
            }
            Tree::Record(fields) => ExprKind::Record(self.fields(fields)),
            Tree::RecordSet(fields) => ExprKind::RecordSet(self.fields(fields)),
            Tree::Index(function, keys) => self.application(function, keys, span),
            Tree::Field(record, name) => {
                ExprKind::Builtin(Builtin::Apply, vec![self.expr(record), field(name)])
            }
            Tree::Except(function, updates) => {
                let function = self.expr(function);
                ExprKind::Except(
                    function,
                    updates.iter().map(|(path, value)| self.update(path, value)).collect(),
                )
            }
            Tree::If(condition, then, otherwise) => {
                self.builtin(Builtin::If, [&**condition, then, otherwise])
            }
            Tree::Case(arms, other) => ExprKind::Case(
                arms.iter().map(|(guard, value)| (self.expr(guard), self.expr(value))).collect(),
                other.as_ref().map(|other| self.expr(other)),
            ),
            Tree::Let(units, body) => self.let_in(units, body),
            Tree::Subscripted { form, action, subscript } => {
                self.builtin(subscripted(*form), [&**action, subscript])
            }
            Tree::Lambda(..) => {
                let error = Diagnostic::new("a LAMBDA is an operator, but a value is needed here")
                    .at(span)
                    .help(
                        "LAMBDA fits only a parameter such as `F(_)`; a function is written \
                         `[x \\in S |-> ...]`",
                    );
                return self.fail(error, span);
            }
        };
        node(kind, span)
    }

    /// Reports an error, and gives an expression that causes no other.
    pub fn fail(&mut self, error: Diagnostic, span: Span) -> Expr {
        self.report(error);
        invalid(span)
    }

    fn builtin<'t>(
        &mut self,
        builtin: Builtin,
        operands: impl IntoIterator<Item = &'t ast::Expr>,
    ) -> ExprKind {
        ExprKind::Builtin(builtin, operands.into_iter().map(|operand| self.expr(operand)).collect())
    }

    fn binder(&mut self, binder: Binder, bounds: &[ast::Bound], body: &ast::Expr) -> ExprKind {
        let sets = self.sets(bounds);
        self.scoped(|context| {
            ExprKind::Bind(binder, context.bounds(bounds, sets), context.expr(body))
        })
    }

    /// The sets of some bounds, which are read before any of the names is bound.
    pub fn sets(&mut self, bounds: &[ast::Bound]) -> Vec<Option<Expr>> {
        bounds
            .iter()
            .map(|bound| bound.set.as_ref().map(|set| self.expr(set)))
            .collect()
    }

    pub fn bounds(&mut self, trees: &[ast::Bound], sets: Vec<Option<Expr>>) -> Vec<Bound> {
        let mut bounds = Vec::new();
        for (tree, set) in trees.iter().zip(sets) {
            let names = self.bound_names(&tree.names);
            if tree.tuple {
                bounds.push(Bound { names, tuple: true, set });
            } else {
                bounds.extend(names.into_iter().map(|name| Bound {
                    names: vec![name],
                    tuple: false,
                    set: set.clone(),
                }));
            }
        }
        bounds
    }

    pub fn bound_names(&mut self, names: &[Name]) -> Vec<LocalId> {
        let locals: Vec<_> = names.iter().map(|name| self.bind(name, 0)).collect();
        self.region.bound.extend(&locals);
        locals
    }

    fn fields(&mut self, fields: &[(Name, ast::Expr)]) -> Vec<(String, Expr)> {
        let mut seen = FxHashMap::default();
        for (name, _) in fields {
            if let Some(first) = seen.insert(&name.text, name.span) {
                let error = Diagnostic::new(format!("the field `{}` is given twice", name.text));
                self.report(
                    error
                        .at(name.span)
                        .label(first, "first here")
                        .help("remove or rename one of them"),
                );
            }
        }
        fields
            .iter()
            .map(|(name, value)| (name.text.clone(), self.expr(value)))
            .collect()
    }

    fn application(&mut self, function: &ast::Expr, keys: &[ast::Expr], span: Span) -> ExprKind {
        let function = self.expr(function);
        if let ExprKind::Defined(id, _) = *function.kind
            && let definition = &self.program()[id]
            && (definition.form, definition.module) == (Form::Function, self.module)
            && let ExprKind::Bind(_, bounds, _) = &*definition.body.kind
            && keys.len() > 1
            && keys.len() != bounds.len()
        {
            let name = &definition.name;
            let takes = arguments(bounds.len());
            let error = Diagnostic::new(format!(
                "the function `{name}` takes {takes} but is given {}",
                keys.len()
            ))
            .at(span)
            .label(definition.span, "defined here")
            .help(format!("if a tuple is meant, write `{name}[<<...>>]`"));
            self.report(error);
        }
        ExprKind::Builtin(Builtin::Apply, vec![function, self.key(keys, span)])
    }

    fn key(&mut self, keys: &[ast::Expr], around: Span) -> Expr {
        match keys {
            [key] => self.expr(key),
            [first, .., last] => node(self.builtin(Builtin::Tuple, keys), first.span.to(last.span)),
            [] => node(ExprKind::Builtin(Builtin::Tuple, Vec::new()), around),
        }
    }

    fn update(&mut self, path: &[Key], value: &ast::Expr) -> Update {
        let step = |key: &Key| match key {
            Key::Field(name) => field(name),
            Key::Index(keys) => self.key(keys, value.span),
        };
        let path = path.iter().map(step).collect();
        let old = self.fresh("@", 0, value.span);
        let outer = self.at.replace(node(ExprKind::Local(old, Vec::new()), value.span));
        self.region.bound.push(old);
        let value = self.expr(value);
        self.region.bound.pop();
        self.at = outer;
        Update { path, old, value }
    }

    fn old_value(&mut self, span: Span) -> Expr {
        if let Some(old) = &self.at {
            return Expr { kind: old.kind.clone(), span };
        }
        let error = Diagnostic::new("`@` has no meaning here")
            .at(span)
            .help("`@` is the old value in an EXCEPT, as in `[f EXCEPT ![i] = @ + 1]`");
        self.fail(error, span)
    }
}

pub fn node(kind: ExprKind, span: Span) -> Expr {
    Expr { kind: Arc::new(kind), span }
}

/// Stands where an error has been reported.
pub fn invalid(span: Span) -> Expr {
    node(ExprKind::Unevaluable("an expression with an error"), span)
}

fn field(name: &Name) -> Expr {
    node(ExprKind::String(name.text.clone()), name.span)
}

fn quantifier_of(quantifier: Quantifier) -> Binder {
    match quantifier {
        Quantifier::Forall => Binder::Forall,
        Quantifier::Exists => Binder::Exists,
        Quantifier::TemporalForall => Binder::TemporalForall,
        Quantifier::TemporalExists => Binder::TemporalExists,
    }
}

fn subscripted(form: Subscripted) -> Builtin {
    match form {
        Subscripted::Square => Builtin::Square,
        Subscripted::Angle => Builtin::Angle,
        Subscripted::WeakFairness => Builtin::WeakFairness,
        Subscripted::StrongFairness => Builtin::StrongFairness,
    }
}
