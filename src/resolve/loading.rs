//! From the name of a module to the module: each file is found, parsed and resolved once.

use std::sync::Arc;

use super::core::{Module, ModuleId};
use super::scope::{Context, Scope};
use super::{Finder, Resolver, Text, deep};
use crate::base::diagnostic::{Diagnostic, closest};
use crate::base::source::Span;
use crate::syntax::{self, ast};

/// How long a chain of modules may be, each needed by the one before.
const MAX_CHAIN: usize = 1_000;

impl Resolver {
    /// A module that the user named. One that another has already needed is not read again.
    pub(super) fn root(
        &mut self,
        text: &Text,
        base: Option<ModuleId>,
        finder: &dyn Finder,
    ) -> Option<ModuleId> {
        let file = text.name.rsplit(['/', '\\']).next().and_then(|file| file.strip_suffix(".tla"));
        let loaded = file.and_then(|file| *self.files.get(file)?).filter(|&module| {
            let source = self.program.sources.get(self.program[module].span.file);
            base.is_none() && *source.name == text.name && *source.text == text.text
        });
        loaded.or_else(|| self.read(text, file, base, finder))
    }

    /// The module in the file of that name. Gives `None` only when an error has been reported.
    pub(super) fn require(
        &mut self,
        name: &str,
        at: Option<Span>,
        finder: Option<&dyn Finder>,
    ) -> Option<ModuleId> {
        if let Some(&module) = self.files.get(name) {
            return module;
        }

        let mut error = if let Some(start) = self.loading.iter().position(|(file, _)| file == name)
        {
            let cycle = self.loading[start..]
                .iter()
                .map(|(file, _)| file.as_str())
                .collect::<Vec<_>>()
                .join(" needs ");
            Diagnostic::new(format!("the module `{name}` depends on itself: {cycle} needs {name}"))
                .help("move what they share into a module of its own")
        } else if self.loading.len() >= MAX_CHAIN {
            Diagnostic::new(format!(
                "this chain of modules is longer than the limit of {MAX_CHAIN}"
            ))
        } else {
            match finder.map(|finder| {
                (finder, finder.find(name).map(|text| text.or_else(|| self.appended(name))))
            }) {
                Some((finder, Ok(Some(text)))) => {
                    let module = self.read(&text, Some(name), None, finder);
                    self.files.insert(name.into(), module);
                    return module;
                }
                Some((_, Err(error))) => error,
                _ => match self.module_named(name) {
                    Some(module) => return Some(module),
                    None => missing(name, finder),
                },
            }
        };

        if error.labels.is_empty() {
            error.labels.extend(at.map(|span| (span, String::new())));
        }

        self.errors.push(error);
        self.files.insert(name.into(), None);
        None
    }

    /// A module that a bundled one needs. A user's file of the same name may lack what the bundled
    /// one relies on.
    pub(super) fn require_bundled(
        &mut self,
        name: &str,
        at: Span,
        finder: &dyn Finder,
    ) -> Option<ModuleId> {
        let key = format!("tla/{name}");
        if let Some(&module) = self.files.get(&key) {
            return module;
        }
        let hidden = match self.files.get(name) {
            Some(&Some(module)) => !self.program[module].bundled,
            _ => !matches!(finder.find(name), Ok(Some(text)) if text.bundled),
        };
        match hidden.then(|| finder.bundled(name)).flatten() {
            Some(text) => self.read(&text, Some(&key), None, finder),
            None => self.require(name, Some(at), Some(finder)),
        }
    }

    /// A module that follows, in the same file, one that is being resolved. Specs are passed around
    /// in this form.
    fn appended(&self, name: &str) -> Option<Text> {
        self.loading.iter().find_map(|(_, span)| {
            let source = self.program.sources.get(span.file);
            let lines = || source.text.split_inclusive('\n');
            let after = source.text.get(..span.end as usize)?.lines().count();
            let start =
                after + lines().skip(after).position(|line| header_name(line) == Some(name))?;
            // Blank lines in place of what comes before keep the line numbers in reports true.
            let text = std::iter::repeat_n("\n", start).chain(lines().skip(start)).collect();
            Some(Text {
                name: source.name.to_string(),
                text,
                bundled: false,
            })
        })
    }

    fn read(
        &mut self,
        text: &Text,
        file: Option<&str>,
        base: Option<ModuleId>,
        finder: &dyn Finder,
    ) -> Option<ModuleId> {
        let source = self.program.sources.add(&text.name, &text.text);
        let tree = syntax::parse_module(&text.text, source)
            .map_err(|error| self.errors.push(error))
            .ok()?;
        let name = &tree.name.text;
        let file = file.unwrap_or(name);
        if file != name && !text.bundled {
            let message = format!("the module `{name}` is in a file named {file}.tla");
            let help =
                format!("other modules find it as `{file}`; TLC needs the two names to agree");
            self.warnings
                .push(Diagnostic::warning("module-name", message).at(tree.name.span).help(help));
        }

        if !text.bundled {
            self.warnings.extend(syntax::doubts(&text.text, &tree));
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
        let id =
            self.add_module(Module::empty(&tree.name.text, bundled, tree.span), Scope::default());
        let mut context = Context::new(self, id, finder);
        context.top = Arc::new(inherited);
        deep(|| context.module_body(tree, base));
        self.scopes[id.0 as usize] = context.top;
        id
    }
}

/// The `M` of a line `---- MODULE M ----`.
fn header_name(line: &str) -> Option<&str> {
    let rest = line
        .trim_start()
        .strip_prefix("----")?
        .trim_start_matches('-')
        .trim_start()
        .strip_prefix("MODULE")?;
    rest.split('-').next().map(str::trim)
}

fn missing(name: &str, finder: Option<&dyn Finder>) -> Diagnostic {
    let known = finder.map(Finder::known).unwrap_or_default();
    let help = match closest(name, known.iter().map(String::as_str)) {
        Some(other) => format!("did you mean `{other}`?"),
        None => format!("put {name}.tla beside the spec, or name its folder with -I"),
    };
    Diagnostic::new(format!("cannot find the module `{name}`")).help(help)
}
