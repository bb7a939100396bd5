//! The statements of a module's theorems, checked at the model's constants. Their proofs are not
//! read.

mod invariance;
mod validity;

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::Traits;
use crate::model::Named;
use crate::prove::finite::{Claim, Proved, Prover, failure};
use crate::report::Report;
use crate::resolve::core::Assumption;

pub struct Judgement {
    pub name: Option<String>,
    pub span: Span,
    pub standing: Standing,
}

pub enum Standing {
    /// With the grounds for it.
    Holds(String),
    /// It holds in the states of the type invariant of this name. Its own premises do not limit it
    /// to those.
    HoldsWithin(String),
    /// Whether the counterexample is a behaviour, and so reachable.
    Refuted(Box<Report>, bool),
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
            helpers.extend(
                self.invariance(&theorem.body)
                    .into_iter()
                    .flat_map(|invariance| invariance.goals),
            );
        }

        let skipped = |report: Box<Report>| {
            Standing::Skipped(report.errors.first().cloned().unwrap_or_default())
        };
        let judgement = |theorem: &Assumption| Judgement {
            name: theorem.name.clone(),
            span: theorem.body.span,
            standing: self.judge(theorem, types.as_ref(), &helpers).unwrap_or_else(skipped),
        };
        plan.theorems.iter().map(judgement).collect()
    }

    fn judge(
        &mut self,
        theorem: &Assumption,
        types: Option<&Claim>,
        helpers: &[Claim],
    ) -> Proved<Standing> {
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
