//! The prover's state, and the types that all its questions share.

use super::ground::{Grounder, Ungroundable};
use crate::base::diagnostic::Diagnostic;
use crate::check::{self, Run};
use crate::eval::{Compiler, Tree};
use crate::model::{Named, Plan};
use crate::report::{Report, Verdict};

/// Proves things about one plan, at its constants. All its questions share one circuit.
pub struct Prover<'a> {
    pub(super) plan: &'a Plan,
    pub(super) run: &'a Run,
    pub(super) grounder: Grounder,
    /// What must be said of the answers so far, because they mean less than they seem to.
    pub warnings: Vec<Diagnostic>,
}

/// An answer, or the report of what ended a proof without one.
pub type ProofResult<T> = Result<T, Box<Report>>;

/// A formula under the name that reports give it.
#[derive(Clone)]
pub(super) struct Claim {
    pub name: String,
    pub tree: Tree,
}

impl<'a> Prover<'a> {
    /// Makes a prover, after checking the plan's assumptions. Fails if one of them does.
    pub fn new(plan: &'a Plan, run: &'a Run) -> ProofResult<Prover<'a>> {
        let report = check::check(&plan.assumptions_alone(), run, &mut |_| true);
        if report.verdict != Verdict::Ok {
            return Err(Box::new(report));
        }

        let optimise = false;
        let grounder =
            Grounder::new(Compiler::new(run.host(plan), plan.bindings.clone(), optimise));
        Ok(Prover { plan, run, grounder, warnings: Vec::new() })
    }

    /// Adds a warning, unless it has been given already.
    pub(super) fn warn(&mut self, warning: Diagnostic) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Lowers a named formula.
    pub(super) fn claim(&mut self, formula: &Named) -> Claim {
        Claim {
            name: formula.name.clone(),
            tree: self.grounder.compiler.lowering.formula(&formula.expr),
        }
    }
}

/// The report of a proof that this error has ended.
pub(super) fn failure(error: Diagnostic) -> Box<Report> {
    Box::new(Report {
        verdict: Verdict::EVALUATION,
        errors: vec![error],
        ..Report::default()
    })
}

impl From<Box<Ungroundable>> for Box<Report> {
    fn from(obstacle: Box<Ungroundable>) -> Self {
        failure(obstacle.diagnostic)
    }
}
