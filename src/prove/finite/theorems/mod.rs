//! The statements of a module's theorems, checked at the model's constants. Their proofs are not
//! read.

mod invariance;
mod validity;

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::Traits;
use crate::model::Named;
use crate::prove::finite::prover::{Claim, ProofResult, Prover, failure};
use crate::report::Report;
use crate::resolve::core::Assumption;

/// What has been found of one theorem.
pub struct Judgement {
    pub name: Option<String>,
    /// The span of its statement.
    pub span: Span,
    pub status: TheoremStatus,
}

/// Whether a theorem holds at the model's constants.
pub enum TheoremStatus {
    /// It holds, on the grounds that the text gives.
    Holds(String),
    /// It holds in the states of the type invariant of this name. Its own premises do not limit it
    /// to those.
    HoldsWithin(String),
    /// It is false. The flag says whether the counterexample is a behaviour, and so reachable.
    Refuted(Box<Report>, bool),
    /// It was neither shown nor refuted, for this reason.
    Skipped(Diagnostic),
}

impl Prover<'_> {
    /// Judges each theorem of the plan.
    pub fn theorems(&mut self, types: Option<&Named>) -> Vec<Judgement> {
        let plan = self.plan;
        let types = types.map(|types| self.claim(types));

        // What one theorem says is invariant may be what makes another's inductive.
        let mut helpers: Vec<Claim> =
            plan.invariants.iter().map(|invariant| self.claim(invariant)).collect();
        for theorem in &plan.theorems {
            if let Some(invariance) = self.invariance(&theorem.body) {
                helpers.extend(invariance.goals);
            }
        }

        let mut judgements = Vec::new();
        for theorem in &plan.theorems {
            let status = match self.judge(theorem, types.as_ref(), &helpers) {
                Ok(status) => status,
                Err(report) => {
                    TheoremStatus::Skipped(report.errors.first().cloned().unwrap_or_default())
                }
            };
            judgements.push(Judgement {
                name: theorem.name.clone(),
                span: theorem.body.span,
                status,
            });
        }
        judgements
    }

    /// Judges one theorem. `helpers` are formulas that may be part of an inductive invariant.
    fn judge(
        &mut self,
        theorem: &Assumption,
        types: Option<&Claim>,
        helpers: &[Claim],
    ) -> ProofResult<TheoremStatus> {
        if let Some(invariance) = self.invariance(&theorem.body) {
            return self.judge_invariance(&invariance, types, helpers);
        }

        let name = theorem.name.clone().unwrap_or_default();
        let claim = self.claim(&Named { name, expr: theorem.body.clone() });
        if claim.tree.info.has(Traits::TEMPORAL) {
            let why = Diagnostic::new("it is temporal, and not of the form Spec => []P");
            return Err(failure(why.at(theorem.body.span)));
        }
        self.judge_validity(&claim, types)
    }
}
