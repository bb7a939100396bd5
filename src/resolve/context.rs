//! The state of the walk over a module: the names in scope, and the rule that no name is introduced
//! twice.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::core::{DefinitionId, Expr, Level, Local, LocalId, Module, ModuleId, Program};
use super::nodes::invalid;
use super::outline::Region;
use super::recursion::Recursion;
use super::scope::{Entry, Meaning, Scope, Visibility};
use super::{Finder, Resolver, builtins};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::syntax::ast::Name;

/// The errors of one request beyond this many are dropped.
const MAX_ERRORS: usize = 1_000;

/// A point in the module being resolved.
pub struct Context<'a> {
    pub resolver: &'a mut Resolver,
    /// Where other modules come from. An expression on its own can use only those already loaded.
    pub finder: Option<&'a dyn Finder>,
    /// The module being resolved.
    pub module: ModuleId,
    /// The top-level names of the module so far.
    pub top: Arc<Scope>,
    /// The names from the LETs, proofs, binders and lists of parameters around this point.
    nested: FxHashMap<Arc<str>, Meaning>,
    /// The nested names in order of arrival, each with the meaning that it hid.
    undo_log: Vec<(Arc<str>, Option<Meaning>)>,
    /// The definitions that are in use before their bodies are known.
    pub recursion: Recursion,
    /// What a label at this point needs to know.
    pub region: Region,
    /// What `@` stands for.
    pub at: Option<Expr>,
    /// The named proof steps that can be cited.
    pub steps: Vec<NamedStep>,
    /// For each ASSUME ... PROVE being read, outermost first: whether it has declared a NEW name
    /// yet.
    pub sequents: Vec<bool>,
    /// The highest level of the formulas stated so far. See [`Self::highest_level`].
    pub level_so_far: Level,
    /// The definition that was last named after DEF, or that a subexpression name started from.
    pub last_named: Option<DefinitionId>,
    /// Whether an unknown bare name is a model value, and not an error.
    pub takes_model_values: bool,
}

/// Nested names whose scope has ended, and can start again. See [`Context::resume`].
pub type Suspended = Vec<(Arc<str>, Meaning)>;

/// A proof step that later ones can name.
pub struct NamedStep {
    /// Such as `<1>a`.
    pub name: String,
    /// The definition that holds its statement.
    pub id: DefinitionId,
    pub role: StepRole,
}

/// What the name of a proof step can be used as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StepRole {
    /// It asserts a formula, or an ASSUME ... PROVE.
    Assertion,
    /// It is a fact but no formula, as a CASE or a PICK is.
    Fact,
    /// A USE, HIDE, DEFINE or INSTANCE.
    Directive,
}

impl<'a> Context<'a> {
    /// The point after all that `module` has so far.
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
            undo_log: Vec::new(),
            recursion: Recursion::default(),
            region: Region::default(),
            at: None,
            steps: Vec::new(),
            sequents: Vec::new(),
            level_so_far: Level::Constant,
            last_named: None,
            takes_model_values: false,
        }
    }

    pub fn program(&self) -> &Program {
        &self.resolver.program
    }

    /// The module being resolved.
    pub fn current(&mut self) -> &mut Module {
        &mut self.resolver.program.modules[self.module.0 as usize]
    }

    /// Records an error. The walk goes on, to find the others.
    pub fn report(&mut self, error: Diagnostic) {
        if self.resolver.errors.len() < MAX_ERRORS {
            self.resolver.errors.push(error);
        }
    }

    /// Reports an error, and gives an expression that causes no other.
    pub fn fail(&mut self, error: Diagnostic, span: Span) -> Expr {
        self.report(error);
        invalid(span)
    }

    /// Notes that the module lacks names because of an error, so that their uses are not reported.
    pub fn mark_incomplete(&mut self) {
        Arc::make_mut(&mut self.top).incomplete = true;
    }

    /// What a name means here, if anything.
    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        if let Some(primitive) = builtins::primitive(name) {
            return Some(Meaning::Primitive(primitive));
        }
        if let Some(&meaning) = self.nested.get(name) {
            return Some(meaning);
        }
        self.top.names.get(name).map(|entry| entry.meaning)
    }

    /// The names that have a meaning here, other than those of TLA+ itself.
    pub fn visible_names(&self) -> impl Iterator<Item = &str> {
        self.nested.keys().chain(self.top.names.keys()).map(|name| &**name)
    }

    /// Gives a name a meaning, whether or not it has one.
    pub fn set(&mut self, name: Arc<str>, meaning: Meaning, visibility: Visibility) {
        if visibility == Visibility::Nested {
            let hidden = self.nested.insert(name.clone(), meaning);
            self.undo_log.push((name, hidden));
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

    /// Introduces a public name. If it has a meaning of the `same_kind` already, that one stays,
    /// and there is a warning in place of an error.
    pub fn introduce_or_repeat(
        &mut self,
        name: &Name,
        meaning: Meaning,
        same_kind: impl Fn(&Self, Meaning) -> bool,
    ) {
        match self.meaning(&name.text) {
            Some(earlier) if same_kind(self, earlier) => {
                let message = format!("`{}` is introduced twice", name.text);
                let warning = Diagnostic::warning("duplicate-name", message)
                    .label(name.span, "this one is ignored")
                    .help("remove or rename one of them");
                let warning = earlier.label_origin(self.program(), warning, "this one is used");
                self.resolver.warnings.push(warning);
            }
            _ => self.introduce(name, meaning, Visibility::Public),
        }
    }

    /// The error for introducing a name that has the meaning `earlier`.
    fn clash(&self, name: &Name, earlier: Meaning) -> Diagnostic {
        let text = &name.text;
        if let Meaning::Primitive(_) = earlier {
            return Diagnostic::new(format!("`{text}` is part of TLA+ and cannot be redefined"))
                .at(name.span)
                .help("choose another name");
        }

        let error = Diagnostic::new(format!("the name `{text}` is already in use"))
            .label(name.span, "introduced again here")
            .help("choose another name: in TLA+ a name never hides an earlier one");
        earlier.label_origin(self.program(), error, "first introduced here")
    }

    /// Makes a local without bringing its name into scope.
    pub fn fresh(&mut self, name: &str, arity: usize, span: Span) -> LocalId {
        let locals = &mut self.resolver.program.locals;
        let id = LocalId(locals.len() as u32);
        locals.push(Local { name: name.into(), arity, span });
        self.resolver.levels.locals.push(None);
        id
    }

    /// Makes a local, and introduces its name.
    pub fn bind(&mut self, name: &Name, arity: usize) -> LocalId {
        let local = self.fresh(&name.text, arity, name.span);
        self.introduce(name, Meaning::Local(local), Visibility::Nested);
        local
    }

    /// Runs `inside`, and then ends the scope of the nested names that it introduced.
    pub fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let names_before = self.undo_log.len();
        let bound_before = self.region.bound.len();

        let result = inside(self);

        self.region.bound.truncate(bound_before);
        for (name, hidden) in self.undo_log.drain(names_before..).rev() {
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
            let names_before = context.undo_log.len();
            let result = inside(context);

            let mut names = Vec::new();
            for (name, _) in &context.undo_log[names_before..] {
                if let Some(&meaning) = context.nested.get(name) {
                    names.push((name.clone(), meaning));
                }
            }
            (result, names)
        })
    }

    /// Brings suspended names into the current scope.
    pub fn resume(&mut self, names: Suspended) {
        for (name, meaning) in names {
            self.set(name, meaning, Visibility::Nested);
        }
    }
}
