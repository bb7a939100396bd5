//! From the core language to [`Node`] trees. Lowering never fails: what has no meaning becomes a
//! node that says so.

mod action;
mod application;
mod binder;
mod by_name;
mod cached;
mod call;
mod recursion;
mod scope;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::native::of_one_variable;
use super::node::{Description, Function, Node, Op, Slot, Tree, Variable};
use super::node_info::Traits;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::resolve::core::{
    Builtin, DeclarationId, DefinitionId, Expr, ExprKind, InstanceId, LocalId, Program, Symbol,
};
use crate::value::{FieldOrders, Kind, Value, integer, set};
use scope::{Naming, Place, Role, View};

/// What a model makes of a spec's names.
#[derive(Clone, Default)]
pub struct Bindings {
    pub variables: Vec<DeclarationId>,
    pub overrides: FxHashMap<Symbol, Override>,
    /// For the overrides that do not stand in everywhere that an instance names the definition, as
    /// in `I!Op`.
    pub reach: FxHashMap<Symbol, Reach>,
    /// The definitions whose CHOOSE takes every witness.
    pub choose_any: FxHashSet<DefinitionId>,
    /// The guards of actions that are taken to be true.
    pub switched_off: FxHashSet<Span>,
    /// When present, evaluation keeps asking it whether to go on.
    pub interrupt: Option<Arc<super::Interrupt>>,
}

#[derive(Clone)]
pub enum Override {
    Value(Expr),
    /// Another name.
    Symbol(Symbol),
    /// Values for some arguments.
    Table(Vec<(Vec<Expr>, Expr)>),
}

#[derive(Clone, Copy)]
pub enum Reach {
    /// Only where the definition is used by its own name.
    Name,
    /// Also where an instance names it and substitutes nothing in it.
    Aliases,
}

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
    calls: call::Calls,
    parameters: by_name::Parameters,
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
            calls: call::Calls::default(),
            parameters: by_name::Parameters::default(),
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
        let tree = super::deep(|| match &*expr.kind {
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

    /// Everything but names.
    fn form(&mut self, expr: &Expr, place: &Place) -> Tree {
        let span = expr.span;
        match &*expr.kind {
            ExprKind::Boolean(truth) => Node::constant(Value::boolean(*truth), span),
            ExprKind::Integer(number) => match integer::from_big(number) {
                Ok(number) => Node::constant(number, span),
                Err(why) => fail(why.to_string(), span),
            },
            ExprKind::Decimal(text) => {
                fail(format!("cannot compute with {text}: only integers have values"), span)
            }
            ExprKind::String(text) => Node::constant(Value::string(text), span),
            ExprKind::ModelValue(name) => Node::constant(Value::model(name), span),
            ExprKind::Builtin(builtin, args) => self.builtin(*builtin, args, span, place),
            ExprKind::Bind(binder, bounds, body) => self.binder(*binder, bounds, body, span, place),
            ExprKind::Record(fields) => self.record(Op::Record, fields, span, place),
            ExprKind::RecordSet(fields) => self.record(
                |domain| Op::Describe(Description::Product(domain)),
                fields,
                span,
                place,
            ),
            ExprKind::Except(function, updates) => {
                let start = self.value(function, place);
                updates.iter().fold(start, |function, update| {
                    let mut args = vec![function];
                    args.extend(self.values(&update.path, place));
                    let (slot, inside) = self.bind_slot(update.old, place);
                    args.push(self.value(&update.value, &inside));
                    Node::new(Op::Except(slot), args, span)
                })
            }
            ExprKind::Case(arms, other) => {
                let mut args = Vec::new();
                let branch = place.naming(Naming::in_branch);
                for (condition, value) in arms {
                    args.extend([self.value(condition, place), self.lower(value, &branch)]);
                }
                args.extend(other.iter().map(|other| self.lower(other, &branch)));
                Node::new(Op::Case, args, span)
            }
            ExprKind::Unevaluable(what) => fail(format!("cannot evaluate {what}"), span),
            _ => fail("an operator has no value without its arguments", span),
        }
    }

    fn record(
        &mut self,
        op: fn(Value) -> Op,
        fields: &[(String, Expr)],
        span: Span,
        place: &Place,
    ) -> Tree {
        let names: Vec<Value> = fields.iter().map(|field| Value::string(&field.0)).collect();
        let domain = set::from_items(names.iter().copied().collect()).keep();
        self.field_orders.note(domain, &names);
        let mut sorted: Vec<_> = fields.iter().collect();
        sorted.sort_by_key(|field| &field.0);
        Node::new(
            op(domain),
            sorted.into_iter().map(|field| self.value(&field.1, place)).collect(),
            span,
        )
    }

    fn builtin(&mut self, builtin: Builtin, args: &[Expr], span: Span, place: &Place) -> Tree {
        let negated = |op: Op, args: Vec<Tree>| {
            Node::new(Op::Not, vec![of_one_variable(Node::new(op, args, span))], span)
        };
        let op = match builtin {
            Builtin::And => {
                return self.junction(
                    Op::And,
                    builtin,
                    args,
                    span,
                    &place.naming(Naming::in_conjunct),
                );
            }
            Builtin::Or => {
                return self.junction(
                    Op::Or,
                    builtin,
                    args,
                    span,
                    &place.naming(Naming::in_disjunct),
                );
            }
            Builtin::If | Builtin::Implies => {
                let mut lowered = vec![self.value(&args[0], place)];
                let branch = place.naming(Naming::in_branch);
                lowered.extend(args[1..].iter().map(|arg| self.lower(arg, &branch)));
                return Node::new(
                    if builtin == Builtin::If { Op::If } else { Op::Implies },
                    lowered,
                    span,
                );
            }
            Builtin::NotEqual => return negated(Op::Equal, self.values(args, place)),
            Builtin::NotIn => return negated(Op::In, self.values(args, place)),
            Builtin::Booleans => {
                return Node::constant(set::from_sorted(&[Value::FALSE, Value::TRUE]), span);
            }
            Builtin::Not => Op::Not,
            Builtin::Equivalent => Op::Equivalent,
            Builtin::Equal => {
                let sides = self.values(args, place);
                return match (&sides[0].op, &sides[1].op) {
                    (Op::Next(next), Op::Var(current)) if next == current => {
                        Node::new(Op::Keep(*next), vec![], span)
                    }
                    _ => Node::new(Op::Equal, sides, span),
                };
            }
            Builtin::In => {
                return of_one_variable(Node::new(Op::In, self.values(args, place), span));
            }
            Builtin::Subseteq => Op::Subseteq,
            Builtin::Cup => Op::Describe(Description::Cup),
            Builtin::Cap => Op::Describe(Description::Cap),
            Builtin::SetMinus => Op::Describe(Description::Minus),
            Builtin::Subset => Op::Describe(Description::Of(Kind::Subset)),
            Builtin::Union => Op::Describe(Description::Union),
            Builtin::Strings => Op::Describe(Description::Of(Kind::Strings)),
            Builtin::Product => Op::Describe(Description::Product(set::up_to(args.len()).keep())),
            Builtin::FunctionSet => Op::Describe(Description::Functions),
            Builtin::Domain => Op::Domain,
            Builtin::Set => Op::Set,
            Builtin::Tuple => Op::Tuple,
            Builtin::Apply => return self.application(args, span, place),
            _ => return self.modal(builtin, args, span, place),
        };
        Node::new(op, self.values(args, place), span)
    }

    fn junction(
        &mut self,
        op: Op,
        builtin: Builtin,
        args: &[Expr],
        span: Span,
        place: &Place,
    ) -> Tree {
        let mut operands: Vec<Tree> = Vec::new();
        let mut pending: Vec<&Expr> = args.iter().rev().collect();
        let mut spans = Vec::new();
        while let Some(arg) = pending.pop() {
            match &*arg.kind {
                ExprKind::Builtin(inner, args) if *inner == builtin => {
                    pending.extend(args.iter().rev())
                }
                _ => {
                    operands.push(self.lower(arg, place));
                    spans.push(arg.span);
                }
            }
        }

        if builtin == Builtin::And {
            self.switch_guards(&mut operands, &spans, place);
        }
        Node::new(op, operands, span)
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
