//! `parse`: the syntax and name errors of some modules.

use std::path::{Path, PathBuf};

use clap::Args;

use crate::cli::options::LatexOptions;
use crate::cli::render::diagnostics;
use crate::load::{self, Loader};
use crate::report::{Report, json};
use crate::terminal::output::{self, counted};

/// The arguments of `parse`.
#[derive(Args)]
pub struct Parse {
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Load no other module and resolve no name
    #[arg(long)]
    syntax_only: bool,
    /// Where else to look for modules (also TLA_LIBRARY)
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    #[command(flatten)]
    latex: LatexOptions,
    /// Print one JSON object on standard output
    #[arg(long)]
    json: bool,
}

impl Parse {
    pub fn run(self) -> u8 {
        let mut exit_code = 0;
        let mut merged = json::Report::ok();
        for path in &self.files {
            // Each file has a loader, and so sources, of its own.
            let mut loader = Loader::choosing(&self.latex.choice());
            let report = self.check(path, &mut loader);

            merged.merge(json::Report::new(&report, loader.sources()));
            diagnostics::print(report.warnings.iter().chain(&report.errors), loader.sources());
            exit_code = exit_code.max(report.verdict.exit_code());
        }

        if self.json {
            output::json(&merged);
        } else if exit_code == 0 {
            output::line(&format!("No errors in {}.", counted(self.files.len() as u64, "file")));
        }
        exit_code
    }

    /// The errors and warnings of one file.
    fn check(&self, path: &Path, loader: &mut Loader) -> Report {
        let outcome = if self.syntax_only {
            loader.parse(&load::spec_path(path)).map(drop)
        } else {
            loader.open_module(path, &self.include)
        };

        let mut report = match outcome {
            Ok(()) => Report::default(),
            Err(refusal) => refusal.into(),
        };
        report.warnings = loader.warnings();
        report
    }
}
