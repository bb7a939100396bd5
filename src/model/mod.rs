//! From a spec and its configuration to initial states, actions and properties, ready to be
//! searched.

mod actions;
mod check;
mod description;
mod indexing;
mod invariant;
mod noted;
mod plan;
mod portable;
mod possibilities;
mod specification;
mod steps;
mod symmetry;
mod temporal;
mod transitions;

use std::sync::Arc;

pub use actions::{count_actions, named_actions};
pub use check::{Check, Constraints, refuse_picks};
pub use description::describe;
pub use invariant::Invariant;
pub use noted::Visit;
pub use plan::{Behaviour, Named, Plan};
pub use specification::{Specification, Subscript, is_fairness};
pub use steps::{Failure, Stage, Tally, Worker};
pub use temporal::Liveness;
pub use transitions::Transition;

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::{Action, Code, Compiler, Host, Layout, Node, Op, Traits, Tree, Variable};
use crate::value::Value;
use possibilities::Possibilities;
use symmetry::Group;

pub struct Model {
    pub compiler: std::sync::Mutex<Compiler>,
    pub layout: Arc<Layout>,
    init: Action,
    actions: Vec<Action>,
    pub relation: Tree,
    pub subscript: Option<Subscript>,
    /// What the specification may rule out finite behaviours with, and the search does not take
    /// into account.
    pub unenforced: Vec<Span>,
    /// Its temporal conjuncts that are neither WF and SF nor enforced, such as `<>P`.
    pub eventualities: Vec<Span>,
    /// `ENABLED Next`, where a step that one meaning of a CHOOSE allows does not rule out a
    /// deadlock under another.
    pub can_step: Option<Check>,
    /// For each label, after one for none: whether such a step may depend on a pick.
    picking_labels: Vec<bool>,
    pub invariants: Vec<Invariant>,
    /// What the properties say of the initial states, and of each step.
    pub initial_properties: Vec<Check>,
    pub step_properties: Vec<Check>,
    pub constraints: Constraints,
    pub possibilities: Possibilities,
    view: Option<Vec<Code>>,
    symmetry: Option<Group>,
    pub liveness: Liveness,
    /// Whether steps get the labels that `liveness` needs.
    labelled: bool,
    purpose: Purpose,
    check_deadlock: bool,
    keep_going: bool,
    /// What any of its formulas does.
    pub traits: Traits,
    labels: usize,
    /// What `TLCGet("action")` is in an initial state, if steps are to note what it is after them.
    first_action: Option<Value>,
}

/// How to build a model.
#[derive(Clone, Default)]
pub struct Tuning {
    pub plain: bool,
    /// Collect doubts. This needs `plain`.
    pub strict: bool,
    pub coverage: bool,
    /// Set aside deadlocks and broken invariants and properties, rather than stop at them.
    pub keep_going: bool,
    /// Variables that must not be stored as bits.
    pub unindexed: Vec<Variable>,
    pub purpose: Purpose,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Purpose {
    /// Everything, except that liveness is left out if there is a symmetry.
    #[default]
    Search,
    /// Liveness alone, with no symmetry.
    Liveness,
    /// Following single behaviours: no symmetry, view or liveness.
    Walk,
    /// The same at random, with liveness.
    Simulation,
}

pub enum BuildError {
    Configuration(Diagnostic),
    System(Diagnostic),
    Evaluation(Box<crate::eval::Fault>),
}

impl From<Box<crate::eval::Fault>> for BuildError {
    fn from(fault: Box<crate::eval::Fault>) -> Self {
        BuildError::Evaluation(fault)
    }
}

impl Model {
    pub fn new(
        plan: &Plan,
        behaviour: &Behaviour,
        host: Arc<Host>,
        tuning: &Tuning,
    ) -> Result<Model, BuildError> {
        let mut compiler = Compiler::new(host.clone(), plan.bindings.clone(), !tuning.plain);
        compiler.reached = tuning.coverage.then(Vec::new);
        compiler.strict = tuning.strict;
        let Specification {
            init,
            relation,
            subscript,
            temporal: fairness,
            unenforced,
            eventualities,
        } = Specification::of(behaviour, &mut compiler.lowering)
            .map_err(BuildError::Configuration)?;

        let init = plan
            .start
            .as_ref()
            .map_or(init, |state| transitions::only(state, relation.span));
        let mut lower = |formulas: &[Named]| -> Vec<(String, Tree)> {
            formulas
                .iter()
                .map(|named| (named.name.clone(), compiler.lowering.formula(&named.expr)))
                .collect()
        };
        let mut invariants = lower(&plan.invariants);
        let properties = lower(&plan.properties);
        let constraints = lower(&plan.constraints);
        let action_constraints = lower(&plan.action_constraints);
        let view = lower(plan.view.as_slice()).pop();
        let symmetry = lower(plan.symmetry.as_slice()).pop();
        let possibilities = lower(&plan.possibilities);

        let lists = [&invariants, &properties, &constraints, &action_constraints, &possibilities];
        let trees: Vec<&Tree> = lists
            .into_iter()
            .flatten()
            .chain(&view)
            .map(|pair| &pair.1)
            .chain([&init, &relation])
            .chain(&fairness)
            .collect();

        let mut traits =
            trees.iter().fold(Traits::empty(), |traits, tree| traits | tree.info.traits);

        // A postcondition may ask how often each possibility held, which is kept in a register.
        let counts_possibilities = !possibilities.is_empty() && !plan.postconditions.is_empty();
        if counts_possibilities {
            traits |= Traits::VOLATILE | Traits::EFFECT;
        }

        // As in TLC, only a simulation knows the action that led to a state. Its arguments need a
        // plain model.
        let notes_actions =
            tuning.purpose == Purpose::Simulation && traits.contains(Traits::LAST_ACTION);
        if notes_actions && !tuning.plain {
            return Model::new(plan, behaviour, host, &Tuning { plain: true, ..tuning.clone() });
        }

        // Starting again with other storage would repeat a spec's effects.
        if !tuning.plain
            && !tuning.coverage
            && !traits.intersects(Traits::EFFECT | Traits::VOLATILE)
        {
            let mut indexed = indexing::candidates(&relation, &trees);
            indexed.retain(|variable| {
                *variable < plan.bindings.variables.len() && !tuning.unindexed.contains(variable)
            });
            compiler.layout = Arc::new(Layout::new(plan.bindings.variables.len(), indexed));
        }

        let mut split = temporal::Properties::split(&properties, &mut compiler)?;
        invariants.append(&mut split.invariants);
        let symmetry = match symmetry.filter(|_| tuning.purpose == Purpose::Search) {
            Some((_, tree)) => refuse_picks("a symmetry", &tree)
                .and_then(|()| Group::generated_by(&tree, &mut compiler))?,
            None => None,
        };
        let liveness = Liveness::new(&fairness, &split.temporal, &mut compiler)?;
        if tuning.purpose == Purpose::Liveness {
            (invariants, split) = Default::default();
        }

        let view = view.filter(|_| matches!(tuning.purpose, Purpose::Search | Purpose::Liveness));
        if let Some((_, view)) = &view {
            refuse_picks("a view", view)?;
        }

        let can_step = (plan.check_deadlock && relation.info.has(Traits::PICKS)).then(|| {
            let enabled = Node::new(Op::Enabled, vec![relation.clone()], relation.span);
            Check::new(String::new(), enabled, &mut compiler)
        });

        let mut checks = |trees: Vec<(String, Tree)>,
                          new: fn(String, Tree, &mut Compiler) -> Check|
         -> Vec<Check> {
            trees.into_iter().map(|(name, tree)| new(name, tree, &mut compiler)).collect()
        };
        Ok(Model {
            initial_properties: checks(split.initial, Check::new),
            step_properties: checks(split.steps, Check::new),
            constraints: Constraints {
                of_states: checks(constraints, Check::constraint),
                of_steps: checks(action_constraints, Check::constraint),
            },
            possibilities: match tuning.purpose {
                Purpose::Search | Purpose::Simulation => {
                    Possibilities::new(possibilities, counts_possibilities, &mut compiler)?
                }
                Purpose::Liveness | Purpose::Walk => Possibilities::default(),
            },
            first_action: notes_actions.then(|| description::initial_predicate(plan, &init).keep()),
            subscript,
            unenforced,
            eventualities,
            can_step,
            invariants: invariants
                .into_iter()
                .map(|(name, tree)| Invariant::new(name, tree, &mut compiler))
                .collect(),
            view: view.map(|(_, view)| components(&view, &mut compiler)),
            init: compiler.initial_action(&init),
            actions: compiler.actions(&relation),
            picking_labels: actions::picking_labels(&relation, compiler.lowering.labels.len()),
            relation,
            labelled: !liveness.properties.is_empty()
                && symmetry.is_none()
                && tuning.purpose != Purpose::Walk,
            symmetry,
            liveness,
            purpose: tuning.purpose,
            check_deadlock: plan.check_deadlock,
            keep_going: tuning.keep_going,
            traits,
            labels: compiler.lowering.labels.len(),
            layout: compiler.layout.clone(),
            compiler: compiler.into(),
        })
    }

    pub fn compiler(&self) -> std::sync::MutexGuard<'_, Compiler> {
        self.compiler.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
    }

    pub fn has_view(&self) -> bool {
        self.view.is_some()
    }

    /// Whether it has liveness that a search under its symmetry cannot check.
    pub fn puts_off_liveness(&self) -> bool {
        self.purpose == Purpose::Search && !self.labelled && !self.liveness.properties.is_empty()
    }

    pub fn is_labelled(&self) -> bool {
        self.labelled
    }

    /// Whether the bits of indexed variables can be trusted still.
    pub fn is_sound(&self) -> bool {
        self.layout.abandoned().is_none()
    }
}

/// The items of a tuple, so that the tuple itself need not be stored for each state.
fn components(view: &Tree, compiler: &mut Compiler) -> Vec<Code> {
    match view.core().op {
        Op::Tuple => view
            .core()
            .args
            .iter()
            .map(|item| compiler.value(&view.with_core(item.clone())))
            .collect(),
        _ => vec![compiler.value(view)],
    }
}
