//! What the text of a module does not show: what its imported names do, and what its configuration
//! replaces.

use std::collections::BTreeSet;
use std::sync::Arc;

use num_bigint::Sign;

use super::forms::head;
use crate::base::source::Span;
use crate::eval::{Lowering, Override, Traits, Tree};
use crate::model::{Behaviour, Plan};
use crate::resolve::core::{Builtin, DefinitionId, Expr, ExprKind, Form, Level, Program, Symbol};
use crate::syntax::ast::{self, Module, Unit};

/// What a module's imports and its configuration do to the names in it. Each set goes by name
/// alone, over all the modules of a spec. A namesake can only make the translation more careful.
#[derive(Default)]
pub struct Environment {
    /// The behaviour that the configuration names.
    pub(super) behaviour: Option<Behaviour>,
    /// The names that the configuration replaces.
    pub(super) replaced: BTreeSet<String>,
    /// Those of them that it does not replace by a list of natural numbers.
    pub(super) not_naturals: BTreeSet<String>,
    /// The operators that read or change the state.
    pub(super) stateful: BTreeSet<String>,
    /// The operators whose text does not show that their value may vary, as that of `RandomElement`
    /// does.
    pub(super) volatile: BTreeSet<String>,
    /// The constants and variables. An INSTANCE puts a definition of the same name for each,
    /// without saying so.
    pub(super) declared: BTreeSet<String>,
    /// The names to which a module that is not bundled gives a meaning.
    redefined: BTreeSet<String>,
}

impl Environment {
    /// The environment of `module`. The program of `plan` must have it and all that it needs.
    pub fn new(module: &Module, plan: &Plan) -> Environment {
        let program = &plan.program;
        let mut lowering = Lowering::new(program.clone(), plan.bindings.clone(), false);
        let declared = program.declarations.iter().map(|declaration| declaration.name.clone());
        let mut environment = Environment {
            behaviour: plan.behaviour.clone(),
            declared: declared.collect(),
            redefined: redefined(program),
            ..Environment::default()
        };

        // Find out what the imported operators do.
        let imported = applied_and_not_defined(module);
        for (id, definition) in (0..).map(DefinitionId).zip(&program.definitions) {
            if definition.nested || !imported.contains(definition.name.as_str()) {
                continue;
            }
            if definition.level > Level::Constant {
                environment.stateful.insert(definition.name.clone());
                continue;
            }

            let tree = some_use(Symbol::Definition(id), program, &mut lowering);
            if tree.info.has(Traits::IMPURE) {
                environment.volatile.insert(definition.name.clone());
            }
        }

        // Find out what the configuration's replacements do.
        for (&symbol, replacement) in &plan.bindings.overrides {
            let name = match symbol {
                Symbol::Declaration(id) => &program[id].name,
                Symbol::Definition(id) => &program[id].name,
            };

            environment.replaced.insert(name.clone());
            if !lists_naturals(replacement) {
                environment.not_naturals.insert(name.clone());
            }
            if !some_use(symbol, program, &mut lowering).info.is_constant() {
                environment.volatile.insert(name.clone());
            }
        }
        environment
    }

    /// Whether a name can only have the meaning that the bundled modules give it.
    pub(super) fn is_standard(&self, name: &str) -> bool {
        !self.redefined.contains(name) && !self.replaced.contains(name)
    }
}

/// The names that a module's definitions use, other than their own.
fn applied_and_not_defined(module: &Module) -> BTreeSet<&str> {
    let definitions = || module.units.iter().filter_map(Unit::definition);
    let parts = definitions().flat_map(ast::Definition::children);
    let mut names: BTreeSet<&str> =
        parts.flat_map(ast::Expr::descendants).filter_map(head).collect();
    for own in definitions() {
        names.remove(own.name.text.as_str());
    }
    names
}

/// The names that are defined, declared or bound outside the bundled modules.
fn redefined(program: &Program) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    let mut note = |name: &str, span: Span| {
        if !program.is_bundled(span) {
            names.insert(name.to_owned());
        }
    };

    for definition in &program.definitions {
        if definition.form != Form::Instantiated {
            note(&definition.name, definition.span);
        }
    }
    for declaration in &program.declarations {
        note(&declaration.name, declaration.span);
    }
    for local in &program.locals {
        note(&local.name, local.span);
    }
    names
}

/// A use of a symbol with constant arguments, so that all that the tree reads or does is due to the
/// symbol.
fn some_use(symbol: Symbol, program: &Program, lowering: &mut Lowering) -> Tree {
    let expr = |kind: ExprKind| Expr { kind: Arc::new(kind), span: Span::default() };
    let arguments = |count: usize| vec![expr(ExprKind::Boolean(true)); count];
    lowering.formula(&expr(match symbol {
        Symbol::Declaration(id) => ExprKind::Declared(id, arguments(program[id].arity)),
        Symbol::Definition(id) => ExprKind::Defined(id, arguments(program[id].parameters.len())),
    }))
}

/// Whether a replacement is a written-out set of natural numbers.
fn lists_naturals(replacement: &Override) -> bool {
    let Override::Value(value) = replacement else { return false };
    let ExprKind::Builtin(Builtin::Set, elements) = &*value.kind else { return false };
    elements.iter().all(|element| match &*element.kind {
        ExprKind::Integer(number) => number.sign() != Sign::Minus,
        _ => false,
    })
}
