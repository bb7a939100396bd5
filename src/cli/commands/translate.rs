//! `translate`: a module in another form, on standard output or in files that appear whole or not
//! at all.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use serde::Serialize;

use crate::base::diagnostic::Diagnostic;
use crate::base::file;
use crate::base::source::Source;
use crate::cli::options::LatexOptions;
use crate::cli::render::diagnostics;
use crate::cli::render::outcome::refuse;
use crate::incremental::{self, Environment, Incremental};
use crate::load::{self, ErrorKind, Found, LoadError, Loaded, Loader};
use crate::model::Plan;
use crate::report::{Report, json};
use crate::syntax::{self, ast::Module};
use crate::terminal::output;
use crate::typeset::{self, Spelling};

/// The arguments of `translate`.
#[derive(Args)]
pub struct Translate {
    /// A .tla, or a .tex with typeset modules
    #[arg(value_name = "FILE")]
    path: PathBuf,
    /// The form to write
    #[arg(long, value_name = "FORM")]
    to: Form,
    /// Write each module to a file in this folder; a path that ends in .tla or .tex is the file
    /// itself
    #[arg(long, short, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Overwrite files that exist
    #[arg(long)]
    force: bool,
    /// With --to latex, write something to \input rather than a document
    #[arg(long)]
    fragment: bool,
    #[command(flatten)]
    latex: LatexOptions,
    /// Where else to look for modules, with --to incremental (also TLA_LIBRARY)
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// The configuration that the result is for, with --to incremental [default: FILE.cfg, if there
    /// is one]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Print one JSON object on standard output, and nothing else there
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Form {
    Ascii,
    Unicode,
    Latex,
    /// Keep the answers to queries over a growing set in new variables
    Incremental,
}

/// One module in its new form.
struct Translation {
    name: String,
    text: String,
    warnings: Vec<Diagnostic>,
    /// What the result has that the source did not, a line for each.
    additions: Vec<String>,
    /// The file that it goes to, or none for standard output.
    path: Option<PathBuf>,
}

/// The field that `translate` adds to the JSON report.
#[derive(Serialize)]
struct TranslateFields<'a> {
    modules: Vec<ModuleJson<'a>>,
}

#[derive(Serialize)]
struct ModuleJson<'a> {
    name: &'a str,
    file: Option<String>,
    text: &'a str,
}

impl Translate {
    pub fn run(self) -> u8 {
        let mut loader = Loader::choosing(&self.latex.choice());
        let translations = match self.translate_and_write(&mut loader) {
            Ok(translations) => translations,
            Err(refusal) => return refuse(refusal.into(), &loader, self.json),
        };

        let warnings = translations.iter().flat_map(|translation| translation.warnings.clone());
        let report = Report::of_warnings(warnings.collect());
        if self.json {
            let modules = translations.iter().map(Translation::to_json).collect();
            let fields = TranslateFields { modules };
            output::json(&json::Report::new(&report, loader.sources()).with(fields));
        } else {
            diagnostics::print(&report.warnings, loader.sources());
            translations.iter().for_each(Translation::print);
        }
        0
    }

    /// Translates each module of the file, and writes those that go to files.
    fn translate_and_write(&self, loader: &mut Loader) -> Loaded<Vec<Translation>> {
        let path = load::spec_path(&self.path);
        self.check_options(&path)?;

        // One file, or standard output without JSON, has room for only one module.
        let modules = loader.modules(&path)?;
        let takes_one = self.output_file().is_some() || (self.output.is_none() && !self.json);
        if takes_one && modules.len() > 1 {
            let names: Vec<&str> = modules.iter().map(|module| module.name.as_str()).collect();
            let message = format!("{} has several modules: {}", path.display(), names.join(", "));
            let help = "choose one with --module NAME, or write them all with --output DIR";
            return Err(misuse(&message, help));
        }

        let mut translations = Vec::new();
        for module in modules {
            translations.push(self.translate(module, &path, loader)?);
        }

        // Nothing is written until every module has been translated.
        let mut files = Vec::new();
        for translation in &translations {
            if let Some(path) = &translation.path {
                files.push((path.clone(), translation.text.as_bytes()));
            }
        }
        file::write_all(&files, self.force).map_err(|error| ErrorKind::System.of(error))?;
        Ok(translations)
    }

    /// Refuses an option that would have no effect on the file at `path`.
    fn check_options(&self, path: &Path) -> Loaded<()> {
        if self.fragment && self.to != Form::Latex {
            return Err(misuse("--fragment is only for LaTeX", "add --to latex, or leave it out"));
        }
        if !self.latex.renames.is_empty() && !load::is_latex(path) {
            let message = "--rename is only for the decorated names of a .tex";
            return Err(misuse(message, "leave it out"));
        }
        if self.config.is_some() && self.to != Form::Incremental {
            return Err(misuse("--config is only for --to incremental", "leave it out"));
        }
        Ok(())
    }

    /// Translates one module of the file at `path`.
    fn translate(&self, found: Found, path: &Path, loader: &mut Loader) -> Loaded<Translation> {
        let Found { name, file, notes: mut warnings } = found;
        let source = loader.sources().get(file).clone();
        let module = syntax::parse_module(&source.text, file).map_err(module_error)?;

        // --module may give the name that the module is found by, or the one in its header.
        if let Some(wanted) = &self.latex.module
            && *wanted != name
            && *wanted != module.name.text
        {
            let error = Diagnostic::new(format!("{} has no module {wanted}", path.display()))
                .help(format!("it has {}", module.name.text));
            return Err(module_error(error));
        }

        let mut additions = Vec::new();
        let text = match self.to {
            Form::Ascii => typeset::respell(&source.text, file, Spelling::Ascii),
            Form::Unicode => typeset::respell(&source.text, file, Spelling::Unicode),
            Form::Latex if self.fragment => typeset::typeset(&source.text, file),
            Form::Latex => {
                typeset::typeset(&source.text, file).map(|fragment| typeset::document(&fragment))
            }
            Form::Incremental => {
                let result = self.incremental(&source, &module, path, loader)?;
                warnings.extend(result.left_alone);
                additions = result.additions;
                Ok(result.text)
            }
        };

        Ok(Translation {
            path: self.destination(&module.name.text),
            name: module.name.text,
            text: text.map_err(module_error)?,
            warnings,
            additions,
        })
    }

    /// Rewrites a module so that it keeps the answers to its queries in variables.
    fn incremental(
        &self,
        source: &Source,
        module: &Module,
        path: &Path,
        loader: &mut Loader,
    ) -> Loaded<Incremental> {
        // The configuration beside a document is for one of its modules, and nothing says which.
        if self.config.is_some() || !load::is_latex(path) {
            let options = load::Options {
                config: self.config.clone(),
                include: self.include.clone(),
                choice: self.latex.choice(),
                ..load::Options::default()
            };
            loader.open(Some(path), &options)?;
        }

        let behaviour = loader.behaviour_if_any();
        let surroundings = loader.scope_of(path, &source.name, &source.text, &self.include)?;
        let environment = Environment::new(module, &Plan { behaviour, ..loader.bare_plan() });

        let title = self.output_file().and_then(|file| file.file_stem()?.to_str());
        let result =
            incremental::incremental(&source.text, module, &surroundings, &environment, title)
                .map_err(module_error)?;

        // Read the result back, so that a module with errors is never written.
        let read_back =
            loader.scope_of(path, "the incremental module", &result.text, &self.include);
        if let Err(mut refusal) = read_back {
            let help = "a query was moved to where its names clash or are not yet defined; rename \
                 or reorder them";
            let cause = incremental::unwritable("would have the errors below", module.name.span);
            refusal.errors.insert(0, cause.help(help));
            return Err(refusal);
        }
        Ok(result)
    }

    /// The file that the module of this name goes to, unless it goes to standard output.
    fn destination(&self, module: &str) -> Option<PathBuf> {
        if let Some(file) = self.output_file() {
            return Some(file.to_owned());
        }
        let folder = self.output.as_ref()?;
        let extension = if self.to == Form::Latex { "tex" } else { "tla" };
        Some(folder.join(format!("{module}.{extension}")))
    }

    /// The path of `--output`, if it names a file and not a folder.
    fn output_file(&self) -> Option<&Path> {
        let path = self.output.as_deref()?;
        let has_ending = load::is_latex(path) || path.extension() == Some("tla".as_ref());
        (has_ending && !path.is_dir()).then_some(path)
    }
}

impl Translation {
    /// Prints the module, or says which file it went to.
    fn print(&self) {
        for addition in &self.additions {
            output::note(addition);
        }
        match &self.path {
            Some(path) => output::note(&format!("Wrote {}.", path.display())),
            None => output::line(self.text.strip_suffix('\n').unwrap_or(&self.text)),
        }
    }

    fn to_json(&self) -> ModuleJson<'_> {
        ModuleJson {
            name: &self.name,
            file: self.path.as_ref().map(|path| path.to_string_lossy().into_owned()),
            text: &self.text,
        }
    }
}

fn misuse(message: &str, help: &str) -> LoadError {
    ErrorKind::Configuration.of(Diagnostic::new(message).help(help))
}

fn module_error(error: Diagnostic) -> LoadError {
    ErrorKind::Module.of(error)
}
