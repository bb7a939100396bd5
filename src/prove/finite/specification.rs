//! What a specification says beyond its initial predicate and its next-state relation, and what
//! that means for a proof.

use super::prover::{ProofResult, Prover};
use crate::base::diagnostic::Diagnostic;
use crate::eval::Variable;
use crate::model::{Behaviour, BuildError, Specification, Subscript};
use crate::report::Report;

impl Prover<'_> {
    /// Takes a behaviour apart into its initial predicate, its relation and the rest.
    pub(super) fn specification(&mut self, behaviour: &Behaviour) -> ProofResult<Specification> {
        let specification = Specification::of(behaviour, &mut self.grounder.compiler.lowering);
        specification.map_err(configuration_error)
    }

    /// Fails unless every stuttering step keeps these variables. A formula that reads no others is
    /// then kept too.
    pub(super) fn require_fixed(
        &self,
        spec: &Specification,
        variables: impl Iterator<Item = Variable>,
    ) -> ProofResult<()> {
        let Some(Subscript { fixed, span }) = &spec.subscript else { return Ok(()) };
        let count = self.plan.bindings.variables.len();
        let mut free = variables.filter(|variable| *variable < count && !fixed.contains(variable));
        let Some(variable) = free.next() else { return Ok(()) };

        let name = self.grounder.compiler.lowering.variable_name(variable);
        let message = format!(
            "the subscript lacks {name}, so the specification lets a step change it to anything"
        );
        let help = format!(
            "put {name} in the subscript; or name INIT and NEXT in a configuration, to check \
             only those"
        );
        Err(configuration_error(Diagnostic::new(message).at(*span).help(help)))
    }

    /// Warns of each conjunct of the specification that proofs leave out. That allows more
    /// behaviours, so what is shown to be kept is still kept, but a counterexample may be spurious.
    pub(super) fn warn_of_ignored_conjuncts(&mut self, spec: &Specification) {
        for &conjunct in &spec.unenforced {
            let message = "this conjunct of the specification is ignored, so a counterexample need \
                 not satisfy it";
            self.warn(Diagnostic::warning("conjunct-ignored", message).at(conjunct));
        }
    }
}

fn configuration_error(error: Diagnostic) -> Box<Report> {
    Box::new(BuildError::Configuration(error).into())
}
