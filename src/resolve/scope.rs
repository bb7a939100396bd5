//! What a name can mean, and the table of the names at the top level of a module.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::builtins::Primitive;
use super::core::{DeclarationId, DefinitionId, LocalId, ModuleId, Program, Symbol};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;

/// The names at the top level of a module. The definition D of an instance I is there as `I!D`.
#[derive(Clone, Default)]
pub struct Scope {
    pub names: FxHashMap<Arc<str>, Entry>,
    /// The modules written inside this one, or inside one that it extends.
    pub modules: FxHashMap<String, ModuleId>,
    /// Whether a module that it imports failed to load. An unknown name may be one of that
    /// module's, so it is not reported.
    pub incomplete: bool,
}

/// What a scope knows of one name.
#[derive(Clone, Copy)]
pub struct Entry {
    pub meaning: Meaning,
    pub visibility: Visibility,
}

/// What a name stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    /// An operator or a constant of TLA+ itself.
    Primitive(Primitive),
    Declaration(DeclarationId),
    Definition(DefinitionId),
    Local(LocalId),
    /// The `I` of `I(p) == INSTANCE M`.
    Instance {
        arity: usize,
        span: Span,
    },
    /// An instance of a module that failed to load.
    Broken,
}

/// Where a name comes from, and so whether other modules can see it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Visibility {
    /// At the top level, for EXTENDS and INSTANCE to bring into other modules.
    Public,
    /// At the top level, and marked LOCAL.
    Local,
    /// From the module that this one is written inside.
    Inherited,
    /// From a LET, a proof, a binder or a list of parameters.
    Nested,
}

impl Scope {
    /// Adds the names of `other` that this scope lacks, if their visibility is wanted.
    pub fn fill_from(&mut self, other: &Scope, is_wanted: impl Fn(Visibility) -> bool) {
        for (name, &entry) in &other.names {
            if is_wanted(entry.visibility) {
                self.names.entry(name.clone()).or_insert(entry);
            }
        }
    }

    /// The names that EXTENDS and INSTANCE can bring from it, sorted.
    pub fn exports(&self) -> Vec<(&Arc<str>, Meaning)> {
        let public = self.names.iter().filter(|(_, entry)| entry.visibility == Visibility::Public);
        let mut exports: Vec<_> = public.map(|(name, entry)| (name, entry.meaning)).collect();
        exports.sort_unstable_by_key(|&(name, _)| name);
        exports
    }
}

impl Meaning {
    /// The declaration or the definition that it is, if it is either.
    pub fn symbol(self) -> Option<Symbol> {
        match self {
            Meaning::Declaration(id) => Some(Symbol::Declaration(id)),
            Meaning::Definition(id) => Some(Symbol::Definition(id)),
            _ => None,
        }
    }

    /// The arity of each parameter: `[0, 2]` for `F(x, G(_, _))`.
    pub fn parameter_arities(self, program: &Program) -> Vec<usize> {
        match self {
            Meaning::Definition(id) => {
                program[id].parameters.iter().map(|&local| program[local].arity).collect()
            }
            Meaning::Primitive(primitive) => vec![0; primitive.arity()],
            Meaning::Declaration(id) => vec![0; program[id].arity],
            Meaning::Local(id) => vec![0; program[id].arity],
            Meaning::Instance { arity, .. } => vec![0; arity],
            Meaning::Broken => Vec::new(),
        }
    }

    /// Adds a label at the place that introduces the name, if there is one.
    pub fn label_origin(self, program: &Program, diagnostic: Diagnostic, text: &str) -> Diagnostic {
        match self.target(program) {
            Some(target) => diagnostic.label(target.span, text),
            None => diagnostic,
        }
    }
}
