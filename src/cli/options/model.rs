//! The options that say which spec to load, and how to run it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;

use crate::check::Run;
use crate::load::{self, Loaded, Loader};
use crate::terminal::output;

/// The options of every command that takes a SPEC.
#[derive(Args)]
pub struct ModelOptions {
    #[command(flatten)]
    pub load: LoadOptions,
    /// How many threads to search with [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub workers: Option<u16>,
    /// Turn every optimisation off: the same answers, slowly
    #[arg(long)]
    pub plain: bool,
    /// Let the spec write files and run commands
    #[arg(long)]
    pub allow_io: bool,
    /// Print one JSON object on standard output, and nothing else there
    #[arg(long)]
    pub json: bool,
}

impl ModelOptions {
    /// The settings of a run that these options decide.
    pub fn run(&self) -> Run {
        // With --json, standard output holds only the report, so the spec prints on standard error.
        let print = if self.json { output::note } else { output::line };
        Run {
            workers: self.workers.map_or(0, usize::from),
            plain: self.plain,
            allow_io: self.allow_io,
            print: Arc::new(print),
            ..Run::default()
        }
    }

    /// Has the loader read the module at `path`, with its configuration and these options.
    pub fn open(&self, path: &Path, loader: &mut Loader) -> Loaded<()> {
        loader.open(Some(path), &self.load.options())
    }
}

/// The SPEC argument.
#[derive(Args)]
pub struct Spec {
    /// The module to read; `.tla` may be left out
    #[arg(id = "spec", value_name = "SPEC")]
    pub path: PathBuf,
}

/// The options that add to a configuration, or stand in for one.
#[derive(Args)]
#[command(next_help_heading = "Model options")]
pub struct LoadOptions {
    /// A TLC configuration [default: SPEC.cfg, or else a CONFIG block in the spec's file]
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// An invariant to check, in place of the configuration's; repeatable
    #[arg(long = "inv", value_name = "NAME")]
    pub invariants: Vec<String>,
    /// A temporal property to check, in place of the configuration's; repeatable
    #[arg(long = "prop", value_name = "NAME")]
    pub properties: Vec<String>,
    /// Set a constant or replace a definition, as in 'Ballots=0..3'; unknown names are model values
    #[arg(long = "const", value_name = "NAME=EXPR")]
    pub constants: Vec<String>,
    /// A module of invariants, read in the spec's scope
    #[arg(long, value_name = "FILE")]
    pub with: Vec<PathBuf>,
    /// Where else to look for modules (also TLA_LIBRARY)
    #[arg(short = 'I', value_name = "DIR")]
    pub include: Vec<PathBuf>,
    /// Try every witness of the CHOOSE in this definition
    #[arg(long, value_name = "OP")]
    pub choose_any: Vec<String>,
    /// Do not report a state with no successor
    #[arg(long)]
    pub no_deadlock: bool,
    #[command(flatten)]
    pub latex: LatexOptions,
}

impl LoadOptions {
    /// These options, as the loader takes them.
    pub fn options(&self) -> load::Options {
        load::Options {
            config: self.config.clone(),
            invariants: self.invariants.clone(),
            properties: self.properties.clone(),
            constants: self.constants.clone(),
            with: self.with.clone(),
            include: self.include.clone(),
            choose_any: self.choose_any.clone(),
            no_deadlock: self.no_deadlock,
            choice: self.latex.choice(),
            shared: false,
            for_all_constants: false,
        }
    }
}

/// Which module of a LaTeX document to read, and under what names.
#[derive(Args)]
pub struct LatexOptions {
    /// The module to read from a .tex that has several
    #[arg(long, value_name = "NAME")]
    pub module: Option<String>,
    /// Name a decorated identifier of a .tex, as in '\mathcal{A}=Acceptors'; repeatable
    #[arg(long = "rename", value_name = "OLD=NEW", value_delimiter = ',')]
    pub renames: Vec<String>,
}

impl LatexOptions {
    /// These options, as the loader takes them.
    pub fn choice(&self) -> load::Choice {
        load::Choice {
            module: self.module.clone(),
            renames: self.renames.clone(),
        }
    }
}
