//! Building a model: lowering the formulas of a plan, choosing how to store states, and compiling.

use std::sync::{Arc, Mutex};

use super::build_options::{BuildOptions, Purpose};
use super::check::{Check, Constraints, NamedTree, refuse_picks};
use super::invariant::Invariant;
use super::liveness::Liveness;
use super::plan::{Behaviour, Named, Plan};
use super::possibilities::Possibilities;
use super::properties::Properties;
use super::specification::Specification;
use super::symmetry::Group;
use super::{Model, actions, description, indexing};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::eval::{Code, Compiler, Fault, Host, Layout, Lowering, Node, Op, Outcome, Traits, Tree};
use crate::value::Value;

/// Why a model cannot be built, or a run with it cannot be made.
pub enum BuildError {
    /// The configuration asks for what cannot be done, as with a specification of the wrong form.
    Configuration(Diagnostic),
    /// Something outside the spec failed, such as a file.
    System(Diagnostic),
    /// A formula cannot be evaluated or checked.
    Evaluation(Box<Fault>),
}

impl From<Box<Fault>> for BuildError {
    fn from(fault: Box<Fault>) -> Self {
        BuildError::Evaluation(fault)
    }
}

impl Model {
    /// Compiles a plan, with the states and steps that `behaviour` gives.
    pub fn new(
        plan: &Plan,
        behaviour: &Behaviour,
        host: Arc<Host>,
        build_options: &BuildOptions,
    ) -> Result<Model, BuildError> {
        let mut compiler = Compiler::new(host.clone(), plan.bindings.clone(), !build_options.plain);
        compiler.reached = build_options.coverage.then(Vec::new);
        compiler.strict = build_options.strict;

        let formulas = Formulas::lower(plan, behaviour, &mut compiler.lowering)
            .map_err(BuildError::Configuration)?;
        let traits = formulas.traits();

        // Only a plain model knows the arguments of an action.
        if notes_actions(build_options, traits) && !build_options.plain {
            return Model::new(
                plan,
                behaviour,
                host,
                &BuildOptions { plain: true, ..build_options.clone() },
            );
        }

        // Storing sets as bits can fail, and starting again without would repeat a spec's effects.
        let has_effects = traits.intersects(Traits::EFFECT | Traits::VOLATILE);
        if !build_options.plain && !build_options.coverage && !has_effects {
            let variables = plan.bindings.variables.len();
            let relation = &formulas.specification.relation;
            let mut indexed = indexing::candidates(relation, &formulas.trees());
            indexed.retain(|variable| {
                *variable < variables && !build_options.unindexed.contains(variable)
            });
            compiler.layout = Arc::new(Layout::new(variables, indexed));
        }

        Ok(Model::compile(plan, formulas, traits, build_options, compiler)?)
    }

    /// Compiles the formulas that the purpose needs, once the layout of a state is chosen.
    fn compile(
        plan: &Plan,
        formulas: Formulas,
        traits: Traits,
        build_options: &BuildOptions,
        mut compiler: Compiler,
    ) -> Outcome<Model> {
        let purpose = build_options.purpose;
        let Specification {
            init,
            relation,
            subscript,
            temporal,
            unenforced,
            eventualities,
        } = formulas.specification;

        let mut properties = Properties::split(&formulas.properties, &mut compiler)?;
        let mut invariants = formulas.invariants;
        invariants.append(&mut properties.invariants);

        let symmetry = symmetry_group(formulas.symmetry, purpose, &mut compiler)?;
        let liveness = Liveness::new(&temporal, &properties.temporal, &mut compiler)?;
        let labelled =
            !liveness.properties.is_empty() && symmetry.is_none() && purpose != Purpose::Walk;

        // Safety is the job of another search.
        if purpose == Purpose::Liveness {
            invariants = Vec::new();
            properties = Properties::default();
        }

        let view = formulas.view.filter(|_| matches!(purpose, Purpose::Search | Purpose::Liveness));
        if let Some(view) = &view {
            refuse_picks("a view", view)?;
        }

        let may_deadlock_by_pick = plan.check_deadlock && relation.info.has(Traits::PICKS);
        let can_step = may_deadlock_by_pick.then(|| {
            let enabled = Node::new(Op::Enabled, vec![relation.clone()], relation.span);
            Check::unnamed(enabled, &mut compiler)
        });

        Ok(Model {
            initial_properties: compile_all(properties.initial, Check::new, &mut compiler),
            step_properties: compile_all(properties.steps, Check::new, &mut compiler),
            constraints: Constraints {
                of_states: compile_all(formulas.constraints, Check::constraint, &mut compiler),
                of_steps: compile_all(
                    formulas.action_constraints,
                    Check::constraint,
                    &mut compiler,
                ),
            },
            possibilities: match purpose {
                Purpose::Search | Purpose::Simulation => {
                    let are_counted = formulas.counts_possibilities;
                    Possibilities::new(formulas.possibilities, are_counted, &mut compiler)?
                }
                Purpose::Liveness | Purpose::Walk => Possibilities::default(),
            },
            first_action: notes_actions(build_options, traits)
                .then(|| description::initial_predicate(plan, &init).keep()),
            subscript,
            unenforced,
            eventualities,
            can_step,
            invariants: compile_all(invariants, Invariant::new, &mut compiler),
            view: view.map(|view| view_items(&view, &mut compiler)),
            init: compiler.initial_action(&init),
            actions: compiler.actions(&relation),
            picking_labels: actions::picking_labels(&relation, compiler.lowering.labels.len()),
            relation,
            labelled,
            symmetry,
            liveness,
            purpose,
            check_deadlock: plan.check_deadlock,
            keep_going: build_options.keep_going,
            traits,
            action_labels: compiler.lowering.labels.len(),
            layout: compiler.layout.clone(),
            compiler: Mutex::new(compiler),
        })
    }
}

/// The formulas of a [`Plan`], lowered to trees.
struct Formulas {
    specification: Specification,
    invariants: Vec<NamedTree>,
    properties: Vec<NamedTree>,
    constraints: Vec<NamedTree>,
    action_constraints: Vec<NamedTree>,
    view: Option<Tree>,
    symmetry: Option<Tree>,
    possibilities: Vec<NamedTree>,
    /// Whether a postcondition may ask how often each possibility held.
    counts_possibilities: bool,
}

impl Formulas {
    fn lower(
        plan: &Plan,
        behaviour: &Behaviour,
        lowering: &mut Lowering,
    ) -> Result<Formulas, Diagnostic> {
        let mut specification = Specification::of(behaviour, lowering)?;
        if let Some(state) = &plan.start {
            specification.init = predicate_of(state, specification.relation.span);
        }

        Ok(Formulas {
            specification,
            invariants: lower_all(&plan.invariants, lowering),
            properties: lower_all(&plan.properties, lowering),
            constraints: lower_all(&plan.constraints, lowering),
            action_constraints: lower_all(&plan.action_constraints, lowering),
            view: plan.view.as_ref().map(|view| lowering.formula(&view.expr)),
            symmetry: plan.symmetry.as_ref().map(|symmetry| lowering.formula(&symmetry.expr)),
            possibilities: lower_all(&plan.possibilities, lowering),
            counts_possibilities: !plan.possibilities.is_empty() && !plan.postconditions.is_empty(),
        })
    }

    /// The trees that are evaluated in states: all but the symmetry.
    fn trees(&self) -> Vec<&Tree> {
        let lists = [
            &self.invariants,
            &self.properties,
            &self.constraints,
            &self.action_constraints,
            &self.possibilities,
        ];
        let Specification { init, relation, temporal, .. } = &self.specification;

        let mut trees: Vec<&Tree> = lists.into_iter().flatten().map(|(_, tree)| tree).collect();
        trees.extend(&self.view);
        trees.extend([init, relation]);
        trees.extend(temporal);
        trees
    }

    /// What any of the trees does.
    fn traits(&self) -> Traits {
        let mut traits = Traits::empty();
        for tree in self.trees() {
            traits |= tree.info.traits;
        }

        // The counts are kept in a register, which is outside the state.
        if self.counts_possibilities {
            traits |= Traits::VOLATILE | Traits::EFFECT;
        }
        traits
    }
}

fn lower_all(formulas: &[Named], lowering: &mut Lowering) -> Vec<NamedTree> {
    formulas
        .iter()
        .map(|named| (named.name.clone(), lowering.formula(&named.expr)))
        .collect()
}

fn compile_all<T>(
    trees: Vec<NamedTree>,
    compile: fn(String, Tree, &mut Compiler) -> T,
    compiler: &mut Compiler,
) -> Vec<T> {
    trees.into_iter().map(|(name, tree)| compile(name, tree, compiler)).collect()
}

/// Whether each step must note its action for `TLCGet("action")`. As in TLC, only a simulation
/// knows the action that led to a state.
fn notes_actions(build_options: &BuildOptions, traits: Traits) -> bool {
    build_options.purpose == Purpose::Simulation && traits.contains(Traits::LAST_ACTION)
}

/// The group of the plan's symmetry, if it has one that serves this purpose.
fn symmetry_group(
    symmetry: Option<Tree>,
    purpose: Purpose,
    compiler: &mut Compiler,
) -> Outcome<Option<Group>> {
    match symmetry {
        Some(tree) if purpose == Purpose::Search => {
            refuse_picks("a symmetry", &tree)?;
            Group::generated_by(&tree, compiler)
        }
        _ => Ok(None),
    }
}

/// Compiles a view. A tuple gives its items, so that it need not be stored itself for each state.
fn view_items(view: &Tree, compiler: &mut Compiler) -> Vec<Code> {
    let core = view.core();
    if !matches!(core.op, Op::Tuple) {
        return vec![compiler.value(view)];
    }
    core.args
        .iter()
        .map(|item| compiler.value(&view.with_core(item.clone())))
        .collect()
}

/// The initial predicate that this state alone satisfies.
fn predicate_of(state: &[Value], span: Span) -> Tree {
    let mut assignments = Vec::new();
    for (variable, &value) in state.iter().enumerate() {
        let target = Node::new(Op::Next(variable), vec![], span);
        assignments.push(Node::new(Op::Equal, vec![target, Node::constant(value, span)], span));
    }
    Node::new(Op::And, assignments, span)
}
