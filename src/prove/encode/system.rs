//! A whole spec in first-order logic: its assumptions, an arbitrary state, and its steps.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use super::Encoder;
use super::behaviour::{Parts, Step};
use super::constants::{Constants, Usage};
use super::scope::{Scope, State};
use super::shape::Shape;
use super::stored::Place;
use super::value::{Set, Value};
use crate::base::source::Span;
use crate::model::{Behaviour, Plan};
use crate::prove::logic::{Formula, Inventory, Obstacle, Symbol};
use crate::resolve::core::{DeclarationId, Expr};

/// How often the shapes of the variables are widened before those that still grow are given up.
const MAX_WIDENINGS: usize = 12;

/// How many expressions and parts of quantified formulas an encoding may make. This takes seconds.
const FUEL: usize = 6_000_000;

/// A spec, for all values of its constants.
pub struct System<'a> {
    encoder: Encoder<'a>,
    /// The ASSUMEs.
    pub assumptions: Vec<Formula>,
    /// The ways to be an initial state, and then those to take a step.
    pub steps: Vec<Step>,
    /// The place of the initial predicate.
    pub initial_span: Span,
    /// The name and place of each action with a guard, whether or not it has a step.
    pub actions: Vec<(String, Span)>,
    /// The shape of each variable.
    shapes: Vec<Shape>,
    /// Any state of those shapes.
    state: State,
    /// Why nothing is known of some variables.
    pub lost: Vec<Arc<Obstacle>>,
}

/// A state predicate, in the arbitrary state and after each step.
#[derive(Clone)]
pub struct Encoded {
    pub before: Formula,
    pub after: Vec<Formula>,
}

/// The records of one shape in a set variable, as a relation on their fields.
pub struct MessageKind {
    pub variable: String,
    /// The literals that all of them have, as TLA+.
    pub tags: Vec<String>,
    pub relation: Symbol,
    /// The name of the field in each column.
    pub fields: Vec<String>,
}

impl<'a> System<'a> {
    /// The reason for a value that is unknown only because a variable is. See [`System::lost`].
    pub const FROM_UNKNOWN: &'static str = super::stored::FROM_UNKNOWN;

    /// Encodes a spec. How it and `claims` use the constants decides what is assumed of them.
    pub fn new(plan: &'a Plan, behaviour: &Behaviour, claims: &[&Expr]) -> System<'a> {
        let mut usage = Usage::default();
        loop {
            let system = System::with_usage(plan, behaviour, usage);
            claims.iter().for_each(|claim| _ = system.formula(claim, &system.state));

            let constants = &system.encoder.constants;
            if !constants.is_outdated() || system.encoder.fuel.get() == 0 {
                return system;
            }
            usage = constants.seen.take();
        }
    }

    fn with_usage(plan: &'a Plan, behaviour: &Behaviour, usage: Usage) -> System<'a> {
        let encoder = Encoder {
            plan,
            symbols: RefCell::default(),
            constants: Constants::new(usage),
            at: Cell::default(),
            fuel: Cell::new(FUEL),
            has_read_too_early: Cell::new(false),
            actions: RefCell::default(),
        };
        encoder.read_assumptions();

        let mut system = System {
            encoder,
            assumptions: Vec::new(),
            steps: Vec::new(),
            initial_span: Span::default(),
            actions: Vec::new(),
            shapes: vec![Shape::Nothing; plan.bindings.variables.len()],
            state: State::default(),
            lost: Vec::new(),
        };
        for assumption in &plan.assumptions {
            system
                .assumptions
                .extend(system.formula(&assumption.body, &State::default()).conjuncts());
        }
        system.find_steps(behaviour);
        system
    }

    /// Widens the shapes of the variables until the steps seem to keep them.
    fn find_steps(&mut self, behaviour: &Behaviour) {
        let parts = Parts::of(behaviour, &self.encoder);
        self.steps = parts.initial_steps(&self.encoder);
        self.initial_span = parts.initial_span();

        // With no initial state, no step is ever taken.
        if self.steps.is_empty() {
            return;
        }

        let initial_count = self.steps.len();
        self.widen(false);

        for round in 0.. {
            self.state = self.arbitrary_state();
            self.steps.truncate(initial_count);
            self.steps.extend(parts.next_steps(&self.encoder, &self.state));
            if !self.widen(round >= MAX_WIDENINGS) {
                self.actions = self.encoder.actions.take();
                return;
            }
        }
    }

    fn arbitrary_state(&self) -> State {
        let plan = self.encoder.plan;
        let mut state = State::default();
        for (number, &variable) in plan.bindings.variables.iter().enumerate() {
            let declaration = &plan.program[variable];
            self.encoder.at.set(declaration.span);
            let place = Place::of(variable, &plan.program, Vec::new());
            state.current.insert(number, self.encoder.stored(&self.shapes[number], &place));
        }
        state
    }

    /// Joins each variable's shape with what the steps give it. Returns whether any has changed.
    fn widen(&mut self, gives_up: bool) -> bool {
        let old = self.shapes.clone();
        for (&number, value) in self.steps.iter().flat_map(|step| &step.outcome.current) {
            let mut shape = self.shapes[number].join(&self.encoder.shape_of(value));
            if shape == self.shapes[number] {
                continue;
            }

            self.lost.extend(self.encoder.obstacles_in(value));
            if gives_up {
                let plan = self.encoder.plan;
                self.encoder.at.set(plan.program[plan.bindings.variables[number]].span);
                let reason = "the values of this variable are nested ever more deeply".to_owned();
                self.lost.push(self.encoder.obstacle(reason, false));
                shape = Shape::Unknown;
            }
            self.shapes[number] = shape;
        }
        self.shapes != old
    }

    fn formula(&self, expr: &Expr, state: &State) -> Formula {
        self.encoder.formula(expr, &Scope::of(state.clone())).guarded_by(&[])
    }

    pub fn plan(&self) -> &'a Plan {
        self.encoder.plan
    }

    /// Encodes a state predicate.
    pub fn encode(&self, predicate: &Expr) -> Encoded {
        Encoded {
            before: self.formula(predicate, &self.state),
            after: self.steps.iter().map(|step| self.formula(predicate, &step.outcome)).collect(),
        }
    }

    /// That each variable has its shape. The arbitrary state takes this for granted, so nothing is
    /// proved unless it is.
    pub fn shape_invariant(&self) -> Encoded {
        let names = self.encoder.plan.variable_names();
        let fits = |step: &Step| {
            self.encoder.at.set(step.span);
            Formula::all(self.shapes.iter().zip(&names).enumerate().map(
                |(number, (shape, name))| {
                    let reason = format!("{} can leave {name} without a value", step.action);
                    let value = step.outcome.current.get(&number).cloned();
                    self.encoder
                        .fits(&value.unwrap_or_else(|| self.encoder.unspecified(reason)), shape)
                },
            ))
        };
        Encoded {
            before: Formula::truth(true),
            after: self.steps.iter().map(fits).collect(),
        }
    }

    /// What is true of the symbols of some formulas by their meaning.
    pub fn axioms(&self, inventory: &Inventory) -> Vec<Formula> {
        self.encoder.axioms(inventory)
    }

    /// What has been assumed of the constants, beyond the ASSUMEs, in words.
    pub fn assumed(&self) -> Vec<String> {
        self.encoder.assumed()
    }

    pub fn constant_shape(&self, constant: DeclarationId) -> Shape {
        self.encoder.constant_shape(constant).unwrap_or(Shape::Unknown)
    }

    /// Each kind of record in each set variable.
    pub fn message_kinds(&self) -> Vec<MessageKind> {
        let mut kinds = Vec::new();
        for (variable, value) in
            self.encoder.plan.variable_names().iter().zip(self.state.current.values())
        {
            let Value::Set(set) = value else { continue };
            let Set::Stored(stored) = &**set else { continue };
            for (shape, relation) in &stored.variants {
                let Shape::Record(fields) = shape else { continue };
                let columns = fields.iter().flat_map(|(key, shape)| {
                    std::iter::repeat_n(key.text(), self.encoder.leaves(shape).len())
                });
                kinds.push(MessageKind {
                    variable: variable.clone(),
                    tags: shape.tags(),
                    relation: relation.clone(),
                    fields: columns.collect(),
                });
            }
        }
        kinds
    }
}

impl Encoder<'_> {
    /// What cannot be encoded in a value.
    fn obstacles_in(&self, value: &Value) -> Vec<Arc<Obstacle>> {
        match value {
            Value::Unknown(obstacle) if !obstacle.is_partial => vec![obstacle.clone()],
            Value::If(_, arms) => arms.iter().flat_map(|arm| self.obstacles_in(arm)).collect(),
            Value::Record(fields) => {
                fields.iter().flat_map(|(_, it)| self.obstacles_in(it)).collect()
            }
            Value::Set(_) => self
                .generators(value)
                .iter()
                .flat_map(|it| self.obstacles_in(&it.element))
                .collect(),
            Value::Function(function) => {
                let keys = self.generators(&function.domain);
                keys.iter()
                    .flat_map(|key| self.obstacles_in(&(function.at)(self, &key.element)))
                    .collect()
            }
            _ => Vec::new(),
        }
    }
}
