//! From files and options to a [`Plan`]. This is the only layer that reads specs from disk.

mod document;
mod editing;
mod files;
mod formulas;
mod interactive;
mod neighbours;
mod sections;
mod settings;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::source::{FileId, Sources, Span};
use crate::eval::Bindings;
use crate::model::Plan;
use crate::resolve::Resolver;
use crate::resolve::core::{Expr, Level, ModuleId};
use crate::syntax::{self, ast, config::Config};
pub use document::{Choice, Found, Surroundings};
pub use editing::{Indexed, Unsaved, index};
use files::Folders;
pub use files::{is_bundled, is_latex, own_configuration, read, read_configuration, spec_path};

/// The options that every command with a SPEC takes.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// A TLC configuration [default: SPEC.cfg, or else a CONFIG block in the spec's file]
    pub config: Option<PathBuf>,
    /// An invariant to check, in place of the configuration's; repeatable
    pub invariants: Vec<String>,
    /// A temporal property to check, in place of the configuration's; repeatable
    pub properties: Vec<String>,
    /// Set a constant or replace a definition, as in 'Ballots=0..3'; unknown names are model values
    pub constants: Vec<String>,
    /// A module of invariants, read in the spec's scope
    pub with: Vec<PathBuf>,
    /// Where else to look for modules (also TLA_LIBRARY)
    pub include: Vec<PathBuf>,
    /// Try every witness of the CHOOSE in this definition
    pub choose_any: Vec<String>,
    /// Do not report a state with no successor
    pub no_deadlock: bool,
    pub choice: Choice,
    /// Whether another spec takes the same options, so that some need not fit this one.
    pub shared: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Module,
    Configuration,
    System,
}

#[derive(Debug)]
pub struct Refusal {
    pub kind: ErrorKind,
    pub errors: Vec<Diagnostic>,
}

pub type Loaded<T> = Result<T, Refusal>;

impl ErrorKind {
    pub fn of(self, error: Diagnostic) -> Refusal {
        self.of_all(vec![error])
    }

    pub fn of_all(self, errors: Vec<Diagnostic>) -> Refusal {
        Refusal { kind: self, errors }
    }
}

/// A spec being loaded. Its sources outlive a refusal, for the report.
#[derive(Default)]
pub struct Loader {
    resolver: Resolver,
    folders: Folders,
    /// The spec's own module, and the scope that invariant modules have been added to.
    spec: Option<ModuleId>,
    scope: Option<ModuleId>,
    path: PathBuf,
    options: Options,
    config: Option<Config>,
    bindings: Bindings,
    /// The settings of the configuration whose names are not in scope.
    unused: Vec<syntax::config::Setting>,
    /// The shared options that did not fit.
    pub unfit: Vec<(String, Refusal)>,
    warnings: Vec<Diagnostic>,
}

/// What an expression on the command line can always use.
const AT_HAND: [&str; 4] = ["Integers", "Sequences", "FiniteSets", "TLC"];

impl Loader {
    pub fn sources(&self) -> &Sources {
        &self.resolver.program.sources
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        [&self.resolver.warnings[..], &self.warnings].concat()
    }

    pub fn name(&self) -> String {
        let typeset = self.spec.filter(|_| is_latex(&self.path));
        typeset.map_or_else(
            || files::stem(&self.path),
            |spec| self.resolver.program[spec].name.clone(),
        )
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    /// Reads one module, and resolves nothing.
    pub fn parse(&mut self, path: &Path) -> Loaded<ast::Module> {
        let text = self.spec_text(path)?;
        syntax::parse_module(&text.text, self.add_source(&text.name, &text.text))
            .map_err(|error| ErrorKind::Module.of(error))
    }

    /// Reads a module and what it needs, but no configuration.
    pub fn open_module(&mut self, path: &Path, include: &[PathBuf]) -> Loaded<()> {
        self.path = spec_path(path);
        self.folders = Folders::new(self.folder(), include);
        let text = self.spec_text(&spec_path(path))?;
        self.folders.spec = Some(text.clone());
        let loaded = self
            .resolver
            .load(text, &self.folders)
            .map_err(|errors| ErrorKind::Module.of_all(errors));
        self.spec = Some(loaded.map_err(|refusal| self.blame_algorithm(refusal))?);
        self.scope = self.spec;
        Ok(())
    }

    /// Reads a spec, if there is one, with its configuration, and applies the options to its names.
    pub fn open(&mut self, spec: Option<&Path>, options: &Options) -> Loaded<()> {
        self.options = options.clone();
        match spec {
            Some(path) => self.open_module(path, &options.include)?,
            None => self.folders = Folders::new(Path::new(""), &options.include),
        }

        options.with.iter().try_for_each(|path| self.add_module(&spec_path(path)))?;
        let own = spec.and_then(|_| files::own_configuration(&self.path));
        if let Some(path) =
            options.config.as_ref().map(|path| files::with_extension(path, "cfg")).or(own)
        {
            let text = read_configuration(&path)
                .map_err(|error| ErrorKind::Configuration.of(self.placed(error, &path)))?;
            let file = self.add_source(&path.to_string_lossy(), &text);
            self.config = Some(
                syntax::parse_config(&text, file)
                    .map_err(|error| ErrorKind::Configuration.of(error))?,
            );
        }
        self.apply_settings().map_err(|refusal| self.blame_algorithm(refusal))
    }

    /// A PlusCal algorithm with no translation, as an error.
    fn untranslated(&mut self) -> Option<Diagnostic> {
        let at = self
            .resolver
            .warnings
            .iter()
            .position(|warning| warning.code() == Some(syntax::UNTRANSLATED))?;
        Some(Diagnostic {
            severity: Severity::Error,
            ..self.resolver.warnings.remove(at)
        })
    }

    /// What a spec lacks is most likely what the translation would have defined, so that comes
    /// first.
    fn blame_algorithm(&mut self, mut refusal: Refusal) -> Refusal {
        refusal.errors.splice(..0, self.untranslated());
        refusal
    }

    fn read(&mut self, path: &Path) -> Result<String, Diagnostic> {
        read(path).map_err(|error| self.placed(error, path))
    }

    /// A fault in a file that exists is placed at its start.
    fn placed(&mut self, error: Diagnostic, path: &Path) -> Diagnostic {
        match path.is_file() {
            true => error.at(Span {
                file: self.add_source(&path.to_string_lossy(), ""),
                start: 0,
                end: 0,
            }),
            false => error,
        }
    }

    fn add_source(&mut self, name: &str, text: &str) -> FileId {
        self.resolver.program.sources.add(name, text)
    }

    fn add_module(&mut self, path: &Path) -> Loaded<()> {
        let text = self.added_text(path)?;
        self.folders.add(path.parent().unwrap_or(Path::new("")));
        let module = match self.scope {
            Some(scope) => self.resolver.load_within(scope, text, &self.folders),
            None => self.resolver.load(text, &self.folders),
        };
        self.scope = Some(module.map_err(|errors| ErrorKind::Module.of_all(errors))?);
        Ok(())
    }

    /// An expression that the option `origin` gave, in the spec's scope.
    pub fn expression(&mut self, origin: &str, text: &str) -> Loaded<(Expr, Level)> {
        let file = self.add_source(origin, text);
        let parsed =
            syntax::parse_expression(text, file).map_err(|error| ErrorKind::Module.of(error))?;
        self.resolve(&parsed, false, ErrorKind::Module)
    }

    /// Names that the spec lacks are looked for in the modules beside it.
    fn resolve(
        &mut self,
        expr: &ast::Expr,
        model_values: bool,
        kind: ErrorKind,
    ) -> Loaded<(Expr, Level)> {
        loop {
            let scope = self
                .resolver
                .widen(self.scope, &AT_HAND, &self.folders)
                .map_err(|errors| ErrorKind::Module.of_all(errors))?;
            let errors = match self.resolver.expression(scope, expr, model_values) {
                Ok(resolved) => return Ok(resolved),
                Err(errors) => errors,
            };
            let names: Vec<String> = errors
                .iter()
                .filter_map(Diagnostic::span)
                .map(|span| self.sources().text(span).to_owned())
                .collect();
            let before = self.scope;
            names.iter().try_for_each(|name| self.find(name).map(drop))?;
            if self.scope == before {
                return Err(kind.of_all(errors));
            }
        }
    }

    /// The program as it stands, with no formula to check.
    pub fn bare_plan(&self) -> Plan {
        let program = &self.resolver.program;
        let declarations =
            self.scope.iter().flat_map(|&scope| program[scope].declarations.iter().copied());
        let variables = declarations.filter(|&declaration| program[declaration].variable).collect();
        Plan {
            program: Arc::new(program.clone()),
            bindings: Arc::new(Bindings { variables, ..self.bindings.clone() }),
            folder: self.folder().to_owned(),
            ..Plan::default()
        }
    }
}
