//! From the name of a module to the module: each file is found, parsed and resolved once.

use std::sync::Arc;

use super::context::Context;
use super::core::{Module, ModuleId};
use super::scope::Scope;
use super::{Finder, Resolver, Text, deep};
use crate::base::diagnostic::{Diagnostic, closest};
use crate::base::source::Span;
use crate::syntax::{self, ast};

/// How long a chain of modules may be, each needed by the one before.
const MAX_CHAIN: usize = 1_000;

impl Resolver {
    /// Resolves a module that the user named, as if it extended `base`. One that another has
    /// already needed is not read again.
    pub(super) fn root(
        &mut self,
        text: &Text,
        base: Option<ModuleId>,
        finder: &dyn Finder,
    ) -> Option<ModuleId> {
        let file = file_stem(&text.name);
        if base.is_none()
            && let Some(file) = file
            && let Some(&Some(module)) = self.files.get(file)
        {
            let source = self.program.sources.get(self.program[module].span.file);
            if *source.name == text.name && *source.text == text.text {
                return Some(module);
            }
        }
        self.read(text, file, base, finder)
    }

    /// The module in the file of that name, which is needed `at` some place. Gives `None` only when
    /// an error has been reported.
    pub(super) fn require(
        &mut self,
        name: &str,
        at: Option<Span>,
        finder: Option<&dyn Finder>,
    ) -> Option<ModuleId> {
        if let Some(&module) = self.files.get(name) {
            return module;
        }

        let mut error = match self.find_and_read(name, finder) {
            Ok(module) => return module,
            Err(error) => error,
        };
        if error.labels.is_empty()
            && let Some(span) = at
        {
            error.labels.push((span, String::new()));
        }
        self.errors.push(error);
        self.files.insert(name.into(), None);
        None
    }

    /// Loads a module that has not been asked for before. An error says why there is no text to
    /// read. A text that does not parse gives `None`, and its error has been reported.
    fn find_and_read(
        &mut self,
        name: &str,
        finder: Option<&dyn Finder>,
    ) -> Result<Option<ModuleId>, Diagnostic> {
        self.check_chain(name)?;

        if let Some(finder) = finder
            && let Some(text) = finder.find(name)?.or_else(|| self.appended(name))
        {
            let module = self.read(&text, Some(name), None, finder);
            self.files.insert(name.into(), module);
            return Ok(module);
        }

        // A loaded module may have this name in its header, and another as its file's.
        match self.module_named(name) {
            Some(module) => Ok(Some(module)),
            None => Err(missing(name, finder)),
        }
    }

    /// Refuses a module that would close a cycle with those being resolved, or make their chain too
    /// long.
    fn check_chain(&self, name: &str) -> Result<(), Diagnostic> {
        if let Some(start) = self.loading.iter().position(|(file, _)| file == name) {
            let files: Vec<_> =
                self.loading[start..].iter().map(|(file, _)| file.as_str()).collect();
            let cycle = files.join(" needs ");
            let message = format!("the module `{name}` depends on itself: {cycle} needs {name}");
            let help = "move what they share into a module of its own";
            return Err(Diagnostic::new(message).help(help));
        }

        if self.loading.len() >= MAX_CHAIN {
            let message = format!("this chain of modules is longer than the limit of {MAX_CHAIN}");
            return Err(Diagnostic::new(message));
        }
        Ok(())
    }

    /// Like [`Self::require`], for a module that a bundled one needs. It prefers the bundled module
    /// to a user's file of the same name, which may lack what is relied on.
    pub(super) fn require_bundled(
        &mut self,
        name: &str,
        at: Span,
        finder: &dyn Finder,
    ) -> Option<ModuleId> {
        // A hidden module is kept under a key that no user's module can have.
        let key = format!("tla/{name}");
        if let Some(&module) = self.files.get(&key) {
            return module;
        }

        let is_hidden = match self.files.get(name) {
            Some(&Some(module)) => !self.program[module].bundled,
            _ => !matches!(finder.find(name), Ok(Some(text)) if text.bundled),
        };
        if is_hidden && let Some(text) = finder.bundled(name) {
            return self.read(&text, Some(&key), None, finder);
        }
        self.require(name, Some(at), Some(finder))
    }

    /// The text of a module that follows, in the same file, one that is being resolved. Specs are
    /// passed around in this form.
    fn appended(&self, name: &str) -> Option<Text> {
        self.loading.iter().find_map(|(_, span)| {
            let source = self.program.sources.get(span.file);
            let lines = || source.text.split_inclusive('\n');
            let after = source.text.get(..span.end as usize)?.lines().count();
            let gap = lines().skip(after).position(|line| header_name(line) == Some(name))?;
            let start = after + gap;

            // Blank lines in place of what comes before keep the line numbers in reports true.
            let text = std::iter::repeat_n("\n", start).chain(lines().skip(start)).collect();
            Some(Text {
                name: source.name.to_string(),
                text,
                bundled: false,
            })
        })
    }

    /// Parses and resolves a text, and remembers the module under the name of its `file`, or else
    /// under its own.
    fn read(
        &mut self,
        text: &Text,
        file: Option<&str>,
        base: Option<ModuleId>,
        finder: &dyn Finder,
    ) -> Option<ModuleId> {
        let source = self.program.sources.add(&text.name, &text.text);
        let tree = match syntax::parse_module(&text.text, source) {
            Ok(tree) => tree,
            Err(error) => {
                self.errors.push(error);
                return None;
            }
        };

        let name = &tree.name.text;
        let file = file.unwrap_or(name);
        if file != name && !text.bundled {
            let message = format!("the module `{name}` is in a file named {file}.tla");
            let help =
                format!("other modules find it as `{file}`; TLC needs the two names to agree");
            let warning = Diagnostic::warning("module-name", message).at(tree.name.span).help(help);
            self.warnings.push(warning);
        }
        if !text.bundled {
            self.warnings.extend(syntax::layout_warnings(&text.text, &tree));
        }

        self.loading.push((file.into(), tree.span));
        let module = self.module(&tree, text.bundled, Scope::default(), base, Some(finder));
        self.loading.pop();

        self.files.insert(file.into(), Some(module));
        Some(module)
    }

    /// Resolves a module that starts with the names `inherited`.
    pub(super) fn module(
        &mut self,
        tree: &ast::Module,
        bundled: bool,
        inherited: Scope,
        base: Option<ModuleId>,
        finder: Option<&dyn Finder>,
    ) -> ModuleId {
        let module = Module::empty(&tree.name.text, bundled, tree.span);
        let id = self.add_module(module, Scope::default());

        let mut context = Context::new(self, id, finder);
        context.top = Arc::new(inherited);
        deep(|| context.module_body(tree, base));

        self.scopes[id.0 as usize] = context.top;
        id
    }
}

/// The `M` of a path `folder/M.tla`.
fn file_stem(path: &str) -> Option<&str> {
    path.rsplit(['/', '\\']).next()?.strip_suffix(".tla")
}

/// The `M` of a line `---- MODULE M ----`.
fn header_name(line: &str) -> Option<&str> {
    let after_dashes = line.trim_start().strip_prefix("----")?.trim_start_matches('-');
    let after_keyword = after_dashes.trim_start().strip_prefix("MODULE")?;
    after_keyword.split('-').next().map(str::trim)
}

/// The error for a module that cannot be found.
fn missing(name: &str, finder: Option<&dyn Finder>) -> Diagnostic {
    let known = finder.map(Finder::known).unwrap_or_default();
    let help = match closest(name, known.iter().map(String::as_str)) {
        Some(other) => format!("did you mean `{other}`?"),
        None => format!("put {name}.tla beside the spec, or name its folder with -I"),
    };
    Diagnostic::new(format!("cannot find the module `{name}`")).help(help)
}
