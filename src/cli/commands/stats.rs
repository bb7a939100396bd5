//! `stats`: the size of a spec and of its proof.

use std::path::{Path, PathBuf};

use clap::Args;
use serde::Serialize;

use crate::cli::options::ModelOptions;
use crate::cli::render::outcome::refuse;
use crate::load::{self, Loaded, Loader};
use crate::model;
use crate::report::json;
use crate::syntax::size::Size;
use crate::terminal::output;

/// The arguments of `stats`.
#[derive(Args)]
pub struct Stats {
    #[arg(value_name = "SPEC", required = true)]
    specs: Vec<PathBuf>,
    #[command(flatten)]
    options: ModelOptions,
}

/// The figures of one module.
#[derive(Serialize)]
struct Figures {
    module: String,
    variables: usize,
    actions: usize,
    spec_lines: usize,
    proof_lines: usize,
}

/// The field that `stats` adds to the JSON report.
#[derive(Serialize)]
struct StatsFields {
    modules: Vec<Figures>,
}

impl Stats {
    pub fn run(self) -> u8 {
        let mut modules = Vec::new();
        for path in &self.specs {
            let mut loader = Loader::default();
            match self.measure(path, &mut loader) {
                Ok(figures) => modules.push(figures),
                Err(refusal) => return refuse(refusal.into(), &loader, self.options.json),
            }
        }

        if self.options.json {
            output::json(&json::Report::ok().with(StatsFields { modules }));
        } else {
            output::line(&table(&modules));
        }
        0
    }

    fn measure(&self, path: &Path, loader: &mut Loader) -> Loaded<Figures> {
        self.options.open(path, loader)?;
        let module = loader.parse(&load::spec_path(path))?;
        let size = Size::of(&module, loader.sources());

        let behaviour = loader.behaviour_if_any();
        let plan = loader.bare_plan();
        let actions = behaviour.map_or(0, |behaviour| model::count_actions(&plan, &behaviour));

        Ok(Figures {
            module: loader.name(),
            variables: plan.bindings.variables.len(),
            actions,
            spec_lines: size.spec,
            proof_lines: size.proof,
        })
    }
}

/// A column for each module, and a row for each figure.
fn table(modules: &[Figures]) -> String {
    let row = |heading: &str, cell: fn(&Figures) -> String| {
        let mut cells = vec![heading.to_owned()];
        cells.extend(modules.iter().map(cell));
        cells
    };
    output::table(&[
        row("", |figures| figures.module.clone()),
        row("Variables", |figures| figures.variables.to_string()),
        row("Actions", |figures| figures.actions.to_string()),
        row("Lines of spec", |figures| figures.spec_lines.to_string()),
        row("Lines of proof", |figures| figures.proof_lines.to_string()),
    ])
}
