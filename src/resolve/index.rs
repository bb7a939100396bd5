//! For an editor: which place each use of a name refers to.

use rustc_hash::FxHashMap;

use super::core::{ModuleId, Program};
use super::scope::{Context, Meaning};
use super::{Finder, Resolver, Text};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;

#[derive(Clone, Default)]
pub struct Index {
    /// Each use of a name, and each place that introduces one.
    pub uses: Vec<(Span, Target)>,
    /// The whole of a definition, by the span of its name.
    pub extents: FxHashMap<Span, Span>,
    /// The definition that a RECURSIVE declaration announces, by the spans of their names.
    pub announced: FxHashMap<Span, Span>,
    /// The names at the top level of the module, sorted.
    pub names: Vec<(String, Target)>,
}

#[derive(Clone, Copy)]
pub struct Target {
    pub span: Span,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Module,
    Constant,
    Variable,
    Definition,
    Instance,
    Bound,
}

impl Resolver {
    /// Resolves as much of a module as can be, and gives its errors too.
    pub fn index(&mut self, text: &Text, finder: &dyn Finder) -> (Index, Vec<Diagnostic>) {
        self.index = Some(Index::default());
        let mut root: Option<ModuleId> = None;
        let outcome = self.attempt(|resolver| {
            resolver.root(text, None, finder).inspect(|&module| root = Some(module))
        });
        let mut index = self.index.take().unwrap_or_default();
        let entries = root.iter().flat_map(|&module| &self.scope(module).names);
        index.names.extend(entries.filter_map(|(name, entry)| {
            Some((name.to_string(), entry.meaning.target(&self.program)?))
        }));
        index.names.sort_by(|a, b| a.0.cmp(&b.0));
        (index, outcome.err().unwrap_or_default())
    }
}

impl Meaning {
    pub fn target(self, program: &Program) -> Option<Target> {
        let (span, role) = match self {
            Meaning::Declaration(id) if program[id].variable => (program[id].span, Role::Variable),
            Meaning::Declaration(id) => (program[id].span, Role::Constant),
            Meaning::Definition(id) => (program[id].span, Role::Definition),
            Meaning::Local(id) => (program[id].span, Role::Bound),
            Meaning::Instance { span, .. } => (span, Role::Instance),
            Meaning::Primitive(_) | Meaning::Broken => return None,
        };
        Some(Target { span, role })
    }
}

impl Context<'_> {
    pub fn note_use(&mut self, at: Span, meaning: Meaning) {
        let Resolver { index, program, .. } = &mut *self.resolver;
        if let Some(index) = index {
            index.uses.extend(meaning.target(program).map(|target| (at, target)));
        }
    }

    pub fn note_module(&mut self, at: Span, module: ModuleId) {
        let whole = self.program()[module].span;
        self.note(|index| {
            index.uses.push((
                at,
                Target {
                    span: Span { end: whole.start, ..whole },
                    role: Role::Module,
                },
            ))
        });
    }

    pub fn note_extent(&mut self, name: Span, whole: Span) {
        self.note(|index| index.extents.extend([(name, whole)]));
    }

    pub fn note(&mut self, change: impl FnOnce(&mut Index)) {
        self.resolver.index.as_mut().map(change);
    }
}
