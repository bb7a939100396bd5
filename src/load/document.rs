//! The modules in one file, which for a LaTeX document may be several.

use std::path::{Path, PathBuf};

use super::files::{self, Folders, files_in, folder_of, is_latex, stem, user_text};
use super::{Choice, ErrorKind, LoadError, Loaded, Loader, Options};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::FileId;
use crate::resolve::Text;
use crate::resolve::core::{Module, Program};
use crate::typeset::{self, Recovered};

/// A module's text, not yet parsed.
pub struct Found {
    /// The name that other modules find it by.
    pub name: String,
    /// The source that has its text.
    pub file: FileId,
    /// For a module from a LaTeX document, what was written in another way than it was printed.
    pub notes: Vec<Diagnostic>,
}

/// What a module has, together with the modules that it extends or instantiates.
pub struct Surroundings {
    /// All names that are in scope at its end.
    pub names: Vec<String>,
    /// Those of them that are variables.
    pub variables: Vec<String>,
    /// The names of the modules that have been loaded and have a variable.
    pub modules_with_variables: Vec<String>,
}

impl Loader {
    /// A loader that reads LaTeX documents as `choice` says.
    pub fn choosing(choice: &Choice) -> Loader {
        Loader {
            options: Options { choice: choice.clone(), ..Options::default() },
            ..Loader::default()
        }
    }

    /// The module of a `.tla`, or those of a `.tex` that were chosen: all, if none was.
    pub fn modules(&mut self, path: &Path) -> Loaded<Vec<Found>> {
        let file_name = path.to_string_lossy();
        if !is_latex(path) {
            let text = self.read_file(path)?;
            let file = self.add_source(&file_name, &text);
            return Ok(vec![Found { name: stem(path), file, notes: Vec::new() }]);
        }

        let mut modules = self.typeset_modules(path)?;
        let names: Vec<String> = modules.iter().map(|module| module.name.clone()).collect();
        if let Some(wanted) = &self.options.choice.module {
            modules.retain(|module| module.name == *wanted);
            if modules.is_empty() {
                let error = Diagnostic::new(format!("{file_name} has no module {wanted}"));
                return Err(module_error(error.help(format!("it has {}", names.join(", ")))));
            }
        }

        for Recovered { name, .. } in &modules {
            if names.iter().filter(|other| *other == name).count() > 1 {
                let message = format!("{file_name} has more than one module named {name}");
                let error = Diagnostic::new(message).help("give each a name of its own");
                return Err(module_error(error));
            }
        }

        let mut found = Vec::new();
        for Recovered { name, text, notes } in modules {
            let file = self.add_source(&file_name, &text.map_err(module_error)?);
            found.push(Found { name, file, notes });
        }
        Ok(found)
    }

    /// Reads the modules out of a LaTeX document, and lets other modules find them by name.
    fn typeset_modules(&mut self, path: &Path) -> Loaded<Vec<Recovered>> {
        let file_name = path.to_string_lossy();
        let text = self.read_file(path)?;
        let file = self.add_source(&file_name, &text);

        let sources = &mut self.resolver.program.sources;
        let renames = &self.options.choice.renames;
        let modules = typeset::recover(sources, file, renames).map_err(module_error)?;
        if modules.is_empty() {
            let error = Diagnostic::new(format!("{file_name} has no typeset module"))
                .help("tlars reads what tla2tex or `tlars translate --to latex` writes");
            return Err(module_error(error));
        }

        for module in &modules {
            let is_known = self.folders.typeset.iter().any(|(name, _)| *name == module.name);
            if !is_known {
                let text = module.text.clone().map(|text| user_text(path, text));
                self.folders.typeset.push((module.name.clone(), text));
            }
        }
        Ok(modules)
    }

    /// The text of the one module that a SPEC stands for.
    pub(super) fn spec_text(&mut self, path: &Path) -> Loaded<Text> {
        if !is_latex(path) {
            return Ok(user_text(path, self.read_file(path)?));
        }

        let modules = self.modules(path)?;
        let [only] = &modules[..] else {
            let names: Vec<&str> = modules.iter().map(|module| module.name.as_str()).collect();
            let message = format!("{} has several modules: {}", path.display(), names.join(", "));
            let help = format!("choose one, as in --module {}", names[0]);
            return Err(module_error(Diagnostic::new(message).help(help)));
        };
        Ok(user_text(path, self.sources().get(only.file).text.to_string()))
    }

    /// The text of a module of invariants: one of the spec's document by its bare name, or else a
    /// file.
    pub(super) fn added_text(&mut self, path: &Path) -> Loaded<Text> {
        if !is_latex(path) {
            return self.neighbour_text(path).map_err(module_error);
        }

        // `--module` speaks of the spec, and not of this document.
        let chosen = self.options.choice.module.take();
        let mut text = self.spec_text(path);
        self.options.choice.module = chosen;

        // In the spec's own document, a module is picked by giving its name in place of the path.
        if *path == self.path
            && let Err(refusal) = &mut text
        {
            for error in refusal.errors.iter_mut().filter(|error| error.labels.is_empty()) {
                error.help = Some("give --with the name of one".to_owned());
            }
        }
        text
    }

    /// The text of the typeset module that `path` is the name of, or else that of the file.
    pub(super) fn neighbour_text(&self, path: &Path) -> Result<Text, Diagnostic> {
        let bare = path.with_extension("");
        match self.folders.typeset.iter().find(|(name, _)| Path::new(name) == bare) {
            Some((_, text)) => text.clone(),
            None => files::module_text(path),
        }
    }

    /// The modules of the spec's document, and the files beside it that those do not hide.
    pub(super) fn neighbours(&self) -> Vec<PathBuf> {
        let typeset: Vec<PathBuf> =
            self.folders.typeset.iter().map(|(name, _)| name.into()).collect();
        let mut files = files_in(self.folder(), "tla");
        files.retain(|file| !typeset.contains(&stem(file).into()));
        [typeset, files].concat()
    }

    /// Resolves `text` as a module that lies in the file `path`, and says what it has in scope.
    /// Errors call the text `name`.
    pub fn scope_of(
        &mut self,
        path: &Path,
        name: &str,
        text: &str,
        include: &[PathBuf],
    ) -> Loaded<Surroundings> {
        let mut folders = Folders::new(folder_of(path), include);
        folders.typeset.clone_from(&self.folders.typeset);

        let text = user_text(Path::new(name), text.to_owned());
        let module = self.resolver.load(text, &folders);
        let module = module.map_err(|errors| ErrorKind::Module.of_all(errors))?;

        let program = &self.resolver.program;
        let stateful = program.modules.iter().filter(|other| !variables(other, program).is_empty());
        Ok(Surroundings {
            names: self.resolver.names(module),
            variables: variables(&program[module], program),
            modules_with_variables: stateful.map(|other| other.name.clone()).collect(),
        })
    }

    fn read_file(&mut self, path: &Path) -> Loaded<String> {
        files::read(path).map_err(|error| module_error(self.at_start_of(path, error)))
    }
}

/// The names of a module's variables.
fn variables(module: &Module, program: &Program) -> Vec<String> {
    let declarations = module.declarations.iter().map(|&id| &program[id]);
    let variables = declarations.filter(|declaration| declaration.variable);
    variables.map(|variable| variable.name.clone()).collect()
}

fn module_error(error: Diagnostic) -> LoadError {
    ErrorKind::Module.of(error)
}
