//! The modules in one file, which for a LaTeX document may be several.

use std::path::{Path, PathBuf};

use super::files::{self, Folders, files_in, is_latex, stem};
use super::{ErrorKind, Loaded, Loader, Options};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::FileId;
use crate::resolve::Text;
use crate::typeset::{self, Recovered};

/// Which module of a LaTeX document to read, and under what names.
#[derive(Clone, Debug, Default)]
pub struct Choice {
    /// The module to read from a .tex that has several
    pub module: Option<String>,
    /// Name a decorated identifier of a .tex, as in '\mathcal{A}=Acceptors'; repeatable
    pub renames: Vec<String>,
}

/// What a module has from the modules that it extends or instantiates.
pub struct Surroundings {
    /// All that are in scope at its end.
    pub names: Vec<String>,
    pub variables: Vec<String>,
    pub modules_with_variables: Vec<String>,
}

/// A module's text, not yet parsed.
pub struct Found {
    /// The name that other modules find it by.
    pub name: String,
    pub file: FileId,
    pub notes: Vec<Diagnostic>,
}

fn refused<T>(result: Result<T, Diagnostic>) -> Loaded<T> {
    result.map_err(|error| ErrorKind::Module.of(error))
}

impl Loader {
    pub fn choosing(choice: &Choice) -> Loader {
        Loader {
            options: Options { choice: choice.clone(), ..Options::default() },
            ..Loader::default()
        }
    }

    /// The module of a `.tla`, or those of a `.tex` that were chosen: all, if none was.
    pub fn modules(&mut self, path: &Path) -> Loaded<Vec<Found>> {
        let name = path.to_string_lossy();
        if !is_latex(path) {
            let text = refused(self.read(path))?;
            let file = self.add_source(&name, &text);
            return Ok(vec![Found { name: stem(path), file, notes: Vec::new() }]);
        }

        let mut modules = self.typeset_modules(path)?;
        let names: Vec<String> = modules.iter().map(|module| module.name.clone()).collect();
        if let Some(wanted) = &self.options.choice.module {
            modules.retain(|module| module.name == *wanted);
            if modules.is_empty() {
                let error = Diagnostic::new(format!("{name} has no module {wanted}"));
                return refused(Err(error.help(format!("it has {}", names.join(", ")))));
            }
        }

        if let Some(twice) = modules
            .iter()
            .find(|module| names.iter().filter(|name| **name == module.name).count() > 1)
        {
            let error =
                Diagnostic::new(format!("{name} has more than one module named {}", twice.name));
            return refused(Err(error.help("give each a name of its own")));
        }

        let found = |module: Recovered| {
            Ok(Found {
                name: module.name,
                file: self.add_source(&name, &refused(module.text)?),
                notes: module.notes,
            })
        };
        modules.into_iter().map(found).collect()
    }

    fn typeset_modules(&mut self, path: &Path) -> Loaded<Vec<Recovered>> {
        let name = path.to_string_lossy();
        let text = refused(self.read(path))?;
        let file = self.add_source(&name, &text);
        let modules = refused(typeset::recover(
            &mut self.resolver.program.sources,
            file,
            &self.options.choice.renames,
        ))?;
        if modules.is_empty() {
            let error = Diagnostic::new(format!("{name} has no typeset module"));
            return refused(Err(
                error.help("tlars reads what tla2tex or `tlars translate --to latex` writes")
            ));
        }

        let text = |text| Text { name: name.to_string(), text, bundled: false };
        for module in &modules {
            if self.folders.typeset.iter().all(|(known, _)| *known != module.name) {
                self.folders.typeset.push((module.name.clone(), module.text.clone().map(text)));
            }
        }
        Ok(modules)
    }

    /// The one module that a SPEC stands for.
    pub(super) fn spec_text(&mut self, path: &Path) -> Loaded<Text> {
        if !is_latex(path) {
            let text = refused(self.read(path))?;
            return Ok(Text {
                name: path.to_string_lossy().into_owned(),
                text,
                bundled: false,
            });
        }
        match &self.modules(path)?[..] {
            [only] => {
                let source = self.sources().get(only.file);
                Ok(Text {
                    name: source.name.to_string(),
                    text: source.text.to_string(),
                    bundled: false,
                })
            }
            several => {
                let names: Vec<&str> = several.iter().map(|module| module.name.as_str()).collect();
                let error = Diagnostic::new(format!(
                    "{} has several modules: {}",
                    path.display(),
                    names.join(", ")
                ));
                refused(Err(error.help(format!("choose one, as in --module {}", names[0]))))
            }
        }
    }

    /// A module of invariants: one of the spec's document by its bare name, or else a file.
    pub(super) fn added_text(&mut self, path: &Path) -> Loaded<Text> {
        if is_latex(path) {
            // `--module` speaks of the spec.
            let module = self.options.choice.module.take();
            let text = self.spec_text(path).map_err(|mut refusal| {
                for error in refusal
                    .errors
                    .iter_mut()
                    .filter(|error| error.labels.is_empty() && *path == self.path)
                {
                    error.help = Some("give --with the name of one".to_owned());
                }
                refusal
            });

            self.options.choice.module = module;
            return text;
        }
        refused(self.neighbour_text(path))
    }

    pub(super) fn neighbour_text(&self, path: &Path) -> Result<Text, Diagnostic> {
        let typeset = self
            .folders
            .typeset
            .iter()
            .find(|(name, _)| Path::new(name) == path.with_extension(""));
        typeset.map_or_else(|| files::module_text(path), |(_, text)| text.clone())
    }

    /// The modules of the spec's document, and the files beside it that those do not hide.
    pub(super) fn neighbours(&self) -> Vec<PathBuf> {
        let typeset: Vec<PathBuf> =
            self.folders.typeset.iter().map(|(name, _)| name.into()).collect();
        let mut files = files_in(self.folder(), "tla");
        files.retain(|file| !typeset.contains(&stem(file).into()));
        [typeset, files].concat()
    }

    /// Resolves `text` as a module that lies in the file `path`, and says what it takes from other
    /// modules.
    pub fn survey(
        &mut self,
        path: &Path,
        name: &str,
        text: &str,
        include: &[PathBuf],
    ) -> Loaded<Surroundings> {
        let mut folders = Folders::new(path.parent().unwrap_or(Path::new("")), include);
        folders.typeset.clone_from(&self.folders.typeset);
        let text = Text {
            name: name.to_owned(),
            text: text.to_owned(),
            bundled: false,
        };
        let module = self
            .resolver
            .load(text, &folders)
            .map_err(|errors| ErrorKind::Module.of_all(errors))?;
        let program = &self.resolver.program;
        let variables = |module: &crate::resolve::core::Module| {
            let declarations = module.declarations.iter().map(|&declaration| &program[declaration]);
            declarations
                .filter(|found| found.variable)
                .map(|found| found.name.clone())
                .collect::<Vec<_>>()
        };
        let stateful = program.modules.iter().filter(|module| !variables(module).is_empty());
        Ok(Surroundings {
            names: self.resolver.names(module),
            variables: variables(&program[module]),
            modules_with_variables: stateful.map(|module| module.name.clone()).collect(),
        })
    }
}
