//! The top level of a module: declarations, assumptions and the modules written inside it.

use std::sync::Arc;

use super::context::Context;
use super::core::{Assumption, Declaration, DeclarationId, Level, ModuleId};
use super::outline::Outline;
use super::proofs::tree::{Sequent, Statement, StatementKind, Unit};
use super::scope::{Meaning, Scope, Visibility};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::syntax::ast::{self, Name, Signature, UnitKind};

impl Context<'_> {
    /// Reads a module's EXTENDS and its units. It extends `base` first, if there is one.
    pub fn module_body(&mut self, tree: &ast::Module, base: Option<ModuleId>) {
        if let Some(base) = base {
            self.extend(base, tree.name.span);
        }
        for name in &tree.extends {
            match self.find_module(name) {
                Some(module) => self.extend(module, name.span),
                None => self.mark_incomplete(),
            }
        }

        self.block(|context| {
            for unit in &tree.units {
                context.unit(unit);
            }
        });
    }

    fn unit(&mut self, unit: &ast::Unit) {
        let visibility = |local| if local { Visibility::Local } else { Visibility::Public };
        match &unit.kind {
            UnitKind::Recursive(signatures) => {
                self.recursive(signatures, Visibility::Public);
            }
            UnitKind::Definition { local, definition } => {
                self.definition(definition, visibility(*local));
            }
            UnitKind::Instance { local, instance } => {
                self.instance(None, instance, visibility(*local));
            }
            UnitKind::Variables(names) => {
                for name in names {
                    self.declare(name, Declared::Variable);
                }
            }
            UnitKind::Constants(signatures) => {
                for Signature { name, arity } in signatures {
                    self.declare(name, Declared::Constant { arity: *arity });
                }
            }
            UnitKind::Assume { name, body } => self.assumption(name.as_ref(), body, unit.span),
            UnitKind::Theorem { name, statement, proof } => {
                self.theorem(name.as_ref(), statement, proof.as_ref(), unit.span)
            }
            UnitKind::Use { hide, facts } => {
                let citations = self.use_or_hide(facts, *hide, unit.span);
                self.keep_unit(if *hide {
                    Unit::Hide(citations)
                } else {
                    Unit::Use(citations)
                });
            }
            UnitKind::Module(tree) => self.inner_module(tree),
        }

        // Only definitions may come between a RECURSIVE declaration and what it announces.
        let defines = matches!(
            unit.kind,
            UnitKind::Recursive(_) | UnitKind::Definition { .. } | UnitKind::Instance { .. }
        );
        if !defines {
            self.recursion.interrupt(unit.span);
        }
    }

    fn declare(&mut self, name: &Name, kind: Declared) {
        let (variable, arity) = match kind {
            Declared::Variable => (true, 0),
            Declared::Constant { arity } => (false, arity),
        };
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
            earlier.variable == variable && earlier.arity == arity
        });

        // A repeated declaration is ignored, and so is not one of the module's.
        if self.meaning(&name.text) == Some(Meaning::Declaration(id)) {
            self.current().declarations.push(id);
        }
    }

    /// Reads an ASSUME or an AXIOM. `span` is the whole unit.
    fn assumption(&mut self, name: Option<&Name>, body: &ast::Expr, span: Span) {
        let takes_labels = name.is_some();
        let (body, labels) = self.region(takes_labels, |context| context.expr(body));
        if self.stated_level(&body) != Level::Constant {
            let error = Diagnostic::new("an assumption must be about constants only")
                .label(body.span, "this depends on the state")
                .help("state it as an invariant, or as part of the initial predicate");
            self.report(error);
        }

        let id = name.map(|name| {
            self.note_extent(name.span, span);
            self.name_fact(name, body.clone(), Outline { labels, parts: None })
        });

        let is_axiom = self.program().sources.text(span).starts_with("AXIOM");
        self.keep_statement(Statement {
            kind: if is_axiom {
                StatementKind::Axiom
            } else {
                StatementKind::Assumption
            },
            name: id,
            sequent: Sequent::of(body.clone()),
            proof: None,
            module: self.module,
            span,
        });
        if !is_axiom {
            let name = name.map(|name| name.text.clone());
            self.current().assumptions.push(Assumption { name, body });
        }
    }

    /// Reads a module that is written inside this one, and sees all that this one has so far.
    fn inner_module(&mut self, tree: &ast::Module) {
        let name = &tree.name;
        let is_taken = self.top.modules.contains_key(&name.text)
            || matches!(self.resolver.files.get(&name.text), Some(Some(_)));
        if is_taken {
            let error = Diagnostic::new(format!("there is already a module named `{}`", name.text));
            self.report(error.at(name.span).help("give this one another name"));
        }

        if !self.may_import(self.top.names.len() + self.top.modules.len(), name.span) {
            self.mark_incomplete();
            return;
        }

        let mut inherited = Scope::clone(&self.top);
        for entry in inherited.names.values_mut() {
            entry.visibility = Visibility::Inherited;
        }

        let bundled = self.current().bundled;
        let module = self.resolver.module(tree, bundled, inherited, None, self.finder);
        Arc::make_mut(&mut self.top).modules.insert(name.text.clone(), module);

        let outer_units = self.current().units.clone();
        self.resolver.program.modules[module.0 as usize].units.splice(..0, outer_units);
    }
}

/// What a declaration declares.
#[derive(Clone, Copy)]
enum Declared {
    Variable,
    Constant { arity: usize },
}
