//! Whether every step goes through a place that will keep the new variables up to date.
//!
//! An action *settles* a growing set if it implies one of the set's additions, or that the set is
//! unchanged. Each such place gets the matching update, so after a step that settles the set each
//! new variable still equals its query. Whatever else the step says of the set, primed in any way,
//! then means in the result what it means in the source.

use std::cell::RefCell;

use super::growth::Growth;
use super::outline::{Outline, UNSEEN, VOLATILE};
use super::scope::{Local, Scope, Scoped, inside_let, parts_of, scoped_children};
use crate::base::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Junction, Quantifier, Subscripted};

pub struct Steps<'a, 'm> {
    outline: &'a Outline<'m>,
    growth: &'a Growth<'m>,
    /// Every expression in the module's definitions.
    all: &'a [Scoped<'m>],
    /// The uses of names that are being looked into. `Try(Try(A))` leads back to the parameter of
    /// `Try`.
    entered: RefCell<Vec<Span>>,
}

impl<'a, 'm> Steps<'a, 'm> {
    pub fn new(outline: &'a Outline<'m>, growth: &'a Growth<'m>, all: &'a [Scoped<'m>]) -> Self {
        Steps { outline, growth, all, entered: RefCell::default() }
    }

    /// A part of the spec's step, or of an action that is taken on its own, that does not settle
    /// the set.
    pub fn first_loose(&self, step: &'m Expr) -> Option<&'m Expr> {
        let on_their_own = self.all.iter().flat_map(|(expr, scope)| {
            actions_with_own_next_state(expr).into_iter().map(move |action| (action, scope))
        });
        // An action that has nothing to do with the set leaves it and the new variables equally
        // open.
        let mut concerned = on_their_own.filter(|(action, scope)| {
            let names = self.outline.reach(action, scope, self.all);
            [self.growth.variable, UNSEEN, VOLATILE].iter().any(|name| names.contains(name))
        });
        self.loose(step, &Scope::new())
            .or_else(|| concerned.find_map(|(action, scope)| self.loose(action, scope)))
    }

    /// Nothing if the action is sure to settle the set, and otherwise the part to blame.
    fn loose(&self, action: &'m Expr, scope: &Scope<'m>) -> Option<&'m Expr> {
        if self.growth.additions.iter().any(|addition| addition.whole.span == action.span) {
            return None;
        }

        let children = scoped_children(action, scope);
        let unless = |settles: bool| (!settles).then_some(action);
        let some_settles =
            || children.iter().any(|(child, scope)| self.loose(child, scope).is_none());
        let keeps = |held: &'m Expr| self.outline.lists(held, self.growth.variable);

        match &action.kind {
            ExprKind::Junction(Junction::And, _) => unless(some_settles()),
            ExprKind::Junction(Junction::Or, _)
            | ExprKind::Parenthesised(_)
            | ExprKind::Label(..) => self.any_loose(&children),
            ExprKind::Operator(symbol, _) if symbol.text == "/\\" => unless(some_settles()),
            ExprKind::Operator(symbol, _) if matches!(&*symbol.text, "\\/" | "\\cdot") => {
                self.any_loose(&children)
            }
            ExprKind::Operator(symbol, held) if symbol.text == "UNCHANGED" => {
                unless(keeps(&held[0]))
            }
            ExprKind::Quantified(Quantifier::Exists, ..) | ExprKind::Let(..) => {
                self.any_loose(&children[children.len() - 1..])
            }
            ExprKind::If(..) => self.any_loose(&children[1..]),
            ExprKind::Case(arms, other) => arms
                .iter()
                .map(|arm| &arm.1)
                .chain(other.as_deref())
                .find_map(|arm| self.loose(arm, scope)),
            ExprKind::Subscripted { form: Subscripted::Angle, action, .. } => {
                self.loose(action, scope)
            }
            ExprKind::Subscripted { form: Subscripted::Square, action, subscript } => {
                self.loose(action, scope).or((!keeps(subscript)).then_some(subscript))
            }
            ExprKind::Apply(name, _) if name.text == "FALSE" => None,
            ExprKind::Apply(name, _) | ExprKind::Operator(name, _) => {
                self.loose_behind(action, &name.text, scope)
            }
            _ => Some(action),
        }
    }

    fn any_loose(&self, actions: &[Scoped<'m>]) -> Option<&'m Expr> {
        actions.iter().find_map(|(action, scope)| self.loose(action, scope))
    }

    fn loose_behind(&self, used: &'m Expr, name: &str, scope: &Scope<'m>) -> Option<&'m Expr> {
        let is_new = !self.entered.borrow().contains(&used.span);
        let Some(meanings) = self.meanings(used, name, scope).filter(|_| is_new) else {
            return Some(used);
        };

        self.entered.borrow_mut().push(used.span);
        let loose = self.any_loose(&meanings);
        self.entered.borrow_mut().pop();
        loose
    }

    /// All that a use of a name may stand for, if that is known.
    fn meanings(&self, used: &'m Expr, name: &str, scope: &Scope<'m>) -> Option<Vec<Scoped<'m>>> {
        match scope.get(name) {
            None => self.outline.unfolded(used).map(parts_of),
            Some(Local::Let(definition)) => Some(inside_let(definition, scope)),
            Some(&Local::Parameter(definition, index)) => {
                self.outline.arguments(self.all, definition, index)
            }
            Some(_) => None,
        }
    }
}

/// The actions of an ENABLED, of fairness and of a composition. The step around them does not give
/// their next state.
fn actions_with_own_next_state(expr: &Expr) -> Vec<&Expr> {
    match &expr.kind {
        ExprKind::Operator(symbol, actions) if matches!(&*symbol.text, "ENABLED" | "\\cdot") => {
            actions.iter().collect()
        }
        ExprKind::Subscripted {
            form: Subscripted::WeakFairness | Subscripted::StrongFairness,
            action,
            ..
        } => {
            vec![action]
        }
        _ => Vec::new(),
    }
}
