//! `derive`: invariants about messages, from the actions that send them.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;

use super::induct::DEFAULT_TYPE_INVARIANT;
use crate::base::diagnostic::Diagnostic;
use crate::base::file;
use crate::cli::options::{ModelOptions, Spec};
use crate::cli::render::derive::{Derivation, DeriveFields};
use crate::cli::render::diagnostics;
use crate::cli::render::prover::give_up;
use crate::derive;
use crate::load::{self, ErrorKind, Loaded, Loader};
use crate::model::Plan;
use crate::prove::finite::{ProofResult, Prover};
use crate::report::{Report, Verdict, json};
use crate::terminal::output;

/// The arguments of `derive`.
#[derive(Args)]
pub struct Derive {
    #[command(flatten)]
    spec: Spec,
    /// Write the invariants, and their conjunction Derived, as a module that extends the spec
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The type invariant [default: TypeOK if it is in scope, or else one that is inferred]
    #[arg(long = "type", value_name = "NAME")]
    types: Option<String>,
    #[command(flatten)]
    options: ModelOptions,
}

impl Derive {
    pub fn run(self) -> u8 {
        let started = Instant::now();
        let as_json = self.options.json;
        let mut loader = Loader::default();
        let derivation = match self.derive_and_write(&mut loader) {
            Ok(derivation) => derivation,
            Err(report) => return give_up(*report, &loader, as_json, DeriveFields::default()),
        };

        let mut report = Report::of_warnings(derivation.warnings.clone());
        report.prepend_warnings(loader.warnings());
        if let Some((invariant, _action)) = derivation.broken.first() {
            report.fail(Verdict::Invariant, "invariant", invariant);
        }

        let sources = loader.sources();
        if as_json {
            output::json(&json::Report::new(&report, sources).with(derivation.json_fields()));
        } else {
            diagnostics::print(&report.warnings, sources);
            let given = &self.options.load.invariants;
            let module = self.output.as_deref().map(load::spec_path);
            output::line(&derivation.render(given, module.as_deref(), started));
        }
        report.verdict.exit_code()
    }

    /// Derives the invariants, and writes them to the file of `--output` if there is one.
    fn derive_and_write(&self, loader: &mut Loader) -> ProofResult<Derivation> {
        let Some(path) = &self.output else { return self.derive(loader) };

        // A name that will not do is refused before the work starts.
        let spec = stem(&self.spec.path);
        let name = module_name(path, &spec)?;
        let derivation = self.derive(loader)?;

        let path = match path.extension() {
            Some(_) => path.clone(),
            None => path.with_extension("tla"),
        };
        file::write_bytes(&path, derivation.to_module(&name, &spec))
            .map_err(|why| ErrorKind::System.of(file::cannot_write(&path, why)))?;
        Ok(derivation)
    }

    /// Guesses candidate invariants, and keeps those that are inductive together.
    fn derive(&self, loader: &mut Loader) -> ProofResult<Derivation> {
        self.options.open(&self.spec.path, loader)?;
        let needs_behaviour = true;
        let mut plan = loader.plan(needs_behaviour)?;

        // Keep the invariants that the command line names, and none of the configuration's.
        plan.invariants.truncate(self.options.load.invariants.len());
        let Some(behaviour) = plan.behaviour.clone() else { return Err(Box::default()) };
        let mut lessons = derive::lessons(&plan, &behaviour)
            .map_err(|error| ErrorKind::Configuration.of(error))?;

        let type_name = self.type_invariant_name(loader);
        let types = type_name.map(|name| loader.invariant("--type", name)).transpose()?;

        // What is checked is the very text that is printed.
        let candidates = lessons.iter().flat_map(|lesson| &lesson.candidates);
        let formulas: Vec<_> = candidates
            .map(|candidate| loader.predicate("a derived formula", &candidate.text).ok())
            .collect();

        // The type invariant may have brought another module into scope, with assumptions of its
        // own.
        let Plan { program, bindings, assumptions, .. } = loader.plan(needs_behaviour)?;
        let plan = Plan { program, bindings, assumptions, ..plan };

        let run = self.options.run();
        let mut prover = Prover::new(&plan, &run)?;
        let broken =
            derive::select(&mut prover, &behaviour, types.as_ref(), &mut lessons, &formulas)?;
        let constants = prover.constants();
        Ok(Derivation {
            lessons,
            types: type_name.map(str::to_owned),
            broken,
            constants,
            warnings: prover.warnings,
        })
    }

    /// The name of the type invariant, unless one has to be inferred.
    fn type_invariant_name(&self, loader: &Loader) -> Option<&str> {
        match &self.types {
            Some(name) => Some(name),
            None if loader.is_in_scope(DEFAULT_TYPE_INVARIANT) => Some(DEFAULT_TYPE_INVARIANT),
            None => None,
        }
    }
}

/// The name of a module in the file `output`, which is to extend the module `spec`.
fn module_name(output: &Path, spec: &str) -> Loaded<String> {
    let name = stem(output);
    let is_identifier = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && name.contains(char::is_alphabetic);

    let objection = if name == spec {
        "is the name of the spec"
    } else if !is_identifier {
        "cannot be the name of a module"
    } else {
        return Ok(name);
    };
    let error = Diagnostic::new(format!("the output's name, {name}, {objection}"))
        .help("try --output Derived.tla");
    Err(ErrorKind::Configuration.of(error))
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
