//! From a spec and its configuration to initial states, actions and properties, ready to be searched.

mod actions;
mod indexing;
mod invariant;
mod plan;
mod portable;
mod steps;
mod symmetry;
mod temporal;
mod transitions;

use std::sync::Arc;

pub use actions::{count_actions, named_actions};
pub use invariant::Invariant;
pub use plan::{Behaviour, Named, Plan};
pub use steps::{Failure, Stage, Tally, Worker};
pub use temporal::Liveness;
pub use transitions::Transition;

use crate::diagnostic::Diagnostic;
use crate::eval::{Action, Code, Compiler, Host, Layout, Lowering, Node, Op, Outcome, Test, Traits, Tree, Variable};
use symmetry::Group;

pub struct Model {
    pub compiler: std::sync::Mutex<Compiler>,
    pub layout: Arc<Layout>,
    init: Action,
    actions: Vec<Action>,
    pub relation: Tree,
    pub invariants: Vec<Invariant>,
    /// What the properties say of the initial states, and of each step.
    pub initial_properties: Vec<Check>,
    pub step_properties: Vec<Check>,
    constraints: Vec<Check>,
    action_constraints: Vec<Check>,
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
}

pub struct Check {
    pub name: String,
    pub tree: Tree,
    test: Test,
    /// The parts of a state that its truth depends on, if it depends on nothing else.
    parts: Option<u32>,
}

/// How to build a model.
#[derive(Clone, Default)]
pub struct Tuning {
    pub plain: bool,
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
    pub fn new(plan: &Plan, behaviour: &Behaviour, host: Arc<Host>, tuning: &Tuning) -> Result<Model, BuildError> {
        let mut compiler = Compiler::new(host, plan.bindings.clone(), !tuning.plain);
        compiler.reached = tuning.coverage.then(Vec::new);
        let (init, relation, fairness) = parts(behaviour, &mut compiler.lowering).map_err(BuildError::Configuration)?;
        let init = plan.start.as_ref().map_or(init, |state| transitions::only(state, relation.span));
        let mut lower = |formulas: &[Named]| -> Vec<(String, Tree)> {
            formulas.iter().map(|named| (named.name.clone(), compiler.lowering.formula(&named.expr))).collect()
        };
        let (mut invariants, properties) = (lower(&plan.invariants), lower(&plan.properties));
        let (constraints, action_constraints) = (lower(&plan.constraints), lower(&plan.action_constraints));
        let (view, symmetry) = (lower(plan.view.as_slice()).pop(), lower(plan.symmetry.as_slice()).pop());

        let lists = [&invariants, &properties, &constraints, &action_constraints];
        let trees: Vec<&Tree> = lists
            .into_iter()
            .flatten()
            .chain(&view)
            .map(|pair| &pair.1)
            .chain([&init, &relation])
            .chain(&fairness)
            .collect();
        let traits = trees.iter().fold(Traits::empty(), |traits, tree| traits | tree.facts.traits);
        // Starting again with other storage would repeat a spec's effects.
        if !tuning.plain && !tuning.coverage && !traits.intersects(Traits::EFFECT | Traits::VOLATILE) {
            let mut indexed = indexing::candidates(&relation, &trees);
            indexed
                .retain(|variable| *variable < plan.bindings.variables.len() && !tuning.unindexed.contains(variable));
            compiler.layout = Arc::new(Layout::new(plan.bindings.variables.len(), indexed));
        }

        let mut split = temporal::Properties::split(&properties, &mut compiler)?;
        invariants.append(&mut split.invariants);
        let symmetry = match symmetry.filter(|_| tuning.purpose == Purpose::Search) {
            Some((_, tree)) => Group::generated_by(&tree, &mut compiler)?,
            None => None,
        };
        let liveness = Liveness::new(&fairness, &split.temporal, &mut compiler)?;
        if tuning.purpose == Purpose::Liveness {
            (invariants, split) = Default::default();
        }
        let mut checks = |trees: Vec<(String, Tree)>| -> Vec<Check> {
            trees.into_iter().map(|(name, tree)| Check::new(name, tree, &mut compiler)).collect()
        };
        Ok(Model {
            initial_properties: checks(split.initial),
            step_properties: checks(split.steps),
            constraints: checks(constraints),
            action_constraints: checks(action_constraints),
            invariants: invariants.into_iter().map(|(name, tree)| Invariant::new(name, tree, &mut compiler)).collect(),
            view: view.filter(|_| tuning.purpose != Purpose::Walk).map(|(_, view)| components(&view, &mut compiler)),
            init: compiler.initial_action(&init),
            actions: compiler.actions(&relation),
            relation,
            labelled: !liveness.properties.is_empty() && symmetry.is_none() && tuning.purpose != Purpose::Walk,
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

    pub fn is_labelled(&self) -> bool {
        self.labelled
    }

    /// Whether the bits of indexed variables can be trusted still.
    pub fn is_sound(&self) -> bool {
        self.layout.abandoned().is_none()
    }
}

impl Check {
    fn new(name: String, tree: Tree, compiler: &mut Compiler) -> Check {
        let mut test = compiler.test(&tree);
        if tree.facts.has(Traits::PICKS) {
            let one = test;
            test = Arc::new(move |m| Ok(!m.for_each_pick(|m| Ok(!one(m)?))?));
        }
        let parts = tree.facts.variables().fold(0, |parts, variable| parts | compiler.layout.part(variable));
        let is_plain = !compiler.optimises() || tree.facts.has(Traits::IMPURE | Traits::ACTION) || tree.facts.is_open();
        Check { name, tree, test, parts: (!is_plain && parts != 0).then_some(parts) }
    }

    /// Whether it has the truth that it had before a step which left these parts the same.
    #[inline]
    fn is_unaffected(&self, same: u32) -> bool {
        self.parts.is_some_and(|parts| parts & !same == 0)
    }

    #[inline]
    fn holds(&self, m: &mut crate::eval::Machine) -> Outcome<bool> {
        (self.test)(m)
    }
}

/// The initial predicate, the next-state relation, and the other conjuncts.
pub fn parts(behaviour: &Behaviour, lowering: &mut Lowering) -> Result<(Tree, Tree, Vec<Tree>), Diagnostic> {
    let spec = match behaviour {
        Behaviour::Parts { init, next } => {
            return Ok((lowering.initial_predicate(&init.expr), lowering.next_state_relation(&next.expr), Vec::new()));
        }
        Behaviour::Specification(spec) => spec,
    };
    let (mut initial, mut relations, mut others) = (Vec::new(), Vec::new(), Vec::new());
    for conjunct in lowering.specification(&spec.expr).operands(|op| matches!(op, Op::And)) {
        let core = conjunct.core();
        match core.op {
            Op::Initial => initial.push(conjunct.with_core(core.body().clone())),
            Op::Relation => relations.push(conjunct.with_core(core.body().clone())),
            _ => others.push(conjunct),
        }
    }
    let shape = |fault: &str| {
        let help = "a specification is `Init /\\ [][Next]_vars`, perhaps with fairness; or name INIT and NEXT in the configuration";
        Diagnostic::new(format!("the specification {} has {fault}", spec.name)).at(spec.expr.span).help(help)
    };
    match (&initial[..], relations.pop()) {
        ([], _) => Err(shape("no initial predicate")),
        (_, None) => Err(shape("no conjunct of the form [][Next]_vars")),
        _ if !relations.is_empty() => Err(shape("more than one conjunct of the form [][Next]_vars")),
        ([first, ..], Some(relation)) => Ok((Node::new(Op::And, initial.clone(), first.span), relation, others)),
    }
}

/// The items of a tuple, so that the tuple itself need not be stored for each state.
fn components(view: &Tree, compiler: &mut Compiler) -> Vec<Code> {
    match view.core().op {
        Op::Tuple => view.core().args.iter().map(|item| compiler.value(&view.with_core(item.clone()))).collect(),
        _ => vec![compiler.value(view)],
    }
}
