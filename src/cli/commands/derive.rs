//! `derive`: invariants about messages, from the actions that send them.

use std::iter::once_with;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;

use super::induct::DEFAULT_TYPE_INVARIANT;
use crate::base::diagnostic::Diagnostic;
use crate::base::file;
use crate::cli::options::{ModelOptions, Spec};
use crate::cli::render::derive::{Derivation, DeriveFields, Type};
use crate::cli::render::diagnostics;
use crate::cli::render::prover::give_up;
use crate::derive::{self, Guesser, Purpose};
use crate::load::{self, ErrorKind, Loaded, Loader};
use crate::model::{Named, Plan};
use crate::prove::finite::{ProofResult, Prover};
use crate::report::{Report, Verdict, json};
use crate::terminal::output;

/// The arguments of `derive`.
#[derive(Args)]
pub struct Derive {
    #[command(flatten)]
    spec: Spec,
    /// Write the invariants, their conjunction Derived and any inferred type, as a module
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
            let module = self.output.as_deref().map(load::spec_path);
            output::line(&derivation.render(module.as_deref(), started));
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

        // A configuration's invariant that cannot be grounded is no reason to give no answer.
        let with_goals = true;
        match self.with_some_type(loader, with_goals) {
            Err(refusal)
                if self.options.load.invariants.is_empty()
                    && !plan(loader)?.invariants.is_empty() =>
            {
                let mut derivation = self.with_some_type(loader, !with_goals)?;
                derivation.warnings.extend(refusal.errors.first().map(goals_left_out));
                Ok(derivation)
            }
            result => result,
        }
    }

    /// Derives the invariants under the user's type invariant, or else under one that is inferred:
    /// from the text if that works, or else from the values that the steps can give. Those are
    /// often fewer, so they come first if the type from the text is large.
    fn with_some_type(&self, loader: &mut Loader, with_goals: bool) -> ProofResult<Derivation> {
        let plan = plan(loader)?;
        let Some(behaviour) = &plan.behaviour else { return Err(Box::default()) };
        if let Some(name) = self.type_invariant_name(loader) {
            let types = loader.invariant("--type", name)?;
            return self.with_type(loader, Type::Named(name.to_owned()), Some(types), with_goals);
        }

        let run = self.options.run();
        let name = self.inferred_type_name(loader);
        let from_text = Guesser::new(&plan, behaviour).ok().and_then(|it| it.type_invariant("Int"));
        let from_values = || Prover::new(&plan, &run).ok()?.inferred_type_text(behaviour);
        let (small, large) = match from_text {
            Some(text) if self.is_large_type(loader, &text)? => (None, Some(text)),
            text => (text, None),
        };

        for text in small.into_iter().chain(once_with(from_values).flatten()).chain(large) {
            let Ok(expr) = loader.predicate("an inferred type", &text) else { continue };
            let types = Named { name: name.to_owned(), expr };
            let inferred = Type::Written { name: name.to_owned(), text };
            if let Ok(derivation) = self.with_type(loader, inferred, Some(types), with_goals)
                && derivation.broken.iter().all(|(broken, _)| broken != name)
            {
                return Ok(derivation);
            }
        }
        self.with_type(loader, Type::Unwritten, None, with_goals)
    }

    /// Whether the type invariant with this text has large states.
    fn is_large_type(&self, loader: &mut Loader, text: &str) -> ProofResult<bool> {
        let Ok(expr) = loader.predicate("an inferred type", text) else { return Ok(false) };
        let types = Named { name: String::new(), expr };
        Ok(Prover::new(&plan(loader)?, &self.options.run())?.is_large(&types))
    }

    /// Derives the invariants under one type invariant. With no formula, the prover infers it.
    fn with_type(
        &self,
        loader: &mut Loader,
        types: Type,
        formula: Option<Named>,
        with_goals: bool,
    ) -> ProofResult<Derivation> {
        let first = plan(loader)?;
        let Some(behaviour) = &first.behaviour else { return Err(Box::default()) };
        let lessons =
            Guesser::new(&first, behaviour).and_then(|it| it.lessons(Purpose::FixedConstants));
        let mut lessons = lessons.map_err(|error| ErrorKind::Configuration.of(error))?;

        // What is checked is the very text that is printed.
        let candidates = lessons.iter().flat_map(|lesson| &lesson.candidates);
        let formulas: Vec<_> = candidates
            .map(|candidate| loader.predicate("a derived formula", &candidate.text).ok())
            .collect();

        let mut plan = plan(loader)?;
        if !with_goals {
            plan.invariants.clear();
        }

        let run = self.options.run();
        let mut prover = Prover::new(&plan, &run)?;
        let is_inferred = !matches!(types, Type::Named(_));
        let broken = derive::select(
            &mut prover,
            behaviour,
            formula.as_ref(),
            is_inferred,
            &mut lessons,
            &formulas,
        )?;
        Ok(Derivation {
            lessons,
            types,
            goals: plan.invariants.iter().map(|goal| goal.name.clone()).collect(),
            broken,
            constants: prover.constants(),
            warnings: prover.warnings,
        })
    }

    /// What to call an inferred type invariant. It must not take the name of one beside the spec,
    /// or the two modules could not be used together.
    fn inferred_type_name(&self, loader: &Loader) -> &'static str {
        let is_output = |path: &PathBuf| self.output.as_deref().map(stem) == Some(stem(path));
        match loader.neighbours_defining(DEFAULT_TYPE_INVARIANT).iter().all(is_output) {
            true => DEFAULT_TYPE_INVARIANT,
            false => "InferredTypeOK",
        }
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

/// The plan as the loader has it now, with any module that has joined the scope.
fn plan(loader: &mut Loader) -> Loaded<Plan> {
    let needs_behaviour = true;
    loader.plan(needs_behaviour)
}

/// The warning that the configuration's invariants were left out, because of this error.
fn goals_left_out(error: &Diagnostic) -> Diagnostic {
    let message = format!("the configuration's invariants are left out: {}", error.message);
    Diagnostic {
        labels: error.labels.clone(),
        ..Diagnostic::warning("goals-ignored", message)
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
