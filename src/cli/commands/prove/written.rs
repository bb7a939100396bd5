//! `prove` with no invariant: the theorems of a module, by their written proofs.

use std::time::Instant;

use super::{Prove, SolverChoice, cache, write_scripts};
use crate::base::diagnostic::Diagnostic;
use crate::cli::render::progress::ObligationProgress;
use crate::cli::render::theorems::Findings;
use crate::load::{self, ErrorKind, Loaded, Loader};
use crate::prove::proof::{self, Request};

impl Prove {
    /// Loads the module, and checks its proofs.
    pub(super) fn check_proofs(&self, loader: &mut Loader, started: Instant) -> Loaded<Findings> {
        let solvers = self.solvers(started)?;
        let options = self.options.load.options();
        self.refuse_options_for_invariants(&options)?;
        let (plan, module) = loader.open_proofs(&self.spec.path, &options)?;

        let memory = cache::memory(self.fresh);
        let progress = ObligationProgress::new();
        let request = Request {
            line: self.line,
            keeps_scripts: self.emit.is_some(),
            run: &self.options.run(),
            progress: &|total| progress.advance(total),
        };
        let outcome = proof::check(&plan, module, &request, &solvers, &memory);
        let mut outcome = outcome.map_err(|error| ErrorKind::Configuration.of(error))?;

        if let Some(folder) = &self.emit {
            let scripts = outcome.scripts.drain(..).map(|it| (it.title, it.is_proved, it.text));
            write_scripts(scripts, folder).map_err(|error| ErrorKind::System.of(error))?;
        }
        outcome.warnings.splice(..0, loader.warnings());
        Ok(Findings {
            outcome,
            lacks_z3: self.solver == SolverChoice::Auto && !solvers.has_z3(),
            is_late: solvers.is_late(),
        })
    }

    /// A theorem is about the module as it is written, so no option may change or add to that.
    fn refuse_options_for_invariants(&self, options: &load::Options) -> Loaded<()> {
        let given = [
            ("--implies", self.implies.is_some()),
            ("--const", !options.constants.is_empty()),
            ("--with", !options.with.is_empty()),
        ];
        let Some((option, _)) = given.into_iter().find(|&(_, is_given)| is_given) else {
            return Ok(());
        };
        let error = Diagnostic::new(format!("with {option}, prove needs an invariant: --inv NAME"))
            .help(
                "without --inv it checks the module's written proofs, of the module as it stands",
            );
        Err(ErrorKind::Configuration.of(error))
    }
}
