//! Bringing in the names of another module, by EXTENDS or INSTANCE, and what happens when they
//! clash with those that are here.

use std::hash::Hash;
use std::mem::discriminant;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::context::Context;
use super::core::{Module, ModuleId};
use super::proofs::tree::Unit;
use super::scope::{Meaning, Visibility};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::syntax::ast::Name;

/// How many names all the modules of a spec may take from each other.
const MAX_IMPORTED: usize = 1_000_000;

/// How the names of another module arrive.
#[derive(Clone, Copy)]
pub enum Import {
    Extends,
    /// By an INSTANCE, which gives them this visibility.
    Instance(Visibility),
}

impl Context<'_> {
    /// The module with this name, loaded if need be. Gives `None` only when an error has been
    /// reported.
    pub fn find_module(&mut self, name: &Name) -> Option<ModuleId> {
        let module = if let Some(&inner) = self.top.modules.get(&name.text) {
            inner
        } else if let Some(finder) = self.finder
            && self.current().bundled
        {
            self.resolver.require_bundled(&name.text, name.span, finder)?
        } else {
            self.resolver.require(&name.text, Some(name.span), self.finder)?
        };
        self.note_module(name.span, module);

        let names = self.resolver.scope(module).names.len();
        self.may_import(names, name.span).then_some(module)
    }

    /// Counts names against the limit, and says whether they are within it. There is a limit
    /// because instances of instances can double the names with each level.
    pub fn may_import(&mut self, count: usize, at: Span) -> bool {
        let was_within_limit = self.resolver.imported <= MAX_IMPORTED;
        self.resolver.imported += count;
        let is_within_limit = self.resolver.imported <= MAX_IMPORTED;

        if was_within_limit && !is_within_limit {
            let message = format!(
                "EXTENDS and INSTANCE bring in more names than the limit of {MAX_IMPORTED}"
            );
            let help =
                "each use of a module counts all its names, those of its own instances included";
            self.report(Diagnostic::new(message).at(at).help(help));
        }
        is_within_limit
    }

    /// Takes over the names, declarations and statements of a module that this one extends.
    pub fn extend(&mut self, module: ModuleId, span: Span) {
        let scope = self.resolver.scope(module).clone();
        let top = Arc::make_mut(&mut self.top);
        top.incomplete |= scope.incomplete;
        top.modules.extend(scope.modules.iter().map(|(name, &id)| (name.clone(), id)));

        let exports = scope.exports().into_iter();
        let names = exports.map(|(name, meaning)| (name.clone(), meaning)).collect();
        self.import(names, Import::Extends, span);
        self.resolver.levels.extend(self.module, module);

        // Two extended modules may extend the same third one, whose parts must come only once.
        let Module { declarations, assumptions, theorems, units, .. } =
            self.program()[module].clone();
        let current = self.current();
        append_new(&mut current.assumptions, assumptions, |assumption| assumption.body.span);
        append_new(&mut current.theorems, theorems, |theorem| theorem.body.span);
        append_new(&mut current.units, units, Unit::identity);
        append_new(&mut current.declarations, declarations, |&id| id);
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
            let Some(earlier) = self.meaning(&name) else {
                self.set(name, meaning, visibility);
                continue;
            };

            // A name that is here only through the module around this one can be imported anew.
            let entry = self.top.names.get(&name);
            let is_inherited = entry.is_some_and(|it| it.visibility == Visibility::Inherited);
            let is_same = self.are_same(earlier, meaning);
            if is_inherited && (is_same || matches!(import, Import::Extends)) {
                self.set(name, meaning, visibility);
            } else if is_same {
                continue;
            } else if self.are_alike(earlier, meaning, import) {
                repeats.push((name, earlier));
            } else {
                self.report_conflict(&name, earlier, meaning, span);
            }
        }
        self.warn_of_repeats(&repeats, span);
    }

    /// Whether two meanings are one, perhaps through aliases.
    fn are_same(&self, first: Meaning, second: Meaning) -> bool {
        match (first, second) {
            (Meaning::Definition(a), Meaning::Definition(b)) => {
                self.program().unaliased(a) == self.program().unaliased(b)
            }
            _ => first == second,
        }
    }

    /// Whether two meanings are near enough in kind that a name with both gets only a warning.
    fn are_alike(&self, first: Meaning, second: Meaning, import: Import) -> bool {
        let arity = |meaning: Meaning| meaning.parameter_arities(self.program()).len();
        let is_declared = |meaning| matches!(meaning, Meaning::Declaration(_));
        match import {
            Import::Extends => is_declared(first) == is_declared(second),
            Import::Instance(_) => {
                discriminant(&first) == discriminant(&second) && arity(first) == arity(second)
            }
        }
    }

    fn report_conflict(&mut self, name: &str, first: Meaning, second: Meaning, span: Span) {
        let error = Diagnostic::new(format!("the name `{name}` has two different meanings here"))
            .label(span, "this brings in the second")
            .help("rename one of them, or keep the module's names apart with `I == INSTANCE ...`");
        let error = first.label_origin(self.program(), error, "the first");
        let error = second.label_origin(self.program(), error, "the second");
        self.report(error);
    }

    /// Gives one warning for all the names of an import that keep an earlier meaning.
    fn warn_of_repeats(&mut self, repeats: &[(Arc<str>, Meaning)], span: Span) {
        let Some(((name, earlier), others)) = repeats.split_first() else { return };
        let message = match others.len() {
            0 => format!("`{name}` already has a meaning, which it keeps"),
            more => format!("`{name}` and {more} more already have meanings, which they keep"),
        };

        let warning = Diagnostic::warning("duplicate-name", message)
            .label(span, "this brings in another")
            .help("to use both, keep the module's names apart with `I == INSTANCE ...`");
        let warning = earlier.label_origin(self.program(), warning, "this one is used");
        self.resolver.warnings.push(warning);
    }
}

/// Appends the items whose keys the list does not have yet.
fn append_new<T, K: Eq + Hash>(list: &mut Vec<T>, items: Vec<T>, key: impl Fn(&T) -> K) {
    let known: FxHashSet<K> = list.iter().map(&key).collect();
    list.extend(items.into_iter().filter(|item| !known.contains(&key(item))));
}
