//! Warnings of an induction that passes because it is about no state at all.

use super::induction::Induction;
use super::prover::Prover;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::prove::solve::circuit::Bit;
use crate::prove::solve::sat::Solver;

impl Prover<'_> {
    /// Warns if no state satisfies the initial predicate.
    pub(super) fn warn_of_no_initial_state(&mut self, induction: &Induction) {
        let mut initial = induction.cases.iter().filter(|case| case.initial);
        if !initial.any(|case| self.is_satisfiable(&case.given)) {
            self.warn(no_initial_state(induction.system.spec.init.span));
        }
    }

    /// Warns if no state satisfies all these claims, and points at the first that no state
    /// satisfies together with those before it.
    pub(super) fn warn_of_contradiction(&mut self, induction: &mut Induction, claims: &[usize]) {
        let assumed = induction.assuming(claims);
        let mut has_state = |count: usize| {
            induction.solver.solve(&mut self.grounder.circuit, &assumed[..count]).is_some()
        };
        if has_state(claims.len()) {
            return;
        }

        let Some(first) = (0..claims.len()).find(|&at| !has_state(at + 1)) else { return };

        let claim = &induction.claims[claims[first]];
        let message =
            "no state satisfies the invariant, so every step keeps it and it implies anything";
        let label = format!("{} is false wherever the conjuncts before it hold", claim.name);
        self.warn(Diagnostic::warning("vacuous-invariant", message).label(claim.tree.span, label));
    }

    /// Whether these bits can all be true at once.
    pub(super) fn is_satisfiable(&mut self, bits: &[Bit]) -> bool {
        Solver::default().solve(&mut self.grounder.circuit, bits).is_some()
    }
}

/// The warning that no state satisfies the initial predicate at this span.
pub fn no_initial_state(init: Span) -> Diagnostic {
    let message = "no state satisfies the initial predicate, so the spec has no behaviour and \
         anything is invariant";
    Diagnostic::warning("no-states", message).at(init)
}
