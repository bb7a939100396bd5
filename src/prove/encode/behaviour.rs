//! A behaviour taken apart, into the ways to start and the ways to take a step.

use super::Encoder;
use super::scope::{Scope, State};
use super::steps::Branch;
use crate::base::source::Span;
use crate::model::Behaviour;
use crate::prove::logic::Formula;
use crate::resolve::core::{Builtin, Expr, ExprKind};

/// The parts of a behaviour that a proof uses. To leave out the others, such as fairness, only
/// allows more behaviours.
pub struct Parts {
    span: Span,
    initial: Vec<(Expr, Scope)>,
    /// The next-state relation. With none, any step is allowed.
    next: Vec<(Expr, Scope)>,
    /// The `v` of `[][Next]_v`.
    subscript: Option<(Expr, Scope)>,
}

impl Parts {
    pub fn of(behaviour: &Behaviour, encoder: &Encoder) -> Parts {
        let top = Scope::default();
        let spec = match behaviour {
            Behaviour::Specification(spec) => &spec.expr,
            Behaviour::Parts { init, next } => {
                return Parts {
                    span: init.expr.span,
                    initial: vec![(init.expr.clone(), top.clone())],
                    next: vec![(next.expr.clone(), top)],
                    subscript: None,
                };
            }
        };

        let mut parts = Parts {
            span: spec.span,
            initial: Vec::new(),
            next: Vec::new(),
            subscript: None,
        };
        for (conjunct, scope) in encoder.conjuncts(spec, &top) {
            let ExprKind::Builtin(Builtin::Always, operand) = &*conjunct.kind else {
                parts.initial.push((conjunct, scope));
                continue;
            };
            let (action, scope) = encoder.fully_unfolded(&operand[0], &scope);
            if let ExprKind::Builtin(Builtin::Square, operands) = &*action.kind
                && parts.next.is_empty()
            {
                parts.next.push((operands[0].clone(), scope.clone()));
                parts.subscript = Some((operands[1].clone(), scope));
            }
        }
        parts
    }

    /// The place of the initial predicate.
    pub fn initial_span(&self) -> Span {
        self.initial.first().map_or(self.span, |(first, _)| first.span)
    }

    pub fn initial_steps(&self, encoder: &Encoder) -> Vec<Step> {
        let start = Branch::start("Init", self.span, None);
        encoder
            .branches(start, &self.initial)
            .iter()
            .map(|it| Step::of(it, true))
            .collect()
    }

    /// The steps from a state.
    pub fn next_steps(&self, encoder: &Encoder, state: &State) -> Vec<Step> {
        let mut branches =
            encoder.branches(Branch::start("Next", self.span, Some(state)), &self.next);

        // A stuttering step matters only if the subscript lets it change a variable.
        if let Some((subscript, scope)) = &self.subscript {
            let start = Branch::start("a stuttering step", subscript.span, Some(state));
            let stuttering = encoder.keeping(start, subscript, scope);
            if stuttering.state.next.len() < state.current.len() {
                branches.extend(encoder.branches(stuttering, &[]));
            }
        }
        branches.iter().map(|branch| Step::of(branch, false)).collect()
    }
}

/// One way to be an initial state, or to take a step from the arbitrary state.
pub struct Step {
    pub action: String,
    /// The place of the action's name.
    pub span: Span,
    pub is_initial: bool,
    pub guard: Formula,
    pub(super) outcome: State,
}

impl Step {
    fn of(branch: &Branch, is_initial: bool) -> Step {
        let (action, span) = branch.action.clone();
        let guard = branch.guard.guarded_by(&[]);
        Step {
            action,
            span,
            is_initial,
            guard,
            outcome: branch.outcome(),
        }
    }
}
