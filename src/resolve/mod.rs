//! Modules, instances and levels: syntax trees to the core language, with every name resolved once.
//! A [`Resolver`] takes requests, and walks each tree with a [`Context`], which most files extend.

mod builtins;
mod calls;
mod context;
pub mod core;
mod definitions;
mod expressions;
mod imports;
mod index;
mod instances;
mod labels;
mod levels;
mod loading;
mod nodes;
mod outline;
mod proofs;
mod recursion;
mod scope;
mod subexpressions;
#[cfg(test)]
mod tests;
mod units;
mod usage;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::context::Context;
use self::core::{DefinitionId, Expr, Level, Module, ModuleId, Program, Symbol};
pub use self::index::{Index, Role, Target};
use self::levels::Levels;
pub use self::nodes::node;
use self::outline::Outline;
pub use self::proofs::tree;
use self::scope::{Scope, Visibility};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::syntax::ast;
use crate::syntax::config::{Replacement, Setting};

/// The text of a module.
#[derive(Clone, Debug)]
pub struct Text {
    /// The path that reports show.
    pub name: String,
    /// The whole of the file.
    pub text: String,
    /// Whether it comes with tlars.
    pub bundled: bool,
}

/// Where the modules named by EXTENDS and INSTANCE come from.
pub trait Finder {
    /// The text of the module with this name, if there is one. An error says why it cannot be read.
    fn find(&self, module: &str) -> Result<Option<Text>, Diagnostic>;

    /// The bundled module of that name, even where a file of the user's hides it from
    /// [`Self::find`].
    fn bundled(&self, _module: &str) -> Option<Text> {
        None
    }

    /// The names of the modules that can be found, for suggestions.
    fn known(&self) -> Vec<String>;
}

/// Builds one [`Program`] from any number of modules and expressions. It stays usable after an
/// error.
#[derive(Clone, Default)]
pub struct Resolver {
    /// All that has been resolved so far.
    pub program: Program,
    /// The warnings of all requests so far.
    pub warnings: Vec<Diagnostic>,
    /// Whether proofs stay in the program. Otherwise only their names and levels are checked.
    pub keeps_proofs: bool,
    /// The errors of the current request.
    errors: Vec<Diagnostic>,
    /// The top-level names of each module of the program.
    scopes: Vec<Arc<Scope>>,
    /// Modules by the name of their file. `None` is one whose failure to load has been reported.
    files: FxHashMap<String, Option<ModuleId>>,
    /// The files being resolved, each needed by the one before, with the span of the module in
    /// each.
    loading: Vec<(String, Span)>,
    /// What the level checker knows of the program.
    levels: Levels,
    /// The labels and clauses of the definitions that have any.
    outlines: FxHashMap<DefinitionId, Outline>,
    /// Each NEW of the latest theorem and its proof, by the span of its name.
    new_names: FxHashMap<Span, tree::New>,
    /// How many names this request has carried from one module to another.
    imported: usize,
    /// The uses of names, while [`Self::index`] collects them.
    index: Option<Index>,
}

impl Resolver {
    /// Parses and resolves a module and all that it needs. Reports every error, in source order.
    pub fn load(&mut self, text: Text, finder: &dyn Finder) -> Result<ModuleId, Vec<Diagnostic>> {
        self.attempt(|resolver| resolver.root(&text, None, finder))
    }

    /// Reads a module as if it extended `base`, whether or not it says so. The result's scope has
    /// the names of both.
    pub fn load_within(
        &mut self,
        base: ModuleId,
        text: Text,
        finder: &dyn Finder,
    ) -> Result<ModuleId, Vec<Diagnostic>> {
        let module = self.attempt(|resolver| resolver.root(&text, Some(base), finder))?;

        // EXTENDS has brought only the public names.
        let base_scope = self.scope(base).clone();
        let scope = Arc::make_mut(&mut self.scopes[module.0 as usize]);
        scope.fill_from(&base_scope, |_| true);
        Ok(module)
    }

    /// Makes a module with all the names of `base` and, where they do not clash with those, the
    /// public names of `modules`.
    pub fn widen(
        &mut self,
        base: Option<ModuleId>,
        modules: &[&str],
        finder: &dyn Finder,
    ) -> Result<ModuleId, Vec<Diagnostic>> {
        self.attempt(|resolver| {
            let mut scope = match base {
                Some(base) => Scope::clone(resolver.scope(base)),
                None => Scope::default(),
            };
            let is_public = |visibility| visibility == Visibility::Public;
            for name in modules {
                let module = resolver.require(name, None, Some(finder))?;
                scope.fill_from(resolver.scope(module), is_public);
            }

            let module = match base {
                Some(base) => resolver.program[base].clone(),
                None => Module::empty("", false, Span::default()),
            };
            Some(resolver.add_module(module, scope))
        })
    }

    /// Resolves an expression in a module's scope, and gives its level too. With `model_values`, an
    /// unknown bare name is a model value.
    pub fn expression(
        &mut self,
        scope: ModuleId,
        expr: &ast::Expr,
        model_values: bool,
    ) -> Result<(Expr, Level), Vec<Diagnostic>> {
        self.attempt(|resolver| {
            let mut context = Context::new(resolver, scope, None);
            context.takes_model_values = model_values;

            let (expr, _labels) = context.labelled(|context| context.expr(expr));
            let level = context.level(&expr);
            Some((expr, level))
        })
    }

    /// Adds the model values of a setting to [`Program::model_values`]. A name that `scope` defines
    /// is not a model value, unless it is the one that is being set, as in `a = a`.
    pub fn number_model_values(&mut self, setting: &Setting, scope: Option<ModuleId>) {
        let Replacement::Value(value) = &setting.replacement else { return };
        let parts = setting.arguments.iter().chain([value]).flat_map(ast::Expr::descendants);

        for name in parts.filter_map(ast::Expr::as_name) {
            let is_defined = name != setting.name.text
                && scope.is_some_and(|scope| self.lookup(scope, name).is_some());
            let is_known = self.program.model_values.iter().any(|known| known == name);
            if !is_defined && !is_known && builtins::primitive(name).is_none() {
                self.program.model_values.push(name.to_owned());
            }
        }
    }

    /// Finds a name at the top level of a module, LOCAL or not, such as `Init` or `I!Init`.
    pub fn lookup(&self, scope: ModuleId, name: &str) -> Option<Symbol> {
        self.scope(scope).names.get(name)?.meaning.symbol()
    }

    /// Every name that [`Self::lookup`] finds, sorted.
    pub fn names(&self, scope: ModuleId) -> Vec<String> {
        let mut names = Vec::new();
        for (name, entry) in &self.scope(scope).names {
            if entry.meaning.symbol().is_some() {
                names.push(name.to_string());
            }
        }
        names.sort();
        names
    }

    /// Finds a loaded module, by the name of its file or else by the name in its header.
    pub fn module_named(&self, name: &str) -> Option<ModuleId> {
        if let Some(&Some(module)) = self.files.get(name) {
            return Some(module);
        }
        let loaded = self.files.values().flatten().copied();
        loaded.filter(|&id| self.program[id].name == name).min()
    }

    /// Runs one request. If it fails, the modules that it read are forgotten, so that none is
    /// reused with its errors.
    fn attempt<T>(
        &mut self,
        request: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Result<T, Vec<Diagnostic>> {
        let files_before = self.files.clone();
        self.imported = 0;

        let result = request(self);
        let mut errors = std::mem::take(&mut self.errors);
        if let Some(result) = result
            && errors.is_empty()
        {
            return Ok(result);
        }

        self.files = files_before;
        errors.sort_by(|a, b| (a.span(), &a.message).cmp(&(b.span(), &b.message)));
        errors.dedup();
        Err(errors)
    }

    /// The top-level names of a module.
    fn scope(&self, module: ModuleId) -> &Arc<Scope> {
        &self.scopes[module.0 as usize]
    }

    fn add_module(&mut self, module: Module, scope: Scope) -> ModuleId {
        self.program.modules.push(module);
        self.scopes.push(Arc::new(scope));
        ModuleId(self.scopes.len() as u32 - 1)
    }
}

/// Runs a step of a recursion whose depth the input decides, on a new stack if this one is nearly
/// full.
fn deep<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 * 1024, 4 * 1024 * 1024, step)
}
