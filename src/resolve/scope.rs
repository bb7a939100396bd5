//! What each name means at a point of a module, and the rule that no name is introduced twice.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::builtins::{self, Primitive};
use super::citations::NamedStep;
use super::core::{
    DeclarationId, DefinitionId, Expr, Level, Local, LocalId, ModuleId, Program, Symbol,
};
use super::definitions::Recursion;
use super::labels::Region;
use super::{Finder, MAX_ERRORS, Resolver};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::syntax::ast::Name;

/// The names at the top level of a module. The definition D of an instance I is there as `I!D`.
#[derive(Clone, Default)]
pub struct Scope {
    pub names: FxHashMap<Arc<str>, Entry>,
    /// The modules written inside this one, or inside one that it extends.
    pub modules: FxHashMap<String, ModuleId>,
    /// Whether a module that it imports failed to load, so that an unknown name is no news.
    pub incomplete: bool,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub meaning: Meaning,
    pub visibility: Visibility,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Visibility {
    Public,
    Local,
    /// From the module that this one is written inside.
    Inherited,
    /// From a LET, a proof, a binder or a list of parameters.
    Nested,
}

impl Scope {
    /// Adds the wanted names of `other` that this scope lacks.
    pub fn fill_from(&mut self, other: &Scope, wanted: impl Fn(Visibility) -> bool) {
        for (name, &entry) in other.names.iter().filter(|(_, entry)| wanted(entry.visibility)) {
            self.names.entry(name.clone()).or_insert(entry);
        }
    }

    /// The names that EXTENDS and INSTANCE can bring from it, sorted.
    pub fn exports(&self) -> Vec<(&Arc<str>, Meaning)> {
        let public = self.names.iter().filter(|(_, entry)| entry.visibility == Visibility::Public);
        let mut exports: Vec<_> = public.map(|(name, entry)| (name, entry.meaning)).collect();
        exports.sort_unstable_by_key(|export| export.0);
        exports
    }
}

impl Meaning {
    pub fn symbol(self) -> Option<Symbol> {
        match self {
            Meaning::Declaration(id) => Some(Symbol::Declaration(id)),
            Meaning::Definition(id) => Some(Symbol::Definition(id)),
            _ => None,
        }
    }

    /// For each parameter, the number of arguments that it takes in its turn.
    pub fn parameters(self, program: &Program) -> Vec<usize> {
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
    pub fn point(self, program: &Program, diagnostic: Diagnostic, text: &str) -> Diagnostic {
        match self.target(program) {
            Some(target) => diagnostic.label(target.span, text),
            None => diagnostic,
        }
    }
}

/// Nested names that are out of scope for now.
pub type Suspended = Vec<(Arc<str>, Meaning)>;

/// A point in the module being resolved.
pub struct Context<'a> {
    pub resolver: &'a mut Resolver,
    pub finder: Option<&'a dyn Finder>,
    pub module: ModuleId,
    pub top: Arc<Scope>,
    nested: FxHashMap<Arc<str>, Meaning>,
    /// The nested names in order of arrival, each with the meaning that it hid.
    trail: Vec<(Arc<str>, Option<Meaning>)>,
    pub recursion: Recursion,
    pub region: Region,
    /// What `@` stands for.
    pub at: Option<Expr>,
    /// The named proof steps that can be cited.
    pub steps: Vec<NamedStep>,
    /// For each ASSUME ... PROVE being read, outermost first: whether it has declared a NEW name
    /// yet.
    pub sequents: Vec<bool>,
    /// The highest level of the formulas stated so far. See [`Self::highest_level`].
    pub reached: Level,
    pub model_values: bool,
}

impl<'a> Context<'a> {
    pub fn new(
        resolver: &'a mut Resolver,
        module: ModuleId,
        finder: Option<&'a dyn Finder>,
    ) -> Self {
        Context {
            top: resolver.scope(module).clone(),
            resolver,
            finder,
            module,
            nested: FxHashMap::default(),
            trail: Vec::new(),
            recursion: Recursion::default(),
            region: Region::default(),
            at: None,
            steps: Vec::new(),
            sequents: Vec::new(),
            reached: Level::Constant,
            model_values: false,
        }
    }

    pub fn program(&self) -> &Program {
        &self.resolver.program
    }

    pub fn report(&mut self, error: Diagnostic) {
        if self.resolver.errors.len() < MAX_ERRORS {
            self.resolver.errors.push(error);
        }
    }

    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        builtins::primitive(name)
            .map(Meaning::Primitive)
            .or_else(|| self.nested.get(name).copied())
            .or_else(|| self.top.names.get(name).map(|entry| entry.meaning))
    }

    pub fn visible_names(&self) -> impl Iterator<Item = &str> {
        self.nested.keys().chain(self.top.names.keys()).map(|name| &**name)
    }

    /// Gives a name a meaning, whether or not it has one.
    pub fn set(&mut self, name: Arc<str>, meaning: Meaning, visibility: Visibility) {
        if visibility == Visibility::Nested {
            let hidden = self.nested.insert(name.clone(), meaning);
            self.trail.push((name, hidden));
        } else {
            Arc::make_mut(&mut self.top).names.insert(name, Entry { meaning, visibility });
        }
    }

    /// Gives a meaning to a name that must have none.
    pub fn introduce(&mut self, name: &Name, meaning: Meaning, visibility: Visibility) {
        if let Some(earlier) = self.meaning(&name.text) {
            self.report(self.clash(name, earlier));
        }
        self.note_use(name.span, meaning);
        self.set(name.text.as_str().into(), meaning, visibility);
    }

    /// Like [`Self::introduce`], but a repeat of the same kind and arity is only warned of, and the
    /// first stays.
    pub fn introduce_or_repeat(
        &mut self,
        name: &Name,
        meaning: Meaning,
        same_kind: impl Fn(&Self, Meaning) -> bool,
    ) {
        match self.meaning(&name.text) {
            Some(earlier) if same_kind(self, earlier) => {
                let warning = Diagnostic::warning(
                    "duplicate-name",
                    format!("`{}` is introduced twice", name.text),
                )
                .label(name.span, "this one is ignored")
                .help("remove or rename one of them");
                let warning = earlier.point(self.program(), warning, "this one is used");
                self.resolver.warnings.push(warning);
            }
            _ => self.introduce(name, meaning, Visibility::Public),
        }
    }

    pub fn clash(&self, name: &Name, earlier: Meaning) -> Diagnostic {
        if let Meaning::Primitive(_) = earlier {
            return Diagnostic::new(format!(
                "`{}` is part of TLA+ and cannot be redefined",
                name.text
            ))
            .at(name.span)
            .help("choose another name");
        }
        let error = Diagnostic::new(format!("the name `{}` is already in use", name.text))
            .label(name.span, "introduced again here")
            .help("choose another name: in TLA+ a name never hides an earlier one");
        earlier.point(self.program(), error, "first introduced here")
    }

    /// A local that no name stands for.
    pub fn fresh(&mut self, name: &str, arity: usize, span: Span) -> LocalId {
        let locals = &mut self.resolver.program.locals;
        locals.push(Local { name: name.into(), arity, span });
        self.resolver.levels.locals.push(Default::default());
        LocalId(locals.len() as u32 - 1)
    }

    pub fn bind(&mut self, name: &Name, arity: usize) -> LocalId {
        let local = self.fresh(&name.text, arity, name.span);
        self.introduce(name, Meaning::Local(local), Visibility::Nested);
        local
    }

    /// Ends, after `inside`, the scope of the nested names that it introduces.
    pub fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let names = self.trail.len();
        let bound = self.region.bound.len();
        let result = inside(self);
        self.region.bound.truncate(bound);
        for (name, hidden) in self.trail.drain(names..).rev() {
            match hidden {
                Some(meaning) => self.nested.insert(name, meaning),
                None => self.nested.remove(&name),
            };
        }
        result
    }

    /// Like [`Self::scoped`], but hands back the names, for a scope that resumes later.
    pub fn suspended<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> (T, Suspended) {
        self.scoped(|context| {
            let start = context.trail.len();
            let result = inside(context);
            let names = context.trail[start..].iter();
            (
                result,
                names
                    .filter_map(|(name, _)| Some((name.clone(), *context.nested.get(name)?)))
                    .collect(),
            )
        })
    }

    pub fn resume(&mut self, names: Suspended) {
        names
            .into_iter()
            .for_each(|(name, meaning)| self.set(name, meaning, Visibility::Nested));
    }
}
