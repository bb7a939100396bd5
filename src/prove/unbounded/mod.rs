//! Invariants for all values of the constants.
//!
//! [`prove`] tries the cheap things first: plain induction, then a short search for a
//! counterexample, then harder induction, then induction with the help of guesses. If none settles
//! it, a longer search follows, and last one for a step that breaks an open obligation.

mod claims;
mod consequences;
mod induction;
mod least;
mod obligation;
mod outcome;
mod selection;
mod strategy;
mod vacuity;

use std::time::Duration;

use super::encode::System;
pub use super::refute::Example;
use super::refute::{Doubts, Refuter};
use super::solve::solvers::{Effort, Solvers};
use crate::base::diagnostic::Diagnostic;
use crate::check::Run;
use crate::eval::Lowering;
use crate::model::{Behaviour, Named, Plan, Specification};
use induction::Induction;
pub use least::Least;
pub use outcome::{Conclusion, Method, Outcome, Summary};

/// What to prove. The plan's invariants should hold in every state of its behaviour.
pub struct Question {
    pub plan: Plan,
    pub behaviour: Behaviour,
    /// What the invariants should imply.
    pub goal: Option<Named>,
    /// Formulas that may be invariant, and may help. None is trusted.
    pub guesses: Vec<Named>,
    /// A formula that gives each variable a range, in which to look for a step that breaks an
    /// invariant.
    pub range: Option<Named>,
}

/// How long to search for a counterexample before the harder proofs, and after them.
const FIRST_SEARCH: Duration = Duration::from_millis(500);
const LAST_SEARCH: Duration = Duration::from_secs(8);

/// How long to search for a step that breaks an open obligation.
const STEP_SEARCH: Duration = Duration::from_secs(6);

/// Proves or refutes the invariants. Fails if the behaviour is not of a form that has steps.
pub fn prove(question: &Question, solvers: &Solvers, run: &Run) -> Result<Outcome, Diagnostic> {
    let Question { plan, behaviour, goal, guesses, .. } = question;
    let plain = false;
    Specification::of(
        behaviour,
        &mut Lowering::new(plan.program.clone(), plan.bindings.clone(), plain),
    )?;

    let stated: Vec<Named> = plan.invariants.iter().chain(goal).cloned().collect();
    let formulas: Vec<_> = stated.iter().map(|named| &named.expr).collect();
    let system = System::new(plan, behaviour, &formulas);
    let mut induction = Induction::new(&system, plan, goal.as_ref(), solvers);
    if induction.by_itself(Effort::Brief) {
        return Ok(induction.outcome());
    }

    // Each conjunct is searched for by itself, but goes by the name that the user gave.
    let parts = |whole: &Named| {
        let conjuncts = claims::conjuncts(plan, whole).into_iter();
        conjuncts
            .map(|part| Named { name: whole.name.clone(), ..part })
            .collect::<Vec<_>>()
    };
    let conjuncts = stated.iter().flat_map(parts).collect();
    let mut refuter = Refuter::new(plan, behaviour, conjuncts, &system, run);
    if let Some(example) = refuter.behaviour(solvers.time_for(FIRST_SEARCH)) {
        return Ok(induction.refuted(example));
    }

    if induction.by_itself(Effort::Moderate) || induction.with_guesses(guesses) {
        return Ok(induction.outcome());
    }
    if let Some(example) = refuter.behaviour(solvers.time_for(LAST_SEARCH)) {
        return Ok(induction.refuted(example));
    }

    // If a step breaks the invariants though all that is known holds, no more effort will help.
    let any_witness = plan.with_any_witness();
    let breaking_step = |doubts: &Doubts| {
        let refuter = Refuter::new(&any_witness, behaviour, Vec::new(), &system, run);
        refuter.breaking_step(question.range.as_ref(), doubts, solvers.time_for(STEP_SEARCH))
    };
    let doubts = induction.doubts();
    let mut step = breaking_step(&doubts);
    if step.is_none() && induction.last_resort() {
        return Ok(induction.outcome());
    }
    if step.is_none() && !doubts.lemmas.is_empty() {
        step = breaking_step(&Doubts { lemmas: Vec::new(), ..doubts });
    }
    Ok(induction.incomplete(step))
}
