//! `stats`: the size of a spec and of its proof.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::json;

use crate::cli::render::{json, refuse};
use crate::load::{self, Loaded, Loader};
use crate::model;
use crate::report::Report;
use crate::syntax::size::Size;
use crate::terminal::output;

#[derive(Args)]
pub struct Stats {
    #[arg(value_name = "SPEC", required = true)]
    specs: Vec<PathBuf>,
    #[command(flatten)]
    options: crate::cli::options::ModelOptions,
}

/// The heading of each figure, and its field in JSON.
const FIGURES: [(&str, &str); 4] = [
    ("Variables", "variables"),
    ("Actions", "actions"),
    ("Lines of spec", "spec_lines"),
    ("Lines of proof", "proof_lines"),
];

impl Stats {
    pub fn run(self) -> u8 {
        let mut columns = Vec::new();
        for path in &self.specs {
            let mut loader = Loader::default();
            match self.measure(path, &mut loader) {
                Ok(figures) => columns.push((loader.name(), figures)),
                Err(refusal) => return refuse(refusal.into(), &loader, self.options.json),
            }
        }

        if self.options.json {
            let column = |(name, figures): &(String, [usize; 4])| {
                [("module", json!(name))]
                    .into_iter()
                    .chain(
                        FIGURES.iter().zip(figures).map(|(figure, count)| (figure.1, json!(count))),
                    )
                    .collect::<serde_json::Value>()
            };
            let mut object = json::report(&Report::default(), &Default::default());
            object["modules"] = columns.iter().map(column).collect();
            output::json(&object);
        } else {
            let mut rows = vec![
                [String::new()]
                    .into_iter()
                    .chain(columns.iter().map(|column| column.0.clone()))
                    .collect(),
            ];
            for (at, figure) in FIGURES.iter().enumerate() {
                rows.push(
                    [figure.0.to_owned()]
                        .into_iter()
                        .chain(columns.iter().map(|column| column.1[at].to_string()))
                        .collect(),
                );
            }
            output::line(&output::table(&rows));
        }
        0
    }

    fn measure(&self, path: &Path, loader: &mut Loader) -> Loaded<[usize; 4]> {
        loader.open(Some(path), &self.options.load.options())?;
        let module = loader.parse(&load::spec_path(path))?;
        let size = Size::of(&module, loader.sources());
        let behaviour = loader.behaviour_if_any();
        let plan = loader.bare_plan();
        let actions = behaviour.map_or(0, |behaviour| model::count_actions(&plan, &behaviour));
        Ok([plan.bindings.variables.len(), actions, size.spec, size.proof])
    }
}
