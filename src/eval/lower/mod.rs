//! From the core language to [`Node`] trees. Lowering never fails: what has no meaning becomes a
//! node that says so.
//!
//! An expression is lowered at a [`Place`], which says what its names stand for, which states its
//! variables refer to, and whether it may assign them.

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

/// Makes the trees of one model, and keeps the tables that their nodes refer to by number.
pub struct Lowering {
    program: Arc<Program>,
    pub(super) bindings: Arc<Bindings>,
    /// Whether to keep what reports need: a frame for each call, and the arguments of actions.
    plain: bool,
    /// The name that each slot stands for, if it has one.
    pub slots: Vec<Option<LocalId>>,
    /// The recursive functions that [`Op::Call`] names.
    pub functions: Vec<Function>,
    /// The definition that each label names.
    pub labels: Vec<DefinitionId>,
    /// The variables of instances that an ENABLED primes. They are numbered after the spec's.
    pub hidden: Vec<(InstanceId, DeclarationId)>,
    /// The order in which the fields of records are written, for printing.
    pub field_orders: FieldOrders,
    /// The conjuncts of actions that have no prime, each with the definition that it is written in.
    pub guards: Vec<(DefinitionId, Span)>,
    calls: Calls,
    parameters: Parameters,
    /// For each [`Role::Applied`]: the slot of the key, and the role of the function's value there.
    applications: Vec<(Slot, Role)>,
    /// The serial numbers of the instances around each ENABLED.
    enabled: Vec<Vec<u32>>,
    /// The serial number that was given out last.
    serial: u32,
    /// How many expressions have been lowered.
    lowered: usize,
}

/// A slot that no lowered tree uses.
pub const SPARE_SLOT: Slot = 0;

impl Lowering {
    /// A lowering that has made no tree yet. A `plain` one keeps what reports need.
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

    /// Lowers an expression that is evaluated for its value, and assigns nothing.
    pub fn formula(&mut self, expr: &Expr) -> Tree {
        self.lower_to_fixpoint(expr, &Place::default())
    }

    /// Lowers a formula that assigns the variables of an initial state.
    pub fn initial_predicate(&mut self, expr: &Expr) -> Tree {
        let place = self.initial(&Place::default());
        self.lower_to_fixpoint(expr, &place)
    }

    /// Lowers an action, with labels that name its steps.
    pub fn next_state_relation(&mut self, expr: &Expr) -> Tree {
        self.lower_to_fixpoint(expr, &Place::default().with_role(Role::Step(Naming::Root)))
    }

    /// Lowers a temporal formula, with [`Op::Initial`] and [`Op::Relation`] around the parts that
    /// make states.
    pub fn specification(&mut self, expr: &Expr) -> Tree {
        self.lower_to_fixpoint(expr, &Place::default().with_role(Role::Specification))
    }

    /// The number of the spec's variables and the hidden ones.
    pub fn variable_count(&self) -> usize {
        self.bindings.variables.len() + self.hidden.len()
    }

    /// The name of a variable of the spec, or of a hidden one.
    pub fn variable_name(&self, variable: Variable) -> &str {
        let own = &self.bindings.variables;
        let declaration = if variable < own.len() {
            own[variable]
        } else {
            let (_, declaration) = self.hidden[variable - own.len()];
            declaration
        };
        &self.program[declaration].name
    }

    /// Lowers an expression in the role that its place gives it.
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

    /// Lowers an expression for its value, whatever the role of its place.
    fn value(&mut self, expr: &Expr, place: &Place) -> Tree {
        if place.role == Role::Value {
            self.lower(expr, place)
        } else {
            self.lower(expr, &place.with_role(Role::Value))
        }
    }

    fn values(&mut self, exprs: &[Expr], place: &Place) -> Vec<Tree> {
        exprs.iter().map(|expr| self.value(expr, place)).collect()
    }

    /// Whether a definition is in a bundled module.
    fn is_bundled(&self, definition: DefinitionId) -> bool {
        self.program[self.program[definition].module].bundled
    }

    fn new_slot(&mut self, name: Option<LocalId>) -> Slot {
        self.slots.push(name);
        self.slots.len() - 1
    }

    /// A new number, to tell a scope, a closure or a state from all others.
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
        Place { view, ..place.with_role(Role::Step(Naming::Never)) }
    }
}

/// A node that fails with this message if it is evaluated.
fn fail(message: impl Into<String>, span: Span) -> Tree {
    failure(Diagnostic::new(message).at(span), span)
}

/// A node that fails with this diagnostic if it is evaluated.
fn failure(diagnostic: Diagnostic, span: Span) -> Tree {
    Node::new(Op::Fail(Arc::new(diagnostic)), vec![], span)
}

fn is_action(tree: &Tree) -> bool {
    tree.info.has(Traits::ACTION)
}

/// The position of an item in a list, at whose end it is added if it is new.
fn position_or_push<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    if let Some(position) = list.iter().position(|known| *known == item) {
        return position;
    }
    list.push(item);
    list.len() - 1
}
