//! The top level of a module: EXTENDS, declarations, assumptions and the modules written inside it.

use std::mem::discriminant;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::core::{Assumption, Declaration, DeclarationId, Level, Module, ModuleId};
use super::labels::Outline;
use super::scope::{Context, Meaning, Scope, Visibility};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::syntax::ast::{self, Name, UnitKind};

/// How many names all the modules of a spec may take from each other.
const MAX_IMPORTED: usize = 1_000_000;

/// How the names of another module arrive.
#[derive(Clone, Copy)]
pub enum Import {
    Extends,
    Instance(Visibility),
}

impl Context<'_> {
    pub fn module_body(&mut self, tree: &ast::Module, base: Option<ModuleId>) {
        if let Some(base) = base {
            self.extend(base, tree.name.span);
        }
        for name in &tree.extends {
            match self.find_module(name) {
                Some(module) => self.extend(module, name.span),
                None => Arc::make_mut(&mut self.top).incomplete = true,
            }
        }
        self.block(|context| tree.units.iter().for_each(|unit| context.unit(unit)));
    }

    pub fn find_module(&mut self, name: &Name) -> Option<ModuleId> {
        let inner = self.top.modules.get(&name.text).copied();
        let bundled = self.current().bundled;
        let module = inner.or_else(|| match self.finder {
            Some(finder) if bundled => self.resolver.require_bundled(&name.text, name.span, finder),
            finder => self.resolver.require(&name.text, Some(name.span), finder),
        })?;
        self.note_module(name.span, module);
        self.may_import(self.resolver.scope(module).names.len(), name.span)
            .then_some(module)
    }

    /// Counts names against the limit. Instances of instances double them with each level.
    fn may_import(&mut self, count: usize, at: Span) -> bool {
        let before = self.resolver.imported;
        self.resolver.imported += count;
        if before <= MAX_IMPORTED && self.resolver.imported > MAX_IMPORTED {
            let message = format!(
                "EXTENDS and INSTANCE bring in more names than the limit of {MAX_IMPORTED}"
            );
            let help =
                "each use of a module counts all its names, those of its own instances included";
            self.report(Diagnostic::new(message).at(at).help(help));
        }
        self.resolver.imported <= MAX_IMPORTED
    }

    pub fn current(&mut self) -> &mut Module {
        &mut self.resolver.program.modules[self.module.0 as usize]
    }

    fn extend(&mut self, module: ModuleId, span: Span) {
        let scope = self.resolver.scope(module).clone();
        let top = Arc::make_mut(&mut self.top);
        top.incomplete |= scope.incomplete;
        top.modules.extend(scope.modules.iter().map(|(name, &id)| (name.clone(), id)));
        let names = scope
            .exports()
            .into_iter()
            .map(|(name, meaning)| (name.clone(), meaning))
            .collect();
        self.import(names, Import::Extends, span);
        self.resolver.levels.extend(self.module, module);

        let Module { declarations, assumptions, theorems, .. } = self.program()[module].clone();
        let current = self.current();
        let assumed: FxHashSet<_> =
            current.assumptions.iter().map(|assumption| assumption.body.span).collect();
        current
            .assumptions
            .extend(assumptions.into_iter().filter(|new| !assumed.contains(&new.body.span)));
        let stated: FxHashSet<_> =
            current.theorems.iter().map(|theorem| theorem.body.span).collect();
        current
            .theorems
            .extend(theorems.into_iter().filter(|new| !stated.contains(&new.body.span)));
        let declared: FxHashSet<_> = current.declarations.iter().copied().collect();
        current
            .declarations
            .extend(declarations.into_iter().filter(|new| !declared.contains(new)));
    }

    /// Adds names from another module. Of two alike meanings for a name the first stays, with a
    /// warning.
    pub fn import(&mut self, names: Vec<(Arc<str>, Meaning)>, import: Import, span: Span) {
        let visibility = match import {
            Import::Extends => Visibility::Public,
            Import::Instance(visibility) => visibility,
        };
        let mut repeats = Vec::new();
        for (name, meaning) in names {
            let inherited = self
                .top
                .names
                .get(&name)
                .is_some_and(|entry| entry.visibility == Visibility::Inherited);
            match self.meaning(&name) {
                None => self.set(name, meaning, visibility),
                Some(earlier)
                    if inherited
                        && (self.same(earlier, meaning) || matches!(import, Import::Extends)) =>
                {
                    self.set(name, meaning, visibility);
                }
                Some(earlier) if self.same(earlier, meaning) => {}
                Some(earlier) if self.alike(earlier, meaning, import) => {
                    repeats.push((name, earlier))
                }
                Some(earlier) => {
                    let error = Diagnostic::new(format!(
                        "the name `{name}` has two different meanings here"
                    ))
                    .label(span, "this brings in the second")
                    .help(
                        "rename one of them, or keep the module's names apart with `I \
                             == INSTANCE ...`",
                    );
                    let error = earlier.point(self.program(), error, "the first");
                    self.report(meaning.point(self.program(), error, "the second"));
                }
            }
        }

        if let Some((name, earlier)) = repeats.first() {
            let message = match repeats.len() {
                1 => format!("`{name}` already has a meaning, which it keeps"),
                count => format!(
                    "`{name}` and {} more already have meanings, which they keep",
                    count - 1
                ),
            };
            let warning = Diagnostic::warning("duplicate-name", message)
                .label(span, "this brings in another")
                .help("to use both, keep the module's names apart with `I == INSTANCE ...`");
            let warning = earlier.point(self.program(), warning, "this one is used");
            self.resolver.warnings.push(warning);
        }
    }

    fn same(&self, first: Meaning, second: Meaning) -> bool {
        match (first, second) {
            (Meaning::Definition(a), Meaning::Definition(b)) => {
                self.program().unaliased(a) == self.program().unaliased(b)
            }
            _ => first == second,
        }
    }

    fn alike(&self, first: Meaning, second: Meaning, import: Import) -> bool {
        let arity = |meaning: Meaning| meaning.parameters(self.program()).len();
        let defined = |meaning| !matches!(meaning, Meaning::Declaration(_));
        match import {
            Import::Extends => defined(first) == defined(second),
            Import::Instance(_) => {
                discriminant(&first) == discriminant(&second) && arity(first) == arity(second)
            }
        }
    }

    fn unit(&mut self, unit: &ast::Unit) {
        let visibility = |local| if local { Visibility::Local } else { Visibility::Public };
        match &unit.kind {
            UnitKind::Recursive(signatures) => {
                return drop(self.recursive(signatures, Visibility::Public));
            }
            UnitKind::Definition { local, definition } => {
                return drop(self.definition(definition, visibility(*local)));
            }
            UnitKind::Instance { local, instance } => {
                return drop(self.instance(None, instance, visibility(*local)));
            }
            UnitKind::Variables(names) => names.iter().for_each(|name| self.declare(name, true, 0)),
            UnitKind::Constants(all) => all
                .iter()
                .for_each(|constant| self.declare(&constant.name, false, constant.arity)),
            UnitKind::Assume { name, body } => self.assumption(name.as_ref(), body, unit.span),
            UnitKind::Theorem { name, statement, proof } => {
                self.theorem(name.as_ref(), statement, proof.as_ref())
            }
            UnitKind::Use { hide, facts } => self.facts(facts, *hide),
            UnitKind::Module(tree) => self.inner_module(tree),
        }
        self.recursion.interrupt(unit.span);
    }

    fn declare(&mut self, name: &Name, variable: bool, arity: usize) {
        let declarations = &mut self.resolver.program.declarations;
        let id = DeclarationId(declarations.len() as u32);
        declarations.push(Declaration {
            name: name.text.clone(),
            variable,
            arity,
            span: name.span,
        });
        self.introduce_or_repeat(name, Meaning::Declaration(id), |context, earlier| {
            let Meaning::Declaration(earlier) = earlier else { return false };
            let earlier = &context.program()[earlier];
            (earlier.variable, earlier.arity) == (variable, arity)
        });
        if self.meaning(&name.text) == Some(Meaning::Declaration(id)) {
            self.current().declarations.push(id);
        }
    }

    fn assumption(&mut self, name: Option<&Name>, body: &ast::Expr, span: Span) {
        let (body, labels) = self.region(name.is_some(), |context| context.expr(body));
        if self.stated_level(&body) != Level::Constant {
            let error = Diagnostic::new("an assumption must be about constants only")
                .label(body.span, "this depends on the state")
                .help("state it as an invariant, or as part of the initial predicate");
            self.report(error);
        }

        if let Some(name) = name {
            self.note_extent(name.span, span);
            self.name_fact(name, body.clone(), Outline { labels, parts: None });
        }

        if !self.program().sources.text(span).starts_with("AXIOM") {
            self.current()
                .assumptions
                .push(Assumption { name: name.map(|name| name.text.clone()), body });
        }
    }

    fn inner_module(&mut self, tree: &ast::Module) {
        let name = &tree.name;
        let earlier = self
            .top
            .modules
            .get(&name.text)
            .copied()
            .or_else(|| *self.resolver.files.get(&name.text)?);
        if earlier.is_some() {
            let error = Diagnostic::new(format!("there is already a module named `{}`", name.text));
            self.report(error.at(name.span).help("give this one another name"));
        }

        if !self.may_import(self.top.names.len() + self.top.modules.len(), name.span) {
            return Arc::make_mut(&mut self.top).incomplete = true;
        }

        let mut inherited = Scope::clone(&self.top);
        inherited
            .names
            .values_mut()
            .for_each(|entry| entry.visibility = Visibility::Inherited);
        let bundled = self.current().bundled;
        let module = self.resolver.module(tree, bundled, inherited, None, self.finder);
        Arc::make_mut(&mut self.top).modules.insert(name.text.clone(), module);
    }
}
