//! Whether every step goes through a place that will keep the new variables up to date.
//!
//! An action *settles* a growing set if it implies one of the set's additions, or that the set is
//! unchanged. Each such place gets the matching update, so after a step that settles the set each
//! new variable still equals its query. Whatever else the step says of the set, primed in any way,
//! then means in the result what it means in the source.

use super::outline::{Outline, UNSEEN, VOLATILE};
use super::scope::{Local, Scope, Scoped, inside_let, parts_of, scoped_children};
use crate::base::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Junction, Quantifier, Subscripted};

/// A check that all steps settle one set.
pub struct Steps<'a, 'm> {
    outline: &'a Outline<'m>,
    variable: &'m str,
    /// Where the set's additions are.
    additions: Vec<Span>,
    /// Every expression in the module's definitions.
    all: &'a [Scoped<'m>],
    /// The uses of names that are being looked into. `Try(Try(A))` leads back to the parameter of
    /// `Try`.
    entered: Vec<Span>,
}

impl<'a, 'm> Steps<'a, 'm> {
    pub fn new(
        outline: &'a Outline<'m>,
        variable: &'m str,
        additions: Vec<Span>,
        all: &'a [Scoped<'m>],
    ) -> Self {
        Steps {
            outline,
            variable,
            additions,
            all,
            entered: Vec::new(),
        }
    }

    /// A part of the spec's step, or of an action that is taken on its own, that does not settle
    /// the set.
    pub fn first_unsettled(mut self, step: &'m Expr) -> Option<&'m Expr> {
        if let Some(part) = self.unsettled(step, &Scope::new()) {
            return Some(part);
        }

        for (expr, scope) in self.all {
            for action in actions_with_own_next_state(expr) {
                // An action that has nothing to do with the set leaves it and the new variables
                // equally open.
                let names = self.outline.deep_mentions(action, scope, self.all);
                if [self.variable, UNSEEN, VOLATILE].iter().any(|name| names.contains(name))
                    && let Some(part) = self.unsettled(action, scope)
                {
                    return Some(part);
                }
            }
        }
        None
    }

    /// The part of an action that is to blame, unless the action is sure to settle the set.
    fn unsettled(&mut self, action: &'m Expr, scope: &Scope<'m>) -> Option<&'m Expr> {
        if self.additions.contains(&action.span) {
            return None;
        }

        let parts = scoped_children(action, scope);
        match &action.kind {
            ExprKind::Junction(Junction::And, _) => self.unsettled_conjunction(action, &parts),
            ExprKind::Junction(Junction::Or, _)
            | ExprKind::Parenthesised(_)
            | ExprKind::Label(..) => self.any_unsettled(&parts),
            ExprKind::Operator(symbol, operands) => match symbol.text.as_str() {
                "/\\" => self.unsettled_conjunction(action, &parts),
                "\\/" | "\\cdot" => self.any_unsettled(&parts),
                "UNCHANGED" => (!self.outline.lists(&operands[0], self.variable)).then_some(action),
                name => self.unsettled_behind(action, name, scope),
            },
            ExprKind::Quantified(Quantifier::Exists, ..) | ExprKind::Let(..) => {
                self.any_unsettled(&parts[parts.len() - 1..])
            }
            ExprKind::If(..) => self.any_unsettled(&parts[1..]),
            ExprKind::Case(arms, other) => {
                let mut values = arms.iter().map(|(_, value)| value).chain(other.as_deref());
                values.find_map(|value| self.unsettled(value, scope))
            }
            ExprKind::Subscripted { form: Subscripted::Angle, action, .. } => {
                self.unsettled(action, scope)
            }
            ExprKind::Subscripted { form: Subscripted::Square, action, subscript } => {
                let stuttering_settles = self.outline.lists(subscript, self.variable);
                self.unsettled(action, scope).or((!stuttering_settles).then_some(subscript))
            }
            ExprKind::Apply(name, _) if name.text == "FALSE" => None,
            ExprKind::Apply(name, _) => self.unsettled_behind(action, &name.text, scope),
            _ => Some(action),
        }
    }

    /// One conjunct that settles the set is enough.
    fn unsettled_conjunction(&mut self, whole: &'m Expr, parts: &[Scoped<'m>]) -> Option<&'m Expr> {
        let settles = parts.iter().any(|(part, scope)| self.unsettled(part, scope).is_none());
        (!settles).then_some(whole)
    }

    fn any_unsettled(&mut self, actions: &[Scoped<'m>]) -> Option<&'m Expr> {
        actions.iter().find_map(|(action, scope)| self.unsettled(action, scope))
    }

    /// Looks into all that a use of a name may stand for.
    fn unsettled_behind(
        &mut self,
        used: &'m Expr,
        name: &str,
        scope: &Scope<'m>,
    ) -> Option<&'m Expr> {
        if self.entered.contains(&used.span) {
            return Some(used);
        }
        let Some(meanings) = self.meanings(used, name, scope) else { return Some(used) };

        self.entered.push(used.span);
        let unsettled = self.any_unsettled(&meanings);
        self.entered.pop();
        unsettled
    }

    /// All that a use of a name may stand for, if that is known.
    fn meanings(&self, used: &'m Expr, name: &str, scope: &Scope<'m>) -> Option<Vec<Scoped<'m>>> {
        match scope.get(name) {
            None => self.outline.unfolded(used).map(parts_of),
            Some(Local::Let(definition)) => Some(inside_let(definition, scope)),
            Some(&Local::Parameter(definition, index)) => {
                self.outline.arguments(self.all, definition, index)
            }
            Some(Local::Bound(_) | Local::Unknown) => None,
        }
    }
}

/// The actions of an ENABLED, of fairness and of a composition. The step around them does not give
/// their next state.
fn actions_with_own_next_state(expr: &Expr) -> &[Expr] {
    use Subscripted::{StrongFairness, WeakFairness};
    match &expr.kind {
        ExprKind::Operator(symbol, actions) if matches!(&*symbol.text, "ENABLED" | "\\cdot") => {
            actions
        }
        ExprKind::Subscripted { form: WeakFairness | StrongFairness, action, .. } => {
            std::slice::from_ref(action)
        }
        _ => &[],
    }
}
