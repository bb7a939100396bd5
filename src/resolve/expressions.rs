//! Each form of expression, to the core language.

use rustc_hash::FxHashMap;

use super::context::Context;
use super::core::{Binder, Bound, Builtin, Expr, ExprKind, Form, LocalId, Update};
use super::deep;
use super::nodes::node;
use super::usage::{Usage, arguments};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::syntax::ast::{self, ExprKind as Tree, Junction, Key, Name, Quantifier, Subscripted};

impl Context<'_> {
    /// Resolves an expression that must have a value.
    pub fn expr(&mut self, tree: &ast::Expr) -> Expr {
        deep(|| self.form(tree))
    }

    fn form(&mut self, tree: &ast::Expr) -> Expr {
        let span = tree.span;
        let kind = match &tree.kind {
            Tree::Integer(value) => ExprKind::Integer(value.clone()),
            Tree::Decimal(text) => ExprKind::Decimal(text.clone()),
            Tree::String(text) => ExprKind::String(text.clone()),
            // A product has any number of factors, so it is not a call with a fixed arity.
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
                let updates = updates.iter().map(|(path, value)| self.update(path, value));
                ExprKind::Except(function, updates.collect())
            }
            Tree::If(condition, then, otherwise) => {
                self.builtin(Builtin::If, [&**condition, then, otherwise])
            }
            Tree::Case(arms, other) => {
                let arms = arms.iter().map(|(guard, value)| (self.expr(guard), self.expr(value)));
                let arms = arms.collect();
                let other = other.as_ref().map(|other| self.expr(other));
                ExprKind::Case(arms, other)
            }
            Tree::Let(units, body) => self.let_in(units, body),
            Tree::Subscripted { form, action, subscript } => {
                self.builtin(subscripted(*form), [&**action, subscript])
            }
            Tree::Lambda(..) => return self.fail(misplaced_lambda(span), span),
        };
        node(kind, span)
    }

    fn builtin<'t>(
        &mut self,
        builtin: Builtin,
        operands: impl IntoIterator<Item = &'t ast::Expr>,
    ) -> ExprKind {
        let operands = operands.into_iter().map(|operand| self.expr(operand)).collect();
        ExprKind::Builtin(builtin, operands)
    }

    fn binder(&mut self, binder: Binder, bounds: &[ast::Bound], body: &ast::Expr) -> ExprKind {
        let sets = self.sets(bounds);
        self.scoped(|context| {
            let bounds = context.bounds(bounds, sets);
            ExprKind::Bind(binder, bounds, context.expr(body))
        })
    }

    /// Resolves the sets of some bounds. This comes before any of the names is bound.
    pub fn sets(&mut self, bounds: &[ast::Bound]) -> Vec<Option<Expr>> {
        bounds
            .iter()
            .map(|bound| bound.set.as_ref().map(|set| self.expr(set)))
            .collect()
    }

    /// Introduces the names of some bounds, given their [`Self::sets`]. `x, y \in S` becomes two
    /// bounds.
    pub fn bounds(&mut self, trees: &[ast::Bound], sets: Vec<Option<Expr>>) -> Vec<Bound> {
        let mut bounds = Vec::new();
        for (tree, set) in trees.iter().zip(sets) {
            let names = self.bound_names(&tree.names);
            if tree.tuple {
                bounds.push(Bound { names, tuple: true, set });
            } else {
                for name in names {
                    bounds.push(Bound { names: vec![name], tuple: false, set: set.clone() });
                }
            }
        }
        bounds
    }

    /// Introduces bound variables, which a label in their scope must list.
    pub fn bound_names(&mut self, names: &[Name]) -> Vec<LocalId> {
        let locals: Vec<_> = names.iter().map(|name| self.bind(name, 0)).collect();
        self.region.bound.extend(&locals);
        locals
    }

    /// Resolves the fields of a record or of a set of records.
    fn fields(&mut self, fields: &[(Name, ast::Expr)]) -> Vec<(String, Expr)> {
        let mut seen = FxHashMap::default();
        for (name, _) in fields {
            if let Some(first) = seen.insert(&name.text, name.span) {
                let error = Diagnostic::new(format!("the field `{}` is given twice", name.text))
                    .at(name.span)
                    .label(first, "first here")
                    .help("remove or rename one of them");
                self.report(error);
            }
        }

        fields
            .iter()
            .map(|(name, value)| (name.text.clone(), self.expr(value)))
            .collect()
    }

    /// Resolves `function[keys]`.
    fn application(&mut self, function: &ast::Expr, keys: &[ast::Expr], span: Span) -> ExprKind {
        let function = self.expr(function);
        self.check_key_count(&function, keys.len(), span);
        let key = self.key(keys, span);
        ExprKind::Builtin(Builtin::Apply, vec![function, key])
    }

    /// Reports `f[a, b]` where this module defines `f` with another number of bounds. A single key
    /// always passes, since it may be a tuple.
    fn check_key_count(&mut self, function: &Expr, given: usize, span: Span) {
        let ExprKind::Defined(id, _) = *function.kind else { return };
        let definition = &self.program()[id];
        if definition.form != Form::Function || definition.module != self.module {
            return;
        }
        let ExprKind::Bind(_, bounds, _) = &*definition.body.kind else { return };

        if given > 1 && given != bounds.len() {
            let name = &definition.name;
            let takes = arguments(bounds.len());
            let message = format!("the function `{name}` takes {takes} but is given {given}");
            let error = Diagnostic::new(message)
                .at(span)
                .label(definition.span, "defined here")
                .help(format!("if a tuple is meant, write `{name}[<<...>>]`"));
            self.report(error);
        }
    }

    /// Resolves what is between square brackets, as one key: several make a tuple.
    fn key(&mut self, keys: &[ast::Expr], around: Span) -> Expr {
        match keys {
            [key] => self.expr(key),
            [first, .., last] => node(self.builtin(Builtin::Tuple, keys), first.span.to(last.span)),
            [] => node(ExprKind::Builtin(Builtin::Tuple, Vec::new()), around),
        }
    }

    /// Resolves one clause `!path = value` of an EXCEPT.
    fn update(&mut self, path: &[Key], value: &ast::Expr) -> Update {
        let step = |key: &Key| match key {
            Key::Field(name) => field(name),
            Key::Index(keys) => self.key(keys, value.span),
        };
        let path = path.iter().map(step).collect();

        // In the value, `@` is a local of this clause's own.
        let old = self.fresh("@", 0, value.span);
        let outer = self.at.replace(node(ExprKind::Local(old, Vec::new()), value.span));
        self.region.bound.push(old);
        let value = self.expr(value);
        self.region.bound.pop();
        self.at = outer;

        Update { path, old, value }
    }

    /// Resolves `@`.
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

/// The error for a LAMBDA anywhere but as the argument for an operator parameter.
fn misplaced_lambda(span: Span) -> Diagnostic {
    let help = "LAMBDA fits only a parameter such as `F(_)`; a function is written \
                `[x \\in S |-> ...]`";
    Diagnostic::new("a LAMBDA is an operator, but a value is needed here")
        .at(span)
        .help(help)
}

/// The name of a field, as the string that is its key.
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
