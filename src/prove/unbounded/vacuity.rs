//! Warnings of a proof whose hypotheses contradict each other, so that it shows less than it seems
//! to.

use std::time::Duration;

use super::claims::prepared;
use super::induction::Induction;
use crate::base::diagnostic::Diagnostic;
use crate::prove::encode::Step;
use crate::prove::finite::no_initial_state;
use crate::prove::logic::Formula;
use crate::prove::solve::chase::Answer;
use crate::prove::solve::smtlib::Style;

/// How hard the solvers look for each contradiction. Most often there is none, and all of it is
/// spent.
const WORK: u64 = 1_000_000;
const TIME_FOR_Z3: Duration = Duration::from_millis(300);

impl Induction<'_> {
    /// Looks for contradictions in the ASSUMEs, in the initial predicate, and in each action under
    /// some invariants.
    pub(super) fn vacuity_warnings(&self, invariants: &[usize], asks_z3: bool) -> Vec<Diagnostic> {
        let is_impossible = |formula: Formula, claims: &[usize]| {
            let problem = self.problem_of(self.assumptions.clone(), claims, formula);
            matches!(self.solvers.builtin(&problem, WORK), Answer::Proved { .. })
                || (asks_z3 && self.solvers.z3_refutes(&problem, Style::Inline, TIME_FOR_Z3))
        };
        if is_impossible(Formula::truth(true), &[]) {
            return vec![self.contradictory_assumptions()];
        }

        let (initial, steps): (Vec<&Step>, Vec<&Step>) =
            self.system.steps.iter().partition(|step| step.is_initial);
        if initial.iter().all(|step| is_impossible(prepared(&step.guard), &[])) {
            return vec![no_initial_state(self.system.initial_span)];
        }

        let mut warnings = Vec::new();
        for (action, span) in &self.system.actions {
            let mut own = steps.iter().filter(|step| step.action == *action);
            if own.all(|step| is_impossible(prepared(&step.guard), invariants)) {
                let message = format!("{action} can never be taken, so it keeps any invariant");
                let help = "its conjuncts contradict each other, the ASSUMEs or the invariant";
                warnings.push(Diagnostic::warning("idle-action", message).at(*span).help(help));
            }
        }
        warnings
    }

    fn contradictory_assumptions(&self) -> Diagnostic {
        let mut message = "the ASSUMEs contradict each other".to_owned();
        let assumed = self.system.assumed();
        if !assumed.is_empty() {
            message += &format!(" or that {}", assumed.join(", or that "));
        }
        message += ", so no constants satisfy them and anything can be proved";

        let warning = Diagnostic::warning("contradictory-assumptions", message);
        let assumptions = self.system.plan().assumptions.iter();
        assumptions.fold(warning, |warning, assumption| warning.at(assumption.body.span))
    }
}
