//! From files and options to a [`Plan`]. This is the only layer that reads specs from disk.

mod behaviour;
mod choose_any;
mod constants;
mod document;
mod editing;
mod error;
mod expressions;
mod files;
mod formulas;
mod interactive;
mod neighbours;
mod options;
mod sections;
mod settings;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use document::{Found, Surroundings};
pub use editing::{Indexed, index};
pub use error::{ErrorKind, LoadError, Loaded};
use files::{Folders, folder_of};
pub use files::{
    Unsaved, is_bundled, is_latex, own_configuration, read, read_configuration, spec_path,
};
pub use options::{Choice, Options};

use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::source::{FileId, Sources, Span};
use crate::eval::Bindings;
use crate::model::Plan;
use crate::resolve::Resolver;
use crate::resolve::core::{DeclarationId, ModuleId, Symbol};
use crate::syntax::config::{Config, Setting};
use crate::syntax::{self, ast};

/// A spec being loaded: first [`Loader::open`], then [`Loader::plan`]. Its sources outlive a
/// refusal, for the report.
#[derive(Default)]
pub struct Loader {
    resolver: Resolver,
    folders: Folders,
    /// The spec's own module.
    spec: Option<ModuleId>,
    /// Where names are looked up: the spec, with the modules of invariants that have joined it.
    scope: Option<ModuleId>,
    /// The spec's file.
    path: PathBuf,
    options: Options,
    config: Option<Config>,
    /// What the settings have made of constants and definitions so far.
    bindings: Bindings,
    /// The settings of the configuration whose names are not in scope.
    unused: Vec<Setting>,
    /// The shared options that did not fit this spec, each with the reason.
    pub rejected_options: Vec<(String, LoadError)>,
    warnings: Vec<Diagnostic>,
}

impl Loader {
    /// Every text that has been read.
    pub fn sources(&self) -> &Sources {
        &self.resolver.program.sources
    }

    /// The warnings about the modules, and then those about the configuration.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        [&self.resolver.warnings[..], &self.warnings].concat()
    }

    /// The name of the spec: that of its file, or in a LaTeX document, that of its module.
    pub fn name(&self) -> String {
        match self.spec {
            Some(spec) if is_latex(&self.path) => self.resolver.program[spec].name.clone(),
            _ => files::stem(&self.path),
        }
    }

    /// The folder that the spec is in.
    pub fn folder(&self) -> &Path {
        folder_of(&self.path)
    }

    /// Reads one module, and resolves nothing.
    pub fn parse(&mut self, path: &Path) -> Loaded<ast::Module> {
        let module = self.spec_text(path)?;
        let file = self.add_source(&module.name, &module.text);
        syntax::parse_module(&module.text, file).map_err(|error| ErrorKind::Module.of(error))
    }

    /// Reads a module and what it needs, but no configuration.
    pub fn open_module(&mut self, path: &Path, include: &[PathBuf]) -> Loaded<()> {
        self.path = spec_path(path);
        self.folders = Folders::new(self.folder(), include);

        let text = self.spec_text(&spec_path(path))?;
        self.folders.spec = Some(text.clone());

        let module = self.resolver.load(text, &self.folders);
        let module =
            module.map_err(|errors| self.blame_algorithm(ErrorKind::Module.of_all(errors)))?;
        self.spec = Some(module);
        self.scope = Some(module);
        Ok(())
    }

    /// Reads a module with its written proofs, which have no use for a configuration.
    pub fn open_proofs(&mut self, path: &Path, options: &Options) -> Loaded<(Plan, ModuleId)> {
        self.options = options.clone();
        self.resolver.keeps_proofs = true;
        self.open_module(path, &options.include)?;

        let module = self.spec.unwrap_or(ModuleId(0));
        let mut plan = self.bare_plan();
        plan.constants = self.declarations().filter(|&id| !plan.program[id].variable).collect();
        plan.assumptions = plan.program[module].assumptions.clone();
        Ok((plan, module))
    }

    /// Reads a spec, if there is one, with its configuration, and applies the options to its names.
    pub fn open(&mut self, spec: Option<&Path>, options: &Options) -> Loaded<()> {
        self.options = options.clone();
        match spec {
            Some(path) => self.open_module(path, &options.include)?,
            None => self.folders = Folders::new(Path::new(""), &options.include),
        }
        for path in &options.with {
            self.add_module(&spec_path(path))?;
        }

        let own = spec.and_then(|_| files::own_configuration(&self.path));
        let given = options.config.as_ref().map(|path| files::with_extension(path, "cfg"));
        if let Some(path) = given.or(own) {
            let config = self.parse_config(&path);
            let config = config.map_err(|error| ErrorKind::Configuration.of(error))?;
            self.config = Some(match options.for_all_constants {
                true => self.behaviour_of(config),
                false => config,
            });
        }

        self.apply_settings().map_err(|refusal| self.blame_algorithm(refusal))
    }

    /// A plan with the program and the settings as they stand, no behaviour, and nothing to check.
    pub fn bare_plan(&self) -> Plan {
        let program = &self.resolver.program;
        let variables = self.declarations().filter(|&id| program[id].variable).collect();
        Plan {
            program: Arc::new(program.clone()),
            bindings: Arc::new(Bindings { variables, ..self.bindings.clone() }),
            folder: self.folder().to_owned(),
            ..Plan::default()
        }
    }

    /// Whether a name is in scope, without looking in the modules beside the spec.
    pub fn is_in_scope(&self, name: &str) -> bool {
        self.lookup(name).is_some()
    }

    /// What a name stands for in the scope as it is.
    fn lookup(&self, name: &str) -> Option<Symbol> {
        self.resolver.lookup(self.scope?, name)
    }

    /// The constants and variables that are in scope.
    fn declarations(&self) -> impl Iterator<Item = DeclarationId> {
        let program = &self.resolver.program;
        self.scope.iter().flat_map(|&scope| &program[scope].declarations).copied()
    }

    /// How many arguments a constant or a definition takes.
    fn arity(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Declaration(id) => self.resolver.program[id].arity,
            Symbol::Definition(id) => self.resolver.program[id].parameters.len(),
        }
    }

    /// The span of the name that declares or defines a symbol.
    fn defined_at(&self, symbol: Symbol) -> Span {
        match symbol {
            Symbol::Declaration(id) => self.resolver.program[id].span,
            Symbol::Definition(id) => self.resolver.program[id].span,
        }
    }

    fn parse_config(&mut self, path: &Path) -> Result<Config, Diagnostic> {
        let text = read_configuration(path).map_err(|error| self.at_start_of(path, error))?;
        let file = self.add_source(&path.to_string_lossy(), &text);
        syntax::parse_config(&text, file)
    }

    /// Takes out the warning about a PlusCal algorithm with no translation, and makes it an error.
    fn take_untranslated(&mut self) -> Option<Diagnostic> {
        let warnings = &mut self.resolver.warnings;
        let index = warnings
            .iter()
            .position(|warning| warning.code() == Some(syntax::UNTRANSLATED))?;
        Some(Diagnostic {
            severity: Severity::Error,
            ..warnings.remove(index)
        })
    }

    /// Puts an untranslated algorithm first among the errors, since what the spec lacks is most
    /// likely what the translation would have defined.
    fn blame_algorithm(&mut self, mut refusal: LoadError) -> LoadError {
        if let Some(error) = self.take_untranslated() {
            refusal.errors.insert(0, error);
        }
        refusal
    }

    /// Places an error in reading a file at the file's start, if it exists.
    fn at_start_of(&mut self, path: &Path, error: Diagnostic) -> Diagnostic {
        if !path.is_file() {
            return error;
        }
        let file = self.add_source(&path.to_string_lossy(), "");
        error.at(Span { file, start: 0, end: 0 })
    }

    fn add_source(&mut self, name: &str, text: &str) -> FileId {
        self.resolver.program.sources.add(name, text)
    }

    /// Makes the value of an option a source, so that an error can point at it.
    fn option_span(&mut self, option: &str, text: &str) -> Span {
        let file = self.add_source(option, text);
        Span { file, start: 0, end: text.len() as u32 }
    }

    /// Reads a module of invariants within the scope, which then has its names too.
    fn add_module(&mut self, path: &Path) -> Loaded<()> {
        let text = self.added_text(path)?;
        self.folders.add(folder_of(path));

        let module = match self.scope {
            Some(scope) => self.resolver.load_within(scope, text, &self.folders),
            None => self.resolver.load(text, &self.folders),
        };
        self.scope = Some(module.map_err(|errors| ErrorKind::Module.of_all(errors))?);
        Ok(())
    }
}
