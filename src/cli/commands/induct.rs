//! `induct`: whether an invariant is inductive, and whether a module's theorems hold, at the
//! constants of a configuration.

use std::time::Instant;

use clap::Args;

use crate::base::diagnostic::Diagnostic;
use crate::cli::options::{ModelOptions, Spec};
use crate::cli::render::diagnostics;
use crate::cli::render::induct::{Findings, Question, SummaryFields};
use crate::cli::render::prover::give_up;
use crate::load::{LoadError, Loaded, Loader};
use crate::model::{Named, Plan};
use crate::prove::finite::{ProofResult, Prover};
use crate::report::{Report, Verdict};
use crate::terminal::output;

/// The name of the type invariant, unless `--type` gives another.
pub const DEFAULT_TYPE_INVARIANT: &str = "TypeOK";

/// The arguments of `induct`.
#[derive(Args)]
pub struct Induct {
    #[command(flatten)]
    spec: Spec,
    /// The type invariant, which gives each variable its finite range [default: TypeOK]
    #[arg(long = "type", value_name = "NAME")]
    types: Option<String>,
    /// Also check that the invariant implies this one
    #[arg(long, value_name = "NAME")]
    implies: Option<String>,
    /// Say which conjuncts can be left out
    #[arg(long)]
    needed: bool,
    /// Check the statements of the module's lemmas and theorems
    #[arg(long)]
    theorems: bool,
    #[command(flatten)]
    options: ModelOptions,
}

impl Induct {
    pub fn run(self) -> u8 {
        let started = Instant::now();
        let mut loader = Loader::default();
        let question = match self.question(&mut loader) {
            Ok(question) => question,
            Err(refusal) => return self.give_up(refusal.into(), &loader),
        };
        let mut findings = match self.answer(&question) {
            Ok(findings) => findings,
            Err(report) => return self.give_up(*report, &loader),
        };

        let ignored = ignored_constraints(&question.plan);
        findings.warnings = [loader.warnings(), findings.warnings, ignored].concat();

        let sources = loader.sources();
        if self.options.json {
            output::json(&findings.to_json(sources));
        } else {
            diagnostics::print(&findings.warnings, sources);
            output::line(&findings.render(&question, sources, started));
        }

        match findings.counterexample() {
            Some(_) => Verdict::Invariant.exit_code(),
            None => Verdict::Ok.exit_code(),
        }
    }

    /// Whether to check an invariant. With `--theorems`, another option has to ask for that.
    fn checks_invariant(&self) -> bool {
        !self.theorems
            || self.needed
            || self.implies.is_some()
            || !self.options.load.invariants.is_empty()
    }

    /// Loads the spec, and finds the formulas that the options name.
    fn question(&self, loader: &mut Loader) -> Loaded<Question> {
        self.options.open(&self.spec.path, loader)?;

        // The modules that the options bring into scope come first, as they may define the type
        // invariant.
        for name in &self.options.load.invariants {
            loader.invariant("--inv", name)?;
        }
        let goal = match &self.implies {
            Some(name) => Some(loader.invariant("--implies", name)?),
            None => None,
        };

        let types = self.type_invariant(loader)?;
        let needs_behaviour = self.checks_invariant();
        Ok(Question { plan: loader.plan(needs_behaviour)?, types, goal })
    }

    /// The type invariant. Induction needs one; theorems can do without.
    fn type_invariant(&self, loader: &mut Loader) -> Loaded<Option<Named>> {
        if let Some(name) = &self.types {
            return loader.invariant("--type", name).map(Some);
        }
        match loader.invariant("--type", DEFAULT_TYPE_INVARIANT) {
            Ok(types) => Ok(Some(types)),
            Err(refusal) if self.checks_invariant() => Err(suggest_type_option(refusal)),
            Err(_) => Ok(None),
        }
    }

    fn answer(&self, question: &Question) -> ProofResult<Findings> {
        let Question { plan, types, goal } = question;
        let run = self.options.run();
        let mut prover = Prover::new(plan, &run)?;

        let mut table = None;
        if self.checks_invariant()
            && let Some(behaviour) = &plan.behaviour
            && let Some(types) = types
        {
            table = Some(prover.induct(behaviour, types, goal.as_ref(), self.needed)?);
        }
        let theorems = self.theorems.then(|| prover.theorems(types.as_ref()));

        let constants = prover.constants();
        Ok(Findings {
            constants,
            table,
            theorems,
            warnings: prover.warnings,
        })
    }

    fn give_up(&self, report: Report, loader: &Loader) -> u8 {
        give_up(report, loader, self.options.json, SummaryFields::default())
    }
}

/// Rewords the error for a missing `TypeOK`. The user wrote no such name, so there is nothing to
/// point at.
fn suggest_type_option(mut refusal: LoadError) -> LoadError {
    let help = "name the invariant that gives each variable a finite range: --type NAME";
    for error in &mut refusal.errors {
        if error.message.contains("is not defined") {
            error.labels.clear();
            error.help = Some(help.to_owned());
        }
    }
    refusal
}

/// A warning for each constraint of the configuration.
fn ignored_constraints(plan: &Plan) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for Named { name, expr } in plan.constraints.iter().chain(&plan.action_constraints) {
        let message =
            format!("induct takes every step of the spec, and ignores the constraint {name}");
        warnings.push(Diagnostic::warning("constraint-ignored", message).at(expr.span));
    }
    warnings
}
