//! A counterexample to a theorem whose proof has failed, which shows that no proof will do.

use std::sync::Arc;
use std::time::Duration;

use super::expression::Expression;
use crate::check::Run;
use crate::eval::{Bindings, Lowering};
use crate::model::{Behaviour, Named, Plan, Specification};
use crate::prove::encode::System;
use crate::prove::refute::{Example, Refuter};
use crate::resolve::core::{Builtin, Expr, ExprKind, Level};
use crate::resolve::node;
use crate::resolve::tree::{Statement, StatementKind};

/// Small constants at which the evaluator finds a theorem false, if it is about constants alone or
/// has the form `Spec => []P`. `formula` is what it says. The plan is that of the theorem's module.
pub fn counterexample(
    plan: &Plan,
    theorem: &Statement,
    formula: &Expression,
    run: &Run,
    time: Duration,
) -> Option<Example> {
    // The search heeds only ASSUMEs, and an AXIOM may rule out what it finds.
    let program = &plan.program;
    let has_axiom = program.statements.iter().any(|it| it.kind == StatementKind::Axiom);
    if has_axiom || !theorem.sequent.hypotheses.is_empty() {
        return None;
    }

    let mut plan = plan.clone();
    let named = |expr: &Expr| Named {
        name: program.sources.text(expr.span).to_owned(),
        expr: expr.clone(),
    };
    let goal = &theorem.sequent.goal;
    let (behaviour, invariant) = if formula.is_rigid() {
        // It is an invariant of the behaviour that has no variables.
        plan.bindings = Arc::new(Bindings {
            variables: Vec::new(),
            ..Bindings::clone(&plan.bindings)
        });
        let [init, next] = [true, false].map(|it| named(&node(ExprKind::Boolean(it), goal.span)));
        (Behaviour::Parts { init, next }, goal)
    } else {
        let (spec, invariant) = invariance(goal, formula)?;
        (Behaviour::Specification(named(spec)), invariant)
    };

    let plain = false;
    Specification::of(
        &behaviour,
        &mut Lowering::new(program.clone(), plan.bindings.clone(), plain),
    )
    .ok()?;
    let system = System::new(&plan, &behaviour, &[invariant]);
    Refuter::new(&plan, &behaviour, vec![named(invariant)], &system, run).behaviour(time)
}

/// The two sides of `Spec => []P`. The spec must have no fairness, which the search would not heed.
fn invariance<'a>(goal: &'a Expr, formula: &Expression) -> Option<(&'a Expr, &'a Expr)> {
    let [spec, always] = formula.operands_of(Builtin::Implies)? else { return None };
    let [predicate] = always.operands_of(Builtin::Always)? else { return None };
    if spec.traits.has_eventually || predicate.traits.level > Level::State {
        return None;
    }

    let ExprKind::Builtin(Builtin::Implies, sides) = &*goal.kind else { return None };
    let ExprKind::Builtin(Builtin::Always, operands) = &*sides[1].kind else { return None };
    Some((&sides[0], &operands[0]))
}
