//! For an editor: which place each use of a name refers to.

use rustc_hash::FxHashMap;

use super::context::Context;
use super::core::{ModuleId, Program};
use super::scope::Meaning;
use super::{Finder, Resolver, Text};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;

/// The cross-references of a module and of all that it needs.
#[derive(Clone, Default)]
pub struct Index {
    /// Each use of a name, and each place that introduces one, with what it refers to.
    pub uses: Vec<(Span, Target)>,
    /// The whole of a definition, by the span of its name.
    pub extents: FxHashMap<Span, Span>,
    /// For the name in each RECURSIVE declaration, the name in its definition.
    pub announced: FxHashMap<Span, Span>,
    /// The names at the top level of the module, sorted.
    pub names: Vec<(String, Target)>,
}

/// What a name refers to.
#[derive(Clone, Copy)]
pub struct Target {
    /// The name where it is introduced, or an empty span at the start of a module.
    pub span: Span,
    pub role: Role,
}

/// The kinds of thing that a name can refer to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Module,
    Constant,
    Variable,
    Definition,
    /// The `I` of `I == INSTANCE M`.
    Instance,
    /// A bound variable or a parameter.
    Bound,
}

impl Resolver {
    /// Resolves as much of a module as can be resolved, and gives its index and its errors.
    pub fn index(&mut self, text: &Text, finder: &dyn Finder) -> (Index, Vec<Diagnostic>) {
        self.index = Some(Index::default());

        // A request with errors gives no module, but the module's names are wanted even so.
        let mut root: Option<ModuleId> = None;
        let outcome = self.attempt(|resolver| {
            root = resolver.root(text, None, finder);
            root
        });

        let mut index = self.index.take().unwrap_or_default();
        if let Some(root) = root {
            for (name, entry) in &self.scope(root).names {
                if let Some(target) = entry.meaning.target(&self.program) {
                    index.names.push((name.to_string(), target));
                }
            }
        }
        index.names.sort_by(|(a, _), (b, _)| a.cmp(b));
        (index, outcome.err().unwrap_or_default())
    }
}

impl Meaning {
    /// The place that introduces a name with this meaning, if there is one.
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

/// These do nothing unless an index is being made.
impl Context<'_> {
    /// Records that the name at `at` has this meaning.
    pub fn note_use(&mut self, at: Span, meaning: Meaning) {
        if let Some(index) = &mut self.resolver.index
            && let Some(target) = meaning.target(&self.resolver.program)
        {
            index.uses.push((at, target));
        }
    }

    /// Records that the name at `at` is that of a module.
    pub fn note_module(&mut self, at: Span, module: ModuleId) {
        let whole = self.program()[module].span;
        let start = Span { end: whole.start, ..whole };
        if let Some(index) = &mut self.resolver.index {
            index.uses.push((at, Target { span: start, role: Role::Module }));
        }
    }

    /// Records the whole text of the definition with this name.
    pub fn note_extent(&mut self, name: Span, whole: Span) {
        if let Some(index) = &mut self.resolver.index {
            index.extents.insert(name, whole);
        }
    }

    /// Records where the operator of a RECURSIVE declaration is defined.
    pub fn note_announced(&mut self, declared: Span, defined: Span) {
        if let Some(index) = &mut self.resolver.index {
            index.announced.insert(declared, defined);
        }
    }
}
