//! The part of a definition that a subexpression name has selected so far, and the expression that
//! is made of it in the end.

use std::sync::Arc;

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::resolve::core::{Builtin, DefinitionId, Expr, ExprKind, InstanceId, LocalId};
use crate::resolve::nodes::{lambda, node};
use crate::resolve::outline::{Label, NEW_DECLARATION, OUT_OF_SCOPE, Part};
use crate::resolve::usage::{Usage, arguments, not_a_definition};
use crate::syntax::ast::SelectorKind;

/// What stands for the guard of the last arm of a CASE.
const OTHER: &str = "OTHER";

/// A part of a definition, with all that it needs to stand alone.
pub struct Selection {
    /// The part itself.
    pub focus: Part,
    /// The labels that the next selector can name.
    pub labels: Vec<Label>,
    /// What is around the focus, outermost first.
    pub layers: Vec<Layer>,
    /// The path's arguments. They are bound outside all the layers, so that no instance changes
    /// their meaning.
    pub given: Vec<(LocalId, Expr)>,
    /// The parameters that the path gives no arguments for.
    pub open: Vec<LocalId>,
    /// What the place of the whole name asks of it.
    pub usage: Usage,
    /// Whether the focus is the whole body of a definition.
    pub is_definition: bool,
}

/// A construct that gives meaning to names in the focus: the [`ExprKind`] of the same name, without
/// its body.
pub enum Layer {
    Let(Vec<DefinitionId>),
    Within(InstanceId),
    Substitute(Vec<(LocalId, Expr)>),
}

impl Selection {
    /// A selection that has entered no definition yet.
    pub fn new(usage: Usage) -> Selection {
        Selection {
            focus: Part::Clauses(Vec::new()),
            labels: Vec::new(),
            layers: Vec::new(),
            given: Vec::new(),
            open: Vec::new(),
            usage,
            is_definition: false,
        }
    }

    /// The form of the focus, if that is a formula.
    pub fn kind(&self) -> Option<Arc<ExprKind>> {
        match &self.focus {
            Part::Formula(expr) => Some(expr.kind.clone()),
            Part::Clauses(_) => None,
        }
    }

    /// Where the focus is itself a subexpression name, moves to what that names.
    pub fn unwrap_names(&mut self) {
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

    /// Moves to the operand that `!3`, `!<<` or `!>>` selects.
    pub fn move_to_operand(
        &mut self,
        position: &SelectorKind,
        span: Span,
    ) -> Result<(), Diagnostic> {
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

        // The operand of a LET is its body, which needs its definitions.
        if let Some(ExprKind::Let(definitions, _)) = self.kind().as_deref() {
            self.layers.push(Layer::Let(definitions.clone()));
        }

        let Some(operand) = index.and_then(|index| operands.into_iter().nth(index)) else {
            let help = match count {
                0 => "the expression selected so far has no operands".into(),
                _ => format!("its operands are numbered from 1 to {count}"),
            };
            let error = Diagnostic::new("this selects an operand that is not there");
            return Err(error.at(span).help(help));
        };
        self.focus = operand;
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

    /// The expression that the whole name stands for, if that fits its usage.
    pub fn finish(mut self, span: Span) -> Result<Expr, Diagnostic> {
        if self.usage == Usage::Definition && !self.is_definition {
            return Err(not_a_definition(span));
        }
        if let Some(error) = self.meaningless(span) {
            return Err(error);
        }

        // A selected LAMBDA is an operator, whose parameters are open too.
        if let Some(ExprKind::Lambda(parameters, body)) = self.kind().as_deref() {
            self.open.extend(parameters);
            self.focus = Part::Formula(body.clone());
        }

        if !self.usage.allows_missing(self.open.len()) {
            let message =
                format!("this selects something that takes {}", arguments(self.open.len()));
            let wanted = if let Usage::Arity(arity) = self.usage { arity } else { 0 };
            let label = format!("it must take {}", arguments(wanted));
            return Err(Diagnostic::new(message).label(span, label));
        }

        if matches!((&self.focus, self.usage), (Part::Clauses(_), Usage::Arity(_))) {
            let error = Diagnostic::new("this selects a list of clauses, not a formula");
            return Err(error.at(span).help("add a selector such as `!1` for one of them"));
        }

        let mut body = self.focus.into_expr(span);
        for layer in self.layers.into_iter().rev() {
            body = layer.around(body, span);
        }
        let body = Layer::Substitute(self.given).around(body, span);
        Ok(lambda(self.open, body, span))
    }
}

impl Layer {
    fn around(self, body: Expr, span: Span) -> Expr {
        match self {
            Layer::Substitute(pairs) if pairs.is_empty() => body,
            Layer::Substitute(pairs) => node(ExprKind::Substitute(pairs, body), span),
            Layer::Let(definitions) => node(ExprKind::Let(definitions, body), span),
            Layer::Within(instance) => node(ExprKind::Within(instance, body), span),
        }
    }
}

/// What `!1`, `!2` and so on select, in the order in which they are written.
fn operands(expr: &Expr) -> Vec<Part> {
    let formulas: Vec<&Expr> = match &*expr.kind {
        // In `WF_v(A)` the subscript is written first.
        ExprKind::Builtin(Builtin::WeakFairness | Builtin::StrongFairness, operands) => {
            operands.iter().rev().collect()
        }
        ExprKind::Builtin(_, operands)
        | ExprKind::Local(_, operands)
        | ExprKind::Declared(_, operands)
        | ExprKind::Defined(_, operands) => operands.iter().collect(),
        ExprKind::Record(fields) | ExprKind::RecordSet(fields) => {
            fields.iter().map(|(_, value)| value).collect()
        }
        ExprKind::Let(_, first) | ExprKind::Except(first, _) => vec![first],
        ExprKind::Bind(_, bounds, _) => {
            // `x, y \in S` is two bounds, but its set is written once.
            let mut sets: Vec<_> = bounds.iter().filter_map(|bound| bound.set.as_ref()).collect();
            sets.dedup_by(|a, b| Arc::ptr_eq(&a.kind, &b.kind) && a.span == b.span);
            sets
        }
        ExprKind::Case(arms, other) => return case_arms(arms, other.as_ref()),
        _ => Vec::new(),
    };
    formulas.into_iter().cloned().map(Part::Formula).collect()
}

/// The arms of a CASE, each as the list of its guard and its value.
fn case_arms(arms: &[(Expr, Expr)], other: Option<&Expr>) -> Vec<Part> {
    let arm = |guard, value| Part::Clauses(vec![Part::Formula(guard), Part::Formula(value)]);

    let mut parts = Vec::new();
    for (guard, value) in arms {
        parts.push(arm(guard.clone(), value.clone()));
    }
    if let Some(value) = other {
        let guard = node(ExprKind::Unevaluable(OTHER), value.span);
        parts.push(arm(guard, value.clone()));
    }
    parts
}
