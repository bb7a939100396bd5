//! From the core language to [`Node`] trees. Lowering never fails: what has no meaning becomes a
//! node that says so.

mod action;
mod application;
mod argument;
mod binder;
mod bindings;
mod by_name;
mod call;
mod declaration;
mod expression;
mod native_call;
mod recursion;
mod scope;
mod tables;

use std::sync::Arc;

use super::node::{Function, Node, Op, Traits, Tree};
use super::slot::{Slot, Variable};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::resolve::core::{
    DeclarationId, DefinitionId, Expr, ExprKind, InstanceId, LocalId, Program,
};
use crate::value::{FieldOrders, deep};
pub use bindings::{Bindings, Override, Reach};
use scope::{Naming, Place, Role, View};
use tables::{Calls, Parameters};

pub struct Lowering {
    program: Arc<Program>,
    pub(super) bindings: Arc<Bindings>,
    /// Whether to keep what reports need: a frame for each call, and the arguments of actions.
    plain: bool,
    /// The name that each slot stands for.
    pub slots: Vec<Option<LocalId>>,
    pub functions: Vec<Function>,
    /// The definition that each label names.
    pub labels: Vec<DefinitionId>,
    /// The variables of instances that an ENABLED primes. They are numbered after the spec's.
    pub hidden: Vec<(InstanceId, DeclarationId)>,
    pub field_orders: FieldOrders,
    /// The conjuncts of actions that have no prime, each with the definition that it is written in.
    pub guards: Vec<(DefinitionId, Span)>,
    calls: Calls,
    parameters: Parameters,
    /// For each [`Role::Applied`]: the slot of the key, and the role of the function's value there.
    applications: Vec<(Slot, Role)>,
    /// The serial numbers of the instances around each ENABLED.
    enabled: Vec<Vec<u32>>,
    serial: u32,
    lowered: usize,
}

/// A slot that no lowered tree uses.
pub const SPARE_SLOT: Slot = 0;

impl Lowering {
    pub fn new(program: Arc<Program>, bindings: Arc<Bindings>, plain: bool) -> Self {
        Lowering {
            program,
            bindings,
            plain,
            slots: vec![None],
            functions: Vec::new(),
            labels: Vec::new(),
            hidden: Vec::new(),
            field_orders: FieldOrders::default(),
            guards: Vec::new(),
            calls: Calls::default(),
            parameters: Parameters::default(),
            applications: Vec::new(),
            enabled: vec![Vec::new()],
            serial: 0,
            lowered: 0,
        }
    }

    pub fn formula(&mut self, expr: &Expr) -> Tree {
        self.whole(expr, &Place::default())
    }

    pub fn initial_predicate(&mut self, expr: &Expr) -> Tree {
        let place = self.initial(&Place::default());
        self.whole(expr, &place)
    }

    pub fn next_state_relation(&mut self, expr: &Expr) -> Tree {
        self.whole(expr, &Place::default().playing(Role::Step(Naming::Root)))
    }

    /// A temporal formula in which [`Op::Initial`] and [`Op::Relation`] mark the parts that make
    /// states.
    pub fn specification(&mut self, expr: &Expr) -> Tree {
        self.whole(expr, &Place::default().playing(Role::Specification))
    }

    /// The spec's variables and the hidden ones.
    pub fn variable_count(&self) -> usize {
        self.bindings.variables.len() + self.hidden.len()
    }

    pub fn variable_name(&self, variable: Variable) -> &str {
        let own = &self.bindings.variables;
        &self.program[own
            .get(variable)
            .copied()
            .unwrap_or_else(|| self.hidden[variable - own.len()].1)]
        .name
    }

    fn lower(&mut self, expr: &Expr, place: &Place) -> Tree {
        self.lowered += 1;
        let tree = deep(|| match &*expr.kind {
            ExprKind::Local(local, args) => self.local(*local, args, expr.span, place),
            ExprKind::Declared(declaration, args) => {
                self.declared(*declaration, args, expr.span, place)
            }
            ExprKind::Defined(definition, args) => {
                self.defined(*definition, args, expr.span, place)
            }
            ExprKind::Substitute(pairs, body) => self.substitute(pairs, body, place),
            ExprKind::Let(definitions, body) => self.let_in(definitions, body, place),
            ExprKind::Within(instance, body) => self.within(*instance, body, place),
            _ if matches!(place.role, Role::Specification | Role::Relation) => {
                self.conjunct(expr, place)
            }
            _ if let Role::Applied(application) = place.role => {
                self.applied_function(expr, application, place)
            }
            _ => self.form(expr, place),
        });
        self.as_conjunct(tree, expr, place)
    }

    fn value(&mut self, expr: &Expr, place: &Place) -> Tree {
        if place.role == Role::Value {
            self.lower(expr, place)
        } else {
            self.lower(expr, &place.playing(Role::Value))
        }
    }

    fn values(&mut self, exprs: &[Expr], place: &Place) -> Vec<Tree> {
        exprs.iter().map(|expr| self.value(expr, place)).collect()
    }

    fn new_slot(&mut self, name: Option<LocalId>) -> Slot {
        self.slots.push(name);
        self.slots.len() - 1
    }

    fn next_serial(&mut self) -> u32 {
        self.serial += 1;
        self.serial
    }

    /// Where an initial predicate is read: its variables are the ones being assigned.
    fn initial(&mut self, place: &Place) -> Place {
        let serial = self.next_serial();
        let view = View {
            state: serial,
            step: serial,
            initial: true,
            ..View::default()
        };
        Place { view, ..place.playing(Role::Step(Naming::Never)) }
    }
}

fn fail(message: impl Into<String>, span: Span) -> Tree {
    failure(Diagnostic::new(message).at(span), span)
}

fn failure(diagnostic: Diagnostic, span: Span) -> Tree {
    Node::new(Op::Fail(Arc::new(diagnostic)), vec![], span)
}

fn is_action(tree: &Tree) -> bool {
    tree.info.has(Traits::ACTION)
}

fn position_or_push<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|known| *known == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}
