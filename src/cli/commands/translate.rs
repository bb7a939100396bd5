//! `translate`: a module in another form, on standard output or in files that appear whole or not
//! at all.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use serde_json::json;

use crate::base::diagnostic::Diagnostic;
use crate::base::file;
use crate::base::source::Source;
use crate::cli::options::LatexOptions;
use crate::cli::render::{diagnostics, json, refuse};
use crate::incremental::{self, Environment, Incremental};
use crate::load::{self, ErrorKind, Found, Loaded, Loader};
use crate::model::Plan;
use crate::report::Report;
use crate::syntax::{self, ast::Module};
use crate::terminal::output;
use crate::typeset::{self, Spelling};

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

struct Translation {
    name: String,
    text: String,
    notes: Vec<Diagnostic>,
    /// What the result has that the source did not, a line for each.
    additions: Vec<String>,
    path: Option<PathBuf>,
}

fn misuse(message: String, help: &str) -> load::Refusal {
    ErrorKind::Configuration.of(Diagnostic::new(message).help(help))
}

impl Translate {
    pub fn run(self) -> u8 {
        let mut loader = Loader::choosing(&self.latex.choice());
        match self.translate(&mut loader) {
            Ok(translations) => self.show(&translations, &loader),
            Err(refusal) => return refuse(Report::from(refusal), &loader, self.json),
        }
        0
    }

    fn translate(&self, loader: &mut Loader) -> Loaded<Vec<Translation>> {
        let path = load::spec_path(&self.path);
        if self.fragment && self.to != Form::Latex {
            return Err(misuse(
                "--fragment is only for LaTeX".to_owned(),
                "add --to latex, or leave it out",
            ));
        }

        if !self.latex.renames.is_empty() && !load::is_latex(&path) {
            return Err(misuse(
                "--rename is only for the decorated names of a .tex".to_owned(),
                "leave it out",
            ));
        }

        if self.config.is_some() && self.to != Form::Incremental {
            return Err(misuse("--config is only for --to incremental".to_owned(), "leave it out"));
        }

        let modules = loader.modules(&path)?;
        if modules.len() > 1 && (self.file().is_some() || (self.output.is_none() && !self.json)) {
            let names: Vec<&str> = modules.iter().map(|module| module.name.as_str()).collect();
            let message = format!("{} has several modules: {}", path.display(), names.join(", "));
            return Err(misuse(
                message,
                "choose one with --module NAME, or write them all with --output DIR",
            ));
        }

        let translations = modules.into_iter().map(|module| self.one(module, &path, loader));
        let translations = translations.collect::<Loaded<Vec<_>>>()?;
        let files = translations
            .iter()
            .filter_map(|one| Some((one.path.clone()?, one.text.as_bytes())));
        file::write_all(&files.collect::<Vec<_>>(), self.force)
            .map_err(|error| ErrorKind::System.of(error))?;
        Ok(translations)
    }

    /// `--output`, if it names a file.
    fn file(&self) -> Option<&Path> {
        let is_file = |path: &&Path| {
            !path.is_dir() && (load::is_latex(path) || path.extension() == Some("tla".as_ref()))
        };
        self.output.as_deref().filter(is_file)
    }

    fn one(
        &self,
        Found { name, file, mut notes }: Found,
        path: &Path,
        loader: &mut Loader,
    ) -> Loaded<Translation> {
        let source = loader.sources().get(file).clone();
        let mut additions = Vec::new();
        let module = syntax::parse_module(&source.text, file)
            .map_err(|error| ErrorKind::Module.of(error))?;
        if let Some(wanted) = self
            .latex
            .module
            .as_ref()
            .filter(|wanted| ![&name, &module.name.text].contains(wanted))
        {
            let error = Diagnostic::new(format!("{} has no module {wanted}", path.display()));
            return Err(ErrorKind::Module.of(error.help(format!("it has {}", module.name.text))));
        }

        let text = match self.to {
            Form::Ascii => typeset::respell(&source.text, file, Spelling::Ascii),
            Form::Unicode => typeset::respell(&source.text, file, Spelling::Unicode),
            Form::Latex if self.fragment => typeset::typeset(&source.text, file),
            Form::Latex => {
                typeset::typeset(&source.text, file).map(|fragment| typeset::document(&fragment))
            }
            Form::Incremental => {
                let result = self.incremental(&source, &module, path, loader)?;
                notes.extend(result.left_alone);
                additions = result.additions;
                Ok(result.text)
            }
        };

        let extension = if self.to == Form::Latex { "tex" } else { "tla" };
        let in_folder =
            || Some(self.output.as_ref()?.join(format!("{}.{extension}", module.name.text)));
        let path = self.file().map(Path::to_owned).or_else(in_folder);
        let text = text.map_err(|error| ErrorKind::Module.of(error))?;
        Ok(Translation {
            name: module.name.text,
            text,
            notes,
            additions,
            path,
        })
    }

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
        let surroundings = loader.survey(path, &source.name, &source.text, &self.include)?;
        let environment = Environment::new(module, &Plan { behaviour, ..loader.bare_plan() });

        let title = self.file().and_then(|file| file.file_stem()?.to_str());
        let result =
            incremental::incremental(&source.text, module, &surroundings, &environment, title);
        let result = result.map_err(|error| ErrorKind::Module.of(error))?;

        if let Err(mut refusal) =
            loader.survey(path, "the incremental module", &result.text, &self.include)
        {
            let help = "a query was moved to where its names clash or are not yet defined; rename \
                 or reorder them";
            refusal.errors.insert(
                0,
                incremental::unwritable("would have the errors below", module.name.span).help(help),
            );
            return Err(refusal);
        }
        Ok(result)
    }

    fn show(&self, translations: &[Translation], loader: &Loader) {
        let warnings: Vec<Diagnostic> =
            translations.iter().flat_map(|translation| translation.notes.clone()).collect();
        if self.json {
            let mut object =
                json::report(&Report { warnings, ..Report::default() }, loader.sources());
            let module = |Translation { name, text, path, .. }: &Translation| json!({ "name": name, "file": path.as_ref().map(|path| path.to_string_lossy()), "text": text });
            object["modules"] = translations.iter().map(module).collect();
            return output::json(&object);
        }

        diagnostics::print(&warnings, loader.sources());
        for translation in translations {
            translation.additions.iter().for_each(|addition| output::note(addition));
            match &translation.path {
                Some(path) => output::note(&format!("Wrote {}.", path.display())),
                None => {
                    output::line(translation.text.strip_suffix('\n').unwrap_or(&translation.text))
                }
            }
        }
    }
}
