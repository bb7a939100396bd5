//! What the text of a module does not show: what its imported names do, and what its configuration
//! replaces.

use std::collections::BTreeSet;
use std::sync::Arc;

use num_bigint::Sign;

use super::outline::head;
use crate::base::source::Span;
use crate::eval::{Lowering, Override, Traits, Tree};
use crate::model::{Behaviour, Plan};
use crate::resolve::core::{Builtin, DefinitionId, Expr, ExprKind, Form, Level, Program, Symbol};
use crate::syntax::ast::{self, Module, Unit};

/// Each set goes by name alone, over all the modules of a spec. A namesake can only make the
/// translation more careful.
#[derive(Default)]
pub struct Environment {
    /// The one that the configuration names.
    pub(super) behaviour: Option<Behaviour>,
    /// What the configuration replaces.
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
    /// The program of `plan` must have `module` and all that it needs.
    pub fn new(module: &Module, plan: &Plan) -> Environment {
        let program = &plan.program;
        let mut lowering = Lowering::new(program.clone(), plan.bindings.clone(), false);
        let mut environment = Environment {
            behaviour: plan.behaviour.clone(),
            declared: program
                .declarations
                .iter()
                .map(|declaration| declaration.name.clone())
                .collect(),
            redefined: redefined(program),
            ..Environment::default()
        };

        let imported = applied_and_not_defined(module);
        for (id, definition) in (0..).map(DefinitionId).zip(&program.definitions) {
            if definition.nested || !imported.contains(definition.name.as_str()) {
                continue;
            }
            if definition.level > Level::Constant {
                environment.stateful.insert(definition.name.clone());
            } else if some_use(Symbol::Definition(id), program, &mut lowering)
                .info
                .has(Traits::IMPURE)
            {
                environment.volatile.insert(definition.name.clone());
            }
        }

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

fn applied_and_not_defined(module: &Module) -> BTreeSet<&str> {
    let definitions = || module.units.iter().filter_map(Unit::definition);
    let all = definitions()
        .flat_map(ast::Definition::children)
        .flat_map(ast::Expr::descendants);
    let mut names: BTreeSet<&str> = all.filter_map(head).collect();
    for own in definitions() {
        names.remove(own.name.text.as_str());
    }
    names
}

fn redefined(program: &Program) -> BTreeSet<String> {
    let written = program
        .definitions
        .iter()
        .filter(|definition| definition.form != Form::Instantiated);
    let definitions = written.map(|definition| (&definition.name, definition.span));
    let declarations = program
        .declarations
        .iter()
        .map(|declaration| (&declaration.name, declaration.span));
    let locals = program.locals.iter().map(|local| (&local.name, local.span));

    let all = definitions.chain(declarations).chain(locals);
    all.filter(|(_, span)| !program.is_bundled(*span))
        .map(|(name, _)| name.clone())
        .collect()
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

fn lists_naturals(replacement: &Override) -> bool {
    let is_natural = |expr: &Expr| matches!(&*expr.kind, ExprKind::Integer(number) if number.sign() != Sign::Minus);
    match replacement {
        Override::Value(value) => {
            matches!(&*value.kind, ExprKind::Builtin(Builtin::Set, elements) if elements.iter().all(is_natural))
        }
        _ => false,
    }
}
